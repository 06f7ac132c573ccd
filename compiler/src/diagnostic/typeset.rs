//! The characters that text copied from a PDF file has in place of plain ones.

/// It shows only at the end of a line, but some PDF files have it for every hyphen and minus.
pub(crate) const SOFT_HYPHEN: char = '\u{AD}';

/// What to type for a typeset character: nothing, if it is invisible.
pub fn plain(character: char) -> Option<String> {
    lookalike(character).map(|(_, plain)| plain)
}

/// A message that names a typeset character and says what to do about it.
pub fn advice(character: char) -> Option<String> {
    let ((name, plain), code) = (lookalike(character)?, character as u32);
    Some(match character {
        SOFT_HYPHEN => {
            format!("here is {name} (U+{code:04X}): delete it, or type `{plain}` if that is meant")
        }
        _ if plain.is_empty() => format!("here is {name} (U+{code:04X}): delete it"),
        _ => format!("`{character}` is {name} (U+{code:04X}): type `{plain}` instead"),
    })
}

/// Whether a character has no width, and stands for no other.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// Whether a character is a typeset `"`.
pub fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„')
}

/// The name of a typeset character, and the plain ones that it stands for.
fn lookalike(character: char) -> Option<(&'static str, String)> {
    let (name, plain) = match character {
        '\u{200B}' => ("a zero-width space", ""),
        _ if is_invisible(character) => ("an invisible character", ""),
        SOFT_HYPHEN => ("a soft hyphen", "-"),
        _ if is_curly_quote(character) => ("a curly quote", "\""),
        '‘' | '’' => ("a curly apostrophe", "'"),
        '−' => ("a typographic minus", "-"),
        '‐' | '‑' | '‒' | '–' | '—' | '―' => ("a dash", "-"),
        '×' | '∗' | '⋅' => ("a multiplication sign", "*"),
        '⁄' | '∕' => ("a typeset slash", "/"),
        '∣' => ("a typeset bar", "|"),
        '≤' => ("a typeset relation", "<="),
        '≥' => ("a typeset relation", ">="),
        '…' => ("an ellipsis", ".."),
        '↑' | 'ˆ' => ("a typeset arrow", "^"),
        '˜' | '∼' | '¬' => ("a typeset negation", "~"),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬃ' => ("a ligature", "ffi"),
        'ﬄ' => ("a ligature", "ffl"),
        'ﬅ' | 'ﬆ' => ("a ligature", "st"),
        // These come in the order of ASCII.
        '！'..='～' => {
            let narrow = b'!' + (character as u32 - '！' as u32) as u8;
            return Some(("a full-width character", char::from(narrow).into()));
        }
        _ => return None,
    };
    Some((name, plain.into()))
}
