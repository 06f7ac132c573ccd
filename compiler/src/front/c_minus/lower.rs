//! Translates a checked program to IR. The module's body calls `main`.
//!
//! Under `--check-bounds` an array is passed as in Oberon: its address, and then its length.

use rustc_hash::FxHashMap;

use super::ast::{
    self, Block, Declaration, Expression, ExpressionKind, Function, Place, Shape, Statement, Variable,
};
use super::check::{Meaning, Meanings};
use super::lexer::Kind;
use super::parser::is_relation;
use crate::front::Report;
use crate::front::program::{Program, READ_INTEGER, VARIABLE, arithmetic, local};
use crate::front::tokens::Name;
use crate::ir::{
    self, Access, Binary, Builder, Callee, Condition, FunctionId, Part, Symbol, TrapKind, Value, Width,
};
use crate::{Diagnostic, Span};

/// No address of a simple variable can be taken, so no element is ever one.
const ELEMENT: Access = Access::to(Part::Element, Width::Word);

pub fn lower(syntax: &ast::Program, meanings: &Meanings, report: &mut Report) -> ir::Module {
    let (mut program, mut homes, mut main) =
        (Program::named_after(report.source()), FxHashMap::default(), None);
    let checks_bounds = report.source().switches().check_bounds;
    // These come first, so that the symbol table finds them before a hidden variable of the same name.
    for declaration in &syntax.declarations {
        if let Declaration::Variable(variable @ Variable { name, .. }) = declaration {
            homes.insert(name.span, Home::Global(program.variable(name.text, variable.bytes() as u32)));
        }
    }
    for declaration in &syntax.declarations {
        if let Declaration::Function(function) = declaration {
            let Name { text, span } = function.name;
            let id = program.ir.functions.next_key();
            homes.insert(span, Home::Function(id));
            let words = function.parameters.iter().map(|it| it.words(checks_bounds)).sum();
            let code = Builder::new(ir::Function::new(text, words, span.start));
            let lowering =
                Lowering { program: &mut program, homes: &mut homes, meanings, checks_bounds, code, report };
            let lowered = lowering.function(function);
            program.ir.functions.push(lowered);
            main = Some((id, span));
        }
    }
    let (main, span) = main.expect("the last declaration is `main`");
    let mut body = Builder::new(ir::Function::new("_start", 0, span.start));
    body.call(Callee::Local(main), &[]);
    program.finish(body.finish())
}

#[derive(Clone, Copy)]
enum Home {
    Global(Symbol),
    /// The address of a slot.
    Local(Value),
    /// The array that a parameter refers to.
    Reference {
        address: Value,
        length: Option<Value>,
    },
    Function(FunctionId),
}

/// The translation of one function.
struct Lowering<'f, 'a> {
    program: &'f mut Program,
    /// By the place of the declared name.
    homes: &'f mut FxHashMap<Span, Home>,
    meanings: &'f Meanings<'f>,
    checks_bounds: bool,
    code: Builder,
    report: &'f mut Report<'a>,
}

impl Lowering<'_, '_> {
    fn function(mut self, function: &Function) -> ir::Function {
        let mut word = 0;
        for parameter in &function.parameters {
            if parameter.shape == Shape::Reference {
                let address = self.code.reference(word, 0);
                let length = self.checks_bounds.then(|| self.code.parameter(word + 1));
                self.homes.insert(parameter.name.span, Home::Reference { address, length });
            } else {
                self.declare(parameter, self.code.parameter(word));
            }
            word += parameter.words(self.checks_bounds);
        }
        self.block(&function.body);
        self.code.at(function.body.end.start);
        if function.name.text == "main" && !function.is_void {
            let zero = self.code.constant(0);
            self.code.return_from(Some(zero));
        } else if !function.is_void {
            self.code.trap(TrapKind::Assert);
        }
        self.code.finish()
    }

    fn declare(&mut self, variable: &Variable, value: Value) {
        let Name { text, span } = variable.name;
        self.code.at(span.start);
        let address = match variable.shape {
            Shape::Integer => local(&mut self.code, text, VARIABLE, value),
            _ => self.code.slot(text, variable.bytes() as u32),
        };
        self.homes.insert(span, Home::Local(address));
    }

    fn block(&mut self, block: &Block) {
        let zero = self.code.constant(0);
        block.variables.iter().for_each(|variable| self.declare(variable, zero));
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Empty => {}
            Statement::Expression(expression) => _ = self.value(expression),
            Statement::Block(block) => self.block(block),
            Statement::If(branches, otherwise) => {
                let done = self.code.block();
                for (condition, statement) in branches {
                    let next = self.guard(condition);
                    self.statement(statement);
                    self.code.jump(done);
                    self.code.enter(next);
                }
                otherwise.iter().for_each(|statement| self.statement(statement));
                self.code.enter(done);
            }
            Statement::While(condition, body) => {
                let again = self.code.block();
                self.code.at(condition.span.start).enter(again);
                let done = self.guard(condition);
                self.statement(body);
                self.code.at(condition.span.start).jump(again);
                self.code.enter(done);
            }
            Statement::Return(keyword, result) => {
                let result = result.as_ref().map(|result| self.value(result));
                self.code.at(keyword.start).return_from(result);
            }
        }
    }

    /// Goes on where the condition holds, and gives the block for where it does not.
    fn guard(&mut self, condition: &Expression) -> ir::Block {
        let (relation, left, right) = match &condition.kind {
            ExpressionKind::Parenthesized(inner) => return self.guard(inner),
            ExpressionKind::Chain(left, operations) if is_relation(operations[0].operator) => {
                (relation(operations[0].operator), self.value(left), self.value(&operations[0].operand))
            }
            _ => (Condition::NotEqual, self.value(condition), self.code.constant(0)),
        };
        let (yes, no) = (self.code.block(), self.code.block());
        self.code.at(condition.span.start).branch(relation, left, right, yes, no);
        self.code.enter(yes);
        no
    }

    fn value(&mut self, expression: &Expression) -> Value {
        match &expression.kind {
            ExpressionKind::Error => unreachable!("a program with errors is not translated"),
            ExpressionKind::Number(number) => self.code.constant(*number),
            ExpressionKind::Parenthesized(inner) => self.value(inner),
            ExpressionKind::Negated(inner) => {
                let operands = [self.code.constant(0), self.value(inner)];
                arithmetic(&mut self.code, self.report, Binary::Subtract, operands, expression.span)
            }
            ExpressionKind::Place(place) => {
                let (address, access) = self.place(place);
                self.code.at(expression.span.start).load(access, address)
            }
            ExpressionKind::Assign(place, value) => {
                let ((address, access), value) = (self.place(place), self.value(value));
                self.code.at(expression.span.start).store(access, address, value);
                value
            }
            ExpressionKind::Call(name, arguments) => self.call(*name, arguments),
            ExpressionKind::Chain(first, operations) => {
                let first = self.value(first);
                operations.iter().fold(first, |left, operation| {
                    let right = self.value(&operation.operand);
                    let operator = match operation.operator {
                        Kind::Plus => Binary::Add,
                        Kind::Minus => Binary::Subtract,
                        Kind::Star => Binary::Multiply,
                        Kind::Slash => Binary::Divide,
                        other => {
                            return self.code.at(operation.span.start).compare(relation(other), left, right);
                        }
                    };
                    arithmetic(&mut self.code, self.report, operator, [left, right], operation.span)
                })
            }
        }
    }

    fn variable(&self, name: Name) -> &Variable<'_> {
        match self.meanings[&name.span] {
            Meaning::Variable(variable) => variable,
            _ => unreachable!("it has been checked"),
        }
    }

    fn address(&mut self, name: Name) -> Value {
        match self.homes[&self.variable(name).name.span] {
            Home::Global(symbol) => self.code.address(symbol),
            Home::Local(address) | Home::Reference { address, .. } => address,
            Home::Function(_) => unreachable!("it has been checked"),
        }
    }

    /// The length of an array, if subscripts are held to it.
    fn checked_length(&mut self, array: Name) -> Option<Value> {
        let variable = self.variable(array);
        match (variable.shape, self.homes[&variable.name.span]) {
            (_, Home::Reference { length, .. }) => length,
            (Shape::Array(length), _) if self.checks_bounds => Some(self.code.constant(length as i32)),
            _ => None,
        }
    }

    /// An address, and how to reach the integer there.
    fn place(&mut self, Place { name, index }: &Place) -> (Value, Access) {
        let address = self.address(*name);
        let Some(index) = index else { return (address, VARIABLE) };
        let (position, zero) = (self.value(index), self.code.constant(0));
        if let Some(constant) = self.code.as_constant(position) {
            self.warn_if_outside(*name, constant, index.span);
        }
        let (is_outside, bound) = match self.checked_length(*name) {
            Some(length) => (Condition::AboveOrEqual, length),
            None => (Condition::Less, zero),
        };
        self.code.at(index.span.start).check(is_outside, position, bound, TrapKind::Index);
        let offset = self.code.immediate(Binary::Multiply, position, 4);
        (self.code.binary(Binary::Add, address, offset), ELEMENT)
    }

    fn warn_if_outside(&mut self, array: Name, index: i32, span: Span) {
        let range = match self.variable(array).shape {
            Shape::Array(length) if index as u32 >= length => format!("are 0 to {}", length - 1),
            Shape::Reference if index < 0 => "start at 0".into(),
            _ => return,
        };
        let message = format!("index {index} is out of range: the subscripts of `{}` {range}", array.text);
        self.report.add(Diagnostic::warning(span, message).with_note(
            match index < 0 || self.checks_bounds {
                true => "this traps when it runs",
                false => "this reaches other data when it runs; `--check-bounds` makes it trap",
            },
        ));
    }

    /// The words that are passed.
    fn argument(&mut self, argument: &Expression) -> Vec<Value> {
        match argument.kind {
            ExpressionKind::Place(Place { name, index: None })
                if self.variable(name).shape != Shape::Integer =>
            {
                [self.address(name)].into_iter().chain(self.checked_length(name)).collect()
            }
            _ => vec![self.value(argument)],
        }
    }

    fn call(&mut self, name: Name, arguments: &[Expression]) -> Value {
        let arguments: Vec<_> = arguments.iter().flat_map(|argument| self.argument(argument)).collect();
        self.code.at(name.span.start);
        match self.meanings[&name.span] {
            Meaning::Input => self.program.read(&mut self.code, READ_INTEGER),
            Meaning::Output => {
                self.program.write_line(&mut self.code, &arguments);
                self.code.constant(0)
            }
            Meaning::Function(function) if let Home::Function(id) = self.homes[&function.name.span] => {
                self.code.call(Callee::Local(id), &arguments)
            }
            _ => unreachable!("it has been checked"),
        }
    }
}

fn relation(operator: Kind) -> Condition {
    match operator {
        Kind::Less => Condition::Less,
        Kind::LessEqual => Condition::LessOrEqual,
        Kind::Greater => Condition::Greater,
        Kind::GreaterEqual => Condition::GreaterOrEqual,
        Kind::Equal => Condition::Equal,
        _ => Condition::NotEqual,
    }
}
