//! What the flags are known to say, so that a comparison can be left out.

use risc5_isa::{self as isa, Instruction, Operand, Operation, Register};

use crate::backend::machine::Item;
use crate::ir::Condition;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Flags {
    /// Registers whose sign and zeroness are in N and Z. Every register write sets those two.
    tested: [Option<Register>; 2],
    /// The operands of the subtraction that set all four flags, if they are unchanged since.
    compared: Option<(Register, Operand)>,
}

impl Flags {
    /// The flags after one more item.
    pub fn after(self, item: Item) -> Self {
        let written = |register: Register| Self { tested: [Some(register), None], compared: None };
        match item {
            Item::Plain(Instruction::Compute {
                operation: Operation::Subtract,
                destination,
                left,
                right,
            }) if destination != left && right != destination.into() => {
                let same = (right == Operand::Immediate(0)).then_some(left);
                Self { tested: [Some(destination), same], compared: Some((left, right)) }
            }
            Item::Plain(Instruction::Move { destination, source: Operand::Register(source) }) => {
                Self { tested: [Some(destination), Some(source)], compared: None }
            }
            Item::Plain(
                Instruction::Compute { destination, .. }
                | Instruction::Load { destination, .. }
                | Instruction::Move { destination, .. }
                | Instruction::MoveFromH { destination },
            )
            | Item::ImportedData { register: destination, .. } => written(destination),
            Item::Plain(Instruction::Trap { condition: isa::Condition::Always, .. }) => Self::default(),
            Item::Plain(Instruction::Store { .. } | Instruction::Trap { .. }) | Item::Jump(..) => self,
            _ => Self::default(),
        }
    }

    /// The machine's condition that tests a relation, if the flags suffice as they are.
    pub fn test(self, condition: Condition, left: Register, right: Operand) -> Option<isa::Condition> {
        match (self.compared, right) {
            (Some(operands), _) if operands == (left, right) => Some(after_subtraction(condition)),
            (Some(operands), Operand::Register(right)) if operands == (right, left.into()) => {
                Some(after_subtraction(condition.swapped()))
            }
            (_, Operand::Immediate(0)) if self.tested.contains(&Some(left)) => match condition {
                Condition::Equal | Condition::NotEqual => Some(after_subtraction(condition)),
                Condition::Less => Some(isa::Condition::Minus),
                Condition::GreaterOrEqual => Some(isa::Condition::Plus),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The machine's condition that tests a relation once its right side is subtracted from its left.
pub fn after_subtraction(condition: Condition) -> isa::Condition {
    match condition {
        Condition::Equal => isa::Condition::Equal,
        Condition::Less => isa::Condition::Less,
        Condition::LessOrEqual => isa::Condition::LessOrEqual,
        Condition::Below => isa::Condition::CarrySet,
        Condition::BelowOrEqual => isa::Condition::LowerOrSame,
        _ => !after_subtraction(condition.negated()),
    }
}
