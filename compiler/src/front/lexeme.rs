//! A token of any language, reduced to what a reader sees of it.

use std::fmt::Write;

use super::tokens::{Token, TokenKind};
use crate::{Position, Source, Span};

/// A token.
pub struct Lexeme {
    /// Its kind in its language, such as `While` or `LessEqual`.
    pub kind: String,
    /// `keyword`, `symbol`, `identifier`, `literal` or `end`.
    pub class: &'static str,
    /// Its text.
    pub span: Span,
    /// In FRANCIS, its table and its row there.
    pub pair: Option<[usize; 2]>,
}

impl Lexeme {
    pub(super) fn all<Kind: TokenKind>(tokens: &[Token<Kind>]) -> Vec<Lexeme> {
        let lexeme = |&Token { kind, span }: &Token<Kind>| {
            let class = match kind.describe().strip_prefix('`') {
                Some(spelling) if spelling.starts_with(char::is_alphabetic) => "keyword",
                Some(_) => "symbol",
                None if kind == Kind::IDENTIFIER => "identifier",
                None if kind == Kind::END_OF_FILE => "end",
                None => "literal",
            };
            Lexeme { kind: format!("{kind:?}"), class, span, pair: None }
        };
        tokens.iter().map(lexeme).collect()
    }

    /// Lists tokens one a line, with place, kind and text.
    pub(crate) fn list(source: &Source, lexemes: &[Lexeme]) -> String {
        let mut listing = String::new();
        for Lexeme { kind, span, .. } in lexemes {
            let Position { line, column } = source.position(span.start);
            let text = source.text()[span.range()].replace('\n', " ");
            let row = format!("{:<7} {kind:<13} {text}", format!("{line}:{column}"));
            _ = writeln!(listing, "{}", row.trim_end());
        }
        listing
    }
}
