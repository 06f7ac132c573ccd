//! A line's tokens and values.

use super::{AssembleError, Names, Result};
use crate::Register;

/// A line, read token by token up to its comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    text: &'a str,
    rest: &'a str,
    /// Where the last token starts, in bytes.
    pub token_start: usize,
}

impl<'a> Line<'a> {
    pub fn new(number: usize, text: &'a str) -> Self {
        Self { number, text, rest: text, token_start: 0 }
    }

    /// The name that a label or a constant is to have.
    pub fn new_name(&mut self, what: &str) -> Result<&'a str> {
        let name = self.token();
        let is_reserved =
            numbered_register(name).is_some() || ["H", "NZCV"].contains(&&*name.to_ascii_uppercase());
        if is_reserved || !is_name(name) {
            Err(self.error(format!("`{name}` cannot be a {what}")))
        } else {
            Ok(name)
        }
    }

    /// `value = ["+" | "-"] term {("+" | "-") term}`, modulo 2^32. A label stands for its byte address.
    pub fn value(&mut self, names: &Names) -> Result<i32> {
        self.sum(names, |name| format!("there is no label `{name}`"))
    }

    /// A value that the first pass needs.
    pub fn earlier_value(&mut self, names: &Names) -> Result<i32> {
        self.sum(names, |name| format!("`{name}` must be defined before this line"))
    }

    fn sum(&mut self, names: &Names, unknown: fn(&str) -> String) -> Result<i32> {
        let mut sum = 0_i32;
        loop {
            let is_negative = !self.accept("+") && self.accept("-");
            let term = match self.peek() {
                name if is_name(name) => *names.get(self.token()).ok_or_else(|| self.error(unknown(name)))?,
                text if text.starts_with('\'') => self.character()?,
                _ => self.expect("a number of 32 bits or a label", parse_number)? as i32,
            };
            sum = if is_negative { sum.wrapping_sub(term) } else { sum.wrapping_add(term) };
            if !["+", "-"].contains(&self.peek()) {
                return Ok(sum);
            }
        }
    }

    fn character(&mut self) -> Result<i32> {
        match self.quoted('\'')?.as_bytes() {
            &[byte] => Ok(byte.into()),
            _ => Err(self.error("single quotes hold one ASCII character")),
        }
    }

    /// The text between two quotes, with its escapes replaced.
    pub fn quoted(&mut self, quote: char) -> Result<String> {
        self.expect("a string in double quotes", |token| token.starts_with(quote).then_some(()))?;
        let (mut characters, mut text) = (self.text[self.token_start + 1..].chars(), String::new());
        loop {
            text.push(match characters.next() {
                None => return Err(self.error("the closing quote is missing")),
                Some(character) if character == quote => return Ok(text),
                Some('\\') => match characters.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    Some('0') => '\0',
                    Some(same @ ('\\' | '\'' | '"')) => same,
                    _ => return Err(self.error(r#"the escapes are \n, \r, \t, \0, \\, \' and \""#)),
                },
                Some(character) => character,
            });
        }
    }

    pub fn end(&mut self) -> Result<()> {
        self.expect("the end of the line", |token| token.is_empty().then_some(()))
    }

    pub fn symbol(&mut self, symbol: &str) -> Result<()> {
        self.expect(&format!("`{symbol}`"), |token| (token == symbol).then_some(()))
    }

    pub fn expect<T>(&mut self, wanted: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        let token = self.token();
        parse(token).ok_or_else(|| match token {
            "" => self.error(format!("expected {wanted}, found the end of the line")),
            _ => self.error(format!("expected {wanted}, found `{token}`")),
        })
    }

    pub fn accept(&mut self, wanted: &str) -> bool {
        self.peek().eq_ignore_ascii_case(wanted) && !self.token().is_empty()
    }

    pub fn peek(mut self) -> &'a str {
        self.token()
    }

    /// The token after the next.
    pub fn second(self) -> &'a str {
        self.skip().token()
    }

    pub fn skip(mut self) -> Self {
        self.token();
        self
    }

    /// A name, a number, a text in quotes or one other character; nothing at the end of the line.
    pub fn token(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        self.token_start = self.text.len() - rest.len();
        let length = match rest.chars().next() {
            None | Some(';') => 0,
            Some(quote @ ('"' | '\'')) => {
                let mut is_escaped = false;
                let closing = rest[1..].find(|next| {
                    let closes = next == quote && !is_escaped;
                    is_escaped = next == '\\' && !is_escaped;
                    closes
                });
                closing.map_or(rest.len(), |index| index + 2)
            }
            Some(first) => {
                let word = rest.find(|next: char| !next.is_ascii_alphanumeric() && !"._".contains(next));
                word.unwrap_or(rest.len()).max(first.len_utf8())
            }
        };
        self.rest = &rest[length..];
        &rest[..length]
    }

    pub fn error(&self, message: impl Into<String>) -> AssembleError {
        let column = self.text[..self.token_start].chars().count() + 1;
        AssembleError { line: self.number, column, message: message.into() }
    }
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || "._".contains(first))
}

pub fn numbered_register(token: &str) -> Option<Register> {
    token.strip_prefix(['R', 'r'])?.parse().ok().filter(|&number| number < 16).map(Register::new)
}

fn parse_number(token: &str) -> Option<u32> {
    match token.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => token.parse().ok(),
    }
}
