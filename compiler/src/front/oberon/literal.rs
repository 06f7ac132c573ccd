//! The values of numbers, characters and strings. Each error is a message.

use risc5_isa::float;

use crate::front::reals;

/// A decimal or hexadecimal integer. The latter may use all 32 bits.
pub fn integer(text: &str) -> Result<i32, String> {
    if let Some(digits) = text.strip_suffix('H') {
        return hexadecimal(digits).map(|bits| bits as i32);
    }
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("malformed number: a hexadecimal one looks like `0FFH`, a real one like `1.0E6`".into());
    }
    text.parse().map_err(|_| format!("this number is larger than the largest INTEGER, {}", i32::MAX))
}

fn hexadecimal(digits: &str) -> Result<u32, String> {
    if !digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')) {
        return Err("hexadecimal digits are 0 to 9 and upper-case A to F".into());
    }
    u32::from_str_radix(digits, 16).map_err(|_| "this number does not fit in 32 bits".into())
}

/// A character by its code, such as `0DX`.
pub fn character(text: &str) -> Result<u8, String> {
    u8::try_from(hexadecimal(&text[..text.len() - 1])?).map_err(|_| "the last character is 0FFX".into())
}

/// The bits of the REAL nearest to a literal. The machine has no denormals, so those become zero.
pub fn real(text: &str) -> Result<u32, String> {
    if let Some(digits) = text.strip_suffix('R') {
        return hexadecimal(digits);
    }
    if text.contains('e') {
        return Err("the scale factor of a real number starts with an upper-case `E`".into());
    }
    reals::literal(&text.replace('D', "E"))
}

/// The bits that Wirth's compiler makes of a literal, if they differ from `nearest` by rounding alone.
///
/// It rounds after every digit. An exported constant must have its value, or the module's key would differ.
pub fn real_as_exported(text: &str, nearest: u32) -> u32 {
    const TOLERANCE: u32 = 4;
    let by_digits = || {
        let (mantissa, scale) = text.split_once(['E', 'D']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.')?;
        let scale = scale.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        let ten = 10f32.to_bits();
        let digits = whole.bytes().chain(fraction.bytes()).map(|digit| f32::from(digit - b'0').to_bits());
        let value = digits.fold(0, |value, digit| float::add(float::multiply(value, ten), digit));
        let (mut power, mut square) = (1f32.to_bits(), ten);
        for bit in 0..6 {
            if scale.unsigned_abs() >> bit & 1 == 1 {
                power = float::multiply(square, power);
            }
            square = float::multiply(square, square);
        }
        Some(if scale < 0 { float::divide(value, power) } else { float::multiply(power, value) })
    };
    by_digits().filter(|bits| bits.abs_diff(nearest) <= TOLERANCE).unwrap_or(nearest)
}

/// The bytes of a quoted string, in UTF-8 and with the closing 0X.
pub fn string(text: &str) -> Vec<u8> {
    text[1..text.len() - 1].bytes().filter(|&byte| byte != b'\n').chain([0]).collect()
}

/// The bytes of a `$...$` string, which has no closing 0X.
pub fn hex_string(text: &str) -> Result<Vec<u8>, String> {
    let digits: Vec<u8> = text.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    match digits.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
        _ => Err("this string has an odd number of hexadecimal digits".into()),
    }
}
