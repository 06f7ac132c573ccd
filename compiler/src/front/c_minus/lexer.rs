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
    let (mut last, mut is_negated) = (Kind::Invalid, false);
    Lexer::new(report).run(|lexer| {
        skip_comments(lexer, last);
        let kind = token(lexer, is_negated);
        (last, is_negated) = (kind, kind == Kind::Minus && !ends_operand(last));
        kind
    })
}

/// ID = letter {letter}.
/// NUM = digit {digit}.
fn token(lexer: &mut Lexer<Kind>, is_negated: bool) -> Kind {
    match lexer.cursor.advance() {
        None => Kind::EndOfFile,
        Some('0'..='9') => {
            lexer.cursor.eat_while(|byte| byte.is_ascii_digit());
            // The smallest integer has no positive twin.
            match is_negated && lexer.cursor.lexeme().parse() == Ok(i32::MIN.unsigned_abs()) {
                true => lexer.end_of_number(Kind::Number),
                false => lexer.integer(Kind::Number),
            }
        }
        Some(first) if is_letter(first) => lexer.word(Names::LettersUnlessRelaxed),
        Some(first) => lexer.symbol(first, "C-Minus", HABITS),
    }
}

fn ends_operand(kind: Kind) -> bool {
    matches!(kind, Kind::Identifier | Kind::Number | Kind::RightParen | Kind::RightBracket)
}

/// comment = "/*" {character} "*/" | "//" {character}.
fn skip_comments(lexer: &mut Lexer<Kind>, last: Kind) {
    loop {
        lexer.cursor.start_token();
        if lexer.cursor.eat("/*") {
            let (opening, rest) = (lexer.cursor.span(), lexer.cursor.rest());
            let length = rest.find("*/").map(|end| end + 2);
            if length.is_none() {
                lexer.report.abandon(Diagnostic::error(opening, "this comment is never closed"));
            }
            lexer.cursor.skip(length.unwrap_or(rest.len()));
        } else if !divides_before_comment(lexer, last) && lexer.cursor.eat("//") {
            lexer.report.unless_relaxed(lexer.cursor.span(), "C-Minus has no `//` comment, only `/* */`");
            lexer.cursor.eat_while(|byte| byte != b'\n');
        } else {
            return;
        }
    }
}

/// The book reads `a //* half */ 2` as a division. `--relaxed` does too, if the comment ends on its line.
fn divides_before_comment(lexer: &Lexer<Kind>, last: Kind) -> bool {
    let Some(comment) = lexer.cursor.rest().strip_prefix("//*") else { return false };
    let ends_on_its_line = || {
        let end = comment.as_bytes().windows(2).find(|two| two[0] == b'\n' || two == b"*/");
        end.is_some_and(|two| two == b"*/")
    };
    ends_operand(last) && (!lexer.report.is_relaxed() || ends_on_its_line())
}
