//! From the host's keys to PS/2 codes (set 2).
//!
//! Oberon assumes a US keyboard. So a character is sent as the keys that give it there, and any layout works.

use winit::keyboard::{Key, NamedKey};

const RELEASE: u8 = 0xF0;
const EXTENDED: u8 = 0xE0;
const SHIFT: u8 = 0x12;
const CONTROL: u8 = 0x14;

/// The four rows of a US keyboard: plain, with Shift, and their codes.
const ROWS: [(&str, &str, &[u8]); 4] = [
    ("`1234567890-=", "~!@#$%^&*()_+", b"\x0E\x16\x1E\x26\x25\x2E\x36\x3D\x3E\x46\x45\x4E\x55"),
    ("qwertyuiop[]\\", "QWERTYUIOP{}|", b"\x15\x1D\x24\x2D\x2C\x35\x3C\x43\x44\x4D\x54\x5B\x5D"),
    ("asdfghjkl;'", "ASDFGHJKL:\"", b"\x1C\x1B\x23\x2B\x34\x33\x3B\x42\x4B\x4C\x52"),
    ("zxcvbnm,./ ", "ZXCVBNM<>?", b"\x1A\x22\x21\x2A\x32\x31\x3A\x41\x49\x4A\x29"),
];

/// The codes for pressing and releasing a key. There are none if Oberon's keyboard lacks it.
pub(super) fn codes(key: &Key, control: bool) -> Vec<u8> {
    let plain = |code| vec![code, RELEASE, code];
    let extended = |code| vec![EXTENDED, code, EXTENDED, RELEASE, code];
    match key {
        Key::Character(text) => text.chars().filter_map(|it| character(it, control)).flatten().collect(),
        Key::Named(NamedKey::Space) => plain(0x29),
        Key::Named(NamedKey::Enter) => plain(0x5A),
        Key::Named(NamedKey::Backspace) => plain(0x66),
        Key::Named(NamedKey::Tab) => plain(0x0D),
        Key::Named(NamedKey::Escape) => plain(0x76),
        Key::Named(NamedKey::F1) => plain(0x05),
        Key::Named(NamedKey::F2) => plain(0x06),
        Key::Named(NamedKey::F3) => plain(0x04),
        Key::Named(NamedKey::F4) => plain(0x0C),
        Key::Named(NamedKey::Insert) => extended(0x70),
        Key::Named(NamedKey::Delete) => extended(0x71),
        Key::Named(NamedKey::Home) => extended(0x6C),
        Key::Named(NamedKey::End) => extended(0x69),
        Key::Named(NamedKey::PageUp) => extended(0x7D),
        Key::Named(NamedKey::PageDown) => extended(0x7A),
        Key::Named(NamedKey::ArrowUp) => extended(0x75),
        Key::Named(NamedKey::ArrowDown) => extended(0x72),
        Key::Named(NamedKey::ArrowLeft) => extended(0x6B),
        Key::Named(NamedKey::ArrowRight) => extended(0x74),
        _ => Vec::new(),
    }
}

fn character(character: char, control: bool) -> Option<Vec<u8>> {
    let (code, shifted) = ROWS.iter().find_map(|(plain, shifted, codes)| {
        let find = |row: &str, shifted| Some((codes[row.find(character)?], shifted));
        find(plain, false).or(find(shifted, true))
    })?;
    Some(match (control, shifted) {
        (true, _) => vec![CONTROL, code, RELEASE, code, RELEASE, CONTROL],
        (_, true) => vec![SHIFT, code, RELEASE, code, RELEASE, SHIFT],
        _ => vec![code, RELEASE, code],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_printable_character_has_keys_of_its_own() {
        let all: std::collections::HashSet<_> = (' '..='~').map(|it| character(it, false).unwrap()).collect();
        assert_eq!(all.len(), 95);
        assert_eq!(character('A', false).unwrap(), [0x12, 0x1C, 0xF0, 0x1C, 0xF0, 0x12]);
        assert_eq!(character('é', false), None);
    }
}
