//! Bit vectors of up to 64 bits, held in a machine word.
//!
//! They have the names and the methods of rust-hdl's own, so `#[hdl_gen]` translates them to the same Verilog.
//! Those allocate a big integer for every shift and slice, and hold more than 32 bits as an array of booleans,
//! which would take most of the native simulation's time.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Shl, Shr, Sub};

use rust_hdl::prelude::{self as library, Synth, TypeDescriptor, VCDValue, VerilogLiteral};

/// An unsigned number of `N` bits, whose arithmetic wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits<const N: usize>(u64);

impl<const N: usize> Bits<N> {
    const MASK: u64 = u64::MAX >> (64 - N);

    fn truncate(value: u64) -> Self {
        Self(value & Self::MASK)
    }

    /// The bit at `index`.
    pub fn get_bit(self, index: usize) -> bool {
        debug_assert!(index < N);
        self.0 >> index & 1 != 0
    }

    /// `M` bits, from `offset` up.
    pub fn get_bits<const M: usize>(self, offset: usize) -> Bits<M> {
        debug_assert!(offset + M <= N);
        Bits::truncate(self.0 >> offset)
    }

    /// Whether any bit is set.
    pub fn any(self) -> bool {
        self.0 != 0
    }

    /// Whether every bit is set.
    pub fn all(self) -> bool {
        self.0 == Self::MASK
    }

    /// The value, to `match` on.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The value, outside the hardware.
    pub fn to_u32(self) -> u32 {
        const { assert!(N <= 32) };
        self.0 as u32
    }
}

/// Cuts a vector down to `M` bits, or extends it with zeros.
pub fn bit_cast<const M: usize, const N: usize>(value: Bits<N>) -> Bits<M> {
    Bits::truncate(value.0)
}

/// Makes a vector of a number that fits it.
pub trait ToBits {
    /// The number as `N` bits.
    fn to_bits<const N: usize>(self) -> Bits<N>;
}

macro_rules! to_bits {
    ($($number:ty),*) => {$(
        impl ToBits for $number {
            fn to_bits<const N: usize>(self) -> Bits<N> {
                Bits::from(self as u64)
            }
        }
    )*};
}

to_bits!(bool, u8, u32, usize);

impl<const N: usize> From<u64> for Bits<N> {
    fn from(value: u64) -> Self {
        debug_assert!(value <= Self::MASK, "{value:#x} does not fit {N} bits");
        Self::truncate(value)
    }
}

impl From<bool> for Bits<1> {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl<const N: usize> From<Bits<N>> for VerilogLiteral {
    fn from(value: Bits<N>) -> Self {
        library::bits::<N>(value.0).into()
    }
}

impl<const N: usize> Synth for Bits<N> {
    const BITS: usize = N;

    fn descriptor() -> TypeDescriptor {
        library::Bits::<N>::descriptor()
    }

    fn vcd(self) -> VCDValue {
        library::bits::<N>(self.0).vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.into()
    }
}

impl<const N: usize> PartialEq<u64> for Bits<N> {
    fn eq(&self, other: &u64) -> bool {
        self.0 == *other
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $width:ident $(+ $other:ident)?: $meaning:expr;)*) => {$(
        impl<const N: usize $(, const $other: usize)?> $name<Bits<$width>> for Bits<N> {
            type Output = Self;

            fn $method(self, right: Bits<$width>) -> Self {
                Self::truncate($meaning(self.0, right.0))
            }
        }

        impl<const N: usize> $name<u64> for Bits<N> {
            type Output = Self;

            fn $method(self, right: u64) -> Self {
                Self::truncate($meaning(self.0, right))
            }
        }
    )*};
}

operators! {
    Add add N: u64::wrapping_add;
    Sub sub N: u64::wrapping_sub;
    BitAnd bitand N: u64::bitand;
    BitOr bitor N: u64::bitor;
    BitXor bitxor N: u64::bitxor;
    Shl shl M + M: |value: u64, count| value.unbounded_shl(count as u32);
    Shr shr M + M: |value: u64, count| value.unbounded_shr(count as u32);
}

impl<const N: usize> Not for Bits<N> {
    type Output = Self;

    fn not(self) -> Self {
        Self::truncate(!self.0)
    }
}

/// The product that one DSP block computes.
impl Mul for Bits<16> {
    type Output = Bits<32>;

    fn mul(self, right: Self) -> Bits<32> {
        Bits(self.0 * right.0)
    }
}
