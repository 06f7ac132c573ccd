//! The patterns that every recursive-descent parser here is made of.

use rustc_hash::FxHashSet;

use super::tokens::{Token, TokenKind, TokenStream};
use super::{Report, Tree};
use crate::{Diagnostic, Source, Span, limits};

/// An operator and its right operand. A list of them keeps a tree only as deep as the source nests.
pub struct Operation<Kind, Operand> {
    pub operator: Kind,
    /// Of the operator.
    pub span: Span,
    pub operand: Operand,
}

/// The tree of operations that associate to the left.
pub fn outline_chain<Kind, Operand>(
    first: &Operand,
    operations: &[Operation<Kind, Operand>],
    source: &Source,
    outline: fn(&Operand, &Source) -> Tree,
) -> Tree {
    operations.iter().fold(outline(first, source), |left, Operation { span, operand, .. }| {
        Tree::node(&source.text()[span.range()], [left, outline(operand, source)])
    })
}

/// A parser. One that needs no state of its own adds its rules to the [`TokenStream`] of its `Kind`.
pub trait Parse<'a: 'r, 'r, Kind: TokenKind + 'r>: Sized {
    fn stream(&mut self) -> &mut TokenStream<'a, 'r, Kind>;

    /// Parses one level deeper.
    fn nested<Node>(&mut self, parse: impl FnOnce(&mut Self) -> Node) -> Node {
        self.stream().descend();
        let node = parse(self);
        self.stream().ascend();
        node
    }

    /// item {"," item}. An item that `starts` on the line of the one before has only lost its comma.
    fn comma_list<Item>(
        &mut self,
        starts: fn(Kind) -> bool,
        mut item: impl FnMut(&mut Self) -> Item,
    ) -> Vec<Item> {
        let mut items = vec![];
        loop {
            let start = self.stream().span();
            items.push(item(self));
            let tokens = self.stream();
            if tokens.eat(Kind::COMMA) {
                continue;
            }
            let next = tokens.span();
            if next == start || !starts(tokens.kind()) || !tokens.on_one_line(start, next) {
                return items;
            }
            tokens.expected("`,`");
        }
    }

    /// {operator operand}.
    fn operations<Operand>(
        &mut self,
        is_operator: impl Fn(Kind) -> bool,
        mut operand: impl FnMut(&mut Self) -> Operand,
    ) -> Vec<Operation<Kind, Operand>> {
        let mut operations = vec![];
        while is_operator(self.stream().kind()) {
            let (operator, span) = (self.stream().kind(), self.stream().operator());
            operations.push(Operation { operator, span, operand: operand(self) });
        }
        operations
    }
}

impl<'a, 'r, Kind: TokenKind> Parse<'a, 'r, Kind> for TokenStream<'a, 'r, Kind> {
    fn stream(&mut self) -> &mut Self {
        self
    }
}

/// Parses a file. If it has errors, and names that were meant as keywords, it is parsed again with those.
///
/// A keyword in the wrong case is a good name. So every name is spared that somewhere `stands_as_name`,
/// judging by the tokens before and after it.
pub fn parse_repairing_keywords<'a, Kind: TokenKind, Syntax>(
    tokens: &mut [Token<Kind>],
    report: &mut Report<'a>,
    stands_as_name: fn(Kind, Kind) -> bool,
    parse: impl Fn(&[Token<Kind>], &mut Report<'a>) -> Syntax,
) -> Syntax {
    let mut second_report = report.clone();
    let syntax = parse(tokens, report);
    if !report.has_errors() || !repair_keywords(tokens, &mut second_report, stands_as_name) {
        return syntax;
    }
    drop(syntax);
    *report = second_report;
    parse(tokens, report)
}

fn repair_keywords<Kind: TokenKind>(
    tokens: &mut [Token<Kind>],
    report: &mut Report,
    stands_as_name: fn(Kind, Kind) -> bool,
) -> bool {
    let source = report.source();
    let text = |token: &Token<Kind>| &source.text()[token.span.range()];
    let before = std::iter::once(Kind::END_OF_FILE).chain(tokens.iter().map(|token| token.kind));
    let names: FxHashSet<&str> = (tokens.windows(2).zip(before))
        .filter(|(two, before)| two[0].kind == Kind::IDENTIFIER && stands_as_name(*before, two[1].kind))
        .map(|(two, _)| text(&two[0]))
        .collect();
    let mut repaired = 0;
    for token in tokens.iter_mut().filter(|it| it.kind == Kind::IDENTIFIER && !names.contains(text(it))) {
        if let Some((keyword, meant, case)) = Kind::keyword_in_other_case(text(token)) {
            token.kind = keyword;
            repaired += 1;
            if repaired <= limits::ERRORS + 1 {
                let message = format!("keywords are {case} case: write `{meant}` for `{}`", text(token));
                report.syntax_error(Diagnostic::error(token.span, message));
            }
        }
    }
    repaired > 0
}
