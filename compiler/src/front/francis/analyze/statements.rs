//! The quadruples of statements.

use super::Analyzer;
use super::expressions::Place;
use crate::front::francis::ast::{
    Action, Class, Declaration, Expression, ExpressionKind, Statement, Type, Variable,
};
use crate::front::francis::lexer::Kind;
use crate::front::francis::quadruple::{Formula, Step};
use crate::front::francis::tables::Entry;
use crate::front::program::wrong_argument_count;
use crate::front::tokens::Name;
use crate::{Diagnostic, Span};

impl<'a> Analyzer<'a, '_> {
    pub(super) fn statement(&mut self, Statement { label, action }: &Statement<'a>) {
        if let Some(name) = *label
            && let Some(row) = self.label(name)
        {
            self.tables.identifiers[row].pointer = Some(self.quadruples.len());
            let first = *self.placed.entry(row).or_insert(name.span);
            if first != name.span {
                let error =
                    Diagnostic::error(name.span, format!("two statements have the label `{}`", name.text));
                self.report.add(error.with_label(first, "this is the first"));
            }
        }
        let start = self.quadruples.len();
        self.action(action);
        if matches!(action, Action::Assign(..)) {
            self.bypass_temporary(start);
        }
    }

    /// As in the book's examples, an assignment of one operation that stands by itself is one quadruple.
    fn bypass_temporary(&mut self, start: usize) {
        if let [first, second] = &mut self.quadruples[start..]
            && let (Step::Operate { result, .. }, Step::Copy { to, .. }) = (&mut first.step, &second.step)
            && self.tables.type_of(*result) == self.tables.type_of(*to)
        {
            *result = *to;
            self.quadruples.pop();
            self.tables.temporaries.pop();
        }
    }

    fn label(&mut self, name: Name<'a>) -> Option<usize> {
        let row = self.look_up(name)?;
        if self.class(row) == Class::Label { Some(row) } else { self.misused(name, row, "a label") }
    }

    /// Gives nothing after an error.
    fn action(&mut self, action: &Action<'a>) -> Option<()> {
        match action {
            Action::Empty => {}
            Action::Assign(target, expression) => {
                self.start_formula(target.name.span.to(expression.span));
                let (value, place) = (self.value(expression), self.place(target));
                let (found, wanted) = (self.tables.type_of(value?), self.type_at(place.as_ref()?));
                if (found == Type::Boolean) != (wanted == Type::Boolean) {
                    let (found, name, wanted) = (found.with_article(), target.name.text, wanted.name());
                    self.report.error(
                        expression.span,
                        format!("cannot assign {found} to `{name}`, which is {wanted}"),
                    );
                }
                self.store(value?, place?, target.name.span);
            }
            Action::Call(name, arguments) => self.call(*name, arguments)?,
            Action::Input(keyword, target) => match self.place(target)? {
                Place::Variable(variable) => _ = self.emit(Step::Input(variable), *keyword),
                element => {
                    let value = self.tables.temporary(self.type_at(&element));
                    self.emit(Step::Input(value), *keyword);
                    self.store(value, element, target.name.span);
                }
            },
            Action::Output(keyword, variable) => {
                let value = self.variable(variable)?;
                self.emit(Step::Output(value), *keyword);
            }
            Action::GoTo(name) => {
                let jump = (self.quadruples.len(), self.label(*name)?);
                self.jumps.push(jump);
                self.emit(Step::GoTo(0), name.span);
            }
            Action::If(condition, yes, no) => self.selection(condition, yes, no.as_deref()),
            Action::Compound(statements) => statements.iter().for_each(|it| self.statement(it)),
            Action::End(keyword, span) => _ = self.emit(Step::End(*keyword), *span),
        }
        Some(())
    }

    fn start_formula(&mut self, span: Span) {
        self.formulas.push(Formula { span, first_quadruple: self.quadruples.len() });
    }

    fn store(&mut self, value: Entry, place: Place, span: Span) {
        let step = match place {
            Place::Variable(to) => Step::Copy { from: value, to },
            Place::Element(element) => Step::Store(value, element),
        };
        self.emit(step, span);
    }

    fn selection(&mut self, condition: &Expression<'a>, yes: &Action<'a>, no: Option<&Action<'a>>) {
        self.start_formula(condition.span);
        let value = self.value_of_type(condition, Type::Boolean, "a condition");
        let choice = self.emit(Step::GoTo(0), condition.span);
        self.action(yes);
        let needs_exit = no.is_some() && !matches!(yes, Action::GoTo(_));
        let exit = needs_exit.then(|| self.emit(Step::GoTo(0), condition.span));
        if let Some(value) = value {
            self.quadruples[choice].step = Step::If(value, choice + 1, self.quadruples.len());
        }
        no.and_then(|no| self.action(no));
        if let Some(exit) = exit {
            self.quadruples[exit].step = Step::GoTo(self.quadruples.len());
        }
    }

    fn call(&mut self, name: Name<'a>, arguments: &[Expression<'a>]) -> Option<()> {
        let units = self.units;
        let mut unit =
            self.subroutine(name).map(|index| &units[index]).filter(|unit| !unit.garbled_parameters);
        if let Some(unit) = unit.take_if(|unit| unit.parameters.len() != arguments.len()) {
            let error = wrong_argument_count(name.text, name.span, unit.parameters.len(), arguments.len());
            self.report.add(error.with_label(unit.name.span, "declared here"));
        }
        let passed: Vec<_> = (arguments.iter().enumerate())
            .map(|(index, argument)| self.argument(argument, unit.map(|unit| &unit.parameters[index])))
            .collect();
        let pairs: Vec<_> = passed.into_iter().map(|it| it.map(Entry::pair)).collect::<Option<_>>()?;
        let start = self.tables.inform([pairs.len()].into_iter().chain(pairs.into_iter().flatten()));
        self.emit(Step::Call(self.tables.row_at(name.span), start), name.span);
        Some(())
    }

    fn subroutine(&mut self, name: Name<'a>) -> Option<usize> {
        match self.subroutines.look_up(name.text).map(|binding| binding.meaning) {
            Some(0) => self.report.error(name.span, "the main program cannot be called"),
            Some(index) => return Some(index),
            None if let Some(row) = self.locals.look_up(name.text).map(|binding| binding.meaning) => {
                return self.misused(name, row, "a subroutine");
            }
            None => {
                let error = self.subroutines.undeclared::<Kind>(name, self.report)?;
                self.report.add(error);
            }
        }
        None
    }

    /// A name passes its address, so it must be just what the parameter is. All else passes that of a copy.
    fn argument(&mut self, argument: &Expression<'a>, parameter: Option<&Declaration>) -> Option<Entry> {
        let (value, found) = match argument.kind {
            ExpressionKind::Variable(Variable { name, .. }) => {
                let row = self.look_up(name)?;
                (Entry::Identifier(row), self.class(row))
            }
            _ => self.value(argument).map(|value| (value, Class::Variable(self.tables.type_of(value))))?,
        };
        let parameter = parameter.filter(|parameter| parameter.class != Class::Unknown)?;
        let is_name = matches!(value, Entry::Identifier(_));
        match (found, parameter.class) {
            _ if found == parameter.class => Some(value),
            (Class::Variable(Type::Integer), Class::Variable(Type::Real)) if !is_name => {
                let to = self.tables.temporary(Type::Real);
                self.emit(Step::Copy { from: value, to }, argument.span);
                Some(to)
            }
            _ => {
                let found =
                    if is_name { found.describe() } else { self.tables.type_of(value).with_article() };
                let (name, wanted) = (parameter.name.text, parameter.class.describe());
                let message = format!("the parameter `{name}` is {wanted}, but this argument is {found}");
                self.report.add(
                    Diagnostic::error(argument.span, message)
                        .with_label(parameter.name.span, "the parameter"),
                );
                None
            }
        }
    }
}
