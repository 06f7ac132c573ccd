//! Source files as people save them, and places in them.

use std::path::{Path, PathBuf};

use crate::limits;

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// The span as an index into the text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Counted from 1.
    pub line: u32,
    /// Counted in characters from 1. A tab is one character.
    pub column: u32,
}

/// How the user wants a file to be read, where that departs from its language's book.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches {
    /// `--relaxed`: the spellings that courses add are accepted.
    pub relaxed: bool,
    /// `--check-bounds`: a subscript past the end of its array traps in C-Minus too.
    pub check_bounds: bool,
    /// `--hash`: the names of a FRANCIS program get their rows by hashing.
    pub hash_names: bool,
}

/// The text of one file, in UTF-8 and with `\n` at the end of each line.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    line_starts: Vec<u32>,
    /// The offsets of the bytes that start no character, so that a column needs no counting along its line.
    continuations: Vec<u32>,
    oversized: bool,
    switches: Switches,
}

impl Source {
    /// Takes a file's contents in any form that [`decode`] knows.
    ///
    /// A file past [`limits::SOURCE_BYTES`] is not looked at: compiling it reports its size.
    pub fn decode(path: impl Into<PathBuf>, bytes: &[u8]) -> Source {
        let oversized = bytes.len() > limits::SOURCE_BYTES;
        let text = if oversized { String::new() } else { decode(bytes) };
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(line_ends).collect();
        let continuations = match text.is_ascii() {
            true => Vec::new(),
            false => {
                (0..text.len() as u32).filter(|&offset| !text.is_char_boundary(offset as usize)).collect()
            }
        };
        Source {
            path: path.into(),
            continuations,
            text,
            line_starts,
            oversized,
            switches: Switches::default(),
        }
    }

    /// The same file, to be read with these switches.
    pub fn with(self, switches: Switches) -> Source {
        Source { switches, ..self }
    }

    /// None are on, unless [`Source::with`] has set them.
    pub fn switches(&self) -> Switches {
        self.switches
    }

    /// The path that messages show.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The decoded text, which spans and offsets refer to.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column of a byte offset. One past the text counts as its end.
    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize) as u32;
        let line = self.line_number(offset);
        let characters = |end: u32| end - self.continuations.partition_point(|&byte| byte < end) as u32;
        Position { line, column: characters(offset) - characters(self.line_starts[line as usize - 1]) + 1 }
    }

    /// The line of a byte offset, counted from 1.
    pub fn line_number(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The text of a line, counted from 1, without its end. Empty if there is no such line.
    pub fn line(&self, line: u32) -> &str {
        self.line_span(line).map_or("", |span| self.text[span.range()].trim_end_matches('\n'))
    }

    /// Where a line lies, with its end.
    pub(crate) fn line_span(&self, line: u32) -> Option<Span> {
        let start = *self.line_starts.get((line as usize).checked_sub(1)?)?;
        let end = self.line_starts.get(line as usize).copied().unwrap_or(self.text.len() as u32);
        Some(Span { start, end })
    }

    pub(crate) fn is_oversized(&self) -> bool {
        self.oversized
    }
}

/// Turns a text file into UTF-8 with `\n` line ends.
///
/// Knows UTF-8 and UTF-16 with or without a byte-order mark, Latin-1, Windows-1252 and Oberon's texts with
/// their font header; CR, LF and CRLF; and the Ctrl-Z that ends a DOS file.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => eight_bit(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if let Some(body) = oberon_text_body(bytes) => eight_bit(body),
        [1..=0x7F, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, 0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => eight_bit(bytes),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let tail = text.trim_end_matches(['\u{1A}', '\n']).len();
    if let Some(end) = text[tail..].find('\u{1A}') {
        text.truncate(tail + end);
    }
    text
}

/// An Oberon text starts with a tag and the offset of its characters. The font runs lie between.
fn oberon_text_body(bytes: &[u8]) -> Option<&[u8]> {
    let offset = u32::from_le_bytes(*bytes.strip_prefix(&[0xF1])?.first_chunk()?);
    bytes.get(offset as usize..).filter(|_| offset >= 5)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// UTF-8 where it is valid and Windows-1252 elsewhere, so that a file edited with both reads well.
fn eight_bit(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
    }
    text
}

/// Windows-1252 is Latin-1 with printable characters in place of the controls from 0x80 to 0x9F.
fn windows_1252(byte: u8) -> char {
    const PRINTABLE: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    byte.checked_sub(0x80).and_then(|index| PRINTABLE.chars().nth(index.into())).unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "a “é”\nb\n";

    #[test]
    fn every_encoding_gives_the_clean_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{FEFF}{CLEAN}");
        let files: [Vec<u8>; 9] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            b"a \x93\xE9\x94\r\nb\r\n\x1A".into(),
            b"a \x93\xC3\xA9\x94\rb\r".into(),
            b"\xF1\x08\0\0\0\x01\x02\x03a \x93\xE9\x94\rb\r".into(),
            format!("{CLEAN}\u{1A}\n").into(),
        ];
        for file in files {
            assert_eq!(decode(&file), CLEAN, "{file:?}");
        }
    }

    #[test]
    fn positions_count_characters_from_one() {
        let source = Source::decode("A.Mod", "é\tx\r\ny".as_bytes());
        assert_eq!(source.position(3), Position { line: 1, column: 3 });
        assert_eq!(source.position(5), Position { line: 2, column: 1 });
        assert_eq!(source.position(99), Position { line: 2, column: 2 });
        assert_eq!([0, 1, 2, 3].map(|line| source.line(line)), ["", "é\tx", "y", ""]);
    }
}
