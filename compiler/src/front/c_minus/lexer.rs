//! Cuts C-Minus source into tokens.

use crate::Diagnostic;
use crate::front::Report;
use crate::front::lexer::{Lexer, Names, is_letter};
use crate::front::tokens::{Token, kinds};

kinds! {
    words { Else "else" If "if" Int "int" Return "return" Void "void" While "while" }
    symbols {
        Plus "+" Minus "-" Star "*" Slash "/" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">=" Equal "=="
        Unequal "!=" Becomes "=" Semicolon ";" Comma "," LeftParen "(" RightParen ")" LeftBracket "["
        RightBracket "]" LeftBrace "{" RightBrace "}"
    }
    others { Number "a number" }
}

/// How other languages write the symbols of C-Minus.
const HABITS: &[(&str, &str)] = &[(":=", "="), ("<>", "!="), ("≠", "!=")];

pub fn tokenize(report: &mut Report) -> Vec<Token<Kind>> {
    Lexer::new(report).run(token)
}

/// ID = letter {letter}.
/// NUM = digit {digit}.
fn token(lexer: &mut Lexer<Kind>) -> Kind {
    skip_comments(lexer);
    match lexer.cursor.advance() {
        None => Kind::EndOfFile,
        Some('0'..='9') => lexer.integer(Kind::Number),
        Some(first) if is_letter(first) => lexer.word(Names::Letters),
        Some(first) => lexer.symbol(first, "C-Minus", HABITS),
    }
}

/// comment = "/*" {character} "*/".
fn skip_comments(lexer: &mut Lexer<Kind>) {
    loop {
        lexer.cursor.start_token();
        if lexer.cursor.eat("/*") {
            let (opening, rest) = (lexer.cursor.span(), lexer.cursor.rest());
            let length = rest.find("*/").map(|end| end + 2);
            if length.is_none() {
                lexer.report.abandon(Diagnostic::error(opening, "this comment is never closed"));
            }
            lexer.cursor.skip(length.unwrap_or(rest.len()));
        } else if !lexer.cursor.rest().starts_with("//*") && lexer.cursor.eat("//") {
            lexer.error("a comment stands between `/*` and `*/`");
            lexer.cursor.eat_while(|byte| byte != b'\n');
        } else {
            return;
        }
    }
}
