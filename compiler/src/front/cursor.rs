//! Reads characters for a lexer.

use crate::{Diagnostic, Span};

/// A place in a text, and the start of the token being read.
#[derive(Clone)]
pub struct Cursor<'a> {
    text: &'a str,
    start: usize,
    offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Cursor<'a> {
        Cursor { text, start: 0, offset: 0 }
    }

    /// Skips white space, no-break spaces included, and starts a token after it.
    pub fn start_token(&mut self) {
        loop {
            self.eat_while(|byte| byte.is_ascii_whitespace());
            match self.peek() {
                Some(next) if next.is_whitespace() || matches!(next, '\u{200B}' | '\u{FEFF}') => {
                    self.advance()
                }
                _ => break,
            };
        }
        self.start = self.offset;
    }

    /// The text that has not been read.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn advance(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.offset += next.len_utf8())
    }

    /// Passes over `length` bytes of [`Cursor::rest`].
    pub fn skip(&mut self, length: usize) {
        self.offset += length;
    }

    /// Reads `expected` if it comes next.
    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.offset += expected.len();
        }
        found
    }

    /// Reads bytes while they are `wanted`, which must treat all bytes beyond ASCII alike.
    pub fn eat_while(&mut self, wanted: impl Fn(u8) -> bool) {
        self.offset += self.rest().bytes().take_while(|&byte| wanted(byte)).count();
    }

    /// The token so far.
    pub fn lexeme(&self) -> &'a str {
        &self.text[self.start..self.offset]
    }

    /// Where the token so far lies.
    pub fn span(&self) -> Span {
        Span { start: self.start as u32, end: self.offset as u32 }
    }

    /// The error for a character that starts no token. It names the character and what to type instead.
    pub fn stray(&self, character: char) -> Diagnostic {
        let code = character as u32;
        let message = match lookalike(character) {
            Some((name, plain)) => format!("`{character}` is {name} (U+{code:04X}): type `{plain}` instead"),
            None if character.is_ascii_graphic() => format!("unexpected character `{character}`"),
            None if character.is_control() => format!("unexpected control character U+{code:04X}"),
            None => format!("unexpected character `{character}` (U+{code:04X})"),
        };
        Diagnostic::error(self.span(), message)
    }
}

/// The name of a character that typesetting puts in place of plain ones, and those plain ones.
pub fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' => ("a curly quote", "\""),
        '‘' | '’' => ("a curly apostrophe", "'"),
        '−' => ("a typographic minus", "-"),
        '‐' | '‑' | '‒' | '–' | '—' => ("a dash", "-"),
        '×' | '∗' => ("a multiplication sign", "*"),
        '≤' => ("a typeset relation", "<="),
        '≥' => ("a typeset relation", ">="),
        '…' => ("an ellipsis", ".."),
        '↑' | 'ˆ' => ("a typeset arrow", "^"),
        '˜' | '∼' | '¬' => ("a typeset negation", "~"),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        _ => return None,
    })
}
