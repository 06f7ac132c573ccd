//! Operators, and the folding of constants.

use std::cmp::Ordering;

use super::compatibility::as_string;
use super::{Checker, Folding, constant, invalid};
use crate::front::oberon::token::Kind;
use crate::front::oberon::typed::{Expression, ExpressionKind, Operation};
use crate::front::oberon::types::{BOOLEAN, BYTE, CHAR, ERROR, INTEGER, NIL, REAL, SET, STRING, TypeId};
use crate::front::oberon::{ast, literal};
use crate::front::reals::rank_of_constant;
use crate::front::tokens::TokenKind;
use crate::ir::{Binary, Condition};
use crate::{Diagnostic, Span};

/// `left operator right` as the machine computes it, folded if both are constant.
pub(super) fn arithmetic<'a>(
    left: Expression<'a>,
    operator: Binary,
    right: Expression<'a>,
    type_: TypeId,
) -> Expression<'a> {
    let at = right.span.start;
    arithmetic_at(left, Operation { operator, at, operand: right }, type_)
}

fn arithmetic_at<'a>(left: Expression<'a>, operation: Operation<'a>, type_: TypeId) -> Expression<'a> {
    let span = left.span.to(operation.operand.span);
    if left.type_ == ERROR || operation.operand.type_ == ERROR {
        return invalid(span);
    }
    if let (Some(left), Some(right)) = (left.as_constant(), operation.operand.as_constant())
        && let Some(value) = operation.operator.evaluate(left, right)
    {
        return constant(value, type_, span);
    }
    let kind = match left.kind {
        ExpressionKind::Arithmetic(first, mut operations) => {
            operations.push(operation);
            ExpressionKind::Arithmetic(first, operations)
        }
        _ => ExpressionKind::Arithmetic(Box::new(left), vec![operation]),
    };
    Expression { kind, type_, span }
}

/// The same bits as a value of another type, and no longer as a variable.
pub(super) fn retyped(value: Expression, type_: TypeId) -> Expression {
    let span = value.span;
    match value.kind {
        _ if value.type_ == ERROR => value,
        ExpressionKind::Constant(bits) => constant(bits, type_, span),
        _ => Expression { kind: ExpressionKind::Arithmetic(Box::new(value), vec![]), type_, span },
    }
}

pub(super) fn compare<'a>(
    condition: Condition,
    left: Expression<'a>,
    right: Expression<'a>,
) -> Expression<'a> {
    let span = left.span.to(right.span);
    let known = match (&left.kind, &right.kind) {
        (ExpressionKind::String(left), ExpressionKind::String(right)) => Some(order_of_texts(left, right)),
        (&ExpressionKind::Constant(a), &ExpressionKind::Constant(b)) if left.type_ == REAL => {
            Some(rank_of_constant(a).cmp(&rank_of_constant(b)))
        }
        (ExpressionKind::Constant(left), ExpressionKind::Constant(right)) => Some(left.cmp(right)),
        _ => None,
    };
    match known {
        Some(order) => constant(condition.holds(order as i32, 0).into(), BOOLEAN, span),
        None => Expression {
            kind: ExpressionKind::Compare(condition, Box::new([left, right])),
            type_: BOOLEAN,
            span,
        },
    }
}

/// A text ends at its first 0X.
fn order_of_texts(left: &[u8], right: &[u8]) -> Ordering {
    if std::ptr::eq(left, right) {
        return Ordering::Equal;
    }
    let [left, right] = [left, right].map(|text| text.iter().take_while(|&&byte| byte != 0));
    left.cmp(right)
}

impl<'a> Checker<'a, '_> {
    pub(super) fn expression(&mut self, syntax: &ast::Expression<'a>) -> Expression<'a> {
        use ast::ExpressionKind::*;
        let span = syntax.span;
        let value = match &syntax.kind {
            Integer(value) => constant(*value, INTEGER, span),
            Real(bits, text) if self.folding == Folding::ForExport => {
                constant(literal::real_as_exported(text, *bits) as i32, REAL, span)
            }
            Real(bits, _) => constant(*bits as i32, REAL, span),
            Character(code) => constant((*code).into(), CHAR, span),
            String(text) => Expression { kind: ExpressionKind::String(text.clone()), type_: STRING, span },
            Boolean(value) => constant((*value).into(), BOOLEAN, span),
            Nil => constant(0, NIL, span),
            Set(elements) => self.set(elements, span),
            Designator(designator) => self.designator_value(designator),
            Unary(operator, operand) => self.unary(*operator, operand, span),
            Chain(first, operations) => self.chain(first, operations),
            Is(value, name) => {
                let (value, type_) = (self.expression(value), self.type_named(name));
                self.type_test(value, type_, name.span())
            }
            Error => invalid(span),
        };
        Expression { span, ..value }
    }

    fn chain(&mut self, first: &ast::Expression<'a>, operations: &[ast::Operation<'a>]) -> Expression<'a> {
        let mut left = self.expression(first);
        if operations.is_empty()
            && matches!(left.kind, ExpressionKind::Place(_))
            && self.module.types.is_scalar(left.type_)
        {
            let type_ = left.type_;
            return retyped(left, type_);
        }
        for operation in operations {
            let right = self.expression(&operation.operand);
            left = self.binary(left, operation, right);
        }
        left
    }

    fn unary(&mut self, operator: Kind, operand: &ast::Expression<'a>, span: Span) -> Expression<'a> {
        if operator == Kind::Tilde {
            let operand = self.expression_of(operand, BOOLEAN);
            return match operand.as_constant() {
                Some(value) => constant((value == 0).into(), operand.type_, span),
                None => Expression { kind: ExpressionKind::Not(Box::new(operand)), type_: BOOLEAN, span },
            };
        }
        let operand = self.expression(operand);
        let number = |value, type_| constant(value, type_, span);
        match (operator, operand.type_, operand.as_constant()) {
            (Kind::Plus, type_ @ (INTEGER | BYTE | REAL | SET), _) => retyped(operand, type_),
            (_, INTEGER, Some(i32::MIN)) => self.overflow(span),
            (_, INTEGER | BYTE, _) => arithmetic(number(0, INTEGER), Binary::Subtract, operand, INTEGER),
            (_, REAL, Some(bits)) if self.folding != Folding::AsRun => number(bits ^ i32::MIN, REAL),
            (_, REAL, _) => arithmetic(number(0, REAL), Binary::RealSubtract, operand, REAL),
            (_, SET, _) => arithmetic(operand, Binary::Xor, number(-1, SET), SET),
            _ => self.unsuitable(&operand, "a number or a set"),
        }
    }

    fn binary(
        &mut self,
        left: Expression<'a>,
        syntax: &ast::Operation<'a>,
        right: Expression<'a>,
    ) -> Expression<'a> {
        let span = left.span.to(right.span);
        if left.type_ == ERROR || right.type_ == ERROR {
            return invalid(span);
        }
        let condition = match syntax.operator {
            Kind::Ampersand | Kind::Or => return self.logical(left, syntax.operator, right),
            Kind::In => {
                let (element, set) = (self.set_element(left), self.convert(right, SET));
                return self.membership(element, set, span);
            }
            Kind::Equal => Condition::Equal,
            Kind::Unequal => Condition::NotEqual,
            Kind::Less => Condition::Less,
            Kind::LessEqual => Condition::LessOrEqual,
            Kind::Greater => Condition::Greater,
            Kind::GreaterEqual => Condition::GreaterOrEqual,
            _ => return self.numeric(left, syntax, right),
        };
        self.relation(left, condition, right, syntax.span)
    }

    fn numeric(
        &mut self,
        left: Expression<'a>,
        syntax: &ast::Operation<'a>,
        right: Expression<'a>,
    ) -> Expression<'a> {
        let span = left.span.to(right.span);
        let type_ = if left.type_ == BYTE { INTEGER } else { left.type_ };
        let operator = match (type_, syntax.operator) {
            (INTEGER, Kind::Plus) => Binary::Add,
            (INTEGER, Kind::Minus) => Binary::Subtract,
            (INTEGER, Kind::Star) => Binary::Multiply,
            (INTEGER, Kind::Div) => Binary::Divide,
            (INTEGER, Kind::Mod) => Binary::Modulo,
            (REAL, Kind::Plus) => Binary::RealAdd,
            (REAL, Kind::Minus) => Binary::RealSubtract,
            (REAL, Kind::Star) => Binary::RealMultiply,
            (REAL, Kind::Slash) => Binary::RealDivide,
            (SET, Kind::Plus) => Binary::Or,
            (SET, Kind::Minus) => Binary::AndNot,
            (SET, Kind::Star) => Binary::And,
            (SET, Kind::Slash) => Binary::Xor,
            (_, operator) => {
                let advice = match (type_, operator) {
                    (INTEGER, _) => ": divide integers with DIV, or convert them with FLT",
                    (REAL, Kind::Div) => ": divide real numbers with `/`",
                    _ => "",
                };
                let message =
                    format!("{} does not apply to {}{advice}", operator.describe(), self.describe(type_));
                return self.wrong(syntax.span, message);
            }
        };
        let operand = self.convert(right, type_);
        let exact = match (left.as_constant(), operator, operand.as_constant()) {
            _ if operand.type_ == ERROR => return invalid(span),
            (_, Binary::Divide | Binary::Modulo, Some(divisor @ ..=0)) => {
                return self
                    .wrong(operand.span, format!("a divisor must be positive, and this is {divisor}"));
            }
            (Some(left), Binary::Add, Some(right)) => left.checked_add(right).is_some(),
            (Some(left), Binary::Subtract, Some(right)) => left.checked_sub(right).is_some(),
            (Some(left), Binary::Multiply, Some(right)) => left.checked_mul(right).is_some(),
            _ => true,
        };
        if exact {
            arithmetic_at(left, Operation { operator, at: syntax.span.start, operand }, type_)
        } else {
            self.overflow(span)
        }
    }

    pub(super) fn overflow(&mut self, span: Span) -> Expression<'a> {
        self.wrong(
            span,
            format!("overflow: this constant lies outside INTEGER's range, {} to {}", i32::MIN, i32::MAX),
        )
    }

    fn logical(&mut self, left: Expression<'a>, operator: Kind, right: Expression<'a>) -> Expression<'a> {
        let (span, is_and) = (left.span.to(right.span), operator == Kind::Ampersand);
        if let Some(wrong) = [&left, &right].into_iter().find(|operand| operand.type_ != BOOLEAN) {
            let message = format!(
                "{} joins BOOLEAN values, and this is {}",
                operator.describe(),
                self.describe(wrong.type_)
            );
            let note = "`&` and OR bind tighter than relations: write `(a < b) & (b < c)`";
            self.report.add(Diagnostic::error(wrong.span, message).with_note(note));
            return invalid(span);
        }
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant()) {
            return constant(if is_and { left & right } else { left | right }, BOOLEAN, span);
        }
        let mut operands = match left.kind {
            ExpressionKind::All(operands) if is_and => operands,
            ExpressionKind::Any(operands) if !is_and => operands,
            _ => vec![left],
        };
        operands.push(right);
        let kind = if is_and { ExpressionKind::All(operands) } else { ExpressionKind::Any(operands) };
        Expression { kind, type_: BOOLEAN, span }
    }

    fn relation(
        &mut self,
        mut left: Expression<'a>,
        condition: Condition,
        mut right: Expression<'a>,
        at: Span,
    ) -> Expression<'a> {
        let types = &self.module.types;
        if types.is_text(left.type_) || types.is_text(right.type_) {
            (left, right) = (as_string(left), as_string(right));
        }
        let (a, b) = (left.type_, right.type_);
        let are_ordered = a.is_integer() && b.is_integer()
            || a == b && (a == CHAR || a == REAL)
            || types.is_text(a) && types.is_text(b);
        let are_comparable = types.is_scalar(a)
            && (types.same(a, b) || types.extends(a, b) || types.extends(b, a))
            || (a == NIL || b == NIL) && self.is_reference(a) && self.is_reference(b);
        if are_ordered || are_comparable && matches!(condition, Condition::Equal | Condition::NotEqual) {
            return compare(condition, left.unguarded(), right.unguarded());
        }
        let (a, b) = (self.describe(a), self.describe(b));
        match are_comparable {
            true => self.wrong(at, format!("values of {a} have no order: only `=` and `#` compare them")),
            false => self.wrong(at, format!("cannot compare {a} with {b}")),
        }
    }

    pub(super) fn membership(
        &mut self,
        element: Expression<'a>,
        set: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        match (element.as_constant(), set.as_constant()) {
            _ if element.type_ == ERROR || set.type_ == ERROR => invalid(span),
            (Some(element), Some(set)) => constant(set.wrapping_shr(element as u32) & 1, BOOLEAN, span),
            _ => Expression { kind: ExpressionKind::In(Box::new([element, set])), type_: BOOLEAN, span },
        }
    }

    fn set(&mut self, elements: &[ast::Range<'a>], span: Span) -> Expression<'a> {
        // The constant elements are joined apart, so that they cost one operation in all.
        let (mut known, mut computed) = (constant(0, SET, span), None);
        for range in elements {
            let part = match &range.last {
                None => self.shifted_by_element(1, &range.first),
                Some(last) => {
                    let (from_first, after_last) =
                        (self.shifted_by_element(-1, &range.first), self.shifted_by_element(-2, last));
                    arithmetic(from_first, Binary::AndNot, after_last, SET)
                }
            };
            match computed.take_if(|_| part.as_constant().is_none()) {
                Some(earlier) => computed = Some(arithmetic(earlier, Binary::Or, part, SET)),
                None if part.as_constant().is_none() => computed = Some(part),
                None => known = arithmetic(known, Binary::Or, part, SET),
            }
        }
        match computed {
            Some(computed) if known.type_ == SET && known.as_constant() == Some(0) => computed,
            Some(computed) => arithmetic(computed, Binary::Or, known, SET),
            None => known,
        }
    }

    /// The set with these `bits`, shifted left by an element's number.
    pub(super) fn shifted_by_element(&mut self, bits: i32, element: &ast::Expression<'a>) -> Expression<'a> {
        let element = self.expression(element);
        let element = self.set_element(element);
        arithmetic(constant(bits, SET, element.span), Binary::ShiftLeft, element, SET)
    }

    fn set_element(&mut self, element: Expression<'a>) -> Expression<'a> {
        let element = self.convert(element, INTEGER);
        match element.as_constant() {
            Some(number @ (..0 | 32..)) => {
                self.wrong(element.span, format!("a set holds only 0 to 31, and this is {number}"))
            }
            _ => element,
        }
    }
}
