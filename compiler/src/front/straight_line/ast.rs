//! The syntax tree.

use super::lexer::Kind;
use crate::front::Tree;
use crate::front::parser::{Operation, outline_chain};
use crate::front::tokens::Name;
use crate::{Source, Span};

pub enum Statement<'a> {
    Assign(Name<'a>, Expression<'a>),
    /// With the place of its keyword.
    Print(Span, Vec<Expression<'a>>),
}

pub enum Expression<'a> {
    Variable(Name<'a>),
    Number(i32),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expression<'a>>, Vec<Operation<Kind, Expression<'a>>>),
    /// `(statements, result)`
    Sequence(Vec<Statement<'a>>, Box<Expression<'a>>),
}

impl Statement<'_> {
    pub fn outline(&self, source: &Source) -> Tree {
        match self {
            Statement::Assign(name, value) => {
                Tree::node(":=", [Tree::leaf(name.text), value.outline(source)])
            }
            Statement::Print(_, values) => Tree::node("print", values.iter().map(|it| it.outline(source))),
        }
    }
}

impl Expression<'_> {
    fn outline(&self, source: &Source) -> Tree {
        match self {
            Expression::Variable(name) => Tree::leaf(name.text),
            Expression::Number(number) => Tree::leaf(number.to_string()),
            Expression::Chain(first, operations) => {
                outline_chain(&**first, operations, source, Self::outline)
            }
            Expression::Sequence(statements, result) => {
                Tree::node("sequence", statements.iter().map(|it| it.outline(source)))
                    .with([result.outline(source)])
            }
        }
    }
}
