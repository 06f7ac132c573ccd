//! Finds what each name stands for, and checks every rule that the grammar cannot express.

use rustc_hash::FxHashMap;

use super::ast::{
    Block, Declaration, Expression, ExpressionKind, Function, Place, Program, Shape, Statement, Variable,
};
use super::lexer::Kind;
use crate::front::Report;
use crate::front::program::wrong_argument_count;
use crate::front::scope::Scopes;
use crate::front::storage::Storage;
use crate::front::tokens::Name;
use crate::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub enum Meaning<'t> {
    Variable(&'t Variable<'t>),
    Function(&'t Function<'t>),
    Input,
    Output,
}

/// What the name at each place of use stands for.
pub type Meanings<'t> = FxHashMap<Span, Meaning<'t>>;

pub fn check<'t>(program: &'t Program, report: &mut Report) -> Meanings<'t> {
    let mut checker = Checker {
        program,
        scopes: Scopes::new(),
        meanings: Meanings::default(),
        frame: Storage::default(),
        has_return: false,
        report,
    };
    for (text, meaning) in [("input", Meaning::Input), ("output", Meaning::Output)] {
        checker.scopes.introduce(Name { text, span: Span::default() }, meaning, checker.report);
    }
    if checker.report.is_relaxed() {
        let println = Name { text: "println", span: Span::default() };
        checker.scopes.introduce(println, Meaning::Output, checker.report);
    }
    checker.scopes.open();
    let mut globals = Storage::default();
    for declaration in &program.declarations {
        let Name { text, span } = declaration.name();
        if matches!(text, "input" | "output") {
            checker.report.error(span, format!("`{text}` is declared already: it is a predefined function"));
        }
        match declaration {
            Declaration::Function(function) => checker.function(function),
            Declaration::Variable(variable) => {
                checker.declare(variable);
                globals.reserve(variable.bytes(), span, checker.report);
            }
        }
    }
    checker.main();
    checker.meanings
}

struct Checker<'t, 'a, 'r> {
    program: &'t Program<'t>,
    scopes: Scopes<'t, Meaning<'t>>,
    meanings: Meanings<'t>,
    /// The variables of the current function, and whether it has had a `return`.
    frame: Storage,
    has_return: bool,
    report: &'r mut Report<'a>,
}

impl<'t> Checker<'t, '_, '_> {
    fn main(&mut self) {
        let declarations = &self.program.declarations;
        match declarations.last() {
            Some(Declaration::Function(main)) if main.name.text == "main" => {
                if let Some(parameter) = main.parameters.first() {
                    self.report.error(
                        parameter.name.span,
                        "`main` can have no parameters, since nothing passes any",
                    );
                }
            }
            Some(last) if !self.program.has_gaps && !last.name().text.is_empty() => {
                let error =
                    Diagnostic::error(last.name().span, "the last declaration must be the function `main`");
                self.report.add(match declarations.iter().find(|other| other.name().text == "main") {
                    Some(main) if main.name().span != error.span => {
                        error.with_label(main.name().span, "it is here")
                    }
                    _ => error,
                });
            }
            _ => {}
        }
    }

    fn declare(&mut self, variable: &'t Variable) {
        let span = variable.name.span;
        if variable.is_void {
            let name = variable.name.quoted_or("this variable");
            self.report.error(span, format!("{name} must be an `int`: only a function can be `void`"));
        } else if variable.shape == Shape::Array(0) {
            self.report.error(span, "an array needs at least one element");
        }
        self.scopes.introduce(variable.name, Meaning::Variable(variable), self.report);
    }

    fn function(&mut self, function: &'t Function) {
        let Name { text, span } = function.name;
        self.scopes.introduce(function.name, Meaning::Function(function), self.report);
        self.scopes.forget_undeclared();
        (self.frame, self.has_return) = (Storage::default(), false);
        self.block(&function.parameters, &function.body, function);
        // Nobody takes the result of `main`.
        if function.is_void || function.garbled_body || text == "main" || !function.body.may_end() {
            return;
        }
        let name = function.name.quoted_or("this function");
        self.report.add(if self.has_return {
            let message = format!("{name} may reach its end without returning a value, and then traps");
            Diagnostic::warning(function.body.end, message)
        } else {
            Diagnostic::error(span, format!("{name} must return a value, but has no `return`"))
        });
    }

    /// The parameters share one scope with the variables of the function's own block.
    fn block(&mut self, parameters: &'t [Variable], block: &'t Block, function: &Function) {
        self.scopes.open();
        for variable in parameters.iter().chain(&block.variables) {
            self.declare(variable);
            self.frame.reserve(variable.bytes(), variable.name.span, self.report);
        }
        block.statements.iter().for_each(|statement| self.statement(statement, function));
        for unused in self.scopes.close().into_iter().skip(parameters.len()).filter(|binding| !binding.used) {
            self.report
                .add(Diagnostic::warning(unused.span, format!("variable `{}` is never used", unused.name)));
        }
    }

    fn statement(&mut self, statement: &'t Statement, function: &Function) {
        match statement {
            Statement::Empty => {}
            Statement::Expression(expression) => _ = self.expression(expression),
            Statement::Block(block) => self.block(&[], block, function),
            Statement::If(branches, otherwise) => {
                for (condition, statement) in branches {
                    self.integer(condition);
                    self.statement(statement, function);
                }
                otherwise.iter().for_each(|statement| self.statement(statement, function));
            }
            Statement::While(condition, body) => {
                self.integer(condition);
                self.statement(body, function);
            }
            Statement::Return(keyword, result) => {
                self.has_return = true;
                let name = function.name.quoted_or("this function");
                match (result, function.is_void) {
                    (None, true) => {}
                    (Some(result), false) => self.integer(result),
                    (None, false) => self.report.error(*keyword, format!("{name} must return a value")),
                    (Some(result), true) => {
                        self.expression(result);
                        self.report.error(*keyword, format!("{name} is `void`, and cannot return a value"));
                    }
                }
            }
        }
    }

    fn integer(&mut self, expression: &'t Expression) {
        if let Some(Name { text, span }) = self.expression(expression) {
            self.report.error(span, format!("`{text}` is `void`, so its call has no value"));
        }
    }

    /// If the expression is the call of a `void` function, gives that function's name.
    fn expression(&mut self, expression: &'t Expression) -> Option<Name<'t>> {
        match &expression.kind {
            ExpressionKind::Error | ExpressionKind::Number(_) => {}
            ExpressionKind::Place(place) => self.place(place),
            ExpressionKind::Call(name, arguments) => return self.call(*name, arguments).then_some(*name),
            ExpressionKind::Parenthesized(inner) => return self.expression(inner),
            ExpressionKind::Negated(inner) => self.integer(inner),
            ExpressionKind::Chain(first, operations) => {
                self.integer(first);
                operations.iter().for_each(|operation| self.integer(&operation.operand));
            }
            ExpressionKind::Assign(place, value) => {
                self.place(place);
                self.integer(value);
            }
        }
        None
    }

    fn place(&mut self, Place { name, index }: &'t Place) {
        let fault = match self.look_up(*name) {
            None => None,
            Some(Meaning::Variable(variable)) => match (variable.shape, index) {
                (Shape::Integer, Some(_)) => Some("is not an array, so it takes no subscript"),
                (Shape::Array(_) | Shape::Reference, None) => Some("is an array, and needs a subscript here"),
                _ => None,
            },
            Some(_) => Some("is a function, not a variable"),
        };
        if let Some(fault) = fault {
            self.report.error(name.span, format!("`{}` {fault}", name.text));
        }
        index.iter().for_each(|index| self.integer(index));
    }

    /// Says whether the function is `void`.
    fn call(&mut self, name: Name<'t>, arguments: &'t [Expression]) -> bool {
        const INTEGER: Variable = Variable {
            is_void: false,
            name: Name { text: "x", span: Span { start: 0, end: 0 } },
            shape: Shape::Integer,
        };
        let (is_void, mut parameters): (_, Option<&[Variable]>) = match self.look_up(name) {
            None => (false, None),
            Some(Meaning::Input) => (false, Some(&[])),
            Some(Meaning::Output) => (true, Some(&[INTEGER])),
            Some(Meaning::Function(function)) => {
                (function.is_void, (!function.garbled_parameters).then_some(&function.parameters))
            }
            Some(Meaning::Variable(_)) => {
                self.report.error(name.span, format!("`{}` is a variable, not a function", name.text));
                (false, None)
            }
        };
        if let Some(wanted) = parameters.take_if(|parameters| parameters.len() != arguments.len()) {
            self.report.add(wrong_argument_count(name.text, name.span, wanted.len(), arguments.len()));
        }
        for (index, argument) in arguments.iter().enumerate() {
            let wanted = parameters.map(|parameters| parameters[index].shape);
            let is_array = match &argument.kind {
                ExpressionKind::Place(Place { name, index: None }) if wanted != Some(Shape::Integer) => self
                    .look_up(*name)
                    .is_none_or(|it| matches!(it, Meaning::Variable(it) if it.shape != Shape::Integer)),
                _ => {
                    self.integer(argument);
                    false
                }
            };
            if wanted == Some(Shape::Reference) && !is_array {
                let message =
                    format!("argument {} of `{}` must be the name of an array", index + 1, name.text);
                self.report.error(argument.span, message);
            }
        }
        is_void
    }

    fn look_up(&mut self, name: Name<'t>) -> Option<Meaning<'t>> {
        if let Some(binding) = self.scopes.look_up(name.text) {
            self.meanings.insert(name.span, binding.meaning);
            return Some(binding.meaning);
        }
        let error = self.scopes.undeclared::<Kind>(name, self.report)?;
        self.report.add(
            match self.program.declarations.iter().find(|later| later.name().text == name.text) {
                Some(later) => {
                    Diagnostic::error(name.span, format!("`{}` is used before its declaration", name.text))
                        .with_label(later.name().span, "declared here")
                }
                None if name.text == "println" => Diagnostic::error(
                    name.span,
                    "`println` is not declared; `--relaxed` takes it for `output`",
                ),
                None => error,
            },
        );
        None
    }
}
