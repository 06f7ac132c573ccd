//! What a word or the accumulator holds. A number knows its type, as the book has one `ADD` for both.

use std::cmp::Ordering;
use std::fmt;

use risc5_compiler::ir::TrapKind;
use risc5_driver::Stop;

use crate::operation::Operation;
use crate::real::Real;

#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i32),
    Real(Real),
}

impl Number {
    pub const ZERO: Number = Number::Integer(0);

    /// A REAL loses its fraction.
    pub fn whole(self) -> i32 {
        match self {
            Number::Integer(number) => number,
            Number::Real(number) => number.truncated(),
        }
    }

    fn real(self) -> Real {
        match self {
            Number::Integer(number) => number.into(),
            Number::Real(number) => number,
        }
    }

    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
            _ => self.real().compare(other.real()),
        }
    }

    /// Arithmetic gives a REAL if either operand is one. Logic always gives an INTEGER.
    pub fn operate(self, operation: Operation, other: Number) -> Result<Number, Stop> {
        use Operation::*;
        Ok(match (operation, self, other) {
            (And, ..) => Number::Integer(self.whole() & other.whole()),
            (Or, ..) => Number::Integer(self.whole() | other.whole()),
            (Xor, ..) => Number::Integer(self.whole() ^ other.whole()),
            (_, Number::Integer(left), Number::Integer(right)) => Number::Integer(match operation {
                Add => left.wrapping_add(right),
                Subtract => left.wrapping_sub(right),
                Multiply => left.wrapping_mul(right),
                Divide => quotient(left, right)?,
                _ if right < 0 => quotient(1, left)?.wrapping_pow(right.unsigned_abs()),
                _ => left.wrapping_pow(right.unsigned_abs()),
            }),
            (Add, ..) => Number::Real(self.real() + other.real()),
            (Subtract, ..) => Number::Real(self.real() - other.real()),
            (Multiply, ..) => Number::Real(self.real() * other.real()),
            (Divide, ..) if other.real().is_zero() => return Err(division()),
            (Divide, ..) => Number::Real(self.real() / other.real()),
            _ if self.real().is_zero() && other.compare(Number::ZERO).is_lt() => {
                return Err(division());
            }
            (.., Number::Integer(exponent)) => Number::Real(self.real().whole_power(exponent)),
            (.., Number::Real(exponent)) => Number::Real(self.real().power(exponent).ok_or_else(no_power)?),
        })
    }
}

fn quotient(dividend: i32, divisor: i32) -> Result<i32, Stop> {
    (divisor != 0).then(|| dividend.wrapping_div(divisor)).ok_or_else(division)
}

fn division() -> Stop {
    Stop::Trap(TrapKind::Division, Some("the divisor is zero".into()))
}

fn no_power() -> Stop {
    Stop::Trap(TrapKind::Assert, Some("a fractional power of a number that is not positive".into()))
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Integer(number) => number.fmt(out),
            Number::Real(number) => number.fmt(out),
        }
    }
}
