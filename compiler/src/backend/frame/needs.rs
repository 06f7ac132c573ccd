//! What a block asks of the frame.

use risc5_isa::Register;

use crate::backend::allocate::{Move, Place, Step};
use crate::backend::machine::{Action, Target};
use crate::ir::{Op, Symbol};

/// A set of spill words. The last bit stands for all further ones.
pub type Spills = u64;

#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// It cannot do without a frame.
    pub frame: bool,
    /// It uses the address of a slot.
    pub slots: bool,
    /// The spill words that it reads before it writes them, and those that it writes.
    pub reads: Spills,
    pub writes: Spills,
    /// Its moves may need a spare word.
    pub spare: bool,
    pub writes_high: bool,
    pub call: bool,
    pub tail_call: bool,
    /// A trap, a jump table or a procedure's address overwrites R15.
    pub overwrites_link: bool,
}

impl Needs {
    pub fn of(steps: &[Step]) -> Self {
        let mut needs = Self::default();
        for step in steps {
            match step {
                Step::Spill { to, .. } => needs.write(*to),
                Step::Shuffle(moves, _) => {
                    moves.iter().for_each(|step| needs.read(step.from));
                    for &Move { to, .. } in moves {
                        needs.write(to);
                        needs.spare |= !matches!(to, Place::Register(_)) && moves.len() > 1;
                    }
                }
                Step::Do { instruction, operands, .. } => {
                    needs.slots |= operands.contains(&Register::STACK);
                    match &instruction.action {
                        Action::Call(call) if matches!(call.target, Target::Tail(_)) => {
                            needs.tail_call = true
                        }
                        Action::Call(_) => needs.call = true,
                        Action::Compute(operation, _) => needs.writes_high |= operation.sets_h(),
                        Action::Check(..) | Action::Trap(_) | Action::Switch => needs.overwrites_link = true,
                        _ => {}
                    }
                }
            }
        }
        needs.frame |= needs.slots || needs.call;
        needs
    }

    fn read(&mut self, place: Place) {
        match place {
            Place::Spill(index) => self.reads |= 1 << index.min(Spills::BITS - 1) & !self.writes,
            Place::Register(register) => self.slots |= register == Register::STACK,
            Place::Floating(op) => self.overwrites_link |= matches!(op, Op::Address(Symbol::Function(_))),
            Place::Incoming(_) => {}
        }
        self.frame |= matches!(place, Place::Spill(_) | Place::Incoming(_));
    }

    fn write(&mut self, place: Place) {
        if let Place::Spill(index @ ..63) = place {
            self.writes |= 1 << index;
        }
        self.frame |= !matches!(place, Place::Register(_));
    }
}
