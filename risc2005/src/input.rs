//! What RD reads: the same integers as `In.Int` on RISC5.

use std::io::{self, BufRead};

/// `integer = ["+" | "-"] (digit {digit} | digit {hexDigit} "H")`, after any blanks.
pub fn read_integer(input: &mut dyn BufRead) -> io::Result<Option<i32>> {
    const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
    const NO_BREAK_SPACE: &[u8] = "\u{A0}".as_bytes();
    const TYPOGRAPHIC_MINUS: &[u8] = "−".as_bytes();
    let is_blank = |byte| byte <= b' ' || BYTE_ORDER_MARK.contains(&byte) || NO_BREAK_SPACE.contains(&byte);
    while take(input, is_blank)?.is_some() {}
    let is_negative = !accept(input, b"+")? && (accept(input, b"-")? || accept(input, TYPOGRAPHIC_MINUS)?);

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
    Ok(match accept(input, b"H")? {
        true => hexadecimal.map(|number| signed(number) as i32),
        false => decimal.and_then(|number| signed(number).try_into().ok()),
    })
}

/// Takes the next byte if it is wanted.
fn take(input: &mut dyn BufRead, wanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
    let byte = input.fill_buf()?.first().copied().filter(|&byte| wanted(byte));
    input.consume(byte.is_some().into());
    Ok(byte)
}

fn accept(input: &mut dyn BufRead, bytes: &[u8]) -> io::Result<bool> {
    bytes.iter().try_fold(true, |so_far, &wanted| Ok(so_far && take(input, |byte| byte == wanted)?.is_some()))
}
