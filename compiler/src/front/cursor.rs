//! Reads characters for a lexer.

use crate::diagnostic::typeset::{self, is_invisible};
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

    /// Skips white space, no-break spaces and harmless invisible characters, and starts a token after them.
    pub fn start_token(&mut self) {
        loop {
            self.eat_while(|byte| byte.is_ascii_whitespace());
            match self.peek() {
                Some(next) if next.is_whitespace() || is_invisible(next) && !self.seems_unbroken() => {
                    self.advance()
                }
                _ => break,
            };
        }
        self.start = self.offset;
    }

    /// Whether the text on both sides of the invisible characters here may look like one token.
    fn seems_unbroken(&self) -> bool {
        let shows = |character: &char| !character.is_whitespace() && !is_invisible(*character);
        let Some(before) = self.text[..self.offset].chars().next_back().filter(shows) else { return false };
        let after = self.rest().chars().find(|&next| !is_invisible(next)).filter(shows);
        after.is_some_and(|after| {
            before.is_alphanumeric() == after.is_alphanumeric() || [before, after].contains(&'.')
        })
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
        let message = match typeset::advice(character) {
            Some(advice) => advice,
            None if character.is_ascii_graphic() => format!("unexpected character `{character}`"),
            None if character.is_control() => format!("unexpected control character U+{code:04X}"),
            None => format!("unexpected character `{character}` (U+{code:04X})"),
        };
        Diagnostic::error(self.span(), message)
    }
}
