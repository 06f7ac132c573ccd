//! The flags, and the conditions that branches test.

use std::ops::Not;

/// The condition flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// N: the last value written to a register has its top bit set.
    pub negative: bool,
    /// Z: that value is zero.
    pub zero: bool,
    /// C: the last addition carried, or the last subtraction borrowed.
    pub carry: bool,
    /// V: that addition or subtraction overflowed as a signed number.
    pub overflow: bool,
}

impl Flags {
    /// The flags in the low four bits: N Z C V, with N the highest.
    pub const fn from_bits(bits: u32) -> Self {
        Self { negative: bits & 8 != 0, zero: bits & 4 != 0, carry: bits & 2 != 0, overflow: bits & 1 != 0 }
    }

    /// The inverse of [`Flags::from_bits`].
    pub const fn bits(self) -> u32 {
        (self.negative as u32) << 3
            | (self.zero as u32) << 2
            | (self.carry as u32) << 1
            | self.overflow as u32
    }

    /// What a program reads: the flags in the top four bits, and the CPU's version in the low byte.
    pub const fn status_word(self) -> u32 {
        self.bits() << 28 | 0x53
    }

    /// The flags after a register is written with this value.
    pub const fn after_write(self, value: u32) -> Self {
        Self { negative: (value as i32) < 0, zero: value == 0, ..self }
    }
}

/// A test of the flags. The comparisons describe `left - right`; `!` negates a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    /// N
    Minus,
    /// Z
    Equal,
    /// C: less, as unsigned numbers.
    CarrySet,
    /// V
    OverflowSet,
    /// C or Z: less or equal, as unsigned numbers.
    LowerOrSame,
    /// N differs from V.
    Less,
    /// N differs from V, or Z.
    LessOrEqual,
    /// True.
    Always,
    /// Not N.
    Plus,
    /// Not Z.
    NotEqual,
    /// Not C: greater or equal, as unsigned numbers.
    CarryClear,
    /// Not V.
    OverflowClear,
    /// Neither C nor Z: greater, as unsigned numbers.
    Higher,
    /// N equals V.
    GreaterOrEqual,
    /// N equals V, and not Z.
    Greater,
    /// False.
    Never,
}

impl Condition {
    /// Every condition, in the order of its code.
    pub const ALL: [Self; 16] = {
        use Condition::*;
        [
            Minus,
            Equal,
            CarrySet,
            OverflowSet,
            LowerOrSame,
            Less,
            LessOrEqual,
            Always,
            Plus,
            NotEqual,
            CarryClear,
            OverflowClear,
            Higher,
            GreaterOrEqual,
            Greater,
            Never,
        ]
    };

    /// The condition that the low four bits name.
    pub const fn from_bits(bits: u32) -> Self {
        Self::ALL[bits as usize & 15]
    }

    /// Whether the flags meet the condition.
    #[inline]
    pub const fn holds(self, flags: Flags) -> bool {
        let Flags { negative, zero, carry, overflow } = flags;
        match self {
            Self::Minus => negative,
            Self::Plus => !negative,
            Self::Equal => zero,
            Self::NotEqual => !zero,
            Self::CarrySet => carry,
            Self::CarryClear => !carry,
            Self::OverflowSet => overflow,
            Self::OverflowClear => !overflow,
            Self::LowerOrSame => carry || zero,
            Self::Higher => !(carry || zero),
            Self::Less => negative != overflow,
            Self::GreaterOrEqual => negative == overflow,
            Self::LessOrEqual => negative != overflow || zero,
            Self::Greater => negative == overflow && !zero,
            Self::Always => true,
            Self::Never => false,
        }
    }

    /// What the condition adds to a mnemonic: `EQ` in `BEQ`, and nothing for [`Condition::Always`].
    pub const fn suffix(self) -> &'static str {
        ["MI", "EQ", "CS", "VS", "LS", "LT", "LE", "", "PL", "NE", "CC", "VC", "HI", "GE", "GT", "NV"]
            [self as usize]
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self::from_bits(self as u32 ^ 8)
    }
}
