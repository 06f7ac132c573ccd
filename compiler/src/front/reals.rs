//! REAL literals, and conversions between INTEGER and REAL over all of INTEGER.
//!
//! The instructions hold only below 2^24, so larger numbers are taken apart with integer arithmetic.

use crate::ir::{Binary, Builder, Condition, Unary, Value};

/// How many bits of a REAL lie below its exponent.
pub const FRACTION_BITS: i32 = 23;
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

/// The greatest integer not above a REAL. Outside INTEGER's range the result is arbitrary.
pub fn floor(code: &mut Builder, real: Value) -> Value {
    let shifted = code.immediate(Binary::ShiftRight, real, FRACTION_BITS);
    let exponent = code.immediate(Binary::And, shifted, 0xFF);
    small_or_large(code, exponent, WHOLE_EXPONENT, Unary::Floor, real, |code| {
        let fraction = code.immediate(Binary::And, real, (1 << FRACTION_BITS) - 1);
        let mantissa = code.immediate(Binary::Or, fraction, 1 << FRACTION_BITS);
        let distance = code.immediate(Binary::Add, exponent, -WHOLE_EXPONENT);
        let magnitude = code.binary(Binary::ShiftLeft, mantissa, distance);
        let sign = code.immediate(Binary::ShiftRight, real, 31);
        let flipped = code.binary(Binary::Xor, magnitude, sign);
        code.binary(Binary::Subtract, flipped, sign)
    })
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
