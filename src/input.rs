//! A program's input as people save it.

use std::io::{self, BufRead, Cursor, Read};

use crate::files::LARGEST_FILE;

/// Takes a UTF-8 byte-order mark off a stream, and turns UTF-16 and Oberon's texts into UTF-8 with LF.
/// Any other bytes pass as they are. Nothing is read before the program asks for it.
pub struct TextInput<R> {
    stream: R,
    is_examined: bool,
    decoded: Option<Cursor<String>>,
}

impl<R: BufRead> TextInput<R> {
    /// Wraps a stream of which nothing has been read.
    pub fn new(stream: R) -> Self {
        Self { stream, is_examined: false, decoded: None }
    }

    /// Only the bytes that have arrived decide, since the writer may be waiting for an answer.
    fn examine(&mut self) -> io::Result<()> {
        match self.stream.fill_buf()? {
            [] => self.decoded = Some(Cursor::default()), // a terminal would wait for a second end
            [0xEF, 0xBB, 0xBF, ..] => self.stream.consume(3),
            start if needs_decoding(start) => {
                let mut bytes = Vec::new();
                if self.stream.by_ref().take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE
                {
                    let megabytes = LARGEST_FILE >> 20;
                    return Err(io::Error::other(format!(
                        "the text to decode is larger than {megabytes} MB"
                    )));
                }
                self.decoded = Some(Cursor::new(risc5_compiler::source::decode(&bytes)));
            }
            _ => {}
        }
        Ok(())
    }
}

fn needs_decoding(start: &[u8]) -> bool {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match start {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0xF1, _, _, 0, 0, 1, ..] => true,
        [first, 0, second, 0, ..] | [0, first, 0, second, ..] => is_text(first) && is_text(second),
        _ => false,
    }
}

impl<R: BufRead> BufRead for TextInput<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.is_examined {
            self.examine()?;
            self.is_examined = true;
        }
        match &mut self.decoded {
            Some(text) => text.fill_buf(),
            None => self.stream.fill_buf(),
        }
    }

    fn consume(&mut self, count: usize) {
        match &mut self.decoded {
            Some(text) => text.consume(count),
            None => self.stream.consume(count),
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
