//! A program's input as people save it.

use std::io::{self, BufRead, Cursor, Read};
use std::mem;

use crate::files::LARGEST_FILE;

const CTRL_Z: u8 = 0x1A;

/// Gives text LF line ends and takes off a byte-order mark and a final Ctrl-Z. UTF-16 and Oberon's texts become
/// UTF-8. What is no text passes as it is. Nothing is read before the program asks for it.
pub struct TextInput<R> {
    stream: R,
    state: State,
    converted: Cursor<Vec<u8>>,
}

enum State {
    Unexamined,
    Binary,
    /// The meaning of a byte can depend on its neighbour, which may come in another block.
    Text {
        previous: u8,
    },
    Ended,
}

impl<R: BufRead> TextInput<R> {
    /// Wraps a stream of which nothing has been read.
    pub fn new(stream: R) -> Self {
        Self { stream, state: State::Unexamined, converted: Cursor::default() }
    }

    /// Only the bytes that have arrived decide, since the writer may be waiting for an answer.
    fn examine(&mut self) -> io::Result<State> {
        match self.stream.fill_buf()? {
            [] => return Ok(State::Ended), // a terminal would wait for a second end
            [0xEF, 0xBB, 0xBF, ..] => self.stream.consume(3),
            start if needs_decoding(start) => {
                self.converted = Cursor::new(decode_whole(&mut self.stream)?.into_bytes());
                return Ok(State::Ended);
            }
            start if !start.iter().all(may_be_text) => return Ok(State::Binary),
            _ => {}
        }
        Ok(State::Text { previous: 0 })
    }

    fn convert_block(&mut self, mut previous: u8) -> io::Result<State> {
        let block = self.stream.fill_buf()?;
        let mut text = Vec::with_capacity(block.len());
        for &byte in block {
            match (mem::replace(&mut previous, byte), byte) {
                (b'\r', b'\n') => continue,
                (CTRL_Z, _) => text.push(CTRL_Z), // it was not the last byte after all
                _ => {}
            }
            match byte {
                b'\r' => text.push(b'\n'),
                CTRL_Z => {}
                _ => text.push(byte),
            }
        }
        let length = block.len();
        self.stream.consume(length);
        self.converted = Cursor::new(text);
        Ok(if length == 0 { State::Ended } else { State::Text { previous } })
    }
}

fn may_be_text(byte: &u8) -> bool {
    !byte.is_ascii_control() || byte.is_ascii_whitespace() || *byte == CTRL_Z
}

fn needs_decoding(start: &[u8]) -> bool {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match start {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0xF1, _, _, 0, 0, 1, ..] => true,
        [first, 0, second, 0, ..] | [0, first, 0, second, ..] => is_text(first) && is_text(second),
        _ => false,
    }
}

fn decode_whole(stream: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    if stream.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
        let megabytes = LARGEST_FILE >> 20;
        return Err(io::Error::other(format!("the text to decode is larger than {megabytes} MB")));
    }
    Ok(risc5_compiler::source::decode(&bytes))
}

impl<R: BufRead> BufRead for TextInput<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.converted.fill_buf()?.is_empty() {
            self.state = match self.state {
                State::Unexamined => self.examine()?,
                State::Binary => return self.stream.fill_buf(),
                State::Text { previous } => self.convert_block(previous)?,
                State::Ended => break,
            };
        }
        self.converted.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        match self.state {
            State::Binary => self.stream.consume(count),
            _ => self.converted.consume(count),
        }
    }
}

impl<R: BufRead> Read for TextInput<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_the_same_wherever_its_blocks_end() {
        let saved = b"a\r\nb\r\r\nc\n\n\x1A\x1Ad\x1A\r\n\xE9\r\n\x1A";
        for size in 1..=saved.len() {
            let mut text = Vec::new();
            TextInput::new(io::BufReader::with_capacity(size, &saved[..])).read_to_end(&mut text).unwrap();
            assert_eq!(text, b"a\nb\n\nc\n\n\x1A\x1Ad\x1A\n\xE9\n", "blocks of {size}");
        }
    }
}
