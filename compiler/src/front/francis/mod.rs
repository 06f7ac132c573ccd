//! The front end for FRANCIS. It keeps the tables and quadruples of the book that defines the language.
//!
//! ```text
//! text -lexer-> tokens -parser-> ast -analyze-> quadruples -lower-> IR
//!                 |                      |           |
//!                 +-----> tables <-------+           +-> the book's one-address assembly
//! ```

mod analyze;
mod ast;
mod lexer;
mod lower;
mod operations;
mod outline;
mod parser;
mod quadruple;
mod show;
mod tables;

use self::quadruple::Translation;
use self::tables::Tables;
use super::{Report, Tree};
use crate::limits::PROCEDURE_SIZE;
use crate::{Diagnostic, Source, Span, ir};

/// A form that only FRANCIS has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// Tables 1 to 7.
    Tables,
    /// Table 6 alone.
    Quadruples,
    /// Assembly for a machine with one register.
    Accumulator,
}

pub fn translate(report: &mut Report) -> Option<ir::Module> {
    let translation = quadruples(report);
    (!report.has_errors()).then(|| lower::lower(&translation, report))
}

pub fn tokens(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let (tokens, _) = Report::run(source, lexer::tokenize)?;
    Ok(show::tokens(source, &tokens, &Tables::new(source, &tokens)))
}

pub fn outline(source: &Source) -> Result<Tree, Vec<Diagnostic>> {
    let (units, _) = Report::run(source, |report| parser::parse(&mut lexer::tokenize(report), report))?;
    Ok(outline::units(&units, source))
}

pub fn show(source: &Source, view: View) -> Result<String, Vec<Diagnostic>> {
    let (translation, _) = Report::run(source, quadruples)?;
    if translation.quadruples.len() > PROCEDURE_SIZE {
        let message =
            format!("the program has more quadruples than the limit of {PROCEDURE_SIZE} that are shown");
        return Err(vec![Diagnostic::error(Span::default(), message)]);
    }
    Ok(match view {
        View::Tables => show::tables(&translation),
        View::Quadruples => show::quadruples(&translation),
        View::Accumulator => show::accumulator(&translation),
    })
}

fn quadruples<'a>(report: &mut Report<'a>) -> Translation<'a> {
    let mut tokens = lexer::tokenize(report);
    let units = parser::parse(&mut tokens, report);
    analyze::analyze(&units, Tables::new(report.source(), &tokens), report)
}
