//! The symbol table of a checked program.

use super::ast::{Block, Declaration, Program, Shape, Statement, Variable};
use super::outline::type_name;
use crate::front::symbols::{Class, Symbol, Table};
use crate::{Source, Span};

pub fn table(program: &Program, source: &Source) -> Table {
    let mut table = Table::default();
    let global = table.open("global", None, Span::default(), None);
    for declaration in &program.declarations {
        match declaration {
            Declaration::Variable(it) => table.add(global, variable(it, Class::Global)),
            Declaration::Function(function) => {
                let parameters = Vec::from_iter(function.parameters.iter().map(type_of)).join(", ");
                let parameters = if parameters.is_empty() { "void" } else { &parameters };
                let type_ = format!("{}({parameters})", type_name(function.is_void));
                let symbol = Symbol::new(function.name.text, function.name.span, Class::Procedure);
                let scope = table.add_with_scope(global, symbol.of_type(&type_, None), "procedure");
                for it in &function.parameters {
                    let class =
                        if it.shape == Shape::Reference { Class::Reference } else { Class::Parameter };
                    let size = Some(4 * it.words(source.switches().check_bounds) as u32);
                    table.add(scope, Symbol { size, ..variable(it, class) });
                }
                block(&mut table, scope, &function.body);
            }
        }
    }
    table
}

fn variable(variable: &Variable, class: Class) -> Symbol {
    Symbol::new(variable.name.text, variable.name.span, class)
        .of_type(&type_of(variable), variable.bytes() as u32)
}

fn type_of(variable: &Variable) -> String {
    match variable.shape {
        Shape::Integer => "int".into(),
        Shape::Array(length) => format!("int[{length}]"),
        Shape::Reference => "int[]".into(),
    }
}

fn block(table: &mut Table, scope: usize, block: &Block) {
    block.variables.iter().for_each(|it| table.add(scope, variable(it, Class::Local)));
    block.statements.iter().for_each(|it| statement(table, scope, it));
}

/// Adds the blocks in it that declare something.
fn statement(table: &mut Table, scope: usize, node: &Statement) {
    match node {
        Statement::Block(inner) if inner.variables.is_empty() => block(table, scope, inner),
        Statement::Block(inner) => {
            let scope = table.open("block", None, inner.start, Some(scope));
            block(table, scope, inner);
        }
        Statement::If(branches, otherwise) => {
            let bodies = branches.iter().map(|(_, body)| body).chain(otherwise.as_deref());
            bodies.for_each(|body| statement(table, scope, body));
        }
        Statement::While(_, body) => statement(table, scope, body),
        Statement::Empty | Statement::Expression(_) | Statement::Return(..) => {}
    }
}
