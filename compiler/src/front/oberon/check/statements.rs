//! Statements.

use super::designators::Resolved;
use super::{Checker, Entity};
use crate::front::oberon::ast::{self, CaseArm, SelectorKind};
use crate::front::oberon::typed::{
    Branch, Expression, ExpressionKind, For, Place, Root, Statement, StatementKind,
};
use crate::front::oberon::types::{BOOLEAN, BYTE, CHAR, ERROR, INTEGER, NOTHING};
use crate::{Diagnostic, Span};

impl<'a> Checker<'a, '_> {
    pub(super) fn statements(&mut self, syntax: &[ast::Statement<'a>]) -> Vec<Statement<'a>> {
        let mut statements = Vec::with_capacity(syntax.len());
        statements.extend(syntax.iter().filter_map(|statement| self.statement(statement)));
        statements
    }

    /// Gives nothing for a statement with an error.
    fn statement(&mut self, syntax: &ast::Statement<'a>) -> Option<Statement<'a>> {
        self.loans.clear();
        // What a loop does late in one round comes before all of the next.
        self.disturb_if(matches!(
            syntax,
            ast::Statement::While(_) | ast::Statement::Repeat(..) | ast::Statement::For(_)
        ));
        let (kind, span) = match syntax {
            ast::Statement::Assign(target, value) => (self.assignment(target, value)?, target.name.span),
            ast::Statement::Call(call) => (self.call_statement(call)?, call.name.span),
            ast::Statement::If(branches, otherwise) => (
                StatementKind::If(self.branches(branches), self.statements(otherwise)),
                branches[0].condition.span,
            ),
            ast::Statement::While(branches) => {
                (StatementKind::While(self.branches(branches)), branches[0].condition.span)
            }
            ast::Statement::Repeat(body, until) => {
                (StatementKind::Repeat(self.statements(body), self.expression_of(until, BOOLEAN)), until.span)
            }
            ast::Statement::For(parts) => (self.for_statement(parts)?, parts.variable.span),
            ast::Statement::Case(keyword, selector, arms) => (self.case(selector, arms)?, *keyword),
        };
        self.disturb_if(self.may_set_shared_pointer(&kind));
        Some(Statement { kind, at: span.start })
    }

    fn branches(&mut self, branches: &[ast::Branch<'a>]) -> Vec<Branch<'a>> {
        let check = |branch: &ast::Branch<'a>| Branch {
            condition: self.expression_of(&branch.condition, BOOLEAN),
            body: self.statements(&branch.body),
        };
        branches.iter().map(check).collect()
    }

    fn assignment(
        &mut self,
        target: &ast::Designator<'a>,
        value: &ast::Expression<'a>,
    ) -> Option<StatementKind<'a>> {
        let resolved = self.resolve(target);
        let variable = self.designate(resolved);
        // A pointer is replaced, but a record must have room.
        let variable =
            if self.module.types.is_structured(variable.type_) { variable } else { variable.unguarded() };
        let place = self.writable(variable);
        let value = self.expression_of(value, place.as_ref().map_or(ERROR, |place| place.type_));
        let (place, types) = (place?, &self.module.types);
        if types.open_dimensions(place.type_) > 1 {
            self.report
                .error(target.span(), "an array with several open dimensions cannot be assigned as a whole");
        }
        Some(if types.is_structured(place.type_) {
            StatementKind::Copy(place, value)
        } else {
            StatementKind::Assign(place, value)
        })
    }

    fn call_statement(&mut self, designator: &ast::Designator<'a>) -> Option<StatementKind<'a>> {
        let resolved = self.resolve(designator);
        let Resolved { span: name, selectors, .. } = resolved;
        let is_predeclared = match resolved.entity {
            Entity::Builtin(builtin) if !builtin.is_function() => {
                return self.builtin_statement(builtin, name, selectors);
            }
            Entity::Builtin(_) | Entity::Io(_) => true,
            Entity::Type(_) | Entity::Module(_) | Entity::System => {
                self.misused(name, &resolved.entity, "a statement");
                return None;
            }
            _ => false,
        };
        let mut call = self.designate(resolved);
        if !is_predeclared && call.type_ != ERROR && !matches!(call.kind, ExpressionKind::Call(..)) {
            let has_arguments =
                matches!(selectors.last().map(|last| &last.kind), Some(SelectorKind::Arguments(_)));
            if self.module.types.signature(call.type_).is_none() && !has_arguments {
                let message = format!("{} is no procedure, and no `:=` follows it", self.quote(call.span));
                self.report.error(call.span, message);
                return None;
            }
            call = self.call(call, &[], designator.span());
        }
        if call.type_ != NOTHING && call.type_ != ERROR {
            let message =
                format!("{} is a function procedure, and its result must be used", self.quote(name));
            self.report.error(name, message);
        }
        Some(StatementKind::Evaluate(call))
    }

    fn for_statement(&mut self, syntax: &ast::For<'a>) -> Option<StatementKind<'a>> {
        let entity = self.look_up(syntax.variable);
        let variable = self.designate(Resolved { entity, span: syntax.variable.span, selectors: &[] });
        let variable = self.convert(variable, INTEGER);
        let variable = self.writable(variable);
        let [start, limit] = [&syntax.start, &syntax.limit].map(|bound| self.expression_of(bound, INTEGER));
        let mut step = Some(1);
        if let Some(syntax) = &syntax.step {
            step = self.integer_constant(syntax);
            if step == Some(0) {
                self.report.error(syntax.span, "a step of 0 would never reach the limit");
            }
        }
        let body = self.statements(&syntax.body);
        Some(StatementKind::For(Box::new(For { variable: variable?, start, limit, step: step?, body })))
    }

    fn case(&mut self, syntax: &ast::Expression<'a>, arms: &[CaseArm<'a>]) -> Option<StatementKind<'a>> {
        let selector = self.expression(syntax).unguarded();
        let types = &self.module.types;
        if matches!(selector.type_, INTEGER | BYTE | CHAR) {
            return Some(self.value_case(selector, arms));
        } else if types.target(selector.type_).is_none() && types.record(selector.type_).is_none() {
            self.unsuitable(&selector, "an integer, a character, a pointer or a record after CASE");
        } else if let ExpressionKind::Place(Place { root: Root::Own(id), steps, .. }) = &selector.kind
            && steps.is_empty()
        {
            return self.require_dynamic_type(&selector).then(|| self.type_case(*id, &selector, arms));
        } else {
            // The arms would be checked with the wrong type, so they are left out.
            self.report.error(
                selector.span,
                "a CASE on types needs the plain name of one of this module's variables",
            );
            return None;
        }
        None
    }

    fn value_case(&mut self, selector: Expression<'a>, syntax: &[CaseArm<'a>]) -> StatementKind<'a> {
        let wanted = if selector.type_ == CHAR { CHAR } else { INTEGER };
        let (mut labels, mut arms) = (vec![], vec![]);
        for arm in syntax {
            for ast::Range { first, last } in &arm.labels {
                let span = first.span.to(last.as_ref().unwrap_or(first).span);
                let low = self.constant_of(first, wanted);
                match (low, last.as_ref().map_or(low, |last| self.constant_of(last, wanted))) {
                    (Some(low), Some(high)) if low <= high => labels.push((low..=high, arms.len(), span)),
                    (Some(_), Some(_)) => {
                        self.report.error(span, "this range is empty: its lower end comes first")
                    }
                    _ => {}
                }
            }
            arms.push(self.statements(&arm.body));
        }
        labels.sort_by_key(|(range, ..)| *range.start());
        let mut furthest: Option<(i32, Span)> = None;
        for (range, _, span) in &labels {
            if let Some((_, other)) = furthest.filter(|(end, _)| end >= range.start()) {
                let error =
                    Diagnostic::error(other.max(*span), "this label repeats a value of an earlier one");
                self.report.add(error.with_label(other.min(*span), "the earlier label"));
            }
            furthest = furthest.max(Some((*range.end(), *span)));
        }
        StatementKind::Case {
            selector,
            labels: labels.into_iter().map(|(range, arm, _)| (range, arm)).collect(),
            arms,
        }
    }
}
