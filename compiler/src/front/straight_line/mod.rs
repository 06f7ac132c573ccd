//! The front end for the straight-line language. Every program that parses has a meaning, so it has no checker.

mod ast;
mod lexer;
mod lower;
mod parser;

use super::symbols::{Class, Symbol, Table};
use super::{Lexeme, Report, Tree};
use crate::{Diagnostic, Source, Span, ir};

pub fn translate(report: &mut Report) -> Option<ir::Module> {
    let statements = parse(report);
    (!report.has_errors()).then(|| lower::lower(&statements, report))
}

pub fn lexemes(source: &Source) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    let (tokens, _) = Report::run(source, |report| {
        let tokens = lexer::tokenize(report);
        report.limit_density(tolerated_errors);
        tokens
    })?;
    Ok(Lexeme::all(&tokens))
}

pub fn outline(source: &Source) -> Result<Tree, Vec<Diagnostic>> {
    let (statements, _) = Report::run(source, parse)?;
    Ok(Tree::node("program", statements.iter().map(|statement| statement.outline(source))))
}

/// Nothing is declared, so the variables are those that the translation has made room for.
pub fn symbols(module: &ir::Module) -> Table {
    let mut table = Table::default();
    let global = table.open("global", None, Span::default(), None);
    for slot in module.functions.values().flat_map(|body| body.slots.values()) {
        let span = Span { start: slot.offset, end: slot.offset + slot.name.len() as u32 };
        table.add(global, Symbol::new(&slot.name, span, Class::Local).of_type("integer", slot.size));
    }
    table
}

fn parse<'a>(report: &mut Report<'a>) -> Vec<ast::Statement<'a>> {
    let statements = parser::parse(report);
    report.limit_density(tolerated_errors);
    statements
}

/// Waite's threshold: ten errors, and one more for every twenty lines that have ended.
fn tolerated_errors(line: u32) -> usize {
    10 + (line as usize - 1) / 20
}
