//! The instructions, and what each computes.

use risc5_isa::{TrapKind, float};
use smallvec::SmallVec;

use super::{FunctionId, GlobalId, Imported, Slot, Value};

/// One operation with its operands. It defines the [`Value`] under which its function holds it.
#[derive(Clone, Debug, Hash)]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// Its operands, as [`Op`] lists them.
    pub args: SmallVec<[Value; 4]>,
    /// What it was made from.
    pub location: Location,
}

/// A place in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Location {
    /// The offset in the source text.
    pub offset: u32,
    /// For inlined code, the call that it replaces: an index into its function's `inlined`.
    pub inlined: Option<u32>,
}

/// What an instruction does. The brackets list its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A number. Like an address, it belongs to no block and can be used anywhere.
    Constant(i32),
    /// The address of a symbol.
    Address(Symbol),
    /// A parameter of a block.
    Parameter,
    /// `[value]`: what is left of a replaced instruction, until its uses are redirected.
    Alias,
    /// `[operand]`
    Unary(Unary),
    /// `[left, right]`
    Binary(Binary),
    /// `[address]`. A byte is extended with zeroes. A load never traps.
    Load(Access),
    /// `[address, value]`. A byte store drops the upper bits.
    Store(Access),
    /// `[left, right]`: traps if the condition holds.
    Check(Condition, TrapKind),
    /// `[arguments..]`, and last the procedure's address if the call is indirect.
    Call(Callee),
    /// `[descriptor]`: a pointer to a new, zeroed record. Under Project Oberon it may be NIL.
    New,
    /// An operation on the processor's own state.
    Intrinsic(Intrinsic),
}

impl Op {
    /// Whether it stands outside all blocks.
    pub fn is_floating(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Address(_))
    }

    /// The function of this module that it calls.
    pub fn local_callee(self) -> Option<FunctionId> {
        match self {
            Self::Call(Callee::Local(id) | Callee::Tail(id)) => Some(id),
            _ => None,
        }
    }

    /// Whether it is a call, or NEW, which is one too. The collector may run during either.
    pub(crate) fn is_call(self) -> bool {
        matches!(self, Op::Call(_) | Op::New)
    }

    /// Whether it must be executed even if nothing uses its value.
    pub fn has_effect(self) -> bool {
        match self {
            Self::Load(access) => access.part == Part::Volatile,
            Self::Store(_) | Self::Check(..) | Self::Call(_) | Self::New | Self::Intrinsic(_) => true,
            _ => false,
        }
    }
}

/// Something that has an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A piece of the function's frame.
    Slot(Slot),
    /// A piece of the module's data.
    Global(GlobalId),
    /// A function of this module.
    Function(FunctionId),
    /// A variable, string or type descriptor of another module.
    ImportedData(Imported),
    /// A procedure of another module.
    ImportedFunction(Imported),
    /// The start of the module's data. Only a back end uses it, once it has placed the globals.
    Data,
    /// The start of the function's slots. Only a back end uses it, once it has placed them.
    Frame,
}

/// Whom a call calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A function of this module.
    Local(FunctionId),
    /// The same, where the caller has nothing left to do but return, and has no slot in use.
    Tail(FunctionId),
    /// A procedure of another module.
    Imported(Imported),
    /// The address in the last operand.
    Indirect,
}

/// The conversions. Those of REALs are the machine's, and exact only for magnitudes below 2^24.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// From INTEGER to REAL.
    Float,
    /// From REAL to INTEGER, downward.
    Floor,
    /// From an address to a number with the same bits, which belongs to no object.
    Expose,
}

impl Unary {
    /// The result for a known operand.
    pub fn evaluate(self, operand: i32) -> i32 {
        match self {
            Self::Float => float::from_integer(operand as u32) as i32,
            Self::Floor => float::floor(operand as u32) as i32,
            Self::Expose => operand,
        }
    }
}

/// Arithmetic on two words. Integers wrap, and shift counts are taken modulo 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Floors. The divisor must be positive: check it first.
    Divide,
    /// The remainder of [`Binary::Divide`].
    Modulo,
    And,
    /// `left & !right`
    AndNot,
    Or,
    Xor,
    ShiftLeft,
    /// Copies the sign bit.
    ShiftRight,
    RotateRight,
    RealAdd,
    RealSubtract,
    RealMultiply,
    RealDivide,
}

impl Binary {
    /// The result for known operands, if it is defined.
    pub fn evaluate(self, left: i32, right: i32) -> Option<i32> {
        let real = |operation: fn(u32, u32) -> u32| operation(left as u32, right as u32) as i32;
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Modulo if right <= 0 => return None,
            Self::Divide => left.div_euclid(right),
            Self::Modulo => left.rem_euclid(right),
            Self::And => left & right,
            Self::AndNot => left & !right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left.wrapping_shl(right as u32),
            Self::ShiftRight => left.wrapping_shr(right as u32),
            Self::RotateRight => left.rotate_right(right as u32),
            Self::RealAdd => real(float::add),
            Self::RealSubtract => real(float::subtract),
            Self::RealMultiply => real(float::multiply),
            Self::RealDivide => real(float::divide),
        })
    }

    /// The shift or mask that does the same if the right operand is a power of two. Division floors,
    /// so this holds for negative numbers too.
    pub fn by_power_of_two(self, right: i32) -> Option<(Self, i32)> {
        match self {
            _ if right <= 0 || right.count_ones() != 1 => None,
            Self::Multiply => Some((Self::ShiftLeft, right.trailing_zeros() as i32)),
            Self::Divide => Some((Self::ShiftRight, right.trailing_zeros() as i32)),
            Self::Modulo => Some((Self::And, right - 1)),
            _ => None,
        }
    }

    /// Whether the operands can be exchanged without changing a bit of the result.
    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }
}

/// A relation between two words. The last four read them as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    GreaterOrEqual,
    LessOrEqual,
    Greater,
    Below,
    AboveOrEqual,
    BelowOrEqual,
    Above,
}

impl Condition {
    /// Whether it holds for known operands.
    pub fn holds(self, left: i32, right: i32) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Below => (left as u32) < right as u32,
            Self::BelowOrEqual => left as u32 <= right as u32,
            _ => !self.negated().holds(left, right),
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::Below => Self::AboveOrEqual,
            Self::AboveOrEqual => Self::Below,
            Self::BelowOrEqual => Self::Above,
            Self::Above => Self::BelowOrEqual,
        }
    }

    /// The same relation with its operands exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Below => Self::Above,
            Self::Above => Self::Below,
            Self::BelowOrEqual => Self::AboveOrEqual,
            Self::AboveOrEqual => Self::BelowOrEqual,
        }
    }
}

/// How many bytes a load or store moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// One.
    Byte = 1,
    /// Four, at an address that is a multiple of 4.
    Word = 4,
}

impl Width {
    /// What a load gives back after a store of this word.
    pub fn truncate(self, word: i32) -> i32 {
        if self == Self::Byte { word & 0xFF } else { word }
    }
}

/// A load or store, with what the source language guarantees of it. Two accesses reach the same
/// byte only if their types and their parts agree; [`Access::any`] is always correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    /// How many bytes it moves.
    pub width: Width,
    /// The front end's number for the scalar type, or 0 for one that may be any.
    pub kind: u8,
    /// What the scalar is a part of.
    pub part: Part,
    /// Whether it is a load that has moved ahead of its guard, so that its promises may be false.
    pub is_speculative: bool,
}

/// What a scalar in memory is directly a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Unknown, as behind a reference parameter.
    Any,
    /// Nothing: it is a whole variable, and its symbol is the address.
    Variable,
    /// An array.
    Element,
    /// A record. Within a module the same field always has the same number.
    Field(u32),
    /// Something that never changes while it can be reached: a type tag, a descriptor, a string.
    Immutable,
    /// Anything at all, a device too. The access is never removed, repeated or reordered.
    Volatile,
}

impl Access {
    /// How many bytes outside its object a speculative load may lie. No device is that near to one.
    pub const REACH: u32 = 256;

    /// An access of which nothing is known.
    pub const fn any(width: Width) -> Self {
        Self { width, kind: 0, part: Part::Any, is_speculative: false }
    }

    /// An access to a part whose type is not known.
    pub const fn to(part: Part, width: Width) -> Self {
        Self { part, ..Self::any(width) }
    }

    /// Whether the promises of both can be true of one byte.
    pub fn agrees_with(self, other: Self) -> bool {
        let parts_agree = match (self.part, other.part) {
            (Part::Immutable, _) | (_, Part::Immutable) => false,
            (Part::Any | Part::Volatile, _) | (_, Part::Any | Part::Volatile) => true,
            (a, b) => a == b,
        };
        parts_agree && (self.kind == other.kind || self.kind == 0 || other.kind == 0)
    }

    /// Whether it promises all that another access of the same width does.
    pub fn implies(self, other: Self) -> bool {
        self.width == other.width
            && [0, self.kind].contains(&other.kind)
            && [Part::Any, self.part].contains(&other.part)
    }

    /// Whether it says anything of the memory's type or part.
    pub fn promises_anything(self) -> bool {
        self.kind != 0 || !matches!(self.part, Part::Any | Part::Volatile)
    }
}

/// What `SYSTEM` can do to the processor. All but `SetInterrupts` depend on the instructions around
/// them, so a function that holds one is compiled as it is written, and never inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    /// `[]`: the contents of a register.
    ReadRegister(u8),
    /// `[value]`
    WriteRegister(u8),
    /// `[]`: the H register, as the last multiplication or division left it.
    ReadHigh,
    /// `[]`: the flags, in the top four bits.
    ReadFlags,
    /// `[]`: a word for [`Intrinsic::RestoreFlags`]. Unlike the flags themselves, it can be interpreted.
    SaveFlags,
    /// `[saved]`
    RestoreFlags,
    /// `[]`: 1 if the machine's condition with this number, 0 to 15, holds; else 0.
    TestFlags(u8),
    /// `[]`: enables or disables interrupts.
    SetInterrupts(bool),
    /// `[left, right]`, and the carry flag.
    AddWithCarry,
    /// `[left, right]`, and the carry flag.
    SubtractWithCarry,
    /// `[left, right]`: the low word of the unsigned product; H takes the high word.
    MultiplyUnsigned,
}
