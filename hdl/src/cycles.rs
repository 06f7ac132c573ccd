use crate::prelude::*;

/// A time in cycles of a clock that is not yet known: a number for the native model, a formula for the Verilog.
/// The time is given by its rate, in hertz.
#[derive(Clone, Copy)]
pub struct Cycles {
    hz: u32,
    rounding: u32,
    less: u32,
}

impl Cycles {
    pub const fn nearest(hz: u32) -> Self {
        Self { hz, rounding: hz / 2, less: 0 }
    }

    /// The most cycles that take no longer.
    pub const fn within(hz: u32) -> Self {
        Self { hz, rounding: 0, less: 0 }
    }

    /// The fewest cycles that take at least as long.
    pub const fn covering(hz: u32) -> Self {
        Self { hz, rounding: hz - 1, less: 0 }
    }

    /// For a counter that ends at zero.
    pub const fn less_one(self) -> Self {
        Self { less: 1, ..self }
    }

    pub fn at<const N: usize>(self, clock_hz: u32) -> Parameter<Bits<N>> {
        Parameter::new(((clock_hz + self.rounding) / self.hz - self.less).to_bits())
    }

    pub fn verilog(self) -> String {
        let Self { hz, rounding, less } = self;
        format!("(CLOCK_HZ + {rounding}) / {hz} - {less}")
    }
}
