//! Instructions, grouped by the part of a CPU that they keep busy.

use risc5_isa::{Instruction, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Simple,
    Load,
    Multiply,
    Divide,
    FloatAdd,
    FloatMultiply,
    FloatDivide,
    Link,
    Store,
    Branch,
}

impl Unit {
    /// The names of all units, in order.
    pub const NAMES: [&str; 10] =
        ["simple", "load", "MUL", "DIV", "FAD", "FML", "FDV", "link", "store", "branch"];

    /// The units that write a register. They come first.
    pub const PRODUCERS: [Self; 8] = {
        use Unit::*;
        [Simple, Load, Multiply, Divide, FloatAdd, FloatMultiply, FloatDivide, Link]
    };

    pub fn of(instruction: Instruction) -> Self {
        use Instruction::*;
        match instruction {
            Move { .. } | MoveHigh { .. } | MoveFromH { .. } | MoveFromFlags { .. } => Self::Simple,
            Compute { operation, .. } => Self::of_operation(operation),
            Load { .. } => Self::Load,
            Store { .. } => Self::Store,
            Branch { link: true, .. } | Trap { .. } => Self::Link,
            Branch { .. } | ReturnFromInterrupt { .. } | SetInterrupts { .. } => Self::Branch,
        }
    }

    pub fn of_operation(operation: Operation) -> Self {
        match operation {
            Operation::Multiply | Operation::MultiplyUnsigned => Self::Multiply,
            Operation::Divide | Operation::DivideUnsigned => Self::Divide,
            Operation::FloatMultiply => Self::FloatMultiply,
            Operation::FloatDivide => Self::FloatDivide,
            _ if operation.is_float() => Self::FloatAdd,
            _ => Self::Simple,
        }
    }
}
