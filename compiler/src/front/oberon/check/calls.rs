//! Calls and their arguments.

use std::ops::RangeInclusive;

use super::expressions::{compare, retyped};
use super::{Checker, constant, invalid};
use crate::front::oberon::ast::{self, Selector, SelectorKind};
use crate::front::oberon::predeclared::{CLASS_OF_NUMBERS, Io};
use crate::front::oberon::typed::{Callee, Expression, ExpressionKind, Step};
use crate::front::oberon::types::{BYTE, CHAR, ERROR, INTEGER, NOTHING, Parameter};
use crate::ir::Condition;
use crate::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    /// `list` is where the arguments stand, or would.
    pub(super) fn call(
        &mut self,
        procedure: Expression<'a>,
        arguments: &[ast::Expression<'a>],
        list: Span,
    ) -> Expression<'a> {
        let span = procedure.span.to(list);
        let Some(signature) = self.module.types.signature(procedure.type_) else {
            self.skim(arguments);
            return self.unsuitable(&procedure, "a procedure to call");
        };
        let (count, result) = (signature.parameters.len(), signature.result);
        let declaration = match procedure.kind {
            ExpressionKind::Procedure(Callee::Local(id)) => Some(&self.module.procedures[id.0]),
            _ => None,
        };
        if declaration.is_some_and(|declaration| declaration.interrupt) {
            return self.wrong(procedure.span, "only the processor can call an interrupt procedure");
        }
        if let Some(error) = self.count_error(procedure.span, count..=count, arguments.len()) {
            self.report.add(match declaration {
                Some(declaration) => error.with_label(declaration.name.span, "declared here"),
                None => error.with_note(format!("its type is {}", self.describe(procedure.type_))),
            });
            self.skim(arguments);
            return invalid(span);
        }
        let parameters = signature.parameters.clone();
        let takes_codes = matches!(procedure.kind, ExpressionKind::Procedure(Callee::Io(Io::WriteChar)));
        let first_loan = self.loans.len();
        let mut checked = Vec::with_capacity(count);
        for (argument, parameter) in arguments.iter().zip(parameters) {
            let value = self.expression(argument);
            // Oberon-0 has no characters, so its WriteChar takes their codes.
            let value = if takes_codes && value.type_.is_integer() { retyped(value, CHAR) } else { value };
            checked.push(self.argument(value, parameter));
        }
        self.warn_if_lent_twice(first_loan);
        self.disturb_if(true);
        Expression { kind: ExpressionKind::Call(Box::new(procedure), checked), type_: result, span }
    }

    pub(super) fn count_error(
        &self,
        name: Span,
        wanted: RangeInclusive<usize>,
        found: usize,
    ) -> Option<Diagnostic> {
        let wanted = match wanted.into_inner() {
            (least, most) if (least..=most).contains(&found) => return None,
            (0, 0) => "no arguments".to_owned(),
            (1, 1) => "1 argument".to_owned(),
            (least, most) if least == most => format!("{most} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        Some(Diagnostic::error(name, format!("{} takes {wanted}, but is given {found}", self.quote(name))))
    }

    fn argument(
        &mut self,
        value: Expression<'a>,
        Parameter { is_var, type_: wanted }: Parameter,
    ) -> Expression<'a> {
        let (found, span, types) = (value.type_, value.span, &self.module.types);
        let place = if let ExpressionKind::Place(place) = &value.kind { Some(place) } else { None };
        let is_same =
            types.fits_open(found, wanted) || types.record(wanted).is_some() && types.extends(found, wanted);
        // A fixed array of bytes takes any variable of its size.
        let is_bytes = !is_same
            && place.is_some()
            && matches!(types.array(wanted), Some((BYTE, Some(_))))
            && types[wanted].size == types[found].size;
        let is_reinterpreted =
            place.is_some_and(|place| matches!(place.steps.last(), Some(Step::Reinterpret)));
        let is_pun = is_bytes || is_reinterpreted && (is_var || types.is_structured(wanted));
        self.module.forges_pointers |= is_bytes && types[found].pointers > 0;
        self.module.puns.extend(is_pun.then_some(wanted));

        let value = if is_bytes { self.reinterpreted_as(value, wanted) } else { value };
        if is_var {
            let Some(place) = self.writable(value) else { return invalid(span) };
            if is_same || is_bytes {
                self.lend(&place, span);
                return self
                    .used_as(Expression { kind: ExpressionKind::Place(place), type_: found, span }, wanted);
            }
            let message = format!(
                "expected a variable of type {}, found {}",
                self.describe(wanted),
                self.describe(found)
            );
            self.report.add(
                Diagnostic::error(span, message).with_note("a VAR parameter needs exactly its own type"),
            );
            return invalid(span);
        }
        if is_same && types.is_structured(wanted) || is_bytes {
            return self.used_as(value, wanted);
        }
        let is_open = types.open_dimensions(found) > 0;
        let value = self.convert(value, wanted);
        if is_open && value.type_ != ERROR && wanted != ERROR {
            let message = format!(
                "an open array is passed for {}, and its length is not checked",
                self.describe(wanted)
            );
            self.report.add(Diagnostic::warning(span, message));
        }
        value
    }

    /// The arguments of a predeclared procedure, which no other selector can follow.
    pub(super) fn argument_list<'s>(
        &mut self,
        name: Span,
        selectors: &'s [Selector<'a>],
    ) -> Option<&'s [ast::Expression<'a>]> {
        match selectors {
            [] => Some(&[]),
            [Selector { kind: SelectorKind::Arguments(arguments), .. }] => Some(arguments),
            [.., last] => {
                self.report.error(last.span, format!("only its arguments can follow {}", self.quote(name)));
                None
            }
        }
    }

    /// A call of one of Oberon-0's procedures for input and output.
    pub(super) fn io_call(&mut self, io: Io, name: Span, selectors: &[Selector<'a>]) -> Expression<'a> {
        let Some(arguments) = self.argument_list(name, selectors) else { return invalid(name) };
        if self.io_calls.iter().all(|&(earlier, _)| earlier != io) {
            self.io_calls.push((io, name));
        }
        let type_ = self.module.types.add_procedure(io.signature());
        let procedure = Expression { kind: ExpressionKind::Procedure(Callee::Io(io)), type_, span: name };
        let call = self.call(procedure, arguments, name);
        match call.type_ {
            NOTHING | ERROR => call,
            _ => compare(Condition::NotEqual, call, constant(CLASS_OF_NUMBERS, INTEGER, name)),
        }
    }
}
