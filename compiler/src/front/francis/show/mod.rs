//! Tokens, tables and quadruples, printed as the book has them.

mod accumulator;

use std::fmt::Write;

pub use self::accumulator::accumulator;
use super::ast::Class;
use super::lexer::Kind;
use super::quadruple::{Element, Step, Translation};
use super::tables::{DELIMITERS, Entry, RESERVED_WORDS, Tables};
use crate::Source;
use crate::front::tokens::Token;

/// Each instruction on a line, and under each of its tokens the pair.
pub fn tokens(source: &Source, tokens: &[Token<Kind>], tables: &Tables) -> String {
    let mut listing = String::new();
    for instruction in tokens[..tokens.len() - 1].split_inclusive(|token| token.kind == Kind::Semicolon) {
        let (texts, pairs) = (instruction.iter())
            .map(|&Token { kind, span }| match Entry::of(kind) {
                Some(entry) => (kind.spelling().into(), entry.to_string()),
                None => (source.text()[span.range()].into(), tables.entry_at(span).to_string()),
            })
            .unzip();
        listing += &columns(&[texts, pairs], " ");
    }
    listing
}

pub fn tables(translation: &Translation) -> String {
    let tables = &translation.tables;
    let number = |index: Option<usize>| index.map_or(String::new(), |index| (index + 1).to_string());
    let identifiers = tables.identifiers.iter().map(|identifier| {
        let code = match identifier.class {
            Class::Array(_) => "1".into(),
            Class::Label => "5".into(),
            Class::Variable(type_) => (type_ as u8).to_string(),
            Class::Subroutine | Class::Unknown => String::new(),
        };
        vec![identifier.name.into(), number(identifier.subroutine), code, number(identifier.pointer)]
    });
    let heading = ["", "Identifier", "Subroutine", "Type", "Pointer"].map(String::from).to_vec();
    let identifiers: Vec<_> = [heading].into_iter().chain(numbered(identifiers)).collect();
    let sections = [
        ("Delimiter", list(DELIMITERS.map(|kind| kind.map_or("", Kind::spelling)))),
        ("Reserved Word", list(RESERVED_WORDS.map(Kind::spelling))),
        ("Integer", list(&tables.integers)),
        ("Real Number", list(tables.reals.iter().map(|(_, text)| text))),
        ("Identifier", columns(&identifiers, "  ")),
        ("Quadruple", quadruples(translation)),
        ("Information", list(&tables.information)),
    ];
    let titled = |((title, rows), number)| format!("Table {number} ({title} Table)\n{rows}");
    sections.into_iter().zip(1..).map(titled).collect::<Vec<_>>().join("\n")
}

pub fn quadruples(Translation { tables, quadruples, .. }: &Translation) -> String {
    let rows = quadruples.iter().map(|quadruple| {
        let fields = quadruple.step.fields().map(|field| field.map_or(" ".into(), |entry| entry.to_string()));
        vec![format!("({})", fields.join(",")), reading(&quadruple.step, tables)]
    });
    columns(&Vec::from_iter(numbered(rows)), "  ")
}

/// What a quadruple says, in the words of the source.
fn reading(step: &Step, tables: &Tables) -> String {
    let (text, name) = (|entry| tables.text(entry), |row: usize| tables.identifiers[row].name);
    let element = |element: &Element| format!("{}({})", name(element.array), text(element.index));
    match *step {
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

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    columns(&Vec::from_iter(numbered(items.into_iter().map(|item| vec![item.to_string()]))), "  ")
}

fn numbered(rows: impl Iterator<Item = Vec<String>>) -> impl Iterator<Item = Vec<String>> {
    rows.zip(1..).map(|(row, number)| [format!("{number:3}")].into_iter().chain(row).collect())
}

/// Lines up rows that have equally many cells. One huge cell does not widen its column.
fn columns(rows: &[Vec<String>], gap: &str) -> String {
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
