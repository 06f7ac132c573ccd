//! Instructions and their parts.

use std::ops::RangeInclusive;

use crate::{Condition, Operation, TrapKind};

/// One of the sixteen general registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(u8);

impl Register {
    /// R12, which by convention points to the module table. Traps branch to it.
    pub const MODULE_TABLE: Self = Self(12);
    /// R14, by convention the stack pointer.
    pub const STACK: Self = Self(14);
    /// R15, which a linking branch writes.
    pub const LINK: Self = Self(15);

    /// The register with this number.
    ///
    /// # Panics
    /// If the number is above 15.
    pub const fn new(number: u8) -> Self {
        assert!(number < 16, "RISC5 has sixteen registers");
        Self(number)
    }

    /// The register that the low four bits name.
    pub const fn from_bits(bits: u32) -> Self {
        Self(bits as u8 & 15)
    }

    /// The register's number, 0 to 15.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// The register's number, as an index.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The last operand of a register instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// The value of a register.
    Register(Register),
    /// A constant in [`Operand::IMMEDIATES`]. Floating-point operations take none.
    Immediate(i32),
}

impl Operand {
    /// The constants that fit an instruction: 16 bits, extended with zeros or with ones.
    pub const IMMEDIATES: RangeInclusive<i32> = -0x1_0000..=0xFFFF;

    /// The constant as an operand, if it fits.
    pub fn immediate(value: i32) -> Option<Self> {
        Self::IMMEDIATES.contains(&value).then_some(Self::Immediate(value))
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}

impl From<i32> for Operand {
    fn from(value: i32) -> Self {
        Self::Immediate(value)
    }
}

/// How much a load or store moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// Four bytes. The two low address bits are ignored.
    Word,
    /// One byte, which a load extends with zeros.
    Byte,
}

/// Where a branch goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// To the byte address in a register.
    Register(Register),
    /// By a number of words in [`Instruction::BRANCH_OFFSETS`], counted from the next instruction.
    Offset(i32),
}

/// What an instruction word means. Every register write also sets N and Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// `destination := source`
    Move { destination: Register, source: Operand },
    /// `destination := value << 16`
    MoveHigh { destination: Register, value: u16 },
    /// `destination := H`, the high word of the last product or the last remainder.
    MoveFromH { destination: Register },
    /// `destination :=` [`Flags::status_word`](crate::Flags::status_word)
    MoveFromFlags { destination: Register },
    /// `destination := left operation right`
    Compute { operation: Operation, destination: Register, left: Register, right: Operand },
    /// `destination := memory[base + offset]`, with an offset in [`Instruction::MEMORY_OFFSETS`].
    Load { width: Width, destination: Register, base: Register, offset: i32 },
    /// `memory[base + offset] := source`, with an offset in [`Instruction::MEMORY_OFFSETS`].
    Store { width: Width, source: Register, base: Register, offset: i32 },
    /// If the condition holds, goes to the target, and with `link` leaves the return address in R15.
    Branch { condition: Condition, link: bool, target: Target },
    /// A linking branch to R12 whose spare bits tell the handler what happened, and where.
    Trap { condition: Condition, kind: TrapKind, position: u16 },
    /// Restores the address and the flags that the last interrupt saved. It can enable or disable
    /// interrupts as well; [`Instruction::RETURN_FROM_INTERRUPT`] does not.
    ReturnFromInterrupt { enable: Option<bool> },
    /// A register branch that, taken or not, enables interrupts if the register's number is odd and
    /// disables them if it is even. [`Instruction::set_interrupts`] makes the one that never branches.
    SetInterrupts { condition: Condition, target: Register },
}

impl Instruction {
    /// The byte offsets that fit a load or store.
    pub const MEMORY_OFFSETS: RangeInclusive<i32> = -(1 << 19)..=(1 << 19) - 1;
    /// The word offsets that fit a branch.
    pub const BRANCH_OFFSETS: RangeInclusive<i32> = -(1 << 21)..=(1 << 21) - 1;

    /// Returns from a procedure.
    pub const RETURN: Self =
        Self::Branch { condition: Condition::Always, link: false, target: Target::Register(Register::LINK) };
    /// Returns from an interrupt handler.
    pub const RETURN_FROM_INTERRUPT: Self = Self::ReturnFromInterrupt { enable: None };
    /// Changes nothing, not even the flags.
    pub const NOTHING: Self = Self::branch(Condition::Never, 0);

    /// `destination := left operation right`, where `right` is a register or a constant.
    pub fn compute(
        operation: Operation,
        destination: Register,
        left: Register,
        right: impl Into<Operand>,
    ) -> Self {
        Self::Compute { operation, destination, left, right: right.into() }
    }

    /// `destination := source`, where `source` is a register or a constant.
    pub fn copy(destination: Register, source: impl Into<Operand>) -> Self {
        Self::Move { destination, source: source.into() }
    }

    /// The one or two instructions that put any constant into a register.
    pub fn constant(destination: Register, value: i32) -> impl Iterator<Item = Self> {
        let (first, low) = match Operand::immediate(value) {
            Some(source) => (Self::Move { destination, source }, 0),
            None => (Self::MoveHigh { destination, value: (value >> 16) as u16 }, value & 0xFFFF),
        };
        let second = (low != 0).then(|| Self::compute(Operation::Or, destination, destination, low));
        std::iter::once(first).chain(second)
    }

    /// A branch by a number of words, counted from the next instruction.
    pub const fn branch(condition: Condition, offset: i32) -> Self {
        Self::Branch { condition, link: false, target: Target::Offset(offset) }
    }

    /// An unconditional linking branch.
    pub const fn call(target: Target) -> Self {
        Self::Branch { condition: Condition::Always, link: true, target }
    }

    /// Enables or disables interrupts.
    pub const fn set_interrupts(enable: bool) -> Self {
        Self::SetInterrupts { condition: Condition::Never, target: Register(enable as u8) }
    }
}
