//! The syntax tree as a reader sees it.

use super::ast::{
    Block, Declaration, Expression, ExpressionKind, Place, Program, Shape, Statement, Variable,
};
use crate::Source;
use crate::front::Tree;
use crate::front::parser::outline_chain;

pub fn program(program: &Program, source: &Source) -> Tree {
    let declarations = program.declarations.iter().map(|declaration| match declaration {
        Declaration::Variable(global) => variable("variable", global),
        Declaration::Function(function) => Tree::node(
            format!("function {} {}", type_name(function.is_void), function.name.text),
            function.parameters.iter().map(|parameter| variable("parameter", parameter)),
        )
        .with([block(&function.body, source)]),
    });
    Tree::node("program", declarations)
}

pub fn type_name(is_void: bool) -> &'static str {
    if is_void { "void" } else { "int" }
}

fn variable(role: &str, variable: &Variable) -> Tree {
    let brackets = match variable.shape {
        Shape::Integer => String::new(),
        Shape::Array(length) => format!("[{length}]"),
        Shape::Reference => "[]".into(),
    };
    Tree::leaf(format!("{role} {} {}{brackets}", type_name(variable.is_void), variable.name.text))
}

fn block(block: &Block, source: &Source) -> Tree {
    Tree::node("block", block.variables.iter().map(|local| variable("variable", local)))
        .with(block.statements.iter().map(|inner| statement(inner, source)))
}

fn statement(node: &Statement, source: &Source) -> Tree {
    let guarded = |keyword, condition, body| {
        Tree::node(keyword, [expression(condition, source), statement(body, source)])
    };
    match node {
        Statement::Empty => Tree::leaf("empty"),
        Statement::Expression(inner) => expression(inner, source),
        Statement::Block(inner) => block(inner, source),
        Statement::If(branches, otherwise) => {
            let last = otherwise.as_ref().map(|last| statement(last, source));
            let nested = branches.iter().rev().fold(last, |rest, (condition, body)| {
                Some(guarded("if", condition, body).with(rest.map(|rest| Tree::node("else", [rest]))))
            });
            nested.expect("an `if` has a branch")
        }
        Statement::While(condition, body) => guarded("while", condition, body),
        Statement::Return(_, result) => Tree::node("return", result.iter().map(|it| expression(it, source))),
    }
}

fn expression(node: &Expression, source: &Source) -> Tree {
    match &node.kind {
        ExpressionKind::Error => Tree::leaf("error"),
        ExpressionKind::Number(number) => Tree::leaf(number.to_string()),
        ExpressionKind::Place(inner) => place(inner, source),
        ExpressionKind::Call(name, arguments) => {
            Tree::node(format!("call {}", name.text), arguments.iter().map(|it| expression(it, source)))
        }
        ExpressionKind::Parenthesized(inner) => expression(inner, source),
        ExpressionKind::Negated(inner) => Tree::node("-", [expression(inner, source)]),
        ExpressionKind::Chain(first, operations) => outline_chain(&**first, operations, source, expression),
        ExpressionKind::Assign(target, value) => {
            Tree::node("=", [place(target, source), expression(value, source)])
        }
    }
}

fn place(Place { name, index }: &Place, source: &Source) -> Tree {
    match index {
        Some(index) => Tree::node("[]", [Tree::leaf(name.text), expression(index, source)]),
        None => Tree::leaf(name.text),
    }
}
