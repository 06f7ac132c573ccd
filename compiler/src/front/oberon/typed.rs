//! The typed tree: what a checked module means.
//!
//! Names are resolved, constants are folded, and most operators and predeclared procedures are reduced to
//! arithmetic on words. An `at` is the source offset that a trap names.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ast::Name;
use super::interface::{Export, External, Interface, ModuleId};
use super::predeclared::Io;
use super::types::{TypeId, Types};
use crate::Span;
use crate::ir::{Binary, Condition, Intrinsic};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy)]
pub struct ProcedureId(pub usize);

pub struct Module<'a> {
    pub name: Name<'a>,
    pub standalone: bool,
    pub types: Types<'a>,
    /// Every module that the compilation knows of.
    pub interfaces: Vec<Interface<'a>>,
    /// Those that it imports itself.
    pub imports: Vec<(ModuleId, Span)>,
    /// Where the predeclared procedures for input and output that it calls are.
    pub io: FxHashMap<Io, External>,
    /// Globals, parameters and locals.
    pub variables: Vec<Variable<'a>>,
    pub globals: Vec<VariableId>,
    /// Nested ones too.
    pub procedures: Vec<Procedure<'a>>,
    pub body: Vec<Statement<'a>>,
    /// The offset of the closing `END`.
    pub end: u32,
    pub exports: Vec<Export<'a>>,
    /// The global pointer type declarations, each with the number of exports before it.
    pub pointer_types: Vec<(usize, TypeId)>,
    /// From entry 1 on.
    pub entries: Vec<Entry>,
    pub commands: Vec<ProcedureId>,
    /// The types under which it reaches memory that was declared with another.
    pub puns: Vec<TypeId>,
    /// Whether it has the means to make a pointer of any type point anywhere.
    pub forges_pointers: bool,
    /// As [`Procedure::reads_flags`].
    pub body_reads_flags: bool,
}

impl Module<'_> {
    /// Whether a pointer or a reference may lead to memory of another type than it says.
    pub fn may_pun(&self) -> bool {
        self.forges_pointers || !self.puns.is_empty()
    }
}

#[derive(Clone, Copy)]
pub enum Entry {
    Descriptor(TypeId),
    Variable(VariableId),
    Procedure(ProcedureId),
}

pub struct Variable<'a> {
    pub name: Name<'a>,
    pub type_: TypeId,
    pub role: Role,
    pub is_global: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Exported,
    Private,
    ValueParameter,
    VarParameter,
}

pub struct Procedure<'a> {
    /// Whether it depends on the flags that an earlier statement has left.
    pub reads_flags: bool,
    pub name: Name<'a>,
    pub type_: TypeId,
    pub interrupt: bool,
    /// The parameters, and then the locals.
    pub variables: Vec<VariableId>,
    pub body: Vec<Statement<'a>>,
    pub result: Option<Expression<'a>>,
    /// The offset of the closing `END`.
    pub end: u32,
}

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub at: u32,
}

pub enum StatementKind<'a> {
    /// Of a scalar.
    Assign(Place<'a>, Expression<'a>),
    /// Of a record, an array or a string.
    Copy(Place<'a>, Expression<'a>),
    /// `place := place operator value`, with the place found once.
    Update(Place<'a>, Binary, Expression<'a>),
    Evaluate(Expression<'a>),
    If(Vec<Branch<'a>>, Vec<Statement<'a>>),
    /// The labels are sorted, and each has the index of its arm.
    Case {
        selector: Expression<'a>,
        labels: Vec<(RangeInclusive<i32>, usize)>,
        arms: Vec<Vec<Statement<'a>>>,
    },
    While(Vec<Branch<'a>>),
    Repeat(Vec<Statement<'a>>, Expression<'a>),
    For(Box<For<'a>>),
    Assert(Expression<'a>),
    New(Place<'a>),
    Unpack {
        real: Place<'a>,
        exponent: Place<'a>,
    },
    Put {
        address: Expression<'a>,
        value: Expression<'a>,
    },
    /// From, to, and how many.
    CopyWords(Box<[Expression<'a>; 3]>),
}

pub struct Branch<'a> {
    pub condition: Expression<'a>,
    pub body: Vec<Statement<'a>>,
}

pub struct For<'a> {
    pub variable: Place<'a>,
    pub start: Expression<'a>,
    pub limit: Expression<'a>,
    pub step: i32,
    pub body: Vec<Statement<'a>>,
}

pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub type_: TypeId,
    pub span: Span,
}

pub enum ExpressionKind<'a> {
    Constant(i32),
    String(Rc<[u8]>),
    Procedure(Callee),
    Place(Place<'a>),
    /// Applied from left to right. With no operations it only makes a value of a variable.
    Arithmetic(Box<Expression<'a>>, Vec<Operation<'a>>),
    /// Of integers, reals or texts, as the operands' type says.
    Compare(Condition, Box<[Expression<'a>; 2]>),
    /// An element and a set.
    In(Box<[Expression<'a>; 2]>),
    /// Whether a pointer or record has this record type.
    Is(Box<Expression<'a>>, TypeId),
    Not(Box<Expression<'a>>),
    All(Vec<Expression<'a>>),
    Any(Vec<Expression<'a>>),
    /// The procedure, and its arguments.
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Function(Function, Box<Expression<'a>>),
    Intrinsic(Intrinsic, Vec<Expression<'a>>),
}

/// What is left of the predeclared functions.
#[derive(Clone, Copy)]
pub enum Function {
    Absolute,
    Float,
    Floor,
    /// Of an open array.
    Length,
    Address,
    /// What lies at an address.
    Get,
}

pub struct Operation<'a> {
    pub operator: Binary,
    pub at: u32,
    pub operand: Expression<'a>,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Local(ProcedureId),
    Imported(External),
    Io(Io),
}

/// A variable or a part of one.
pub struct Place<'a> {
    pub root: Root,
    pub steps: Vec<Step<'a>>,
    pub type_: TypeId,
}

#[derive(Clone, Copy)]
pub enum Root {
    Own(VariableId),
    Imported(External),
}

pub enum Step<'a> {
    Field {
        name: &'a str,
        offset: u32,
    },
    Index {
        array: TypeId,
        index: Expression<'a>,
    },
    Dereference {
        at: u32,
    },
    /// Traps unless the pointer or record so far has the type `record`.
    Guard {
        record: TypeId,
        of_pointer: bool,
        /// Whether a CASE on types implies it, and the source does not spell it.
        is_implied: bool,
        at: u32,
    },
    /// `SYSTEM.VAL`: the same memory under another type.
    Reinterpret,
}

impl Expression<'_> {
    pub fn as_constant(&self) -> Option<i32> {
        if let ExpressionKind::Constant(value) = self.kind { Some(value) } else { None }
    }
}
