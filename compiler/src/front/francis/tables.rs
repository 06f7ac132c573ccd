//! The book's tables, in which every token, operand and array has a number. Indices count from 0 here, and
//! from 1 where they are printed.

use rustc_hash::FxHashMap;

use super::ast::{Class, Type};
use super::lexer::Kind::{self, *};
use crate::front::tokens::Token;
use crate::front::{Report, reals};
use crate::{Diagnostic, Source, Span};

/// Table 1. The book's tenth delimiter is illegible, and no rule has a use for it.
#[rustfmt::skip]
pub const DELIMITERS: [Option<Kind>; 12] = [
    Some(Semicolon), Some(LeftParen), Some(RightParen), Some(Becomes), Some(Plus), Some(Minus), Some(Star),
    Some(Slash), Some(Power), None, Some(Comma), Some(Colon),
];

/// Table 2.
#[rustfmt::skip]
pub const RESERVED_WORDS: [Kind; 25] = [
    And, Boolean, Call, Dimension, Else, Enp, Ens, Eq, Ge, Gt, Gto, If, Input, Integer, Label, Le, Lt, Ne, Or,
    Output, Program, Real, Subroutine, Then, Variable,
];

/// What `--relaxed` adds to table 2.
pub const COMPOUND_WORDS: [Kind; 2] = [Beg, End];

/// The size of table 5 under `--hash`.
const HASHED_ROWS: usize = 100;

/// A place in one of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    Temporary(usize),
    Delimiter(usize),
    ReservedWord(usize),
    Integer(usize),
    Real(usize),
    Identifier(usize),
    Quadruple(usize),
    Information(usize),
}

impl Entry {
    /// Of a delimiter or a reserved word.
    pub fn of(kind: Kind) -> Option<Entry> {
        let delimiter = DELIMITERS.iter().position(|&it| it == Some(kind)).map(Entry::Delimiter);
        delimiter.or_else(|| {
            RESERVED_WORDS.iter().chain(&COMPOUND_WORDS).position(|&it| it == kind).map(Entry::ReservedWord)
        })
    }

    /// The number of its table, and its own there if no name is hashed. [`Tables::pair`] is what a reader sees.
    pub fn pair(self) -> [usize; 2] {
        let (table, index) = match self {
            Entry::Temporary(index) => (0, index),
            Entry::Delimiter(index) => (1, index),
            Entry::ReservedWord(index) => (2, index),
            Entry::Integer(index) => (3, index),
            Entry::Real(index) => (4, index),
            Entry::Identifier(index) => (5, index),
            Entry::Quadruple(index) => (6, index),
            Entry::Information(index) => (7, index),
        };
        [table, index + 1]
    }
}

/// A row of table 5.
pub struct Identifier<'a> {
    pub name: &'a str,
    /// The row of the unit that it belongs to. The name of a unit has none.
    pub subroutine: Option<usize>,
    pub class: Class,
    pub is_parameter: bool,
    /// The first quadruple of a unit or a labelled statement, or where table 7 describes an array.
    pub pointer: Option<usize>,
}

#[derive(Default)]
pub struct Tables<'a> {
    /// Table 0.
    pub temporaries: Vec<Type>,
    /// Table 3.
    pub integers: Vec<i32>,
    /// Table 4: the bits, and how they were first written.
    pub reals: Vec<(u32, &'a str)>,
    /// Table 5.
    pub identifiers: Vec<Identifier<'a>>,
    /// Table 7. For an array: its type, how many dimensions it has, and their sizes. For a call: how many
    /// arguments it has, and the pair of each.
    pub information: Vec<usize>,
    pub has_compounds: bool,
    /// Under `--hash`, the number that each row of table 5 is shown with.
    hashed: Vec<usize>,
    integer_rows: FxHashMap<i32, usize>,
    /// The entry of each name and number in the source.
    tokens: FxHashMap<Span, Entry>,
}

impl<'a> Tables<'a> {
    /// The tables as the lexical analysis leaves them. Rows are in the order of first appearance.
    pub fn new(source: &'a Source, tokens: &[Token<Kind>]) -> Tables<'a> {
        let mut tables =
            Tables { has_compounds: tokens.iter().any(|it| it.kind == Beg), ..Tables::default() };
        let (mut real_rows, mut identifier_rows) = (FxHashMap::default(), FxHashMap::default());
        let (mut unit, mut before) = (None, EndOfFile);
        for &Token { kind, span } in tokens {
            let text = &source.text()[span.range()];
            let entry = match kind {
                IntegerNumber => Some(tables.integer(text.parse().expect("the lexer has checked it"))),
                RealNumber => {
                    let bits = reals::literal(text).expect("the lexer has checked it");
                    let row = real_rows.entry(bits).or_insert_with(|| push(&mut tables.reals, (bits, text)));
                    Some(Entry::Real(*row))
                }
                Kind::Identifier => {
                    let subroutine = unit.filter(|_| !matches!(before, Program | Subroutine | Call));
                    let row = *identifier_rows.entry((subroutine, text)).or_insert_with(|| {
                        let (class, is_parameter, pointer) = (Class::Unknown, false, None);
                        push(
                            &mut tables.identifiers,
                            Identifier { name: text, subroutine, class, is_parameter, pointer },
                        )
                    });
                    if matches!(before, Program | Subroutine) {
                        unit = Some(row);
                    }
                    Some(Entry::Identifier(row))
                }
                _ => None,
            };
            tables.tokens.extend(entry.map(|entry| (span, entry)));
            before = kind;
        }
        tables
    }

    /// The same, but under `--hash` each name is shown in the row of its hash, or in the next free one.
    pub fn placed(tokens: &[Token<Kind>], report: &mut Report<'a>) -> Tables<'a> {
        let mut tables = Tables::new(report.source(), tokens);
        if !report.source().switches().hash_names {
            return tables;
        }
        for &Identifier { name, .. } in tables.identifiers.iter().take(HASHED_ROWS) {
            let sum: usize = name.bytes().map(usize::from).sum();
            let free = (sum..).map(|row| row % HASHED_ROWS).find(|row| !tables.hashed.contains(row));
            tables.hashed.extend(free);
        }
        let is_homeless = |span: &Span| tables.tokens.get(span) == Some(&Entry::Identifier(HASHED_ROWS));
        if let Some(span) = tokens.iter().map(|token| token.span).find(is_homeless) {
            let name = tables.identifiers[HASHED_ROWS].name;
            let message =
                format!("table 5 is full: `--hash` has {HASHED_ROWS} rows, and none is left for `{name}`");
            report.abandon(Diagnostic::error(span, message).with_note("without `--hash` it has no limit"));
        }
        tables
    }

    /// The number of an entry's table, and of its row there.
    pub fn pair(&self, entry: Entry) -> [usize; 2] {
        match (entry, entry.pair()) {
            (Entry::Identifier(row), [table, _]) if let Some(&hashed) = self.hashed.get(row) => {
                [table, hashed]
            }
            (_, pair) => pair,
        }
    }

    /// Like `(5,2)`.
    pub fn pair_text(&self, entry: Entry) -> String {
        let [table, row] = self.pair(entry);
        format!("({table},{row})")
    }

    /// The entry of the name or number at `span`.
    pub fn entry_at(&self, span: Span) -> Entry {
        self.tokens[&span]
    }

    /// The row of the name at `span`.
    pub fn row_at(&self, span: Span) -> usize {
        self.entry_at(span).pair()[1] - 1
    }

    pub fn integer(&mut self, number: i32) -> Entry {
        Entry::Integer(*self.integer_rows.entry(number).or_insert_with(|| push(&mut self.integers, number)))
    }

    pub fn temporary(&mut self, type_: Type) -> Entry {
        Entry::Temporary(push(&mut self.temporaries, type_))
    }

    /// Appends to table 7, and says where.
    pub fn inform(&mut self, numbers: impl IntoIterator<Item = usize>) -> usize {
        let start = self.information.len();
        self.information.extend(numbers);
        start
    }

    /// The sizes of an array. One that is a parameter has one dimension, of size 0.
    pub fn sizes(&self, array: usize) -> &[usize] {
        let start = self.identifiers[array].pointer.expect("an array is described in table 7");
        &self.information[start + 2..][..self.information[start + 1]]
    }

    /// The arguments of the call that table 7 describes at `start`.
    pub fn arguments(&self, start: usize) -> impl Iterator<Item = Entry> {
        self.information[start + 1..].chunks(2).take(self.information[start]).map(|pair| match pair[0] {
            0 => Entry::Temporary(pair[1] - 1),
            3 => Entry::Integer(pair[1] - 1),
            4 => Entry::Real(pair[1] - 1),
            _ => Entry::Identifier(pair[1] - 1),
        })
    }

    /// Of an operand, or of the elements of an array.
    pub fn type_of(&self, operand: Entry) -> Type {
        match operand {
            Entry::Temporary(row) => self.temporaries[row],
            Entry::Integer(_) => Type::Integer,
            Entry::Real(_) => Type::Real,
            Entry::Identifier(row)
                if let Class::Variable(type_) | Class::Array(type_) = self.identifiers[row].class =>
            {
                type_
            }
            _ => unreachable!("only an operand has a type"),
        }
    }

    /// How many values a variable or an array holds.
    pub fn length(&self, row: usize) -> usize {
        match self.identifiers[row].class {
            Class::Array(_) => self.sizes(row).iter().fold(1, |length, &size| size.saturating_mul(length)),
            _ => 1,
        }
    }

    /// An operand or operator as the source has it, or `T1`.
    pub fn text(&self, operand: Entry) -> String {
        match operand {
            Entry::Temporary(row) => format!("T{}", row + 1),
            Entry::Integer(row) => self.integers[row].to_string(),
            Entry::Real(row) => self.reals[row].1.into(),
            Entry::Identifier(row) => self.identifiers[row].name.into(),
            Entry::Delimiter(row) => DELIMITERS[row].map_or("", Kind::spelling).into(),
            Entry::ReservedWord(row) if let Some(word) = RESERVED_WORDS.get(row) => word.spelling().into(),
            _ => self.pair_text(operand),
        }
    }
}

/// Appends a row, and gives its index.
fn push<Row>(table: &mut Vec<Row>, row: Row) -> usize {
    table.push(row);
    table.len() - 1
}
