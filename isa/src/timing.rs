//! How long the original CPU takes.

use crate::{Instruction, Operation};

/// The original's clock runs at 25 MHz.
pub const CYCLES_PER_MILLISECOND: u64 = 25_000;

impl Instruction {
    /// The cycles that the instruction takes on the original CPU.
    #[inline]
    pub const fn cycles(self) -> u32 {
        match self {
            Self::Compute { operation, .. } => operation.cycles(),
            Self::Load { .. } | Self::Store { .. } => 2,
            _ => 1,
        }
    }
}

impl Operation {
    /// The cycles that the operation takes on the original CPU.
    #[inline]
    pub const fn cycles(self) -> u32 {
        match self {
            Self::Multiply | Self::MultiplyUnsigned | Self::Divide | Self::DivideUnsigned => 34,
            Self::FloatMultiply => 26,
            Self::FloatDivide => 27,
            _ if self.is_float() => 4,
            _ => 1,
        }
    }
}
