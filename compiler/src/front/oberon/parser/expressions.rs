//! Expressions and designators.

use super::{Parse, Parser};
use crate::front::oberon::ast::{
    Designator, Expression, ExpressionKind, Operation, Range, Selector, SelectorKind,
};
use crate::front::oberon::literal;
use crate::front::oberon::token::Kind;
use crate::{Diagnostic, Span};

pub(super) fn starts_expression(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Identifier | Integer | Real | Character | String | HexString | Nil | True | False)
        || matches!(kind, LeftParen | LeftBrace | Tilde)
}

fn is_relation(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Equal | Unequal | Less | LessEqual | Greater | GreaterEqual | In)
}

impl<'a> Parser<'a, '_> {
    /// expression = SimpleExpression [relation SimpleExpression | IS qualident].
    pub(super) fn expression(&mut self) -> Expression<'a> {
        self.tokens.open_expression();
        let start = self.tokens.span();
        let mut expression = self.simple_expression();
        if self.eat_extension(Kind::Is, "type tests") {
            let kind = ExpressionKind::Is(Box::new(expression), Box::new(self.qualified_name()));
            expression = self.finish(start, kind);
        } else {
            expression = self.chain(expression, is_relation, Self::simple_expression);
        }
        if let ExpressionKind::Chain(_, operations) = &expression.kind
            && let [_, second, ..] = &operations[..]
            && is_relation(second.operator)
        {
            let error = Diagnostic::error(second.span, "a comparison needs parentheses to be an operand");
            self.tokens
                .error(error.with_note("`&` and OR bind tighter than relations: write `(a < b) & (b < c)`"));
            expression.kind = ExpressionKind::Error;
        }
        self.tokens.close_expression();
        expression
    }

    /// SimpleExpression = ["+" | "-"] term {("+" | "-" | OR) term}.
    fn simple_expression(&mut self) -> Expression<'a> {
        let first = match self.tokens.kind() {
            Kind::Plus | Kind::Minus => self.unary(Self::term),
            _ => self.term(),
        };
        self.chain(first, |kind| matches!(kind, Kind::Plus | Kind::Minus | Kind::Or), Self::term)
    }

    /// term = factor {("*" | "/" | DIV | MOD | "&") factor}.
    fn term(&mut self) -> Expression<'a> {
        use Kind::*;
        let first = self.factor();
        self.chain(first, |kind| matches!(kind, Star | Slash | Div | Mod | Ampersand), Self::factor)
    }

    /// first {operator operand}.
    fn chain(
        &mut self,
        first: Expression<'a>,
        is_operator: impl Fn(Kind) -> bool,
        operand: fn(&mut Self) -> Expression<'a>,
    ) -> Expression<'a> {
        if !is_operator(self.tokens.kind()) {
            return first;
        }
        let mut operations = Vec::with_capacity(1);
        while is_operator(self.tokens.kind()) {
            let operator = self.tokens.kind();
            match operator {
                Kind::Slash => self.extension("`/`: integers are divided with DIV"),
                Kind::In => self.extension("sets"),
                _ => {}
            }
            operations.push(Operation { operator, span: self.tokens.operator(), operand: operand(self) });
        }
        self.finish(first.span, ExpressionKind::Chain(Box::new(first), operations))
    }

    fn unary(&mut self, operand: fn(&mut Self) -> Expression<'a>) -> Expression<'a> {
        let operator = self.tokens.kind();
        let start = self.tokens.operator();
        let kind = ExpressionKind::Unary(operator, Box::new(self.nested(operand)));
        self.finish(start, kind)
    }

    /// factor = number | string | NIL | TRUE | FALSE | set | designator | "(" expression ")" | "~" factor.
    fn factor(&mut self) -> Expression<'a> {
        let start = self.tokens.span();
        let kind = match self.tokens.kind() {
            Kind::Identifier => ExpressionKind::Designator(self.designator()),
            Kind::LeftBrace => self.set(),
            Kind::Tilde => return self.unary(Self::factor),
            Kind::LeftParen => {
                self.tokens.advance();
                let inner = self.expression();
                self.tokens.expect(Kind::RightParen);
                match inner.kind {
                    // `(x)` is a value and no variable, which a chain without operators expresses.
                    ExpressionKind::Designator(_) => ExpressionKind::Chain(Box::new(inner), vec![]),
                    kind => kind,
                }
            }
            Kind::Plus | Kind::Minus => {
                let message = "a sign cannot follow an operator: put the signed operand in parentheses";
                self.tokens.error(Diagnostic::error(start, message));
                return self.unary(Self::factor);
            }
            _ => self.literal(),
        };
        self.finish(start, kind)
    }

    fn literal(&mut self) -> ExpressionKind<'a> {
        use ExpressionKind::*;
        let span = self.tokens.span();
        let text = self.tokens.text(span);
        let (value, feature) = match self.tokens.kind() {
            Kind::Integer => {
                (literal::integer(text).map(Integer), text.ends_with('H').then_some("hexadecimal numbers"))
            }
            Kind::Real => (literal::real(text).map(|bits| Real(bits, text)), Some("real numbers")),
            Kind::Character => (literal::character(text).map(Character), Some("characters")),
            Kind::String => match literal::string(text)[..] {
                [code, 0] => (Ok(Character(code)), Some("strings")),
                ref bytes => (Ok(String(bytes.into())), Some("strings")),
            },
            Kind::HexString => (literal::hex_string(text).map(|bytes| String(bytes.into())), Some("strings")),
            Kind::Nil => (Ok(Nil), Some("pointers")),
            kind @ (Kind::True | Kind::False) => (Ok(Boolean(kind == Kind::True)), None),
            _ => {
                self.tokens.expected("an expression");
                self.tokens.eat(Kind::Invalid);
                return Error;
            }
        };
        if let Some(feature) = feature {
            self.extension(feature);
        }
        self.tokens.advance();
        value.unwrap_or_else(|message| {
            self.tokens.report.error(span, message);
            Error
        })
    }

    /// set = "{" [element {"," element}] "}".
    fn set(&mut self) -> ExpressionKind<'a> {
        self.eat_extension(Kind::LeftBrace, "sets");
        let is_empty = self.tokens.at(Kind::RightBrace);
        let elements = if is_empty { vec![] } else { self.comma_list(starts_expression, Self::range) };
        self.tokens.expect(Kind::RightBrace);
        ExpressionKind::Set(elements)
    }

    /// element = LabelRange = expression [".." expression].
    pub(super) fn range(&mut self) -> Range<'a> {
        Range { first: self.expression(), last: self.tokens.eat(Kind::Range).then(|| self.expression()) }
    }

    /// designator = ident {"." ident | "[" ExpList "]" | "^" | "(" [ExpList] ")"}.
    pub(super) fn designator(&mut self) -> Designator<'a> {
        self.tokens.restart_operator_count();
        let name = self.name();
        let mut selectors = vec![];
        loop {
            let start = self.tokens.span();
            let kind = match self.tokens.kind() {
                Kind::Period => {
                    self.tokens.operator();
                    SelectorKind::Field(self.name())
                }
                Kind::Caret => {
                    self.extension("pointers");
                    self.tokens.operator();
                    SelectorKind::Dereference
                }
                Kind::LeftParen => SelectorKind::Arguments(self.arguments()),
                Kind::LeftBracket => {
                    self.tokens.operator();
                    let mut index = self.expression();
                    while self.eat_extension(Kind::Comma, "lists of indices: write `a[i][j]`") {
                        selectors.push(Selector { span: index.span, kind: SelectorKind::Index(index) });
                        index = self.expression();
                    }
                    self.tokens.expect(Kind::RightBracket);
                    SelectorKind::Index(index)
                }
                _ => return Designator { name, selectors },
            };
            // Most designators have one selector or two, and a vector would start with room for four.
            selectors.reserve_exact(usize::from(selectors.len() < 2));
            selectors.push(Selector { kind, span: self.tokens.span_from(start) });
        }
    }

    /// ActualParameters = "(" [expression {"," expression}] ")".
    fn arguments(&mut self) -> Vec<Expression<'a>> {
        self.tokens.operator();
        let is_empty = self.tokens.at(Kind::RightParen);
        let arguments = if is_empty { vec![] } else { self.comma_list(starts_expression, Self::expression) };
        self.tokens.expect(Kind::RightParen);
        arguments
    }

    fn finish(&self, start: Span, kind: ExpressionKind<'a>) -> Expression<'a> {
        Expression { kind, span: self.tokens.span_from(start) }
    }
}
