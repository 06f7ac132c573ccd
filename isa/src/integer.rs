//! Integer arithmetic, with its effects on the flags and on H.

use crate::Outcome;

/// `left + right + carry`
#[inline]
pub fn add(left: u32, right: u32, carry: bool) -> Outcome {
    let sum = u64::from(left) + u64::from(right) + u64::from(carry);
    let value = sum as u32;
    let overflow = ((left ^ value) & (right ^ value)) >> 31 != 0;
    Outcome { value, h: None, carry_overflow: Some((sum >> 32 != 0, overflow)) }
}

/// `left - right - borrow`. C is set when the subtraction borrows.
#[inline]
pub fn subtract(left: u32, right: u32, borrow: bool) -> Outcome {
    let difference = i64::from(left) - i64::from(right) - i64::from(borrow);
    let value = difference as u32;
    let overflow = ((left ^ right) & (left ^ value)) >> 31 != 0;
    Outcome { value, h: None, carry_overflow: Some((difference < 0, overflow)) }
}

/// The product of two signed numbers, with its high word in H.
#[inline]
pub fn multiply(left: u32, right: u32) -> Outcome {
    let product = i64::from(left as i32) * i64::from(right as i32);
    with_h(product as u32, (product >> 32) as u32)
}

/// The product of two unsigned numbers, with its high word in H.
///
/// The original CPU takes `right` as signed here, which is an erratum.
#[inline]
pub fn multiply_unsigned(left: u32, right: u32) -> Outcome {
    let product = u64::from(left) * u64::from(right);
    with_h(product as u32, (product >> 32) as u32)
}

/// The quotient of a signed dividend, rounded down, with the remainder in H.
#[inline]
pub fn divide(dividend: u32, divisor: u32) -> Outcome {
    match quotient_and_remainder((dividend as i32).unsigned_abs(), divisor) {
        (quotient, remainder) if dividend as i32 >= 0 => with_h(quotient, remainder),
        (quotient, 0) => with_h(quotient.wrapping_neg(), 0),
        (quotient, remainder) => with_h(!quotient, divisor.wrapping_sub(remainder)),
    }
}

/// The quotient of an unsigned dividend, with the remainder in H.
#[inline]
pub fn divide_unsigned(dividend: u32, divisor: u32) -> Outcome {
    let (quotient, remainder) = quotient_and_remainder(dividend, divisor);
    with_h(quotient, remainder)
}

#[inline]
fn quotient_and_remainder(dividend: u32, divisor: u32) -> (u32, u32) {
    if divisor as i32 > 0 {
        (dividend / divisor, dividend % divisor)
    } else {
        long_division(dividend, divisor)
    }
}

/// Restoring division that judges each trial by bit 31 of the difference, as the hardware does.
/// That is only right for a positive divisor, but it defines the result for the others.
#[cold]
fn long_division(dividend: u32, divisor: u32) -> (u32, u32) {
    let (mut quotient, mut remainder) = (0, 0_u32);
    for bit in (0..32).rev() {
        remainder = remainder << 1 | dividend >> bit & 1;
        let trial = remainder.wrapping_sub(divisor);
        if trial as i32 >= 0 {
            remainder = trial;
            quotient |= 1 << bit;
        }
    }
    (quotient, remainder)
}

fn with_h(value: u32, h: u32) -> Outcome {
    Outcome { value, h: Some(h), carry_overflow: None }
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #[test]
        fn long_division_is_right_for_positive_divisors(dividend: u32, divisor in 1..1_u32 << 31, shift in 0..31_u32) {
            let divisor = u32::max(divisor >> shift, 1);
            assert_eq!(super::long_division(dividend, divisor), (dividend / divisor, dividend % divisor));
        }
    }
}
