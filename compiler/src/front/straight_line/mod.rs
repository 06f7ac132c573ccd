//! The front end for the straight-line language. Every program that parses has a meaning, so it has no checker.

mod ast;
mod lexer;
mod lower;
mod parser;

use super::{Report, Tree};
use crate::{Diagnostic, Source, ir};

pub fn translate(report: &mut Report) -> Option<ir::Module> {
    let statements = parse(report);
    (!report.has_errors()).then(|| lower::lower(&statements, report))
}

pub fn tokens(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let (tokens, _) = Report::run(source, |report| {
        let tokens = lexer::tokenize(report);
        report.limit_density(tolerated_errors);
        tokens
    })?;
    Ok(super::tokens::list(source, &tokens))
}

pub fn outline(source: &Source) -> Result<Tree, Vec<Diagnostic>> {
    let (statements, _) = Report::run(source, parse)?;
    Ok(Tree::node("program", statements.iter().map(|statement| statement.outline(source))))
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
