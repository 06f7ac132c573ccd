//! Keeps a user's text from acting on the terminal, or spoiling the file, that it is written to.
//!
//! One sign takes the place of one character, so columns stay as they are.

/// Whether a character does something rather than shows something: a control other than tab, a line or paragraph
/// separator, a mark of writing direction, or one of Unicode's noncharacters, some of which XML forbids.
pub fn is_harmful(character: char) -> bool {
    let is_layout = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_noncharacter = matches!(character, '\u{FDD0}'..='\u{FDEF}') || character as u32 & 0xFFFE == 0xFFFE;
    character.is_control() && character != '\t' || is_layout || is_noncharacter
}

/// The character itself, or `�`.
pub fn character(character: char) -> char {
    if is_harmful(character) { char::REPLACEMENT_CHARACTER } else { character }
}

/// A name, or other text that must stay on one line.
pub fn line(text: impl ToString) -> String {
    text.to_string().chars().map(character).collect()
}

/// Text that keeps its line feeds.
pub fn lines(text: impl ToString) -> String {
    text.to_string().chars().map(|it| if it == '\n' { it } else { character(it) }).collect()
}

/// Compact JSON with the same value. Its writers escape only the controls below U+0020.
pub fn json(text: impl ToString) -> String {
    let mut escaped = String::new();
    for character in text.to_string().chars() {
        match is_harmful(character) {
            true => escaped
                .extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}"))),
            false => escaped.push(character),
        }
    }
    escaped
}
