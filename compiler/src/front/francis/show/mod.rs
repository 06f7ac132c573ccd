//! Tokens, tables and quadruples, printed as the book has them.

mod polish;

use std::fmt::Write;

pub use self::polish::polish;
use super::ast::Class;
use super::lexer::Kind;
use super::quadruple::{Step, Translation};
use super::tables::{COMPOUND_WORDS, DELIMITERS, Entry, RESERVED_WORDS, Tables};
use crate::Source;
use crate::front::tokens::Token;

/// Each instruction on a line, and under each of its tokens the pair.
pub fn tokens(source: &Source, tokens: &[Token<Kind>], tables: &Tables) -> String {
    let mut listing = String::new();
    for instruction in tokens[..tokens.len() - 1].split_inclusive(|token| token.kind == Kind::Semicolon) {
        let (texts, pairs) = (instruction.iter())
            .map(|&Token { kind, span }| match Entry::of(kind) {
                Some(entry) => (kind.spelling().into(), tables.pair_text(entry)),
                None => (source.text()[span.range()].into(), tables.pair_text(tables.entry_at(span))),
            })
            .unzip();
        listing += &columns(&[texts, pairs], " ");
    }
    listing
}

pub fn tables(translation: &Translation) -> String {
    let tables = &translation.tables;
    let number =
        |entry: Option<Entry>| entry.map_or(String::new(), |entry| tables.pair(entry)[1].to_string());
    let mut rows = Vec::from_iter(0..tables.identifiers.len());
    rows.sort_by_key(|&row| tables.pair(Entry::Identifier(row)));
    let identifiers = rows.into_iter().map(|row| {
        let identifier = &tables.identifiers[row];
        let code = match identifier.class {
            Class::Array(_) => "1".into(),
            Class::Label => "5".into(),
            Class::Variable(type_) => (type_ as u8).to_string(),
            Class::Subroutine | Class::Unknown => String::new(),
        };
        let [row, subroutine] =
            [Some(row), identifier.subroutine].map(|it| number(it.map(Entry::Identifier)));
        let pointer = identifier.pointer.map_or(String::new(), |index| (index + 1).to_string());
        vec![format!("{row:>3}"), identifier.name.into(), subroutine, code, pointer]
    });
    let heading = ["", "Identifier", "Subroutine", "Type", "Pointer"].map(String::from).to_vec();
    let identifiers: Vec<_> = [heading].into_iter().chain(identifiers).collect();
    let compound_words = tables.has_compounds.then_some(COMPOUND_WORDS).into_iter().flatten();
    let sections = [
        ("Delimiter", list(DELIMITERS.map(|kind| kind.map_or("", Kind::spelling)))),
        ("Reserved Word", list(RESERVED_WORDS.into_iter().chain(compound_words).map(Kind::spelling))),
        ("Integer", list(&tables.integers)),
        ("Real Number", list(tables.reals.iter().map(|(_, text)| text))),
        ("Identifier", columns(&identifiers, "  ")),
        ("Quadruple", quadruples(translation)),
        ("Information", list(information(translation))),
    ];
    let titled = |((title, rows), number)| format!("Table {number} ({title} Table)\n{rows}");
    sections.into_iter().zip(1..).map(titled).collect::<Vec<_>>().join("\n")
}

/// Table 7, with the arguments of calls in their hashed rows.
fn information(Translation { tables, quadruples, .. }: &Translation) -> Vec<usize> {
    let mut numbers = tables.information.clone();
    for quadruple in quadruples {
        if let Step::Call(_, start) = quadruple.step {
            let pairs = tables.arguments(start).flat_map(|argument| tables.pair(argument));
            numbers[start + 1..].iter_mut().zip(pairs).for_each(|(number, shown)| *number = shown);
        }
    }
    numbers
}

pub fn quadruples(Translation { tables, quadruples, .. }: &Translation) -> String {
    let rows = quadruples.iter().map(|quadruple| {
        let fields =
            quadruple.step.fields().map(|field| field.map_or(" ".into(), |entry| tables.pair_text(entry)));
        vec![format!("({})", fields.join(",")), quadruple.step.reading(tables)]
    });
    columns(&Vec::from_iter(numbered(rows)), "  ")
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    columns(&Vec::from_iter(numbered(items.into_iter().map(|item| vec![item.to_string()]))), "  ")
}

fn numbered(rows: impl Iterator<Item = Vec<String>>) -> impl Iterator<Item = Vec<String>> {
    rows.zip(1..).map(|(row, number)| [format!("{number:3}")].into_iter().chain(row).collect())
}

/// Lines up rows that have equally many cells. One huge cell does not widen its column.
pub fn columns(rows: &[Vec<String>], gap: &str) -> String {
    const WIDEST: usize = 48;
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).filter(|&it| it <= WIDEST).max();
    let widths: Vec<_> =
        (0..rows.first().map_or(0, Vec::len)).map(|column| width(column).unwrap_or(0)).collect();
    let mut text = String::new();
    for row in rows {
        row.iter().zip(&widths).for_each(|(cell, &width)| _ = write!(text, "{cell:width$}{gap}"));
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
