//! CASE on types, in whose arms a variable has the type that was tested for.
//!
//! An arm can give the variable only values of that type. But a pointer that is global or a VAR parameter is
//! shared: under another name, or in another procedure, it still has its declared type, and can be given a
//! smaller record. So once anything in the arm may have done that, each use of the pointer gets a type guard.
//! The uses that hold for the declared type as well take the guard off again.

use super::Checker;
use crate::front::oberon::ast::CaseArm;
use crate::front::oberon::typed::{
    Branch, Expression, ExpressionKind, Place, Role, Root, StatementKind, Step, VariableId,
};
use crate::front::oberon::types::{ERROR, TypeId};
use crate::{Diagnostic, Span};

/// What an arm knows of its variable.
#[derive(Clone, Copy)]
pub(super) struct Narrowed {
    type_: TypeId,
    /// The count of [`Checker::disturbances`] when the type was tested.
    tested_at: u32,
}

impl Expression<'_> {
    /// For a use of the pointer itself that does not depend on its record.
    pub(super) fn unguarded(mut self) -> Self {
        if let ExpressionKind::Place(place) = &mut self.kind
            && let [Step::Guard { is_implied: true, .. }] = place.steps[..]
        {
            place.steps.clear();
        }
        self
    }
}

impl<'a> Checker<'a, '_> {
    /// Makes it a chain of type tests.
    pub(super) fn type_case(
        &mut self,
        variable: VariableId,
        selector: &Expression<'a>,
        arms: &[CaseArm<'a>],
    ) -> StatementKind<'a> {
        let &Expression { type_: declared, span, .. } = selector;
        let mut branches = vec![];
        for CaseArm { labels, body } in arms {
            let name = &labels[0].first;
            if let Some(second) = labels[0].last.as_ref().or(labels.get(1).map(|label| &label.first)) {
                self.report.error(second.span, "an arm of a CASE on types has only one label");
            }
            let type_ = self.type_argument(name);
            let place = Place { root: Root::Own(variable), steps: vec![], type_: declared };
            let value = Expression { kind: ExpressionKind::Place(place), type_: declared, span };
            let condition = self.type_test(value, type_, name.span);
            let type_ = if condition.type_ == ERROR { ERROR } else { type_ };
            let outer = self.narrowed.insert(variable, Narrowed { type_, tested_at: self.disturbances });
            branches.push(Branch { condition, body: self.statements(body) });
            self.narrowed.remove(&variable);
            self.narrowed.extend(outer.map(|outer| (variable, outer)));
        }
        StatementKind::If(branches, vec![])
    }

    /// A variable that is named at `span`, with the type that it has there.
    pub(super) fn own_variable(&self, id: VariableId, span: Span) -> Place<'a> {
        let mut place =
            Place { root: Root::Own(id), steps: vec![], type_: self.module.variables[id.0].type_ };
        if let Some(&Narrowed { type_, tested_at }) = self.narrowed.get(&id) {
            let types = &self.module.types;
            if let Some(record) = types.target(type_)
                && !types.same(type_, place.type_)
                && tested_at != self.disturbances
                && self.is_shared(&place)
            {
                place.steps.push(Step::Guard { record, of_pointer: true, is_implied: true, at: span.start });
            }
            place.type_ = type_;
        }
        place
    }

    /// For a use of a pointer or of its record that depends only on the type `needed`.
    pub(super) fn used_as(&self, mut value: Expression<'a>, needed: TypeId) -> Expression<'a> {
        let types = &self.module.types;
        if let ExpressionKind::Place(Place { root: Root::Own(id), steps, .. }) = &mut value.kind
            && let [Step::Guard { is_implied: true, .. }, rest @ ..] = &steps[..]
            && let [] | [Step::Dereference { .. }] = rest
            && let Some(declared) = types.target(self.module.variables[id.0].type_)
            && types.extends(declared, types.target(needed).unwrap_or(needed))
        {
            steps.remove(0);
        }
        value
    }

    /// Notes that a shared pointer may have changed.
    pub(super) fn disturb_if(&mut self, condition: bool) {
        self.disturbances += u32::from(condition);
    }

    /// The statements and calls within it are not looked at.
    pub(super) fn may_set_shared_pointer(&self, statement: &StatementKind) -> bool {
        match statement {
            StatementKind::Assign(place, _) | StatementKind::New(place) => {
                self.module.types.target(place.type_).is_some() && self.is_shared(place)
            }
            StatementKind::Copy(place, _) => self.is_shared(place),
            StatementKind::Put { .. } | StatementKind::CopyWords(_) => true,
            _ => false,
        }
    }

    /// A procedure takes the type of a VAR parameter on trust, so no guard can protect this argument.
    pub(super) fn warn_if_guard_is_lost(&mut self, argument: &Place, span: Span) {
        let is_narrowed = match (argument.steps.last(), argument.root) {
            (Some(last), _) => matches!(last, Step::Guard { of_pointer: true, .. }),
            (None, Root::Own(id)) => {
                !self.module.types.same(argument.type_, self.module.variables[id.0].type_)
            }
            (None, Root::Imported(_)) => false,
        };
        if is_narrowed && self.module.types.target(argument.type_).is_some() && self.is_shared(argument) {
            let (name, type_) = (self.quote(span), self.describe(argument.type_));
            let message = format!(
                "{name} is passed as a variable of type {type_}, but may lose that type during the call"
            );
            let note = "nothing checks an assignment to it under another name: pass a local copy, and assign that back";
            self.report.add(Diagnostic::warning(span, message).with_note(note));
        }
    }

    /// Whether something other than its own name can reach a place.
    fn is_shared(&self, place: &Place) -> bool {
        let Root::Own(id) = place.root else { return true };
        let variable = &self.module.variables[id.0];
        variable.is_global
            || variable.role == Role::VarParameter
            || place.steps.iter().any(|step| matches!(step, Step::Dereference { .. }))
    }
}
