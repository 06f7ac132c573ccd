//! Cuts a straight-line program into tokens.

use crate::front::Report;
use crate::front::lexer::{Lexer, Names, is_letter};
use crate::front::tokens::{Token, kinds};

kinds! {
    words { Print "print" }
    symbols { Becomes ":=" LeftParen "(" RightParen ")" Plus "+" Minus "-" Star "*" Slash "/" Semicolon ";" Comma "," }
    others { Number "a number" }
}

pub fn tokenize(report: &mut Report) -> Vec<Token<Kind>> {
    Lexer::new(report).run(token)
}

/// id = letter {letter}.
/// num = digit {digit}.
fn token(lexer: &mut Lexer<Kind>) -> Kind {
    lexer.cursor.start_token();
    // A whole program may stand on one line, and each illegal symbol counts toward the density of errors.
    lexer.report.trust_line(lexer.cursor.span());
    match lexer.cursor.advance() {
        None => Kind::EndOfFile,
        Some('0'..='9') => lexer.integer(Kind::Number),
        Some(first) if is_letter(first) => lexer.word(Names::Letters),
        Some(first) => lexer.symbol(first, "the straight-line language", &[("=", ":=")]),
    }
}
