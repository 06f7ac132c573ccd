//! Which values may be assigned to which variables.

use super::expressions::arithmetic;
use super::{Checker, invalid};
use crate::Diagnostic;
use crate::front::oberon::ast;
use crate::front::oberon::typed::{Expression, ExpressionKind, Place, Role, Root, Step};
use crate::front::oberon::types::{BOOLEAN, BYTE, CHAR, ERROR, INTEGER, NIL, REAL, STRING, TypeId};
use crate::ir::Binary;

/// A character constant is also a string of length one. Anything else is left as it is.
pub(super) fn as_string(value: Expression) -> Expression {
    let text: &[u8] = match (value.type_, value.as_constant()) {
        (CHAR, Some(0)) => &[0],
        (CHAR, Some(code)) => &[code as u8, 0],
        _ => return value,
    };
    Expression { kind: ExpressionKind::String(text.into()), type_: STRING, span: value.span }
}

impl<'a> Checker<'a, '_> {
    /// Checks an expression whose value must be assignable to the type `wanted`.
    pub(super) fn expression_of(&mut self, syntax: &ast::Expression<'a>, wanted: TypeId) -> Expression<'a> {
        let value = self.expression(syntax);
        self.convert(value, wanted)
    }

    pub(super) fn integer_constant(&mut self, syntax: &ast::Expression<'a>) -> Option<i32> {
        self.constant_of(syntax, INTEGER)
    }

    pub(super) fn constant_of(&mut self, syntax: &ast::Expression<'a>, wanted: TypeId) -> Option<i32> {
        let value = Some(self.expression_of(syntax, wanted)).filter(|value| value.type_ != ERROR)?;
        if value.as_constant().is_none() {
            self.not_constant(value.span);
        }
        value.as_constant()
    }

    /// The value as a variable of the type `wanted` takes it.
    pub(super) fn convert(&mut self, mut value: Expression<'a>, wanted: TypeId) -> Expression<'a> {
        let types = &self.module.types;
        if types.is_text(wanted) {
            value = as_string(value);
        }
        let found = value.type_;
        if let (ExpressionKind::String(text), Some((CHAR, length))) = (&value.kind, types.array(wanted)) {
            if length.is_some_and(|length| text.len() > length as usize) {
                let (needed, array) = (text.len(), self.describe(wanted));
                return self.wrong(
                    value.span,
                    format!(
                        "this string with its closing 0X needs {needed} characters, more than {array} holds"
                    ),
                );
            }
            return value;
        }
        if let (BYTE, Some(number @ (..0 | 256..))) = (wanted, value.as_constant()) {
            let message = format!("{number} does not fit in a BYTE, and becomes {}", number as u8);
            self.report.add(Diagnostic::warning(value.span, message));
        }
        let fits = match (types.array(found), types.array(wanted)) {
            (Some((from, from_length)), Some((to, to_length))) => {
                types.same(from, to)
                    && (from_length == to_length || from_length.is_none() || to_length.is_none())
            }
            _ if found == NIL => wanted == ERROR || self.is_reference(wanted),
            _ => {
                types.same(found, wanted)
                    || found.is_integer() && wanted.is_integer()
                    || types.extends(found, wanted)
            }
        };
        if fits { self.used_as(value, wanted) } else { self.mismatch(&value, wanted) }
    }

    /// Whether NIL is among the values of a type.
    pub(super) fn is_reference(&self, type_: TypeId) -> bool {
        type_ == NIL
            || self.module.types.target(type_).is_some()
            || self.module.types.signature(type_).is_some()
    }

    /// Drops the bits of a value that a one-byte `type_` has no room for, where no store will.
    pub(super) fn narrow(&mut self, value: Expression<'a>, type_: TypeId) -> Expression<'a> {
        if self.module.types[type_].size >= self.module.types[value.type_].size {
            return value;
        }
        let mask = super::constant(0xFF, INTEGER, value.span);
        arithmetic(value, Binary::And, mask, type_)
    }

    pub(super) fn mismatch(&mut self, value: &Expression<'a>, wanted: TypeId) -> Expression<'a> {
        let (found, types) = (value.type_, &self.module.types);
        let (wanted_name, found_name) = (self.describe(wanted), self.describe(found));
        let error = Diagnostic::error(value.span, format!("expected {wanted_name}, found {found_name}"));
        let note = match (wanted, found) {
            (REAL, INTEGER | BYTE) => "FLT converts an integer, and a real number has a point, as in `1.0`",
            (INTEGER | BYTE, REAL) => "FLOOR converts a REAL",
            (INTEGER | BYTE, CHAR | BOOLEAN) => "ORD gives the ordinal number",
            (CHAR, INTEGER | BYTE) => "CHR gives the character with an ordinal number",
            (BOOLEAN, INTEGER | BYTE) => "a number is no truth value: compare it, as in `n # 0`",
            (CHAR, STRING) => "a CHAR is one byte, and a letter beyond ASCII takes several",
            _ if wanted_name == found_name => {
                "each RECORD and POINTER that is written out is a type of its own"
            }
            _ if types.extends(wanted, found) => {
                "a type guard, as in `x(T)`, asserts that a value has an extended type"
            }
            _ if types.signature(found).is_some_and(|signature| signature.result == wanted) => {
                "a function procedure is called with parentheses, even if it has no parameters"
            }
            _ => "",
        };
        self.report.add(if note.is_empty() { error } else { error.with_note(note) });
        invalid(value.span)
    }

    /// Reports that a value is not of the `wanted` kind, unless it has been found wrong before.
    pub(super) fn unsuitable(&mut self, value: &Expression<'a>, wanted: &str) -> Expression<'a> {
        if value.type_ != ERROR {
            self.report.error(value.span, format!("expected {wanted}, found {}", self.describe(value.type_)));
        }
        invalid(value.span)
    }

    /// The variable that an expression denotes, if it is one that may be changed.
    pub(super) fn writable(&mut self, value: Expression<'a>) -> Option<Place<'a>> {
        let (span, quoted) = (value.span, |this: &Self| this.quote(value.span));
        let place = match value.kind {
            _ if value.type_ == ERROR => return None,
            ExpressionKind::Place(place) => place,
            kind => {
                let what = match kind {
                    ExpressionKind::Constant(_) | ExpressionKind::String(_) => "a constant",
                    ExpressionKind::Procedure(_) => "a procedure",
                    _ => "only a value",
                };
                self.report.error(span, format!("expected a variable, but {} is {what}", quoted(self)));
                return None;
            }
        };
        let error = match place.root {
            _ if place.steps.iter().any(|step| matches!(step, Step::Dereference { .. })) => {
                return Some(place);
            }
            Root::Imported(_) => {
                Diagnostic::error(span, format!("{} is imported, and so read-only", quoted(self)))
            }
            Root::Own(id) => {
                let variable = &self.module.variables[id.0];
                if variable.role != Role::ValueParameter || !self.module.types.is_structured(variable.type_) {
                    return Some(place);
                }
                Diagnostic::error(span, format!("{} is read-only", quoted(self))).with_label(
                    variable.name.span,
                    "an array or record parameter can be changed only with VAR",
                )
            }
        };
        self.report.add(error);
        None
    }

    /// Checks an expression that must be a changeable variable of the type `wanted`. BYTE passes for INTEGER.
    pub(super) fn variable_of(&mut self, syntax: &ast::Expression<'a>, wanted: TypeId) -> Option<Place<'a>> {
        let value = self.expression_of(syntax, wanted);
        self.writable(value)
    }
}
