//! Oberon's texts: a byte a character and CR at the end of a line, perhaps behind a header with fonts.

/// The first byte of a text with a header. The offset of its characters follows.
const TAG: u8 = 0xF1;
/// The start of a run of characters: font 1, which is named here; colour 1; no vertical offset.
const PLAIN_RUN: &[u8] = b"\x01Oberon10.Scn.Fnt\0\x01\0";

/// A character that takes more than a byte.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line} has {character:?} (U+{:04X}), and an Oberon text can hold only Latin-1", *character as u32)]
pub struct WideCharacter {
    line: usize,
    character: char,
}

/// The characters of a text, with `\n` at the end of each line. `None` if the file is no text.
pub fn to_plain(file: &[u8]) -> Option<String> {
    let latin1 = |bytes: &[u8]| String::from_iter(bytes.iter().map(|&byte| char::from(byte)));
    let text = characters(file).map(latin1).or_else(|| Some(latin1(file)).filter(|text| is_plain(text)))?;
    Some(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A text in the default font, as Oberon's editor stores it. The lines of `plain` end with `\n`.
pub fn from_plain(plain: &str) -> Result<Vec<u8>, WideCharacter> {
    let mut characters = Vec::new();
    for (index, line) in plain.split_inclusive('\n').enumerate() {
        for character in line.chars() {
            let byte = u8::try_from(character).map_err(|_| WideCharacter { line: index + 1, character })?;
            characters.push(if byte == b'\n' { b'\r' } else { byte });
        }
    }
    let length = (characters.len() as u32).to_le_bytes();
    let runs = if plain.is_empty() { Vec::new() } else { [PLAIN_RUN, &length].concat() };
    let offset = (runs.len() as u32 + 10).to_le_bytes();
    Ok([&[TAG][..], &offset, &runs, &[0], &length, &characters].concat())
}

/// Whether a file is a text with a header.
pub fn has_header(file: &[u8]) -> bool {
    characters(file).is_some()
}

/// Whether these are the characters of a text: objects, fonts and drawings are full of control codes.
pub fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte >= b' ' || byte.is_ascii_whitespace())
}

/// What follows a header, which ends with a zero byte and the number of characters.
fn characters(file: &[u8]) -> Option<&[u8]> {
    let offset = u32::from_le_bytes(*file.strip_prefix(&[TAG])?.first_chunk()?);
    let (header, rest) = file.split_at_checked(offset as usize)?;
    let [0, length @ ..] = *header.get(5..)?.last_chunk::<5>()? else { return None };
    rest.get(..u32::from_le_bytes(length) as usize)
}
