//! The IR for what FRANCIS can compute and the machine cannot do in one instruction.

use super::ast::Type;
use crate::front::reals;
use crate::ir::{Binary, Builder, Condition, TrapKind, Value};

/// A REAL without any of these bits is zero.
const EXPONENT_BITS: i32 = 0xFF << reals::FRACTION_BITS;
const REAL_ONE: i32 = 1f32.to_bits() as i32;

/// A REAL becomes an INTEGER by dropping its fraction.
pub fn convert(code: &mut Builder, value: Value, from: Type, to: Type) -> Value {
    match (from, to) {
        (Type::Integer, Type::Real) => match code.as_constant(value) {
            Some(number) => code.constant(reals::float_of_constant(number)),
            None => reals::float(code, value),
        },
        (Type::Real, Type::Integer) => {
            let magnitude = code.immediate(Binary::And, value, i32::MAX);
            let whole = reals::floor(code, magnitude);
            reals::with_sign_of(code, value, whole)
        }
        _ => value,
    }
}

/// Traps if a REAL is zero.
fn check_divisor(code: &mut Builder, divisor: Value) {
    let (exponent, zero) = (code.immediate(Binary::And, divisor, EXPONENT_BITS), code.constant(0));
    code.check(Condition::Equal, exponent, zero, TrapKind::Division);
}

pub fn real_divide(code: &mut Builder, dividend: Value, divisor: Value) -> Value {
    check_divisor(code, divisor);
    code.binary(Binary::RealDivide, dividend, divisor)
}

/// Traps if a REAL zero is to be raised to a negative REAL power.
pub fn check_real_power(code: &mut Builder, base: Value, exponent: Value) {
    if_negative(code, exponent, base, |code| {
        check_divisor(code, base);
        base
    });
}

/// A number of either type to an INTEGER power. A negative power is a quotient, by the rules of `/`.
pub fn power(code: &mut Builder, type_: Type, base: Value, exponent: Value) -> Value {
    let count = code.absolute(exponent);
    if type_ == Type::Real {
        let one = code.constant(REAL_ONE);
        let product = product(code, Binary::RealMultiply, one, base, count);
        return if_negative(code, exponent, product, |code| {
            check_divisor(code, base);
            code.binary(Binary::RealDivide, one, product)
        });
    }
    // Dividing first keeps a product that wraps out of it.
    let one = code.constant(1);
    let base = if_negative(code, exponent, base, |code| code.truncating_divide(one, base));
    product(code, Binary::Multiply, one, base, count)
}

/// What `negative` computes if the sign bit of `word` is set, and else `otherwise`.
fn if_negative(
    code: &mut Builder,
    word: Value,
    otherwise: Value,
    negative: impl FnOnce(&mut Builder) -> Value,
) -> Value {
    if code.as_constant(word).is_some_and(|number| number >= 0) {
        return otherwise;
    }
    let zero = code.constant(0);
    choose(code, (Condition::Less, word, zero), otherwise, negative)
}

/// What `then` computes if the relation holds, and else `otherwise`.
fn choose(
    code: &mut Builder,
    (condition, left, right): (Condition, Value, Value),
    otherwise: Value,
    then: impl FnOnce(&mut Builder) -> Value,
) -> Value {
    let [yes, no, done] = [(); 3].map(|()| code.block());
    code.branch(condition, left, right, yes, no);
    code.enter(yes);
    let value = then(code);
    code.jump_with(done, &[value]);
    code.enter(no);
    code.jump_with(done, &[otherwise]);
    code.enter(done);
    code.block_parameter(done)
}

/// The product of `count` equal factors, by repeated squaring. The count is read as unsigned.
fn product(code: &mut Builder, multiply: Binary, one: Value, mut factor: Value, count: Value) -> Value {
    if let Some(count) = code.as_constant(count) {
        let (mut count, mut product) = (count as u32, None);
        while count > 0 {
            if count % 2 == 1 {
                product = Some(product.map_or(factor, |product| code.binary(multiply, product, factor)));
            }
            count /= 2;
            if count > 0 {
                factor = code.binary(multiply, factor, factor);
            }
        }
        return product.unwrap_or(one);
    }
    let ([again, more, done], zero) = ([(); 3].map(|()| code.block()), code.constant(0));
    code.jump_with(again, &[one, factor, count]);
    code.enter(again);
    let [product, factor, count] = [(); 3].map(|()| code.block_parameter(again));
    code.branch(Condition::NotEqual, count, zero, more, done);
    code.enter(more);
    let bit = code.immediate(Binary::And, count, 1);
    let next = choose(code, (Condition::NotEqual, bit, zero), product, |code| {
        if multiply == Binary::Multiply {
            return code.binary(multiply, product, factor);
        }
        // The first factor is taken as it is, as above: a product with 1.0 would make zero of a tiny one.
        choose(code, (Condition::NotEqual, product, one), factor, |code| {
            code.binary(multiply, product, factor)
        })
    });
    let square = code.binary(multiply, factor, factor);
    let half = code.immediate(Binary::ShiftRight, count, 1);
    let half = code.immediate(Binary::And, half, i32::MAX);
    code.jump_with(again, &[next, square, half]);
    code.enter(done);
    product
}
