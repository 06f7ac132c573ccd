//! The terminal of a program that runs on a board.

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use risc5_loader::serial_boot::BRIDGE_ESCAPE;
use risc5_runtime::protocol::{self, Decoder, Message};

use super::line::Line;
use crate::Error;

/// The serial port sends `10 F9` for so many bytes that the program has taken from its queue.
const BYTES_PER_RECEIPT: usize = 128;
/// The first receipt may come at any count, so up to 384 bytes are under way, of the 511 that the queue holds.
const FIRST_ALLOWANCE: usize = 2 * BYTES_PER_RECEIPT;
/// How often the input is looked at. A board without receipts gets one byte each time.
const TURN: Duration = Duration::from_millis(10);

/// What the other end understands.
#[derive(Clone, Copy)]
pub(super) struct Abilities {
    pub has_receipts: bool,
    /// Whether the program takes [`protocol::CONTROL_C`] for 03H.
    pub takes_control_c: bool,
}

/// Passes input and output on, until the program has said how it ended.
pub(super) fn run(
    line: &mut Line,
    Abilities { has_receipts, takes_control_c }: Abilities,
    input: impl Read + Send + 'static,
    output: &mut dyn Write,
) -> Result<Message, Error> {
    let input = read_in_background(input, takes_control_c);
    let (mut receipts, mut decoder) = (Receipts::default(), Decoder::default());
    let (mut allowance, mut last_turn) = (if has_receipts { FIRST_ALLOWANCE } else { 0 }, Instant::now());
    loop {
        let bytes: Vec<u8> =
            input.try_iter().take(allowance).collect::<Result<_, _>>().map_err(Error::Stream)?;
        allowance -= bytes.len();
        line.send(&bytes)?;

        let mut decoded = Vec::new();
        for &byte in line.receive(&mut [0; 1024], TURN)? {
            if receipts.ends_with(byte, |byte| decoder.push(byte, &mut decoded)) {
                allowance += BYTES_PER_RECEIPT;
            }
        }
        output.write_all(&decoded).and_then(|()| output.flush()).map_err(Error::Stream)?;
        if let Some(message) = decoder.message() {
            return Ok(message.clone());
        }
        if !has_receipts && last_turn.elapsed() >= TURN {
            (allowance, last_turn) = (1, Instant::now());
        }
    }
}

/// The input as it goes on the line, with its end.
fn read_in_background(input: impl Read + Send + 'static, takes_control_c: bool) -> Receiver<io::Result<u8>> {
    let (sender, receiver) = mpsc::sync_channel(4096);
    thread::spawn(move || {
        let (send, mut last) = (|byte| sender.send(Ok(byte)), 0);
        for byte in BufReader::new(input).bytes() {
            let byte = match byte {
                Ok(byte) => byte,
                Err(error) => return sender.send(Err(error)),
            };
            match takes_control_c && [last, byte] == BRIDGE_ESCAPE {
                true => protocol::CONTROL_C.into_iter().try_for_each(send)?,
                false => protocol::encode(byte).try_for_each(send)?,
            }
            last = byte;
        }
        protocol::END_OF_INPUT.into_iter().try_for_each(send)
    });
    receiver
}

/// Takes the serial port's receipts out of what the program sends.
#[derive(Clone, Copy, Default)]
enum Receipts {
    #[default]
    Plain,
    Escaped,
    /// The words of a trap can hold any bytes.
    InTrap,
}

impl Receipts {
    const ESCAPE: u8 = 0x10;
    const TRAP: u8 = 0xF7;
    const RECEIPT: u8 = 0xF9;

    /// Whether `byte` ends a receipt. All that is not part of one goes to `pass`.
    fn ends_with(&mut self, byte: u8, mut pass: impl FnMut(u8)) -> bool {
        let before = *self;
        *self = match (before, byte) {
            (Self::InTrap, _) | (Self::Escaped, Self::TRAP) => Self::InTrap,
            (_, Self::ESCAPE) => Self::Escaped,
            _ => Self::Plain,
        };
        match (before, byte) {
            (Self::Escaped, Self::RECEIPT) => return true,
            (Self::Escaped, _) => pass(Self::ESCAPE),
            _ => {}
        }
        if !matches!(self, Self::Escaped) {
            pass(byte);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn receipts_are_taken_out_of_output_but_not_out_of_a_trap() {
        let (mut receipts, mut passed) = (Receipts::default(), Vec::new());
        let line = b"a\x10\xF9\xF9\x10\x10\xF9b\x10\xF5\x10\xF7\x10\xF9\x10";
        let count = line.iter().filter(|&&byte| receipts.ends_with(byte, |byte| passed.push(byte))).count();
        assert_eq!((count, &passed[..]), (2, &b"a\xF9\x10b\x10\xF5\x10\xF7\x10\xF9\x10"[..]));
    }
}
