//! The front end for C-Minus.
//!
//! ```text
//! text -lexer-> tokens -parser-> ast -check-> the meaning of each name -lower-> IR
//! ```

mod ast;
mod check;
mod lexer;
mod lower;
mod outline;
mod parser;
mod symbols;

use super::symbols::Table;
use super::{Lexeme, Report, Tree};
use crate::{Diagnostic, Source, ir};

pub fn translate(report: &mut Report) -> Option<ir::Module> {
    let program = parser::parse(report);
    let meanings = check::check(&program, report);
    (!report.has_errors()).then(|| lower::lower(&program, &meanings, report))
}

pub fn lexemes(source: &Source) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    Report::run(source, lexer::tokenize).map(|(tokens, _)| Lexeme::all(&tokens))
}

pub fn outline(source: &Source) -> Result<Tree, Vec<Diagnostic>> {
    Report::run(source, parser::parse).map(|(program, _)| outline::program(&program, source))
}

pub fn symbols(source: &Source) -> Result<Table, Vec<Diagnostic>> {
    Report::run(source, parser::parse).map(|(program, _)| symbols::table(&program, source))
}
