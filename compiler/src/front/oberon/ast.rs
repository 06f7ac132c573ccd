//! The syntax tree: what the source says, before any name is looked up.
//!
//! Operators and selectors form lists, not nested nodes, so that the tree is only as deep as the source nests.

use std::rc::Rc;

use super::token::Kind;
use crate::Span;
pub use crate::front::tokens::Name;

/// A name being declared.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub name: Name<'a>,
    pub exported: bool,
}

#[derive(Clone, Copy)]
pub struct QualifiedName<'a> {
    pub module: Option<Name<'a>>,
    pub name: Name<'a>,
}

impl QualifiedName<'_> {
    pub fn span(&self) -> Span {
        self.module.unwrap_or(self.name).span.to(self.name.span)
    }
}

pub struct Module<'a> {
    pub heading: Heading<'a>,
    pub block: Block<'a>,
    pub has_export_marks: bool,
}

pub struct Heading<'a> {
    pub name: Name<'a>,
    /// `MODULE*`, which runs without a loader.
    pub standalone: bool,
    pub imports: Vec<Import<'a>>,
}

impl Heading<'_> {
    /// Whether Oberon-0's procedures for input and output are predeclared.
    pub fn sees_io(&self) -> bool {
        self.imports.is_empty() && !self.standalone
    }
}

pub struct Import<'a> {
    /// The same as `module` if the source gives no other.
    pub alias: Name<'a>,
    pub module: Name<'a>,
}

/// What a module or a procedure holds.
pub struct Block<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<Statement<'a>>,
    pub result: Option<Expression<'a>>,
    /// Whether the parser has refused a `RETURN` among the statements.
    pub has_stray_return: bool,
    /// The closing `END`.
    pub end: Span,
}

pub enum Declaration<'a> {
    Constant(Definition<'a>, Expression<'a>),
    Type(Definition<'a>, Type<'a>),
    Variables(Group<'a>),
    Procedure(Procedure<'a>),
}

/// Variables, fields or parameters that share a type.
pub struct Group<'a> {
    pub names: Vec<Definition<'a>>,
    pub of: Type<'a>,
}

pub struct Procedure<'a> {
    pub definition: Definition<'a>,
    /// `PROCEDURE*`, which handles interrupts.
    pub interrupt: bool,
    pub signature: Signature<'a>,
    pub block: Block<'a>,
}

#[derive(Default)]
pub struct Signature<'a> {
    pub sections: Vec<ParameterSection<'a>>,
    pub result: Option<QualifiedName<'a>>,
}

pub struct ParameterSection<'a> {
    pub is_var: bool,
    pub group: Group<'a>,
}

pub struct Type<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

pub enum TypeKind<'a> {
    Named(QualifiedName<'a>),
    Array(Box<Expression<'a>>, Box<Type<'a>>),
    OpenArray(Box<Type<'a>>),
    Record { base: Option<QualifiedName<'a>>, fields: Vec<Group<'a>> },
    Pointer(Box<Type<'a>>),
    Procedure(Signature<'a>),
    Error,
}

pub enum Statement<'a> {
    Assign(Designator<'a>, Expression<'a>),
    Call(Designator<'a>),
    If(Vec<Branch<'a>>, Vec<Statement<'a>>),
    Case(Span, Expression<'a>, Vec<CaseArm<'a>>),
    While(Vec<Branch<'a>>),
    Repeat(Vec<Statement<'a>>, Expression<'a>),
    For(Box<For<'a>>),
}

/// A condition and the statements that it guards.
pub struct Branch<'a> {
    pub condition: Expression<'a>,
    pub body: Vec<Statement<'a>>,
}

pub struct CaseArm<'a> {
    pub labels: Vec<Range<'a>>,
    pub body: Vec<Statement<'a>>,
}

/// A case label or an element of a set: one value, or `first .. last`.
pub struct Range<'a> {
    pub first: Expression<'a>,
    pub last: Option<Expression<'a>>,
}

pub struct For<'a> {
    pub variable: Name<'a>,
    pub start: Expression<'a>,
    pub limit: Expression<'a>,
    pub step: Option<Expression<'a>>,
    pub body: Vec<Statement<'a>>,
}

pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

pub enum ExpressionKind<'a> {
    Integer(i32),
    /// The bits, and the literal.
    Real(u32, &'a str),
    /// Also a quoted string of one character.
    Character(u8),
    /// With the closing 0X, if it has one.
    String(Rc<[u8]>),
    Boolean(bool),
    Nil,
    Set(Vec<Range<'a>>),
    Designator(Designator<'a>),
    Unary(Kind, Box<Expression<'a>>),
    /// Operators of one precedence, applied from left to right.
    Chain(Box<Expression<'a>>, Vec<Operation<'a>>),
    Is(Box<Expression<'a>>, Box<QualifiedName<'a>>),
    Error,
}

/// An operator and its right operand.
pub type Operation<'a> = crate::front::parser::Operation<Kind, Expression<'a>>;

/// A name with selectors. Only its declaration tells a module from a record, and a call from a type guard.
pub struct Designator<'a> {
    pub name: Name<'a>,
    pub selectors: Vec<Selector<'a>>,
}

impl Designator<'_> {
    pub fn span(&self) -> Span {
        self.name.span.to(self.selectors.last().map_or(self.name.span, |last| last.span))
    }
}

pub struct Selector<'a> {
    pub kind: SelectorKind<'a>,
    pub span: Span,
}

pub enum SelectorKind<'a> {
    Field(Name<'a>),
    Index(Expression<'a>),
    Dereference,
    Arguments(Vec<Expression<'a>>),
}
