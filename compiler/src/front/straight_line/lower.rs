//! Translates a program to the body of a module, and tells of variables that are never set or never used.

use super::ast::{Expression, Statement};
use super::lexer::Kind;
use crate::front::Report;
use crate::front::program::{Program, VARIABLE, arithmetic, local};
use crate::front::scope::{Scopes, suggestion};
use crate::front::tokens::Name;
use crate::ir::{self, Binary, Builder, Function, Value};
use crate::{Diagnostic, Severity, limits};

pub fn lower<'a>(statements: &[Statement<'a>], report: &mut Report<'a>) -> ir::Module {
    let program = Program::named_after(report.source());
    let code = Builder::new(Function::new(&program.ir.name, 0, 0));
    let mut lowering = Lowering { program, code, variables: Scopes::new(), unset: 0, report };
    statements.iter().for_each(|statement| lowering.statement(statement));
    let Lowering { program, code, mut variables, .. } = lowering;
    for variable in variables.close().into_iter().filter(|variable| !variable.meaning.is_read) {
        let remark =
            Diagnostic::warning(variable.span, format!("variable `{}` is never used", variable.name));
        report.add(Diagnostic { severity: Severity::Note, ..remark });
    }
    program.finish(code.finish())
}

struct Variable {
    address: Value,
    is_read: bool,
}

struct Lowering<'a, 'r> {
    program: Program,
    code: Builder,
    /// The first mention of a name declares it.
    variables: Scopes<'a, Variable>,
    /// How many of them were read before they were set.
    unset: usize,
    report: &'r mut Report<'a>,
}

impl<'a> Lowering<'a, '_> {
    fn statement(&mut self, statement: &Statement<'a>) {
        match statement {
            Statement::Assign(name, value) => {
                let value = self.value(value);
                self.code.at(name.span.start);
                match self.variables.look_up(name.text) {
                    Some(variable) => self.code.store(VARIABLE, variable.meaning.address, value),
                    None => self.declare(*name, value, false),
                }
            }
            Statement::Print(keyword, values) => {
                let values: Vec<_> = values.iter().map(|value| self.value(value)).collect();
                self.program.write_line(self.code.at(keyword.start), &values);
            }
        }
    }

    fn declare(&mut self, name: Name<'a>, value: Value, is_read: bool) {
        let address = local(&mut self.code, name.text, VARIABLE, value);
        self.variables.introduce(name, Variable { address, is_read }, self.report);
    }

    fn value(&mut self, expression: &Expression<'a>) -> Value {
        match expression {
            Expression::Number(number) => self.code.constant(*number),
            Expression::Variable(name) => self.read(*name),
            Expression::Chain(first, operations) => {
                let first = self.value(first);
                operations.iter().fold(first, |left, operation| {
                    let operator = match operation.operator {
                        Kind::Plus => Binary::Add,
                        Kind::Minus => Binary::Subtract,
                        Kind::Star => Binary::Multiply,
                        _ => Binary::Divide,
                    };
                    let operands = [left, self.value(&operation.operand)];
                    arithmetic(&mut self.code, self.report, operator, operands, operation.span)
                })
            }
            Expression::Sequence(statements, result) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.value(result)
            }
        }
    }

    fn read(&mut self, name: Name<'a>) -> Value {
        self.code.at(name.span.start);
        if let Some(variable) = self.variables.meaning_mut(name.text) {
            variable.is_read = true;
            return self.code.load(VARIABLE, variable.address);
        }
        self.unset += 1;
        if self.unset <= limits::ERRORS {
            let advice = suggestion(name.text, self.variables.names());
            let message = format!("`{}` is used before it is set, and is 0{advice}", name.text);
            self.report.add(Diagnostic::warning(name.span, message));
        }
        let zero = self.code.constant(0);
        self.declare(name, zero, true);
        zero
    }
}
