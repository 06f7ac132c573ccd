//! What the machines read: the same numbers as `In.Int` and `In.Real` on RISC5.

use std::io::{self, BufRead};

/// `integer = ["+" | "-"] (digit {digit} | digit {hexDigit} "H")`, after any blanks.
pub fn read_integer(input: &mut dyn BufRead) -> io::Result<Option<i32>> {
    let Some(is_negative) = read_sign(input)? else { return Ok(None) };
    let (mut decimal, mut hexadecimal) = (Some(0_u32), Some(0_u32));
    let Some(mut byte) = take(input, |byte| byte.is_ascii_digit())? else { return Ok(None) };
    loop {
        let append = |number: Option<u32>, base| {
            number?.checked_mul(base)?.checked_add(char::from(byte).to_digit(base)?)
        };
        (decimal, hexadecimal) = (append(decimal, 10), append(hexadecimal, 16));
        let Some(next) = take(input, |byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'))? else { break };
        byte = next;
    }
    let signed = |number: u32| if is_negative { -i64::from(number) } else { number.into() };
    Ok(match take(input, |byte| byte == b'H')?.is_some() {
        true => hexadecimal.map(|number| signed(number) as i32),
        false => decimal.and_then(|number| signed(number).try_into().ok()),
    })
}

/// The number `digits * 10^exponent`.
pub struct Decimal {
    /// Its sign.
    pub is_negative: bool,
    /// The first nine. Further ones are beyond a REAL's precision.
    pub digits: i32,
    /// Between -100,000 and 100,000.
    pub exponent: i32,
}

/// `decimal = [sign] digit {digit} ["." {digit}] [("E" | "e") [sign] digit {digit}]`, after any blanks.
pub fn read_decimal(input: &mut dyn BufRead) -> io::Result<Option<Decimal>> {
    const FULL: i32 = 100_000_000;
    let Some(is_negative) = read_sign(input)? else { return Ok(None) };
    let Some(mut digits) = take_digit(input)? else { return Ok(None) };
    let mut exponent = 0_i64;
    while let Some(digit) = take_digit(input)? {
        if digits < FULL { digits = digits * 10 + digit } else { exponent += 1 }
    }
    if take(input, |byte| byte == b'.')?.is_some() {
        while let Some(digit) = take_digit(input)? {
            if digits < FULL {
                (digits, exponent) = (digits * 10 + digit, exponent - 1);
            }
        }
    }
    if take(input, |byte| matches!(byte, b'E' | b'e'))?.is_some() {
        let sign = match take_plain(input)? {
            Some(b'-') => -1,
            Some(b'+') | None => 1,
            Some(_) => return Ok(None),
        };
        let Some(mut scale) = take_digit(input)? else { return Ok(None) };
        while let Some(digit) = take_digit(input)? {
            scale = if scale < 1000 { scale * 10 + digit } else { scale };
        }
        exponent += i64::from(sign * scale);
    }
    Ok(Some(Decimal { is_negative, digits, exponent: exponent.clamp(-100_000, 100_000) as i32 }))
}

/// Reads up to a number's first digit, and tells if there was a minus.
fn read_sign(input: &mut dyn BufRead) -> io::Result<Option<bool>> {
    loop {
        match take_plain(input)? {
            Some(..=b' ') => {}
            Some(b'-') => return Ok(Some(true)),
            Some(b'+') | None => return Ok(Some(false)),
            Some(_) => return Ok(None),
        }
    }
}

fn take_digit(input: &mut dyn BufRead) -> io::Result<Option<i32>> {
    Ok(take(input, |byte| byte.is_ascii_digit())?.map(|byte| (byte - b'0').into()))
}

/// Takes the next byte if it is wanted.
fn take(input: &mut dyn BufRead, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
    let byte = input.fill_buf()?.first().copied().filter(|&byte| wanted(byte));
    input.consume(byte.is_some().into());
    Ok(byte)
}

/// Takes the next character unless it is a digit. A blank or minus sign of UTF-8 or Windows-1252 becomes the plain one.
fn take_plain(input: &mut dyn BufRead) -> io::Result<Option<u8>> {
    let Some(first) = take(input, |byte| !byte.is_ascii_digit())? else { return Ok(None) };
    let (mut code, following) = match first {
        0xC2 => (2, 1),
        0xE2 | 0xEF => (u32::from(first & 0xF), 2),
        _ => (first.into(), 0),
    };
    for _ in 0..following {
        code = code << 6 | u32::from(take(input, |_| true)?.unwrap_or(0) & 0x3F);
    }
    Ok(Some(match code {
        0xA0 | 0x2000..=0x200B | 0x202F | 0xFEFF => b' ',
        0x96 | 0x2010..=0x2014 | 0x2212 => b'-',
        _ => first,
    }))
}
