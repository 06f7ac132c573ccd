//! Table 6: the quadruples, which stand between the syntax and the IR.

use std::ops::Range;

use super::lexer::Kind;
use super::tables::{Entry, Tables};
use crate::Span;

/// All that the syntax analysis makes of a program.
pub struct Translation<'a> {
    pub tables: Tables<'a>,
    pub quadruples: Vec<Quadruple>,
    /// The main program, then the subroutines.
    pub units: Vec<Unit>,
    pub formulas: Vec<Formula>,
}

/// An assignment, or the condition of an `IF`.
pub struct Formula {
    pub span: Span,
    pub first_quadruple: usize,
}

pub struct Unit {
    /// Rows of table 5.
    pub name: usize,
    pub parameters: Vec<usize>,
    pub quadruples: Range<usize>,
    /// Of the name in its heading.
    pub span: Span,
}

pub struct Quadruple {
    pub step: Step,
    /// What a trap names.
    pub span: Span,
}

/// A temporary is set once, and used only by the same statement. An operand is converted where its type
/// differs from that of the other, or of the result.
pub enum Step {
    /// Of this row of table 5.
    Declare(usize),
    Copy {
        from: Entry,
        to: Entry,
    },
    /// A minus sign has no left operand.
    Operate {
        operator: Kind,
        left: Option<Entry>,
        right: Entry,
        result: Entry,
    },
    Load(Element, Entry),
    Store(Entry, Element),
    /// A condition, and where to go on if it holds and if not.
    If(Entry, usize, usize),
    GoTo(usize),
    /// The subroutine's row, and where table 7 lists the arguments.
    Call(usize, usize),
    Input(Entry),
    Output(Entry),
    /// `ENP` or `ENS`.
    End(Kind),
}

pub struct Element {
    pub array: usize,
    /// Its place in the whole array, counted from 1 and column by column.
    pub index: Entry,
    /// What the index is computed from. The book checks no bounds, so its quadruples do not show these.
    pub subscripts: Vec<(Entry, Span)>,
}

impl Step {
    /// The operator, the two operands and the result.
    pub fn fields(&self) -> [Option<Entry>; 4] {
        let (identifier, quadruple) = (|row| Some(Entry::Identifier(row)), |row| Some(Entry::Quadruple(row)));
        let (operator, first, second, result) = match *self {
            Step::Declare(row) => return [identifier(row), None, None, None],
            Step::Copy { from, to } => (Kind::Becomes, Some(from), None, Some(to)),
            Step::Operate { operator, left, right, result } => (operator, left, Some(right), Some(result)),
            Step::Load(Element { array, index, .. }, to) => {
                (Kind::Becomes, identifier(array), Some(index), Some(to))
            }
            Step::Store(from, Element { array, index, .. }) => {
                (Kind::Becomes, Some(from), identifier(array), Some(index))
            }
            Step::If(condition, yes, no) => (Kind::If, Some(condition), quadruple(yes), quadruple(no)),
            Step::GoTo(target) => (Kind::Gto, None, None, quadruple(target)),
            Step::Call(subroutine, arguments) => {
                (Kind::Call, identifier(subroutine), None, Some(Entry::Information(arguments)))
            }
            Step::Input(to) => (Kind::Input, None, None, Some(to)),
            Step::Output(from) => (Kind::Output, Some(from), None, None),
            Step::End(keyword) => (keyword, None, None, None),
        };
        [Entry::of(operator), first, second, result]
    }

    /// What it says, in the words of the source.
    pub fn reading(&self, tables: &Tables) -> String {
        let (text, name) = (|entry| tables.text(entry), |row: usize| tables.identifiers[row].name);
        let element = |element: &Element| format!("{}({})", name(element.array), text(element.index));
        match *self {
            Step::Declare(row) => name(row).into(),
            Step::Copy { from, to } => format!("{}={}", text(to), text(from)),
            Step::Operate { operator, left, right, result } => {
                let gap = if matches!(Entry::of(operator), Some(Entry::ReservedWord(_))) { " " } else { "" };
                let (left, operator) = (left.map(text).unwrap_or_default(), operator.spelling());
                format!("{}={left}{gap}{operator}{gap}{}", text(result), text(right))
            }
            Step::Load(ref from, to) => format!("{}={}", text(to), element(from)),
            Step::Store(from, ref to) => format!("{}={}", element(to), text(from)),
            Step::If(condition, yes, no) => {
                format!("IF {} GO TO {}, ELSE GO TO {}", text(condition), yes + 1, no + 1)
            }
            Step::GoTo(target) => format!("GTO {}", target + 1),
            Step::Call(subroutine, arguments) => {
                format!(
                    "CALL {}({})",
                    name(subroutine),
                    Vec::from_iter(tables.arguments(arguments).map(text)).join(",")
                )
            }
            Step::Input(to) => format!("INPUT {}", text(to)),
            Step::Output(from) => format!("OUTPUT {}", text(from)),
            Step::End(keyword) => keyword.spelling().into(),
        }
    }

    /// The quadruples that it may jump to.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.fields().into_iter().filter_map(|field| match field {
            Some(Entry::Quadruple(target)) => Some(target),
            _ => None,
        })
    }
}
