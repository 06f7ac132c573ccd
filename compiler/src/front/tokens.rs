//! The token stream under a recursive-descent parser: lookahead, error recovery and the nesting limit.

use std::fmt::{Debug, Write};

use super::Report;
use crate::{Diagnostic, Source, Span, limits};

/// After an error the parser must accept this many tokens before it is believed again.
const TOKENS_TO_RECOVER: usize = 2;

/// The tokens of one language.
pub trait TokenKind: Copy + Eq + Debug {
    /// Ends every list of tokens.
    const END_OF_FILE: Self;
    /// Stands for text that the lexer has already complained of.
    const INVALID: Self;

    /// How a message names a token that it expected: "`;`" or "a name".
    fn describe(self) -> &'static str;
}

#[derive(Clone, Copy, Debug)]
pub struct Token<Kind> {
    pub kind: Kind,
    pub span: Span,
}

/// Lists tokens one a line, with place, kind and text.
pub fn list<Kind: TokenKind>(source: &Source, tokens: &[Token<Kind>]) -> String {
    let mut listing = String::new();
    let (mut line, mut column, mut offset) = (1, 1, 0);
    for token in tokens {
        // Counting on from the token before keeps a file of one long line linear.
        for character in source.text()[offset..token.span.start as usize].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = token.span.start as usize;
        let text = source.text()[token.span.range()].replace('\n', " ");
        let row = format!("{:<8}{:<14}{text}", format!("{line}:{column} "), format!("{:?} ", token.kind));
        _ = writeln!(listing, "{}", row.trim_end());
    }
    listing
}

/// A parser's position in the tokens of a file.
pub struct TokenStream<'a, 'r, Kind> {
    pub report: &'r mut Report<'a>,
    tokens: &'r [Token<Kind>],
    index: usize,
    /// Errors before this index are taken for followers of the last one.
    trusted_from: usize,
    depth: u32,
}

impl<'a, 'r, Kind: TokenKind> TokenStream<'a, 'r, Kind> {
    /// `tokens` must end with [`TokenKind::END_OF_FILE`].
    pub fn new(tokens: &'r [Token<Kind>], report: &'r mut Report<'a>) -> Self {
        TokenStream { report, tokens, index: 0, trusted_from: 0, depth: 0 }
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

    /// Reports that `what` should come here.
    pub fn expected(&mut self, what: &str) {
        let error = self.expectation(what);
        self.error(error);
    }

    /// The error for a missing `what`. If a line ends before the token found, the gap is at the end of that line.
    pub fn expectation(&self, what: &str) -> Diagnostic {
        let found = match self.text(self.span()) {
            text if self.at(Kind::END_OF_FILE) || text.len() > 40 || text.contains('\n') => {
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
        self.trusted_from = self.index + TOKENS_TO_RECOVER;
        self.stop_if_abandoned();
    }

    /// After an error, skips to a token at which the parser knows where it is.
    pub fn synchronize(&mut self, is_safe: impl Fn(Kind) -> bool) {
        while !is_safe(self.kind()) && !self.at(Kind::END_OF_FILE) {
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

    fn stop_if_abandoned(&mut self) {
        if self.report.is_abandoned() {
            self.index = self.tokens.len() - 1;
        }
    }
}
