//! REAL literals, comparisons, and conversions between INTEGER and REAL over all of INTEGER.
//!
//! The instructions convert only below 2^24, and a difference can overflow or underflow to zero, so most of
//! this is integer arithmetic. What folds constants stands beside the code whose result it must equal.

use crate::ir::{Binary, Builder, Condition, Unary, Value};

/// How many bits of a REAL lie below its exponent.
pub const FRACTION_BITS: i32 = 23;
const FRACTION: i32 = (1 << FRACTION_BITS) - 1;
pub const EXPONENT_BIAS: i32 = 127;
/// The exponent at which the last bit of the fraction is worth 1.
const WHOLE_EXPONENT: i32 = EXPONENT_BIAS + FRACTION_BITS;

/// The bits of the REAL nearest to a decimal literal. The machine has no denormals, so those become zero.
pub fn literal(text: &str) -> Result<u32, String> {
    match text.parse::<f32>() {
        Ok(value) if value.is_infinite() => Err("this number is larger than the largest REAL, 3.4E38".into()),
        Ok(value) => Ok(if value.is_normal() { value.to_bits() } else { 0 }),
        Err(_) => Err("the scale factor of this number lacks its digits".into()),
    }
}

/// An integer that compares with others as the REAL does. Both zeroes give 0.
pub fn rank_of_constant(bits: i32) -> i32 {
    if bits < 0 { -(bits & i32::MAX) } else { bits }
}

fn rank(code: &mut Builder, real: Value) -> Value {
    let magnitude = code.immediate(Binary::And, real, i32::MAX);
    with_sign_of(code, real, magnitude)
}

/// The relation between integers that holds when this signed one holds between two REALs.
pub fn relation(
    code: &mut Builder,
    condition: Condition,
    left: Value,
    right: Value,
) -> (Condition, Value, Value) {
    // Against a constant, the bits can be compared as they are.
    match (code.as_constant(left), condition, code.as_constant(right).map(rank_of_constant)) {
        (Some(_), _, None) => relation(code, condition.swapped(), right, left),
        (_, _, None) => (condition, rank(code, left), rank(code, right)),
        (_, Condition::Equal | Condition::NotEqual, Some(0)) => {
            (condition, code.immediate(Binary::ShiftLeft, left, 1), code.constant(0))
        }
        // Read as unsigned, negative REALs lie above all others, and in reverse.
        (_, Condition::Less, Some(rank @ ..=0)) => (Condition::Above, left, code.constant(i32::MIN - rank)),
        (_, Condition::GreaterOrEqual, Some(rank @ ..=0)) => {
            (Condition::BelowOrEqual, left, code.constant(i32::MIN - rank))
        }
        (_, Condition::Greater, Some(..0)) => (Condition::Below, left, right),
        (_, Condition::LessOrEqual, Some(..0)) => (Condition::AboveOrEqual, left, right),
        (_, _, Some(0)) => (condition, left, code.constant(0)),
        _ => (condition, left, right),
    }
}

/// What [`float`] gives.
pub fn float_of_constant(number: i32) -> i32 {
    let Some(power) = number.unsigned_abs().checked_ilog2() else { return 0 };
    let normal = number.unsigned_abs() << (31 - power);
    let carry = ((normal & 0xFF) + (normal >> 8 & 1) + 0x7F) >> 8;
    // The mantissa's leading 1 adds to the exponent.
    let magnitude = ((EXPONENT_BIAS + power as i32 - 1) << FRACTION_BITS) + ((normal >> 8) + carry) as i32;
    magnitude | number & i32::MIN
}

/// The nearest REAL, and the even one of two.
pub fn float(code: &mut Builder, number: Value) -> Value {
    let shifted = code.immediate(Binary::ShiftRight, number, FRACTION_BITS);
    let offset = code.immediate(Binary::Add, shifted, 1);
    small_or_large(code, offset, 2, Unary::Float, number, |code| {
        // The magnitude of the most negative number is read as unsigned here.
        let magnitude = code.absolute(number);
        let rotated = code.immediate(Binary::RotateRight, magnitude, 8);
        let top = code.immediate(Binary::And, rotated, 0xFF_FFFF);
        let top = code.unary(Unary::Float, top);
        let exponent = code.immediate(Binary::ShiftRight, top, FRACTION_BITS);

        // With the leading 1 moved to bit 31, the low byte is what must be rounded away.
        let highest = code.constant(WHOLE_EXPONENT);
        let distance = code.binary(Binary::Subtract, highest, exponent);
        let normal = code.binary(Binary::ShiftLeft, magnitude, distance);
        let kept = code.immediate(Binary::ShiftRight, normal, 8);
        let odd = code.immediate(Binary::And, kept, 1);
        let rest = code.immediate(Binary::And, normal, 0xFF);
        let rest = code.binary(Binary::Add, rest, odd);
        let rest = code.immediate(Binary::Add, rest, 0x7F);
        let carry = code.immediate(Binary::ShiftRight, rest, 8);

        // The leading 1 was shifted in as a sign, so `kept` is the fraction minus 2^23.
        let exponent = code.immediate(Binary::Add, exponent, 8 + 1);
        let bits = code.immediate(Binary::ShiftLeft, exponent, FRACTION_BITS);
        let bits = code.binary(Binary::Add, bits, kept);
        let bits = code.binary(Binary::Add, bits, carry);
        let sign = code.immediate(Binary::And, number, i32::MIN);
        code.binary(Binary::Or, bits, sign)
    })
}

/// What [`floor`] gives, or nothing outside INTEGER's range.
pub fn floor_of_constant(bits: i32) -> Option<i32> {
    let mantissa =
        i64::from(bits & FRACTION | 1 << FRACTION_BITS) * i64::from(rank_of_constant(bits).signum());
    let distance = (bits >> FRACTION_BITS & 0xFF) - WHOLE_EXPONENT;
    let whole = if distance < 0 { mantissa >> (-distance).min(32) } else { mantissa << distance.min(32) };
    whole.try_into().ok()
}

/// The greatest integer not above a REAL. Outside INTEGER's range the result is arbitrary.
pub fn floor(code: &mut Builder, real: Value) -> Value {
    // The instruction makes -1 of -0.0. So zero wraps round to the large numbers, where its mantissa is shifted out.
    let doubled = code.immediate(Binary::ShiftLeft, real, 1);
    let size = code.immediate(Binary::Add, doubled, -1);
    small_or_large(code, size, WHOLE_EXPONENT << (FRACTION_BITS + 1), Unary::Floor, real, |code| {
        let shifted = code.immediate(Binary::ShiftRight, real, FRACTION_BITS);
        let exponent = code.immediate(Binary::And, shifted, 0xFF);
        let fraction = code.immediate(Binary::And, real, FRACTION);
        let mantissa = code.immediate(Binary::Or, fraction, 1 << FRACTION_BITS);
        let distance = code.immediate(Binary::Add, exponent, -WHOLE_EXPONENT);
        let magnitude = code.binary(Binary::ShiftLeft, mantissa, distance);
        with_sign_of(code, real, magnitude)
    })
}

/// The integer `magnitude`, negated if the sign bit of `real` is set.
pub fn with_sign_of(code: &mut Builder, real: Value, magnitude: Value) -> Value {
    let sign = code.immediate(Binary::ShiftRight, real, 31);
    let flipped = code.binary(Binary::Xor, magnitude, sign);
    code.binary(Binary::Subtract, flipped, sign)
}

/// Converts `operand` with the `instruction` if `size` is below `bound`, and otherwise as `large` does.
fn small_or_large(
    code: &mut Builder,
    size: Value,
    bound: i32,
    instruction: Unary,
    operand: Value,
    large: impl FnOnce(&mut Builder) -> Value,
) -> Value {
    let [is_small, is_large, done] = [(); 3].map(|()| code.block());
    let bound = code.constant(bound);
    code.branch(Condition::Below, size, bound, is_small, is_large);
    code.enter(is_small);
    let result = code.unary(instruction, operand);
    code.jump_with(done, &[result]);
    code.enter(is_large);
    let result = large(code);
    code.jump_with(done, &[result]);
    code.enter(done);
    code.block_parameter(done)
}
