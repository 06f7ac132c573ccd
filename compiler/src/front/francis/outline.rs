//! The syntax tree as a reader sees it.

use super::ast::{Action, Class, Declaration, Expression, ExpressionKind, Statement, Unit, Variable};
use crate::Source;
use crate::front::Tree;
use crate::front::parser::outline_chain;

pub fn units(units: &[Unit], source: &Source) -> Tree {
    let units = units.iter().enumerate().map(|(index, unit)| {
        let heading = format!("{} {}", if index == 0 { "PROGRAM" } else { "SUBROUTINE" }, unit.name.text);
        Tree::node(heading, unit.parameters.iter().map(|it| declaration(it, true)))
            .with(unit.declarations.iter().map(|it| declaration(it, false)))
            .with(unit.statements.iter().map(|it| statement(it, source)))
    });
    Tree::node("source", units)
}

fn declaration(Declaration { name, class, sizes }: &Declaration, is_parameter: bool) -> Tree {
    let keyword = |keyword| if is_parameter { "parameter" } else { keyword };
    let sizes: Vec<_> = sizes.iter().map(|(size, _)| size.to_string()).collect();
    Tree::leaf(match class {
        Class::Variable(type_) => format!("{} {}: {}", keyword("VARIABLE"), type_.name(), name.text),
        Class::Array(type_) => {
            format!("{} {}: {}({})", keyword("DIMENSION"), type_.name(), name.text, sizes.join(","))
        }
        _ => format!("LABEL {}", name.text),
    })
}

fn statement(statement: &Statement, source: &Source) -> Tree {
    let tree = action(&statement.action, source);
    match statement.label {
        Some(label) => Tree::node(format!("label {}", label.text), [tree]),
        None => tree,
    }
}

fn action(node: &Action, source: &Source) -> Tree {
    match node {
        Action::Empty => Tree::leaf("empty"),
        Action::Assign(target, value) => {
            Tree::node("=", [variable(target, source), expression(value, source)])
        }
        Action::Call(name, arguments) => {
            Tree::node(format!("CALL {}", name.text), arguments.iter().map(|it| expression(it, source)))
        }
        Action::Input(_, target) => Tree::node("INPUT", [variable(target, source)]),
        Action::Output(_, value) => Tree::node("OUTPUT", [variable(value, source)]),
        Action::GoTo(label) => Tree::leaf(format!("GTO {}", label.text)),
        Action::If(condition, yes, no) => {
            Tree::node("IF", [expression(condition, source), Tree::node("THEN", [action(yes, source)])])
                .with(no.iter().map(|no| Tree::node("ELSE", [action(no, source)])))
        }
        Action::Compound(statements) => Tree::node("BEG", statements.iter().map(|it| statement(it, source))),
        Action::End(keyword, _) => Tree::leaf(keyword.spelling()),
    }
}

fn variable(Variable { name, subscripts }: &Variable, source: &Source) -> Tree {
    let label = format!("{}{}", name.text, if subscripts.is_empty() { "" } else { "()" });
    Tree::node(label, subscripts.iter().map(|it| expression(it, source)))
}

fn expression(node: &Expression, source: &Source) -> Tree {
    match &node.kind {
        ExpressionKind::Error => Tree::leaf("error"),
        ExpressionKind::Number(span) => Tree::leaf(&source.text()[span.range()]),
        ExpressionKind::Variable(inner) => variable(inner, source),
        ExpressionKind::Signed(sign, operand) => Tree::node(sign.spelling(), [expression(operand, source)]),
        ExpressionKind::Chain(first, operations) => outline_chain(&**first, operations, source, expression),
    }
}
