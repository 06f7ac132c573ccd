//! REALs that agree with those of RISC5 in every bit, so that a program prints the same on both machines.
//!
//! The four operations are RISC5's. Powers, reading and writing take the steps of the runtime's `Math`, `In`
//! and `Out`. The host's floating point serves only where IEEE leaves it no choice: to convert.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use risc5_driver::Decimal;
use risc5_isa::float;

const SIGN: u32 = 1 << 31;
const FRACTION_BITS: u32 = 23;
const BIAS: i32 = 127;

#[derive(Clone, Copy, Debug)]
pub struct Real(u32);

const fn real(literal: f32) -> Real {
    Real(literal.to_bits())
}

const ZERO: Real = real(0.0);
const HALF: Real = real(0.5);
const ONE: Real = real(1.0);
const INFINITY: Real = real(f32::INFINITY);
/// ln 2 is the sum of these. The first has few bits, so that its multiples are exact.
const LN_2_HIGH: Real = real(355.0 / 512.0);
const LN_2_LOW: Real = real(-2.121_944_4E-4);

macro_rules! operators {
    ($($Trait:ident $method:ident $function:ident)*) => {$(
        impl $Trait for Real {
            type Output = Real;

            fn $method(self, other: Real) -> Real {
                Real(float::$function(self.0, other.0))
            }
        }
    )*};
}

operators!(Add add add  Sub sub subtract  Mul mul multiply  Div div divide);

impl From<i32> for Real {
    fn from(number: i32) -> Real {
        real(number as f32)
    }
}

impl Real {
    /// The nearest to a decimal literal, unless that is too large. There are no denormals.
    pub fn literal(text: &str) -> Option<Real> {
        let number = text.parse::<f32>().ok().filter(|number| number.is_finite())?;
        Some(if number.is_normal() { real(number) } else { ZERO })
    }

    /// Unless it is too large. It is scaled in steps, by powers of ten that a REAL holds exactly.
    pub fn from_decimal(Decimal { is_negative, digits, mut exponent }: Decimal) -> Option<Real> {
        let mut number = Real::from(digits);
        loop {
            let step = exponent.clamp(-10, 10);
            let power = (0..step.abs()).fold(ONE, |power, _| power * real(10.0));
            number = if step < 0 { number / power } else { number * power };
            exponent -= step;
            if exponent == 0 {
                return number.is_below(INFINITY).then_some(if is_negative { ZERO - number } else { number });
            }
        }
    }

    pub fn truncated(self) -> i32 {
        f32::from_bits(self.0) as i32
    }

    pub fn is_zero(self) -> bool {
        self.biased_exponent() == 0
    }

    pub fn compare(self, other: Real) -> Ordering {
        let rank = |it: Real| it.magnitude().0 as i32 * if it.0 & SIGN == 0 { 1 } else { -1 };
        rank(self).cmp(&rank(other))
    }

    fn is_below(self, other: Real) -> bool {
        self.compare(other).is_lt()
    }

    fn magnitude(self) -> Real {
        Real(self.0 & !SIGN)
    }

    fn biased_exponent(self) -> i32 {
        (self.magnitude().0 >> FRACTION_BITS) as i32
    }

    fn times_two_to(self, power: i32) -> Real {
        Real(self.0.wrapping_add_signed(power << FRACTION_BITS))
    }

    /// By repeated squaring. A negative power is a quotient.
    pub fn whole_power(self, exponent: i32) -> Real {
        let (mut product, mut factor, mut count) = (ONE, self, exponent.unsigned_abs());
        while count > 0 {
            if count % 2 == 1 {
                product = if product.0 == ONE.0 { factor } else { product * factor };
            }
            (factor, count) = (factor * factor, count / 2);
        }
        if exponent < 0 { ONE / product } else { product }
    }

    /// Only a positive number has every power.
    pub fn power(self, exponent: Real) -> Option<Real> {
        let whole = exponent.truncated();
        if exponent.magnitude().is_below(real(1.0E9)) && exponent.compare(whole.into()).is_eq() {
            Some(self.whole_power(whole))
        } else if self.compare(ZERO).is_eq() && ZERO.is_below(exponent) {
            Some(ZERO)
        } else {
            ZERO.is_below(self).then(|| (exponent * self.logarithm()).exponential())
        }
    }

    /// Takes out a power of two, and sums the series of 2 artanh((x - 1) / (x + 1)) for the rest.
    fn logarithm(self) -> Real {
        let mut twos = self.biased_exponent() - BIAS;
        let mut rest = self.times_two_to(-twos);
        if real(std::f32::consts::SQRT_2).is_below(rest) {
            (rest, twos) = (HALF * rest, twos + 1);
        }
        let x = (rest - ONE) / (rest + ONE);
        let sum = (3..=19).rev().step_by(2).fold(ZERO, |sum, n| x * x * (ONE / n.into() + sum));
        real(2.0) * (x + x * sum) + LN_2_LOW * twos.into() + LN_2_HIGH * twos.into()
    }

    /// Takes out a multiple of ln 2, and sums the Taylor series for the rest.
    fn exponential(self) -> Real {
        if real(88.72283).is_below(self) {
            return INFINITY;
        } else if self.is_below(real(-87.33654)) {
            return ZERO;
        }
        let twos = f32::from_bits((self / real(std::f32::consts::LN_2) + HALF).0).floor() as i32;
        let x = self - LN_2_HIGH * twos.into() - LN_2_LOW * twos.into();
        (ONE + (1..=9).rev().fold(ZERO, |sum, n| (x + x * sum) / n.into())).times_two_to(twos)
    }
}

/// Like `3.750000E-01`.
impl fmt::Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.0 & SIGN == 0 { "" } else { "-" };
        if self.is_zero() {
            return out.write_str("0.000000E+00");
        } else if !self.magnitude().is_below(INFINITY) {
            return write!(out, "{sign}INF");
        }
        // The host rounds a tie to even. With the next larger double it rounds up, and all else stays.
        let text = format!("{:.6E}", f64::from(f32::from_bits(self.magnitude().0)).next_up());
        let (digits, exponent) = text.split_once('E').expect("the format has an exponent");
        write!(out, "{sign}{digits}E{:+03}", exponent.parse::<i32>().expect("an exponent is a number"))
    }
}
