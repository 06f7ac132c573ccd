//! Moves loads away from their uses. That costs the original CPU nothing and spares a pipeline a stall.

use risc5_isa::{Instruction, Operand, Operation, Register};

use super::machine::{Emitted, Item};

/// What an instruction that may be moved reads and writes.
struct Effects {
    reads: [Option<Register>; 2],
    writes: Option<Register>,
    is_memory: bool,
}

impl Effects {
    fn of(item: Item) -> Option<Self> {
        let register =
            |operand| if let Operand::Register(register) = operand { Some(register) } else { None };
        let (reads, writes, is_memory) = match item {
            Item::OwnData(destination) => ([None, None], Some(destination), false),
            Item::Plain(Instruction::Load { destination, base, .. }) => {
                ([Some(base), None], Some(destination), true)
            }
            Item::Plain(Instruction::Store { source, base, .. }) => ([Some(source), Some(base)], None, true),
            Item::Plain(Instruction::Move { destination, source }) => {
                ([register(source), None], Some(destination), false)
            }
            Item::Plain(Instruction::MoveHigh { destination, .. }) => {
                ([None, None], Some(destination), false)
            }
            Item::Plain(Instruction::Compute { operation, destination, left, right })
                if !matches!(operation, Operation::Multiply | Operation::Divide) =>
            {
                ([Some(left), register(right)], Some(destination), false)
            }
            _ => return None,
        };
        (writes != Some(Register::STACK)).then_some(Self { reads, writes, is_memory })
    }

    fn feeds(&self, later: &Self) -> bool {
        self.writes.is_some() && later.reads.contains(&self.writes)
    }

    fn commutes_with(&self, other: &Self) -> bool {
        let same_destination = self.writes.is_some() && self.writes == other.writes;
        !(self.feeds(other) || other.feeds(self) || same_destination || (self.is_memory && other.is_memory))
    }
}

/// Where a load's result is used at once, exchanges a neighbour of the pair into the gap.
pub fn hide_load_delays(block: &mut Emitted) {
    let words = &mut block.words;
    for index in 0..words.len() {
        let effects = |offset: isize| Effects::of(words.get(index.checked_add_signed(offset)?)?.item);
        let is_load = |index: usize| {
            matches!(words[index].item, Item::OwnData(_) | Item::Plain(Instruction::Load { .. }))
        };
        let (true, Some(load), Some(user)) = (is_load(index), effects(0), effects(1)) else { continue };
        if !load.feeds(&user) {
            continue;
        }
        // The last instruction to write a register may be there for its flags, so it stays last.
        let writes_at = |offset: isize| effects(offset).is_some_and(|it| it.writes.is_some());
        if effects(-1).is_some_and(|before| before.commutes_with(&load))
            && (writes_at(1) || writes_at(2))
            && !is_load(index - 1)
        {
            words.swap(index - 1, index);
        } else if effects(2).is_some_and(|after| after.commutes_with(&user) && !load.feeds(&after))
            && (writes_at(3) || !writes_at(1) || !writes_at(2))
        {
            words.swap(index + 1, index + 2);
        }
    }
}
