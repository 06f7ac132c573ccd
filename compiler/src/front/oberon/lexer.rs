//! Cuts Oberon source into tokens. [`super::literal`] finds the values of numbers and strings.

use super::token::{Kind, Token};
use crate::diagnostic::typeset::{self, is_curly_quote};
use crate::front::Report;
use crate::front::lexer::{Lexer, Names, is_letter};
use crate::front::tokens::TokenKind;
use crate::{Diagnostic, Span};

/// The tokens of a module, up to its final period or the first token that `is_last`. Any text may follow.
pub fn tokenize(report: &mut Report, is_last: impl Fn(Kind) -> bool) -> Vec<Token> {
    let text = report.source().text();
    let mut lexer = Lexer::<Kind>::new(report);
    lexer.skip_preamble();
    let mut tokens: Vec<Token> = vec![];
    let mut module_name = None;
    loop {
        let kind = lexer.token();
        let span = lexer.cursor.span();
        if kind == Kind::EndOfFile {
            tokens.push(Token { kind, span });
            return tokens;
        }
        if module_name.is_none() && kind == Kind::Identifier {
            module_name = Some(lexer.cursor.lexeme());
        }
        let ends_module = kind == Kind::Period
            && matches!(tokens[..], [.., end, name]
                if end.kind == Kind::End && module_name == Some(&text[name.span.range()]));
        tokens.push(Token { kind, span });
        lexer.limit(tokens.len());
        if ends_module || is_last(kind) || lexer.report.is_abandoned() {
            tokens.push(Token { kind: Kind::EndOfFile, span: Span { start: span.end, end: span.end } });
            return tokens;
        }
    }
}

/// How other languages write Oberon's symbols.
const HABITS: &[(&str, &str)] = &[("<>", "#"), ("!=", "#"), ("≠", "#"), ("==", "="), ("&&", "&")];

impl Lexer<'_, '_, Kind> {
    /// An Oberon text may hold commands above its module, to be clicked on.
    fn skip_preamble(&mut self) {
        self.skip_comments();
        let rest = self.cursor.rest();
        if rest.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("MODULE")) {
            return;
        }
        let is_keyword = |&(at, word): &(usize, &str)| {
            rest[at + word.len()..].starts_with(|next: char| next == '*' || next.is_whitespace())
        };
        if let Some((length, _)) = rest.match_indices("\nMODULE").find(is_keyword) {
            self.cursor.skip(length);
            self.report.add(Diagnostic::warning(self.cursor.span(), "the text before `MODULE` is ignored"));
        } else {
            let error =
                Diagnostic::error(self.cursor.span(), "expected `MODULE`, with which Oberon source starts");
            self.report.abandon(error);
        }
    }

    /// comment = "(*" {character | comment} "*)".
    fn skip_comments(&mut self) {
        self.cursor.start_token();
        while self.cursor.eat("(*") {
            let opening = self.cursor.span();
            let mut depth = 1;
            while depth > 0 {
                self.cursor.eat_while(|byte| byte != b'(' && byte != b'*');
                if self.cursor.eat("(*") {
                    depth += 1;
                } else if self.cursor.eat("*)") {
                    depth -= 1;
                } else if self.cursor.advance().is_none() {
                    let error = Diagnostic::error(opening, "this comment is never closed");
                    self.report.abandon(error.with_note("comments nest: each `(*` needs its own `*)`"));
                    break;
                }
            }
            self.cursor.start_token();
        }
    }

    fn token(&mut self) -> Kind {
        self.skip_comments();
        while self.cursor.eat("//") {
            self.error("a comment stands between `(*` and `*)`");
            self.cursor.eat_while(|byte| byte != b'\n');
            self.skip_comments();
        }
        let Some(first) = self.cursor.advance() else { return Kind::EndOfFile };
        match first {
            '0'..='9' => self.number(),
            '"' => self.string(),
            '$' => self.hex_string(),
            '\'' | '‘' | '’' => self.misquoted_string(first),
            _ if is_curly_quote(first) => self.misquoted_string(first),
            _ if is_letter(first) => self.word(Names::LettersAndDigits),
            _ => self.symbol(first, "Oberon", HABITS),
        }
    }

    /// integer = digit {digit} | digit {hexDigit} "H".
    /// real = digit {digit} "." {digit} [("E" | "D") ["+" | "-"] digit {digit}] | digit {hexDigit} "R".
    /// character = digit {hexDigit} "X".
    fn number(&mut self) -> Kind {
        self.cursor.eat_while(|byte| byte.is_ascii_digit());
        if !self.cursor.rest().starts_with("..") && self.cursor.eat(".") {
            self.cursor.eat_while(|byte| byte.is_ascii_digit());
            let scale = match self.cursor.rest().as_bytes() {
                [b'E' | b'D' | b'e', b'+' | b'-', ..] => 2,
                [b'E' | b'D' | b'e', b'0'..=b'9', ..] => 1,
                _ => 0,
            };
            self.cursor.skip(scale);
            self.cursor.eat_while(|byte| byte.is_ascii_digit());
            return Kind::Real;
        }
        // A keyword may follow without a space, as in `1DO`. Any other letters belong to the number.
        let rest = self.cursor.rest();
        let letters = &rest[..rest.bytes().take_while(u8::is_ascii_alphanumeric).count()];
        if Kind::keyword(letters).is_none() {
            self.cursor.skip(letters.len());
        }
        match self.cursor.lexeme().as_bytes().last() {
            Some(b'X') => Kind::Character,
            Some(b'R') => Kind::Real,
            _ => Kind::Integer,
        }
    }

    /// string = """ {character} """.
    fn string(&mut self) -> Kind {
        self.cursor.eat_while(|byte| byte != b'"' && byte != b'\n');
        if self.cursor.eat("\"") {
            return Kind::String;
        }
        if let Some(advice) =
            self.cursor.lexeme().chars().find(|&it| is_curly_quote(it)).and_then(typeset::advice)
        {
            self.error(format!("this string is not closed, since {advice}"));
            return Kind::Invalid;
        }
        // Wirth's compiler lets a string go on in the next line, and Project Oberon has one that does.
        let next_line = self.cursor.rest().split('\n').nth(1).unwrap_or("");
        if let Some(length) = next_line.find('"').filter(|_| next_line.matches('"').count() % 2 == 1) {
            self.cursor.skip(1 + length + 1);
            let message = "this string runs over the end of its line, which is left out of it";
            self.report.add(Diagnostic::warning(self.cursor.span(), message));
            return Kind::String;
        }
        self.error("this string has no closing `\"` on its line");
        Kind::Invalid
    }

    /// hexString = "$" {hexDigit hexDigit} "$".
    fn hex_string(&mut self) -> Kind {
        let is_inside =
            |next: char| next.is_ascii_hexdigit() || next.is_whitespace() || typeset::is_invisible(next);
        while self.cursor.rest().starts_with(is_inside) {
            self.cursor.advance();
        }
        if self.cursor.eat("$") {
            return Kind::HexString;
        }
        let expected = || "expected pairs of hexadecimal digits after `$`, and then another `$`".into();
        self.error(self.cursor.peek().and_then(typeset::advice).unwrap_or_else(expected));
        Kind::Invalid
    }

    fn misquoted_string(&mut self, quote: char) -> Kind {
        let error = match quote {
            _ if is_curly_quote(quote) => self.cursor.stray(quote),
            _ => Diagnostic::error(
                self.cursor.span(),
                format!("`{quote}` is an apostrophe: strings and characters stand between `\"`"),
            ),
        };
        self.report.syntax_error(error);
        let closing = self.cursor.rest().char_indices().find(|(_, next)| "\n'‘’“”\"".contains(*next));
        if let Some((length, closing)) = closing.filter(|&(_, closing)| closing != '\n') {
            self.cursor.skip(length + closing.len_utf8());
        } else {
            self.cursor.eat_while(|byte| byte != b'\n');
        }
        Kind::Invalid
    }
}
