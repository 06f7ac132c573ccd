//! The syntax tree: what the source says, before any name is looked up.

use super::lexer::Kind;
use crate::Span;
use crate::front::parser::Operation;
use crate::front::tokens::Name;

pub struct Program<'a> {
    pub declarations: Vec<Declaration<'a>>,
    /// Whether the parser has skipped text between them.
    pub has_gaps: bool,
}

pub enum Declaration<'a> {
    Variable(Variable<'a>),
    Function(Function<'a>),
}

/// A variable or a parameter.
pub struct Variable<'a> {
    pub is_void: bool,
    pub name: Name<'a>,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Integer,
    /// With its length.
    Array(u32),
    /// A parameter that refers to an array of any length.
    Reference,
}

pub struct Function<'a> {
    pub is_void: bool,
    pub name: Name<'a>,
    pub parameters: Vec<Variable<'a>>,
    pub body: Block<'a>,
    /// Whether the parser has had to guess at these two, so that nothing should be concluded from them.
    pub garbled_parameters: bool,
    pub garbled_body: bool,
}

pub struct Block<'a> {
    pub variables: Vec<Variable<'a>>,
    pub statements: Vec<Statement<'a>>,
    /// The braces.
    pub start: Span,
    pub end: Span,
}

pub enum Statement<'a> {
    Empty,
    Expression(Expression<'a>),
    Block(Block<'a>),
    /// Each condition with its statement, and the last `else`. So `else if` does not nest.
    If(Vec<(Expression<'a>, Statement<'a>)>, Option<Box<Statement<'a>>>),
    While(Expression<'a>, Box<Statement<'a>>),
    /// With the place of its keyword.
    Return(Span, Option<Expression<'a>>),
}

pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

pub enum ExpressionKind<'a> {
    /// The parser has reported it.
    Error,
    Number(i32),
    Place(Place<'a>),
    Call(Name<'a>, Vec<Expression<'a>>),
    Parenthesized(Box<Expression<'a>>),
    Negated(Box<Expression<'a>>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expression<'a>>, Vec<Operation<Kind, Expression<'a>>>),
    Assign(Place<'a>, Box<Expression<'a>>),
}

/// A name, perhaps with a subscript.
pub struct Place<'a> {
    pub name: Name<'a>,
    pub index: Option<Box<Expression<'a>>>,
}

impl Declaration<'_> {
    pub fn name(&self) -> Name<'_> {
        match self {
            Declaration::Variable(variable) => variable.name,
            Declaration::Function(function) => function.name,
        }
    }
}

impl Variable<'_> {
    pub fn bytes(&self) -> u64 {
        if let Shape::Array(length) = self.shape { 4 * u64::from(length) } else { 4 }
    }

    /// How many words pass it as a parameter.
    pub fn words(&self, checks_bounds: bool) -> usize {
        1 + usize::from(checks_bounds && self.shape == Shape::Reference)
    }
}

impl Block<'_> {
    /// Whether control may reach its end, as far as its form tells.
    pub fn may_end(&self) -> bool {
        self.statements.iter().all(Statement::may_end)
    }
}

impl Statement<'_> {
    fn may_end(&self) -> bool {
        match self {
            Statement::Return(..)
            | Statement::While(Expression { kind: ExpressionKind::Number(1..), .. }, _) => false,
            Statement::Block(block) => block.may_end(),
            Statement::If(branches, Some(otherwise)) => {
                otherwise.may_end() || branches.iter().any(|(_, statement)| statement.may_end())
            }
            _ => true,
        }
    }
}
