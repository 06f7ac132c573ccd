//! What all lexers share: names, decimal numbers, symbols, and what to say of a character that fits nowhere.

use std::marker::PhantomData;

use rustc_hash::FxHashSet;

use super::Report;
use super::cursor::Cursor;
use super::tokens::{Token, TokenKind};
use crate::Diagnostic;
use crate::diagnostic::typeset;
use crate::limits::{LONGEST_NAME, TOKENS};

/// Each language adds its own rules to the lexer of its `Kind`.
pub struct Lexer<'a, 'r, Kind> {
    pub cursor: Cursor<'a>,
    pub report: &'r mut Report<'a>,
    /// Names with a forbidden character, each of which is reported once.
    bad_names: FxHashSet<&'a str>,
    language: PhantomData<Kind>,
}

/// What may follow the first letter of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Letters,
    LettersAndDigits,
    /// Under `--relaxed` also digits, and underscores anywhere.
    LettersUnlessRelaxed,
}

/// Whether the writer meant a character as a letter. The typeset caret counts as one in Unicode alone.
pub fn is_letter(character: char) -> bool {
    character == '_' || character.is_alphabetic() && character != 'ˆ'
}

impl<'a, 'r, Kind: TokenKind> Lexer<'a, 'r, Kind> {
    pub fn new(report: &'r mut Report<'a>) -> Self {
        let cursor = Cursor::new(report.source().text());
        Lexer { cursor, report, bad_names: FxHashSet::default(), language: PhantomData }
    }

    /// All that `token` reads, one call after another, up to the end of the file.
    pub fn run(mut self, mut token: impl FnMut(&mut Self) -> Kind) -> Vec<Token<Kind>> {
        let mut tokens = vec![];
        loop {
            self.limit(tokens.len());
            let kind = if self.report.is_abandoned() { Kind::END_OF_FILE } else { token(&mut self) };
            tokens.push(Token { kind, span: self.cursor.span() });
            if kind == Kind::END_OF_FILE {
                return tokens;
            }
        }
    }

    /// Gives up on a file of which too many tokens have been read.
    pub fn limit(&mut self, count: usize) {
        if count > TOKENS {
            let message = format!("the file has more words and marks than the limit of {TOKENS}");
            self.report.abandon(Diagnostic::error(self.cursor.span(), message));
        }
    }

    /// Reports the token so far.
    pub fn error(&mut self, message: impl Into<String>) {
        self.report.syntax_error(Diagnostic::error(self.cursor.span(), message));
    }

    /// The rest of a name or keyword. A forbidden character is reported, and stays a part of the name.
    pub fn word(&mut self, names: Names) -> Kind {
        self.rest_of_word();
        let name = self.cursor.lexeme();
        if name.len() > LONGEST_NAME {
            let message = format!("this name is longer than the limit of {LONGEST_NAME} characters");
            self.report.abandon(Diagnostic::error(self.cursor.span(), message));
        }
        let is_allowed = |it: char| match names {
            Names::Letters => it.is_ascii_alphabetic(),
            Names::LettersAndDigits => it.is_ascii_alphanumeric(),
            Names::LettersUnlessRelaxed => it.is_ascii_alphanumeric() || it == '_',
        };
        let Some(foreign) = name.chars().find(|&it| !is_allowed(it)) else {
            if names == Names::LettersUnlessRelaxed {
                self.only_letters_unless_relaxed(name);
            }
            return Kind::keyword(name).unwrap_or(Kind::IDENTIFIER);
        };
        if self.bad_names.insert(name) {
            let error = match foreign {
                '0'..='9' => {
                    Diagnostic::error(self.cursor.span(), format!("the name `{name}` has a digit in it"))
                }
                _ => self.cursor.stray(foreign),
            };
            self.report.syntax_error(error.with_note(match names {
                Names::LettersUnlessRelaxed if self.report.is_relaxed() => {
                    "a name has only the letters A to Z and a to z, digits and underscores"
                }
                Names::Letters | Names::LettersUnlessRelaxed => {
                    "a name has only the letters A to Z and a to z"
                }
                Names::LettersAndDigits => "a name has only the letters A to Z and a to z, and digits",
            }));
        }
        Kind::IDENTIFIER
    }

    fn only_letters_unless_relaxed(&mut self, name: &'a str) {
        if let Some(other) = name.chars().find(|it| !it.is_ascii_alphabetic())
            && self.bad_names.insert(name)
        {
            let what = if other == '_' { "an underscore" } else { "a digit" };
            self.report.unless_relaxed(self.cursor.span(), &format!("the name `{name}` has {what} in it"));
        }
    }

    fn rest_of_word(&mut self) {
        self.cursor.eat_while(|byte| byte.is_ascii_alphanumeric());
        while self.cursor.rest().starts_with(|next: char| is_letter(next) || next.is_ascii_digit()) {
            self.cursor.advance();
        }
    }

    /// The rest of `digit {digit}`, which is a `kind` if it fits a word.
    pub fn integer(&mut self, kind: Kind) -> Kind {
        self.cursor.eat_while(|byte| byte.is_ascii_digit());
        if self.cursor.lexeme().parse::<i32>().is_err() {
            self.error(format!("this number is larger than the largest integer, {}", i32::MAX));
            return Kind::INVALID;
        }
        self.end_of_number(kind)
    }

    /// `kind`, unless a letter clings to the number.
    pub fn end_of_number(&mut self, kind: Kind) -> Kind {
        if !self.cursor.rest().starts_with(is_letter) {
            return kind;
        }
        self.rest_of_word();
        self.error("a number has only decimal digits, and a name starts with a letter");
        Kind::INVALID
    }

    /// The rest of an operator or delimiter. What other languages have taught the writer is understood and
    /// corrected: `habits` pairs each such spelling with the one that `language` has.
    pub fn symbol(&mut self, first: char, language: &str, habits: &[(&str, &str)]) -> Kind {
        let meaning = |written: &str| habits.iter().find(|(habit, _)| *habit == written).map(|&(_, it)| it);
        let mut longer = self.cursor.clone();
        longer.advance();
        if Kind::symbol(longer.lexeme()).is_some() || meaning(longer.lexeme()).is_some() {
            self.cursor = longer;
        }
        let written = self.cursor.lexeme();
        if let Some(kind) = Kind::symbol(written) {
            return kind;
        }
        let known = |spelling: &str| Kind::symbol(spelling).or(Kind::keyword(spelling));
        if let Some(meant) = meaning(written) {
            self.error(format!("{language} writes `{meant}` for `{written}`"));
            return known(meant).unwrap_or(Kind::INVALID);
        }
        self.report.syntax_error(self.cursor.stray(first));
        typeset::plain(first).and_then(|plain| known(&plain)).unwrap_or(Kind::INVALID)
    }
}
