//! Floating-point arithmetic on bit patterns.
//!
//! Numbers have the layout of IEEE single precision, but the rounding is the machine's own, and
//! there are neither NaNs nor denormals. So nothing here uses the host's floating point.

/// 2^23: the right operand that makes FLT and FLOOR convert.
pub const CONVERSION: u32 = 0x4B00_0000;

const SIGN: u32 = 1 << 31;
const HIDDEN_BIT: u32 = 1 << 23;
const FRACTION: u32 = HIDDEN_BIT - 1;
const BIAS: i32 = 127;

/// `left + right`, with one guard bit.
pub fn add(left: u32, right: u32) -> u32 {
    adder(left, right, AdderMode::ADD)
}

/// `left - right`, with one guard bit.
pub fn subtract(left: u32, right: u32) -> u32 {
    add(left, negate(right))
}

/// The number with its sign bit inverted.
pub fn negate(value: u32) -> u32 {
    value ^ SIGN
}

/// FLT: an integer as a floating-point number. Right only for magnitudes below 2^24.
pub fn from_integer(value: u32) -> u32 {
    adder(value, CONVERSION, AdderMode::FLOAT)
}

/// FLOOR: the greatest integer not above the number. Right only for magnitudes below 2^24.
pub fn floor(value: u32) -> u32 {
    adder(value, CONVERSION, AdderMode::FLOOR)
}

/// `left * right`, with ties rounded away from zero.
pub fn multiply(left: u32, right: u32) -> u32 {
    if exponent(left) == 0 || exponent(right) == 0 {
        return 0;
    }
    let product = u64::from(mantissa(left)) * u64::from(mantissa(right));
    let excess = (product >> 47) as i32;
    let rounded = ((product >> (22 + excess)) as u32 + 1) >> 1;
    // The original CPU forgets the carry out of the rounding, which is an erratum.
    let carry = (rounded >> 24) as i32;
    pack(left ^ right, exponent(left) + exponent(right) - BIAS + excess + carry, rounded)
}

/// `left / right`. Division by zero gives infinity, except that 0 / 0 is 0.
pub fn divide(left: u32, right: u32) -> u32 {
    if exponent(left) == 0 {
        return 0;
    }
    if exponent(right) == 0 {
        return pack(left ^ right, 255, 0);
    }
    let quotient = ((u64::from(mantissa(left)) << 25) / u64::from(mantissa(right))) as u32;
    let excess = (quotient >> 25) as i32;
    let exponent = exponent(left) - exponent(right) + BIAS - 1 + excess;
    // A quotient that overflows is not rounded.
    let rounding = u32::from(exponent <= 255);
    pack(left ^ right, exponent, ((quotient >> excess) + rounding) >> 1)
}

/// The two modifiers with which the adder also converts.
#[derive(Clone, Copy)]
pub(crate) struct AdderMode {
    /// u: the left operand is an integer.
    integer_in: bool,
    /// v: the result is an integer.
    integer_out: bool,
}

impl AdderMode {
    const ADD: Self = Self { integer_in: false, integer_out: false };
    pub(crate) const FLOAT: Self = Self { integer_in: true, integer_out: false };
    pub(crate) const FLOOR: Self = Self { integer_in: false, integer_out: true };
    pub(crate) const BOTH: Self = Self { integer_in: true, integer_out: true };
}

/// Aligns two mantissas, each with a guard bit, adds them, then rounds and normalizes.
pub(crate) fn adder(left: u32, right: u32, mode: AdderMode) -> u32 {
    let AdderMode { integer_in, integer_out } = mode;
    let left_exponent = exponent(if integer_in { CONVERSION } else { left });
    let left_mantissa = if integer_in { left & (HIDDEN_BIT | FRACTION) } else { mantissa(left) };
    let right_mantissa = if integer_in || integer_out { right & FRACTION } else { mantissa(right) };
    let common_exponent = left_exponent.max(exponent(right));

    let align = |number: u32, mantissa: u32, exponent: i32| {
        let mut value = (mantissa << 1) as i32;
        if number & SIGN != 0 {
            // The sign extends the 25 bits whatever they hold, so a mantissa of zero turns into -2^25.
            value = if integer_in { value } else { -value } | -1 << 25;
        }
        value >> (common_exponent - exponent).min(31)
    };
    let sum = align(left, left_mantissa, left_exponent) + align(right, right_mantissa, exponent(right));

    match (left & !SIGN == 0, right & !SIGN == 0) {
        _ if integer_out => (sum >> 1) as u32,
        (true, right_is_zero) if right_is_zero || integer_in => 0,
        (true, _) => right,
        (false, true) => left,
        (false, false) => normalize(sum, common_exponent),
    }
}

fn normalize(sum: i32, exponent: i32) -> u32 {
    let rounded = (sum.unsigned_abs() + 1) >> 1 & 0x1FF_FFFF;
    let shift = (rounded | 1).leading_zeros() - 7;
    let exponent = exponent + 1 - shift as i32;
    // Unlike the other operations, the adder gives zero when it overflows.
    if rounded == 0 || exponent > 255 { 0 } else { pack(sum as u32, exponent, rounded << shift >> 1) }
}

fn exponent(value: u32) -> i32 {
    (value >> 23 & 255) as i32
}

fn mantissa(value: u32) -> u32 {
    value & FRACTION | HIDDEN_BIT
}

/// Underflow gives zero. Overflow gives the highest exponent, and keeps the fraction; but the hardware's
/// exponent has nine bits, so from 384 up it passes for an underflow.
fn pack(sign: u32, exponent: i32, mantissa: u32) -> u32 {
    if !(0..384).contains(&exponent) {
        0
    } else {
        sign & SIGN | (exponent.min(255) as u32) << 23 | mantissa & FRACTION
    }
}
