//! The PS/2 codes (set 2) that type a character on the US keyboard that Oberon assumes.

const RELEASE: u8 = 0xF0;
const EXTENDED: u8 = 0xE0;
const SHIFT: u8 = 0x12;
const CONTROL: u8 = 0x14;

/// The four rows of a US keyboard: plain, with Shift, and their codes.
const ROWS: [(&str, &str, &[u8]); 4] = [
    ("`1234567890-=", "~!@#$%^&*()_+", b"\x0E\x16\x1E\x26\x25\x2E\x36\x3D\x3E\x46\x45\x4E\x55"),
    ("qwertyuiop[]\\\t", "QWERTYUIOP{}|", b"\x15\x1D\x24\x2D\x2C\x35\x3C\x43\x44\x4D\x54\x5B\x5D\x0D"),
    ("asdfghjkl;'\r", "ASDFGHJKL:\"", b"\x1C\x1B\x23\x2B\x34\x33\x3B\x42\x4B\x4C\x52\x5A"),
    ("zxcvbnm,./ ", "ZXCVBNM<>?", b"\x1A\x22\x21\x2A\x32\x31\x3A\x41\x49\x4A\x29"),
];

/// Presses and releases a key.
pub(crate) fn plain(code: u8) -> Vec<u8> {
    vec![code, RELEASE, code]
}

/// The same for a key with a prefix.
pub(crate) fn extended(code: u8) -> Vec<u8> {
    vec![EXTENDED, code, EXTENDED, RELEASE, code]
}

/// Types a printable character of ASCII, a tab or a carriage return.
pub(crate) fn character(character: char, control: bool) -> Option<Vec<u8>> {
    let (code, shifted) = ROWS.iter().find_map(|(plain, shifted, codes)| {
        let find = |row: &str, shifted| Some((codes[row.find(character)?], shifted));
        find(plain, false).or(find(shifted, true))
    })?;
    Some(match (control, shifted) {
        (true, _) => vec![CONTROL, code, RELEASE, code, RELEASE, CONTROL],
        (_, true) => vec![SHIFT, code, RELEASE, code, RELEASE, SHIFT],
        _ => plain(code),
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
