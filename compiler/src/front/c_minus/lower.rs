//! Translates a checked program to IR. The module's body calls `main`.

use rustc_hash::FxHashMap;

use super::ast::{
    self, Block, Declaration, Expression, ExpressionKind, Function, Place, Shape, Statement, Variable,
};
use super::check::{Meaning, Meanings};
use super::lexer::Kind;
use super::parser::is_relation;
use crate::Span;
use crate::front::Report;
use crate::front::program::{Program, READ_INTEGER, VARIABLE, arithmetic, local};
use crate::front::tokens::Name;
use crate::ir::{
    self, Access, Binary, Builder, Callee, Condition, FunctionId, Part, Symbol, TrapKind, Value, Width,
};

/// No address of a simple variable can be taken, so no element is ever one.
const ELEMENT: Access = Access::to(Part::Element, Width::Word);

pub fn lower(syntax: &ast::Program, meanings: &Meanings, report: &mut Report) -> ir::Module {
    let (mut program, mut homes, mut main) =
        (Program::named_after(report.source()), FxHashMap::default(), None);
    for declaration in &syntax.declarations {
        let Name { text, span } = declaration.name();
        match declaration {
            Declaration::Variable(variable) => {
                homes.insert(span, Home::Global(program.variable(text, variable.bytes() as u32)));
            }
            Declaration::Function(function) => {
                let id = program.ir.functions.next_key();
                homes.insert(span, Home::Function(id));
                let code = Builder::new(ir::Function::new(text, function.parameters.len(), span.start));
                let lowering = Lowering { program: &mut program, homes: &mut homes, meanings, code, report };
                let lowered = lowering.function(function);
                program.ir.functions.push(lowered);
                main = Some((id, span));
            }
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
    /// The address of a slot, or of the array that a parameter refers to.
    Local(Value),
    Function(FunctionId),
}

/// The translation of one function.
struct Lowering<'f, 'a> {
    program: &'f mut Program,
    /// By the place of the declared name.
    homes: &'f mut FxHashMap<Span, Home>,
    meanings: &'f Meanings<'f>,
    code: Builder,
    report: &'f mut Report<'a>,
}

impl Lowering<'_, '_> {
    fn function(mut self, function: &Function) -> ir::Function {
        for (index, parameter) in function.parameters.iter().enumerate() {
            let is_array = matches!(parameter.shape, Shape::Reference);
            let value = if is_array { self.code.reference(index, 0) } else { self.code.parameter(index) };
            self.declare(parameter, value);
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
        let address = match variable.shape {
            Shape::Integer => local(self.code.at(span.start), text, VARIABLE, value),
            Shape::Array(_) => self.code.slot(text, variable.bytes() as u32),
            Shape::Reference => value,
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
            ExpressionKind::Place(place) => {
                let (address, access) = self.place(place);
                access.map_or(address, |access| self.code.at(expression.span.start).load(access, address))
            }
            ExpressionKind::Assign(place, value) => {
                let ((address, access), value) = (self.place(place), self.value(value));
                let access = access.expect("a whole array is never assigned");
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

    /// An address, and how to reach the integer there. A whole array has only its address.
    fn place(&mut self, Place { name, index }: &Place) -> (Value, Option<Access>) {
        let Meaning::Variable(variable) = self.meanings[&name.span] else {
            unreachable!("it has been checked")
        };
        let address = match self.homes[&variable.name.span] {
            Home::Global(symbol) => self.code.address(symbol),
            Home::Local(address) => address,
            Home::Function(_) => unreachable!("it has been checked"),
        };
        let Some(index) = index else {
            return (address, (variable.shape == Shape::Integer).then_some(VARIABLE));
        };
        let (position, zero) = (self.value(index), self.code.constant(0));
        self.code.at(index.span.start).check(Condition::Less, position, zero, TrapKind::Index);
        let offset = self.code.immediate(Binary::Multiply, position, 4);
        (self.code.binary(Binary::Add, address, offset), Some(ELEMENT))
    }

    fn call(&mut self, name: Name, arguments: &[Expression]) -> Value {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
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
