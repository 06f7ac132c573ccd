//! Cuts FRANCIS source into tokens.

use super::compound::mark_keywords;
use crate::diagnostic::typeset::SOFT_HYPHEN;
use crate::front::lexer::{Lexer, Names, is_letter};
use crate::front::tokens::{Token, kinds};
use crate::front::{Report, reals};

kinds! {
    words {
        And "AND" Boolean "BOOLEAN" Call "CALL" Dimension "DIMENSION" Else "ELSE" Enp "ENP" Ens "ENS" Eq "EQ"
        Ge "GE" Gt "GT" Gto "GTO" If "IF" Input "INPUT" Integer "INTEGER" Label "LABEL" Le "LE" Lt "LT" Ne "NE"
        Or "OR" Output "OUTPUT" Program "PROGRAM" Real "REAL" Subroutine "SUBROUTINE" Then "THEN"
        Variable "VARIABLE"
    }
    symbols {
        Semicolon ";" LeftParen "(" RightParen ")" Becomes "=" Plus "+" Minus "-" Star "*" Slash "/" Power "↑"
        Comma "," Colon ":"
    }
    others { IntegerNumber "an integer" RealNumber "a real number" Beg "`BEG`" End "`END`" }
}

/// The other forms of `↑`: two carets, the Symbol font's arrow, that of DOS, and what the arrows of Big5, GBK
/// and Shift JIS become when they are read as Windows-1252.
const ARROWS: [&str; 7] = ["^", "ˆ", "\u{F0AD}", "\u{18}", "¡ô", "¡ü", "\u{81}ª"];

/// How other languages write the operators of FRANCIS.
#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    (":=", "="), ("**", "↑"), ("==", "EQ"), ("<>", "NE"), ("!=", "NE"), ("≠", "NE"), ("<", "LT"), ("<=", "LE"),
    ("≤", "LE"), (">", "GT"), (">=", "GE"), ("≥", "GE"), ("&", "AND"), ("&&", "AND"), ("||", "OR"), ("[", "("),
    ("]", ")"),
];

pub fn tokenize(report: &mut Report) -> Vec<Token<Kind>> {
    let mut tokens = Lexer::new(report).run(token);
    if report.is_relaxed() {
        mark_keywords(&mut tokens, report.source());
    }
    tokens
}

/// identifier = letter {letter | digit}.
fn token(lexer: &mut Lexer<Kind>) -> Kind {
    lexer.cursor.start_token();
    if ARROWS.iter().any(|arrow| lexer.cursor.eat(arrow)) {
        return Kind::Power;
    }
    match lexer.cursor.advance() {
        None => Kind::EndOfFile,
        Some('0'..='9') => number(lexer),
        Some('#') => {
            lexer.report.unless_relaxed(lexer.cursor.span(), "FRANCIS writes `↑` or `^` for `#`");
            Kind::Power
        }
        // The Symbol font has its arrow at this code.
        Some(SOFT_HYPHEN) => {
            lexer.error("here is a soft hyphen (U+00AD): delete it, or type `-` or `^` if that is meant");
            Kind::Invalid
        }
        Some(first) if is_letter(first) => lexer.word(Names::LettersAndDigits),
        Some(first) => lexer.symbol(first, "FRANCIS", HABITS),
    }
}

/// number = digit {digit} ["." {digit}].
fn number(lexer: &mut Lexer<Kind>) -> Kind {
    lexer.cursor.eat_while(|byte| byte.is_ascii_digit());
    if !lexer.cursor.eat(".") {
        return lexer.integer(Kind::IntegerNumber);
    }
    lexer.cursor.eat_while(|byte| byte.is_ascii_digit());
    if let Err(message) = reals::literal(lexer.cursor.lexeme()) {
        lexer.error(message);
        return Kind::Invalid;
    }
    lexer.end_of_number(Kind::RealNumber)
}

impl Kind {
    pub fn is_relation(self) -> bool {
        matches!(self, Kind::Eq | Kind::Ne | Kind::Gt | Kind::Ge | Kind::Lt | Kind::Le)
    }

    /// Of a reserved word or a delimiter.
    pub fn spelling(self) -> &'static str {
        crate::front::tokens::TokenKind::describe(self).trim_matches('`')
    }
}
