//! The syntax tree: what the source says, before any name is looked up.

use super::lexer::Kind;
use crate::Span;
use crate::front::parser::Operation;
use crate::front::tokens::Name;

/// The main program, which comes first, or a subroutine.
pub struct Unit<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Declaration<'a>>,
    /// Whether the parser has had to guess at them, so that no call should be held against them.
    pub garbled_parameters: bool,
    pub declarations: Vec<Declaration<'a>>,
    /// The last is an [`Action::End`].
    pub statements: Vec<Statement<'a>>,
}

/// The codes are those of the book's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean = 2,
    Integer = 4,
    Real = 6,
}

pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub class: Class,
    /// Of an array. One that is a parameter has none.
    pub sizes: Vec<(u32, Span)>,
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// It has no declaration yet, or one that the parser has complained of.
    Unknown,
    Subroutine,
    Label,
    Variable(Type),
    Array(Type),
}

pub struct Statement<'a> {
    pub label: Option<Name<'a>>,
    pub action: Action<'a>,
}

/// A statement without its label. Each span is that of the keyword.
pub enum Action<'a> {
    Empty,
    Assign(Variable<'a>, Expression<'a>),
    Call(Name<'a>, Vec<Expression<'a>>),
    Input(Span, Variable<'a>),
    Output(Span, Variable<'a>),
    GoTo(Name<'a>),
    If(Expression<'a>, Box<Action<'a>>, Option<Box<Action<'a>>>),
    /// `BEG ... END`.
    Compound(Vec<Statement<'a>>),
    /// `ENP` or `ENS`.
    End(Kind, Span),
}

pub struct Variable<'a> {
    pub name: Name<'a>,
    pub subscripts: Vec<Expression<'a>>,
}

pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

pub enum ExpressionKind<'a> {
    /// The parser has reported it.
    Error,
    /// The tables have its value, under this place.
    Number(Span),
    Variable(Variable<'a>),
    Signed(Kind, Box<Expression<'a>>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expression<'a>>, Vec<Operation<Kind, Expression<'a>>>),
}

impl Type {
    pub fn name(self) -> &'static str {
        match self {
            Type::Boolean => "BOOLEAN",
            Type::Integer => "INTEGER",
            Type::Real => "REAL",
        }
    }

    pub fn with_article(self) -> String {
        format!("{} {}", if self == Type::Integer { "an" } else { "a" }, self.name())
    }
}

impl Class {
    pub fn describe(self) -> String {
        match self {
            Class::Unknown => "unknown".into(),
            Class::Subroutine => "a subroutine".into(),
            Class::Label => "a label".into(),
            Class::Variable(type_) => format!("{} variable", type_.with_article()),
            Class::Array(type_) => format!("{} array", type_.with_article()),
        }
    }
}
