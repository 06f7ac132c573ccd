//! Names with their selectors, type tests and type guards.

use super::{Checker, Entity, Folding, constant, invalid};
use crate::front::oberon::ast::{self, Name, Selector, SelectorKind};
use crate::front::oberon::typed::{Expression, ExpressionKind, Place, Role, Root, Step};
use crate::front::oberon::types::{BOOLEAN, ERROR, INTEGER, NOTHING, STRING, TypeId};
use crate::front::scope::suggestion;
use crate::{Diagnostic, Span};

/// A designator's first name, with its module if it has one, and the selectors after that.
pub(super) struct Resolved<'a, 's> {
    pub entity: Entity,
    pub span: Span,
    pub selectors: &'s [Selector<'a>],
}

impl<'a> Checker<'a, '_> {
    pub(super) fn resolve<'s>(&mut self, designator: &'s ast::Designator<'a>) -> Resolved<'a, 's> {
        let (entity, span) = (self.look_up(designator.name), designator.name.span);
        if let [Selector { kind: SelectorKind::Field(name), .. }, selectors @ ..] = &designator.selectors[..]
            && let Some(entity) = self.member(&entity, *name)
        {
            return Resolved { entity, span: span.to(name.span), selectors };
        }
        Resolved { entity, span, selectors: &designator.selectors }
    }

    /// A designator within an expression.
    pub(super) fn designator_value(&mut self, designator: &ast::Designator<'a>) -> Expression<'a> {
        let resolved = self.resolve(designator);
        if let (Entity::Procedure { nested: true, .. }, []) = (&resolved.entity, resolved.selectors) {
            let message =
                format!("{} is local to a procedure, and so cannot be a value", self.quote(resolved.span));
            return self.wrong(resolved.span, message);
        }
        let span = resolved.span;
        let value = self.designate(resolved);
        if value.type_ == NOTHING { self.gives_no_value(span) } else { value }
    }

    pub(super) fn gives_no_value(&mut self, name: Span) -> Expression<'a> {
        self.wrong(name, format!("{} is a proper procedure, and gives no value", self.quote(name)))
    }

    /// Applies the selectors.
    pub(super) fn designate(
        &mut self,
        Resolved { entity, span, selectors }: Resolved<'a, '_>,
    ) -> Expression<'a> {
        let place = |place @ Place { type_, .. }| (ExpressionKind::Place(place), type_);
        let (kind, type_) = match entity {
            Entity::Constant { type_, value, for_key } => (
                ExpressionKind::Constant(if self.folding == Folding::AsRun { value } else { for_key }),
                type_,
            ),
            Entity::String(text) => (ExpressionKind::String(text), STRING),
            Entity::Variable(id) => place(self.own_variable(id, span)),
            Entity::ImportedVariable(type_, external) => {
                place(Place { root: Root::Imported(external), steps: vec![], type_ })
            }
            Entity::Procedure { type_, callee, .. } => (ExpressionKind::Procedure(callee), type_),
            Entity::Builtin(builtin) => return self.builtin_function(builtin, span, selectors),
            Entity::Io(io) => return self.io_call(io, span, selectors),
            Entity::Type(_) | Entity::Module(_) | Entity::System | Entity::Error => {
                self.misused(span, &entity, "a value");
                (ExpressionKind::Constant(0), ERROR)
            }
        };
        let mut value = Expression { kind, type_, span };
        for selector in selectors {
            value = self.select(value, selector);
            value.span = span.to(selector.span);
        }
        value
    }

    fn select(&mut self, value: Expression<'a>, selector: &Selector<'a>) -> Expression<'a> {
        let types = &self.module.types;
        if value.type_ == ERROR {
            match &selector.kind {
                SelectorKind::Index(index) => _ = self.expression(index),
                SelectorKind::Arguments(arguments) => self.skim(arguments),
                _ => {}
            }
            return value;
        } else if matches!(value.kind, ExpressionKind::Call(..)) {
            return self.wrong(
                selector.span,
                "no selector can follow a call: assign its result to a variable first",
            );
        }
        let is_pointer = types.target(value.type_).is_some();
        match &selector.kind {
            SelectorKind::Field(name) if is_pointer => {
                let record = self.dereference(value, selector.span);
                self.field(record, *name)
            }
            SelectorKind::Field(name) => self.field(value, *name),
            SelectorKind::Index(index) => self.index(value, index),
            SelectorKind::Dereference => self.dereference(value, selector.span),
            SelectorKind::Arguments(arguments) => match &arguments[..] {
                [name] if is_pointer || types.record(value.type_).is_some() => self.guard(value, name),
                _ => self.call(value, arguments, selector.span),
            },
        }
    }

    fn step(&mut self, value: Expression<'a>, step: Step<'a>, type_: TypeId) -> Expression<'a> {
        let ExpressionKind::Place(mut place) = value.kind else {
            return self.wrong(value.span, "only a variable can have a selector");
        };
        place.steps.push(step);
        Expression { kind: ExpressionKind::Place(Place { type_, ..place }), type_, span: value.span }
    }

    fn dereference(&mut self, pointer: Expression<'a>, span: Span) -> Expression<'a> {
        match self.module.types.target(pointer.type_) {
            Some(record) => self.step(pointer, Step::Dereference { at: span.start }, record),
            None => self.unsuitable(&pointer, "a pointer before `^`"),
        }
    }

    fn field(&mut self, record: Expression<'a>, Name { text, span }: Name<'a>) -> Expression<'a> {
        let types = &self.module.types;
        if text.is_empty() {
            return invalid(span);
        } else if types.record(record.type_).is_none() {
            return self.unsuitable(&record, "a record before `.`");
        } else if let Some(field) = types.field(record.type_, text) {
            let owner = types.lineage(record.type_).take_while(|&id| types.field(id, text).is_some()).last();
            let record = self.used_as(record, owner.expect("some record declares the field"));
            return self.step(record, Step::Field { name: field.name, offset: field.offset }, field.type_);
        } else if self.report.is_silent(span) {
            return invalid(span);
        }
        let fields =
            types.lineage(record.type_).filter_map(|id| types.record(id)).flat_map(|record| &record.fields);
        let advice = suggestion(text, fields.map(|field| field.name));
        let verb = if types[record.type_].home.is_some() { "exports" } else { "has" };
        self.wrong(span, format!("{} {verb} no field `{text}`{advice}", self.describe(record.type_)))
    }

    fn index(&mut self, array: Expression<'a>, index: &ast::Expression<'a>) -> Expression<'a> {
        let index = self.expression_of(index, INTEGER);
        let Some((element, length)) = self.module.types.array(array.type_) else {
            return self.unsuitable(&array, "an array before `[`");
        };
        if let Some(number) = index.as_constant().filter(|_| index.type_ != ERROR)
            && (number < 0 || length.is_some_and(|length| number as u32 >= length))
        {
            let range =
                length.map_or("start at 0".into(), |length| format!("are 0 to {}", i64::from(length) - 1));
            self.report
                .error(index.span, format!("index {number} is out of range: this array's indices {range}"));
        }
        let step = Step::Index { array: array.type_, index };
        self.step(array, step, element)
    }

    fn guard(&mut self, value: Expression<'a>, name: &ast::Expression<'a>) -> Expression<'a> {
        let type_ = self.type_argument(name);
        let Some(record) = self.tested_record(&value, type_, name.span) else { return invalid(value.span) };
        let guard =
            Step::Guard { record, of_pointer: record != type_, is_implied: false, at: name.span.start };
        self.step(value.unguarded(), guard, type_)
    }

    pub(super) fn type_test(&mut self, value: Expression<'a>, type_: TypeId, name: Span) -> Expression<'a> {
        let span = value.span;
        match self.tested_record(&value, type_, name) {
            Some(_) if value.as_constant() == Some(0) => constant(1, BOOLEAN, span),
            Some(record) => Expression {
                kind: ExpressionKind::Is(Box::new(value.unguarded()), record),
                type_: BOOLEAN,
                span,
            },
            None => invalid(span),
        }
    }

    /// The record type that a test of `value` for `type_` looks for, if the test makes sense.
    fn tested_record(&mut self, value: &Expression<'a>, type_: TypeId, name: Span) -> Option<TypeId> {
        if value.type_ == ERROR || type_ == ERROR || !self.require_dynamic_type(value) {
            return None;
        }
        if !self.module.types.extends(type_, value.type_) {
            let message =
                format!("{} is not an extension of {}", self.describe(type_), self.describe(value.type_));
            self.report.error(name, message);
            return None;
        }
        Some(self.module.types.target(type_).unwrap_or(type_))
    }

    /// Whether a value's type at run time can be an extension of the declared one. Reports it if not.
    pub(super) fn require_dynamic_type(&mut self, value: &Expression<'a>) -> bool {
        let types = &self.module.types;
        // What has been guarded has passed this test before.
        let has_tag = |place: &Place| match (place.steps.last(), place.root) {
            (Some(step), _) => matches!(step, Step::Dereference { .. } | Step::Guard { .. }),
            (None, Root::Own(id)) => {
                matches!(self.module.variables[id.0].role, Role::VarParameter | Role::ValueParameter)
            }
            (None, Root::Imported(_)) => false,
        };
        let is_dynamic = types.target(value.type_).is_some()
            || types.record(value.type_).is_some()
                && matches!(&value.kind, ExpressionKind::Place(place) if has_tag(place));
        if !is_dynamic {
            let message =
                format!("{} is always of type {}", self.quote(value.span), self.describe(value.type_));
            let note = "type tests and guards apply to pointers and to record parameters";
            self.report.add(Diagnostic::error(value.span, message).with_note(note));
        }
        is_dynamic
    }

    /// An expression that must be the name of a type.
    pub(super) fn type_argument(&mut self, syntax: &ast::Expression<'a>) -> TypeId {
        match &syntax.kind {
            ast::ExpressionKind::Designator(designator) => {
                let Resolved { entity, span, selectors } = self.resolve(designator);
                if selectors.is_empty() || !matches!(entity, Entity::Type(_)) {
                    return self.as_type(entity, span);
                }
            }
            ast::ExpressionKind::Error => return ERROR,
            _ => {}
        }
        self.wrong(syntax.span, "expected the name of a type").type_
    }

    /// Finds the errors in arguments for which there is no parameter to check them against. They may be types.
    pub(super) fn skim(&mut self, arguments: &[ast::Expression<'a>]) {
        for argument in arguments {
            if let ast::ExpressionKind::Designator(designator) = &argument.kind {
                let resolved = self.resolve(designator);
                if !matches!(resolved.entity, Entity::Type(_)) {
                    self.designate(resolved);
                }
            } else {
                self.expression(argument);
            }
        }
    }
}
