//! The token stream under a recursive-descent parser: lookahead, error recovery and the nesting limit.

use std::fmt::Debug;

use super::Report;
use crate::{Diagnostic, Span, limits};

/// After an error the parser must accept this many tokens before it is believed again.
const TOKENS_TO_RECOVER: usize = 2;

/// The tokens of one language.
pub trait TokenKind: Copy + Eq + Debug {
    /// Ends every list of tokens.
    const END_OF_FILE: Self;
    /// Stands for text that the lexer has already complained of.
    const INVALID: Self;
    const IDENTIFIER: Self;
    const COMMA: Self;

    /// The reserved word with this spelling.
    fn keyword(text: &str) -> Option<Self>;

    /// The operator or delimiter with this spelling.
    fn symbol(text: &str) -> Option<Self>;

    /// How a message names a token that it expected: "`;`" or "a name".
    fn describe(self) -> &'static str;

    /// The keyword that a name would be in another case, its spelling, and that case.
    fn keyword_in_other_case(name: &str) -> Option<(Self, String, &'static str)> {
        [(name.to_ascii_uppercase(), "upper"), (name.to_ascii_lowercase(), "lower")]
            .into_iter()
            .find_map(|(spelling, case)| Some((Self::keyword(&spelling)?, spelling, case)))
    }
}

/// Declares a language's `Kind`: each kind of token once, with its spelling or description.
macro_rules! kinds {
    (
        words { $($word:ident $word_text:literal)* }
        symbols { $($symbol:ident $symbol_text:literal)* }
        others { $($other:ident $description:literal)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($word,)* $($symbol,)* $($other,)* Identifier, Invalid, EndOfFile }

        impl $crate::front::tokens::TokenKind for Kind {
            const END_OF_FILE: Kind = Kind::EndOfFile;
            const INVALID: Kind = Kind::Invalid;
            const IDENTIFIER: Kind = Kind::Identifier;
            const COMMA: Kind = Kind::Comma;

            fn keyword(text: &str) -> Option<Kind> {
                match text { $($word_text => Some(Kind::$word),)* _ => None }
            }

            fn symbol(text: &str) -> Option<Kind> {
                match text { $($symbol_text => Some(Kind::$symbol),)* _ => None }
            }

            fn describe(self) -> &'static str {
                match self {
                    $(Kind::$word => concat!("`", $word_text, "`"),)*
                    $(Kind::$symbol => concat!("`", $symbol_text, "`"),)*
                    $(Kind::$other => $description,)*
                    Kind::Identifier => "a name",
                    Kind::Invalid => "something unreadable",
                    Kind::EndOfFile => "the end of the file",
                }
            }
        }
    };
}
pub(super) use kinds;

/// An identifier. Its text is empty if the parser found none.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Name<'_> {
    /// The name as a message shows it, or `instead` if it is missing.
    pub fn quoted_or(self, instead: &str) -> String {
        if self.text.is_empty() { instead.into() } else { format!("`{}`", self.text) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<Kind> {
    pub kind: Kind,
    pub span: Span,
}

/// A parser's position in the tokens of a file.
pub struct TokenStream<'a, 'r, Kind> {
    pub report: &'r mut Report<'a>,
    tokens: &'r [Token<Kind>],
    index: usize,
    /// Errors before this index are taken for followers of the last one.
    trusted_from: usize,
    depth: u32,
    /// How many expressions are open, and how many operators the outermost has had.
    open_expressions: u32,
    operators: u32,
    /// How often the parser has had to guess, whether it has said so or not.
    pub stumbles: usize,
}

impl<'a, 'r, Kind: TokenKind> TokenStream<'a, 'r, Kind> {
    /// `tokens` must end with [`TokenKind::END_OF_FILE`].
    pub fn new(tokens: &'r [Token<Kind>], report: &'r mut Report<'a>) -> Self {
        TokenStream {
            report,
            tokens,
            index: 0,
            trusted_from: 0,
            depth: 0,
            open_expressions: 0,
            operators: 0,
            stumbles: 0,
        }
    }

    /// The token `distance` after the current one.
    pub fn ahead(&self, distance: usize) -> Token<Kind> {
        self.tokens[(self.index + distance).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self) -> Kind {
        self.tokens[self.index].kind
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    pub fn span(&self) -> Span {
        self.tokens[self.index].span
    }

    /// From `start` to the end of the last token read.
    pub fn span_from(&self, start: Span) -> Span {
        start.to(self.tokens[self.index.saturating_sub(1)].span)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.report.source().text()[span.range()]
    }

    /// Whether no line ends between two places.
    pub fn on_one_line(&self, first: Span, second: Span) -> bool {
        let source = self.report.source();
        source.line_number(first.start) == source.line_number(second.start)
    }

    /// Reads the current token and gives its place. The end of the file stays current.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.index = (self.index + 1).min(self.tokens.len() - 1);
        span
    }

    /// Reads the current token if it is a `kind`.
    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    /// Reads a `kind`, or reports that it is missing and goes on as if it had been there.
    pub fn expect(&mut self, kind: Kind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(kind.describe());
        }
        found
    }

    /// Reads a name. A keyword is taken for one, after the error, if a token that `follows` names comes next.
    pub fn name_before(&mut self, follows: fn(Kind) -> bool) -> Name<'a> {
        let span = self.span();
        if self.eat(Kind::IDENTIFIER) {
            return Name { text: self.text(span), span };
        }
        let is_declared_keyword = Kind::keyword(self.text(span)).is_some() && follows(self.ahead(1).kind);
        self.expected("a name");
        if is_declared_keyword {
            self.advance();
        }
        Name { text: "", span }
    }

    /// Reads the `terminator` of a statement. At the end of a line it has only been forgotten; elsewhere the
    /// text up to it, or up to a token that `is_safe`, is skipped.
    pub fn terminate(&mut self, terminator: Kind, is_safe: impl Fn(Kind) -> bool) {
        if self.expect(terminator) {
            self.trusted_from = self.index;
        } else if !self.starts_line() {
            self.synchronize(|kind| kind == terminator || is_safe(kind));
            self.eat(terminator);
        }
    }

    /// Whether the current token is the first of its line.
    pub fn starts_line(&self) -> bool {
        self.index == 0 || !self.on_one_line(self.tokens[self.index - 1].span, self.span())
    }

    /// Reports a syntax error at the current token.
    pub fn error_here(&mut self, message: impl Into<String>) {
        self.error(Diagnostic::error(self.span(), message));
    }

    /// Reports that `what` should come here.
    pub fn expected(&mut self, what: &str) {
        let error = self.expectation(what);
        self.error(error);
    }

    /// The error for a missing `what`. If a line ends before the token found, the gap is at the end of that line.
    pub fn expectation(&self, what: &str) -> Diagnostic {
        let found = match self.text(self.span()) {
            text if self.at(Kind::END_OF_FILE) || text.len() > 40 || text.contains(char::is_control) => {
                self.kind().describe().to_owned()
            }
            text => format!("`{text}`"),
        };
        let before = self.tokens[self.index.saturating_sub(1)].span;
        let after = Span { start: before.end, end: before.end };
        let span = if self.on_one_line(before, self.span()) { self.span() } else { after };
        Diagnostic::error(span, format!("expected {what}, found {found}"))
    }

    /// Reports a syntax error, unless it comes so soon after another that it probably follows from it.
    pub fn error(&mut self, error: Diagnostic) {
        if self.index >= self.trusted_from && !self.at(Kind::INVALID) {
            self.report.syntax_error(error);
        }
        self.stumbles += 1;
        self.trusted_from = self.index + TOKENS_TO_RECOVER;
        self.stop_if_abandoned();
    }

    /// After an error, skips to a token at which the parser knows where it is.
    pub fn synchronize(&mut self, is_safe: impl Fn(Kind) -> bool) {
        while !is_safe(self.kind()) && !self.at(Kind::END_OF_FILE) {
            if self.at(Kind::IDENTIFIER) {
                self.report.skipped_names.insert(self.text(self.span()));
            }
            self.advance();
        }
        self.trusted_from = self.index + 1;
    }

    /// Gives the file up with `error`. The parser then sees its end, and so unwinds.
    pub fn abandon(&mut self, error: Diagnostic) {
        self.report.abandon(error);
        self.stop_if_abandoned();
    }

    /// Counts a level of nesting, and gives the file up past the limit. Every cycle of the grammar must pass here.
    pub fn descend(&mut self) {
        self.depth += 1;
        if self.depth > limits::NESTING_DEPTH {
            let message = format!("nested deeper than the limit of {} levels", limits::NESTING_DEPTH);
            self.abandon(Diagnostic::error(self.span(), message));
        }
    }

    /// Ends what [`TokenStream::descend`] began.
    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Counts a level of nesting at which an expression starts.
    pub fn open_expression(&mut self) {
        self.open_expressions += 1;
        self.descend();
    }

    /// Ends what [`TokenStream::open_expression`] began.
    pub fn close_expression(&mut self) {
        self.ascend();
        self.open_expressions -= 1;
        self.restart_operator_count();
    }

    /// Counts operators afresh, unless an expression is open.
    pub fn restart_operator_count(&mut self) {
        if self.open_expressions == 0 {
            self.operators = 0;
        }
    }

    /// Reads an operator or the start of a selector, and counts it against the limit.
    pub fn operator(&mut self) -> Span {
        let span = self.advance();
        self.operators += 1;
        if self.operators > limits::EXPRESSION_OPERATORS {
            let limit = limits::EXPRESSION_OPERATORS;
            let message = format!("this expression is longer than the limit of {limit} operators");
            self.abandon(Diagnostic::error(span, message));
        }
        span
    }

    fn stop_if_abandoned(&mut self) {
        if self.report.is_abandoned() {
            self.index = self.tokens.len() - 1;
        }
    }
}
