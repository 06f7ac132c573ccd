//! The quadruples of expressions and subscripts. Each function gives nothing after an error.

use super::Analyzer;
use crate::front::francis::ast::{Class, Expression, ExpressionKind, Type, Variable};
use crate::front::francis::lexer::Kind;
use crate::front::francis::quadruple::{Element, Step};
use crate::front::francis::tables::Entry;
use crate::{Diagnostic, Span};

/// What can be assigned.
pub enum Place {
    Variable(Entry),
    Element(Element),
}

impl<'a> Analyzer<'a, '_> {
    pub(super) fn value(&mut self, expression: &Expression<'a>) -> Option<Entry> {
        match &expression.kind {
            ExpressionKind::Error => None,
            ExpressionKind::Number(span) => Some(self.tables.entry_at(*span)),
            ExpressionKind::Variable(variable) => self.variable(variable),
            ExpressionKind::Signed(sign, operand) => {
                let operand = self.value(operand)?;
                if self.tables.type_of(operand) == Type::Boolean {
                    self.report.error(expression.span, "a BOOLEAN can have no sign");
                    return None;
                }
                if *sign == Kind::Plus {
                    Some(operand)
                } else {
                    self.operate(*sign, None, operand, expression.span)
                }
            }
            ExpressionKind::Chain(first, operations) => {
                let mut left = self.value(first);
                for operation in operations {
                    let operands = left.zip(self.value(&operation.operand));
                    left = operands.and_then(|(left, right)| {
                        self.operate(operation.operator, Some(left), right, operation.span)
                    });
                }
                left
            }
        }
    }

    pub(super) fn value_of_type(
        &mut self,
        expression: &Expression<'a>,
        wanted: Type,
        role: &str,
    ) -> Option<Entry> {
        let value = self.value(expression)?;
        let found = self.tables.type_of(value);
        if found != wanted {
            self.report
                .error(expression.span, format!("{role} must be {}, not {}", wanted.name(), found.name()));
        }
        (found == wanted).then_some(value)
    }

    fn operate(&mut self, operator: Kind, left: Option<Entry>, right: Entry, span: Span) -> Option<Entry> {
        let types = [left.unwrap_or(right), right].map(|operand| self.tables.type_of(operand));
        let booleans = types.iter().filter(|&&type_| type_ == Type::Boolean).count();
        let type_ = match (operator, booleans) {
            (Kind::And | Kind::Or | Kind::Eq | Kind::Ne, 2) => Type::Boolean,
            (Kind::And | Kind::Or, _) | (_, 1..) => {
                let [left, right] = types.map(Type::name);
                self.report
                    .error(span, format!("`{}` does not apply to {left} and {right}", operator.spelling()));
                return None;
            }
            _ if operator.is_relation() => Type::Boolean,
            _ if types.contains(&Type::Real) => Type::Real,
            _ => Type::Integer,
        };
        let result = self.tables.temporary(type_);
        self.emit(Step::Operate { operator, left, right, result }, span);
        Some(result)
    }

    pub(super) fn variable(&mut self, variable: &Variable<'a>) -> Option<Entry> {
        let place = self.place(variable)?;
        let type_ = self.type_at(&place);
        match place {
            Place::Variable(entry) => Some(entry),
            Place::Element(element) => {
                let value = self.tables.temporary(type_);
                self.emit(Step::Load(element, value), variable.name.span);
                Some(value)
            }
        }
    }

    pub(super) fn type_at(&self, place: &Place) -> Type {
        self.tables.type_of(match place {
            Place::Variable(entry) => *entry,
            Place::Element(element) => Entry::Identifier(element.array),
        })
    }

    pub(super) fn place(&mut self, Variable { name, subscripts }: &Variable<'a>) -> Option<Place> {
        let values: Vec<_> = (subscripts.iter())
            .map(|subscript| {
                Some((self.value_of_type(subscript, Type::Integer, "a subscript")?, subscript.span))
            })
            .collect();
        let row = self.look_up(*name)?;
        match (self.class(row), values.len()) {
            (Class::Variable(_), 0) => Some(Place::Variable(Entry::Identifier(row))),
            (Class::Array(_), found) => {
                let wanted = self.tables.sizes(row).len();
                if found != wanted {
                    let plural = if wanted == 1 { "" } else { "s" };
                    let message = format!(
                        "the array `{}` takes {wanted} subscript{plural}, but gets {found}",
                        name.text
                    );
                    self.report.error(name.span, message);
                    return None;
                }
                self.element(row, values.into_iter().collect::<Option<_>>()?, name.span).map(Place::Element)
            }
            (_, 0) => self.misused(*name, row, "a variable"),
            _ => self.misused(*name, row, "an array"),
        }
    }

    /// `B(I,J)` of `B(M,N)` is element `I + (J-1)*M`, and likewise for more dimensions.
    fn element(&mut self, array: usize, subscripts: Vec<(Entry, Span)>, span: Span) -> Option<Element> {
        let sizes = self.tables.sizes(array).to_vec();
        for (&(subscript, span), &size) in subscripts.iter().zip(&sizes) {
            if let Entry::Integer(row) = subscript
                && let number = self.tables.integers[row] as usize
                && (number == 0 || size != 0 && number > size)
            {
                self.report
                    .add(Diagnostic::warning(span, "this subscript is outside the array, and so traps"));
            }
        }
        let (&(mut index, _), earlier) = subscripts.split_last()?;
        for (&(subscript, _), &size) in earlier.iter().zip(&sizes).rev() {
            let [one, size] = [1, size as i32].map(|number| self.tables.integer(number));
            let before = self.operate(Kind::Minus, Some(index), one, span)?;
            let skipped = self.operate(Kind::Star, Some(before), size, span)?;
            index = self.operate(Kind::Plus, Some(subscript), skipped, span)?;
        }
        Some(Element { array, index, subscripts })
    }
}
