//! CASE on types, in whose arms a variable has the type that was tested for.
//!
//! An arm can give the variable only values of that type. But a pointer that is global or a VAR parameter is
//! shared: under another name, or in another procedure, it still has its declared type, and can be given a
//! smaller record. So once anything in the arm may have done that, each use of the pointer gets a type guard.
//! The uses that hold for the declared type as well take the guard off again, and others may ask for less.

use super::Checker;
use crate::front::oberon::ast::CaseArm;
use crate::front::oberon::interface::{Export, ExportKind, LAST_ENTRY};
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

/// A local variable, or a part of one, that is passed for a VAR parameter.
pub(super) struct Loan {
    variable: VariableId,
    /// The offsets of fields and the indices, where they are known.
    path: Vec<Option<i32>>,
    type_: TypeId,
    /// Where it stands, if it is a pointer that is passed under an extension of its declared type.
    narrowed_at: Option<Span>,
}

impl Loan {
    fn overlaps(&self, other: &Loan) -> bool {
        self.variable == other.variable
            && self.path.iter().zip(&other.path).all(|(a, b)| a.zip(*b).is_none_or(|(a, b)| a == b))
    }
}

impl<'a> Expression<'a> {
    /// For a use of a pointer or of its record that holds whatever the record's type is.
    pub(super) fn unguarded(mut self) -> Self {
        if let Some(place) = self.with_implied_guard() {
            place.steps.remove(0);
        }
        self
    }

    /// The pointer of an arm or its record, even in parentheses, if its first step is the arm's guard.
    fn with_implied_guard(&mut self) -> Option<&mut Place<'a>> {
        match &mut self.kind {
            ExpressionKind::Arithmetic(inner, operations) if operations.is_empty() => {
                inner.with_implied_guard()
            }
            ExpressionKind::Place(place) => match &place.steps[..] {
                [Step::Guard { is_implied: true, .. }, rest @ ..] => {
                    matches!(rest, [] | [Step::Dereference { .. }]).then_some(place)
                }
                _ => None,
            },
            _ => None,
        }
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
    pub(super) fn used_as(&self, value: Expression<'a>, needed: TypeId) -> Expression<'a> {
        let types = &self.module.types;
        self.weakened(value, |record| types.extends(record, types.target(needed).unwrap_or(needed)))
    }

    /// For a use that takes the first bytes of a pointer or of its record for a value of `type_`.
    pub(super) fn reinterpreted_as(&self, value: Expression<'a>, type_: TypeId) -> Expression<'a> {
        let types = &self.module.types;
        let is_pointer = types.target(value.type_).is_some();
        self.weakened(value, |record| is_pointer || types[record].size >= types[type_].size)
    }

    /// Makes an implied guard ask for the least record that `suffices`, or drops it if the declared one does.
    fn weakened(&self, mut value: Expression<'a>, suffices: impl Fn(TypeId) -> bool) -> Expression<'a> {
        let types = &self.module.types;
        if let Some(Place { root: Root::Own(id), steps, .. }) = value.with_implied_guard()
            && let Step::Guard { record, .. } = &mut steps[0]
        {
            if types.target(self.module.variables[id.0].type_).is_some_and(&suffices) {
                steps.remove(0);
            } else {
                let enough = types.lineage(*record).take_while(|&base| suffices(base));
                *record = enough.filter(|&base| self.can_test_for(base)).last().unwrap_or(*record);
            }
        }
        value
    }

    /// Another module's descriptor is surely in reach only if that is imported, and exports the record or a pointer.
    fn can_test_for(&self, record: TypeId) -> bool {
        let types = &self.module.types;
        let Some((home, _)) = types[record].home else { return true };
        let names_it = |export: &Export| {
            matches!(export.kind, ExportKind::Type)
                && types.target(export.type_).unwrap_or(export.type_) == record
        };
        self.module.imports.iter().any(|&(module, _)| module == home)
            && types.record(record).is_some_and(|record| (1..=LAST_ENTRY).contains(&record.entry))
            && self.importer.interfaces[home.0].exports.values().any(names_it)
    }

    /// Notes that a shared pointer may have changed.
    pub(super) fn disturb_if(&mut self, condition: bool) {
        self.disturbances += u32::from(condition);
    }

    /// The statements and calls within it are not looked at.
    pub(super) fn may_set_shared_pointer(&self, statement: &StatementKind) -> bool {
        let holds_pointer = |place: &Place| {
            self.module.types.target(place.type_).is_some()
                || place.steps.iter().any(|step| matches!(step, Step::Reinterpret))
        };
        let may_be_shared_pointer = |place| holds_pointer(place) && self.is_shared(place);
        match statement {
            StatementKind::Assign(place, _)
            | StatementKind::Update(place, ..)
            | StatementKind::New(place) => may_be_shared_pointer(place),
            StatementKind::Unpack { real, exponent } => {
                [real, exponent].into_iter().any(may_be_shared_pointer)
            }
            StatementKind::Copy(place, _) => self.is_shared(place),
            StatementKind::Put { .. } | StatementKind::CopyWords(_) => true,
            _ => false,
        }
    }

    /// Notes an argument for a VAR parameter. A procedure takes its type on trust, so no guard can protect it.
    pub(super) fn lend(&mut self, argument: &Place, span: Span) {
        let types = &self.module.types;
        let is_narrowed = match (argument.steps.last(), argument.root) {
            (Some(last), _) => matches!(last, Step::Guard { of_pointer: true, .. }),
            (None, Root::Own(id)) => !types.same(argument.type_, self.module.variables[id.0].type_),
            (None, Root::Imported(_)) => false,
        };
        let narrowed_at = (is_narrowed && types.target(argument.type_).is_some()).then_some(span);
        if let Root::Own(variable) = argument.root
            && !self.is_shared(argument)
        {
            let steps = argument.steps.iter().filter(|step| !matches!(step, Step::Guard { .. }));
            let path = steps.map_while(|step| match step {
                Step::Field { offset, .. } => Some(Some(*offset as i32)),
                Step::Index { index, .. } => Some(index.as_constant()),
                _ => None,
            });
            self.loans.push(Loan { variable, path: path.collect(), type_: argument.type_, narrowed_at });
        } else if let Some(span) = narrowed_at {
            self.warn_of_lost_type(span, argument.type_);
        }
    }

    /// A local has a second name if one call passes it twice. Those of this call are the loans from `first` on.
    pub(super) fn warn_if_lent_twice(&mut self, first: usize) {
        let loans = &self.loans[first..];
        let lost = Vec::from_iter(loans.iter().filter_map(|loan| {
            let is_weaker =
                |other: &Loan| loan.overlaps(other) && !self.module.types.extends(other.type_, loan.type_);
            loan.narrowed_at.filter(|_| loans.iter().any(is_weaker)).map(|span| (span, loan.type_))
        }));
        lost.into_iter().for_each(|(span, type_)| self.warn_of_lost_type(span, type_));
        // They stay for a call that has this one among its arguments, but only as a danger to its own.
        self.loans[first..].iter_mut().for_each(|loan| loan.narrowed_at = None);
    }

    fn warn_of_lost_type(&mut self, span: Span, type_: TypeId) {
        let (name, type_) = (self.quote(span), self.describe(type_));
        let message =
            format!("{name} is passed as a variable of type {type_}, but may lose that type during the call");
        let note =
            "nothing checks an assignment to it under another name: pass a local copy, and assign that back";
        self.report.add(Diagnostic::warning(span, message).with_note(note));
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
