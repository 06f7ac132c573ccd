//! The table of operations. A row gives one its name, mnemonic, encoding and meaning; the decoder,
//! the printer, the assembler, the interpreter and the random programs all follow from it.

use crate::float::{self, AdderMode};
use crate::integer;

/// What an operation yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The value for the destination register.
    pub value: u32,
    /// The new H, if the operation sets it.
    pub h: Option<u32>,
    /// The new C and V, if the operation sets them.
    pub carry_overflow: Option<(bool, bool)>,
}

impl From<u32> for Outcome {
    fn from(value: u32) -> Self {
        Self { value, h: None, carry_overflow: None }
    }
}

/// The bit of an instruction word that selects a variant of its operation.
pub(crate) const U: u32 = 1 << 29;
/// The bit that extends an immediate with ones, or else selects a variant too.
pub(crate) const V: u32 = 1 << 28;

macro_rules! operations {
    (|$left:ident, $right:ident, $carry:ident|
     $($(#[$doc:meta])* $name:ident $mnemonic:literal ($opcode:literal $(, $modifier:ident)*) => $meaning:expr,)*) => {
        /// What a register instruction computes from its two operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Operation {
            $($(#[$doc])* $name,)*
        }

        impl Operation {
            /// Every operation.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The operation's name in assembly.
            pub const fn mnemonic(self) -> &'static str {
                match self { $(Self::$name => $mnemonic,)* }
            }

            /// The opcode and the modifier bits, each at its place in the word.
            pub(crate) const fn bits(self) -> u32 {
                match self { $(Self::$name => $opcode << 16 $(| $modifier)*,)* }
            }

            /// Computes the operation, given the C flag before it.
            #[inline]
            pub fn apply(self, $left: u32, $right: u32, $carry: bool) -> Outcome {
                match self { $(Self::$name => Outcome::from($meaning),)* }
            }
        }
    };
}

operations! { |left, right, carry|
    /// Shifts left, by a count modulo 32.
    ShiftLeft "LSL" (1) => left.wrapping_shl(right),
    /// Shifts right and keeps the sign, by a count modulo 32.
    ShiftRight "ASR" (2) => (left as i32).wrapping_shr(right) as u32,
    /// Rotates right.
    RotateRight "ROR" (3) => left.rotate_right(right),
    /// Bitwise and.
    And "AND" (4) => left & right,
    /// Clears the bits that are set in the right operand.
    AndNot "ANN" (5) => left & !right,
    /// Bitwise or.
    Or "IOR" (6) => left | right,
    /// Bitwise exclusive or.
    Xor "XOR" (7) => left ^ right,
    /// Adds, and sets C and V.
    Add "ADD" (8) => integer::add(left, right, false),
    /// Adds with C, and sets C and V.
    AddWithCarry "ADC" (8, U) => integer::add(left, right, carry),
    /// Subtracts, and sets C and V.
    Subtract "SUB" (9) => integer::subtract(left, right, false),
    /// Subtracts with C as a borrow, and sets C and V.
    SubtractWithBorrow "SBC" (9, U) => integer::subtract(left, right, carry),
    /// Multiplies signed numbers. H gets the high word.
    Multiply "MUL" (10) => integer::multiply(left, right),
    /// Multiplies unsigned numbers. H gets the high word.
    MultiplyUnsigned "UMUL" (10, U) => integer::multiply_unsigned(left, right),
    /// Divides a signed number by a positive one, rounding down. H gets the remainder.
    Divide "DIV" (11) => integer::divide(left, right),
    /// Divides an unsigned number by a positive one. H gets the remainder.
    DivideUnsigned "UDIV" (11, U) => integer::divide_unsigned(left, right),
    /// Adds floating-point numbers.
    FloatAdd "FAD" (12) => float::add(left, right),
    /// Converts an integer to floating point. The right operand must be [`float::CONVERSION`].
    Float "FLT" (12, U) => float::adder(left, right, AdderMode::FLOAT),
    /// Rounds down to an integer. The right operand must be [`float::CONVERSION`].
    Floor "FLOOR" (12, V) => float::adder(left, right, AdderMode::FLOOR),
    /// FAD with u and v: of no use, but defined.
    FloatAddUv "FAD.UV" (12, U, V) => float::adder(left, right, AdderMode::BOTH),
    /// Subtracts floating-point numbers.
    FloatSubtract "FSB" (13) => float::subtract(left, right),
    /// FSB with u: of no use, but defined.
    FloatSubtractU "FSB.U" (13, U) => float::adder(left, float::negate(right), AdderMode::FLOAT),
    /// FSB with v: of no use, but defined.
    FloatSubtractV "FSB.V" (13, V) => float::adder(left, float::negate(right), AdderMode::FLOOR),
    /// FSB with u and v: of no use, but defined.
    FloatSubtractUv "FSB.UV" (13, U, V) => float::adder(left, float::negate(right), AdderMode::BOTH),
    /// Multiplies floating-point numbers.
    FloatMultiply "FML" (14) => float::multiply(left, right),
    /// Divides floating-point numbers.
    FloatDivide "FDV" (15) => float::divide(left, right),
}

impl Operation {
    /// Whether this is a floating-point operation, whose right operand is always a register.
    pub const fn is_float(self) -> bool {
        self.bits() >> 16 & 15 >= 12
    }

    /// Whether the operation sets H.
    pub fn sets_h(self) -> bool {
        self.apply(0, 1, false).h.is_some()
    }

    /// Whether the operation sets C and V.
    pub fn sets_carry(self) -> bool {
        self.apply(0, 1, false).carry_overflow.is_some()
    }

    /// The operation of a register instruction, or `None` for a move.
    #[inline]
    pub(crate) fn decode(word: u32) -> Option<Self> {
        // By u, v and opcode. A row also claims the words that have modifiers which it does not name,
        // unless a later row names them.
        const TABLE: [Option<Operation>; 64] = {
            let mut table = [None; 64];
            let mut cell = 0;
            while cell < 64 * Operation::ALL.len() {
                let (operation, key) = (Operation::ALL[cell / 64], cell as u32 % 64);
                let word = (key >> 4) << 28 | (key & 15) << 16;
                if word & (operation.bits() | 15 << 16) == operation.bits() {
                    table[key as usize] = Some(operation);
                }
                cell += 1;
            }
            table
        };
        TABLE[(word >> 24 & 0x30 | word >> 16 & 15) as usize]
    }
}
