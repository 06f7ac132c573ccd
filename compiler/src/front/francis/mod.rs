//! The front end for FRANCIS. It keeps the tables and quadruples of the book that defines the language.
//!
//! ```text
//! text -lexer-> tokens -parser-> ast -analyze-> quadruples -lower-> IR
//!                 |                      |           |
//!                 +-----> tables <-------+           +-> the back end of the book's machine
//! ```

mod analyze;
mod ast;
mod compound;
mod lexer;
mod lower;
mod operations;
mod outline;
mod parser;
mod quadruple;
mod show;
mod symbols;
mod tables;

pub use self::ast::{Class, Type};
pub use self::lexer::Kind;
pub use self::quadruple::{Element, Quadruple, Step, Translation, Unit};
pub use self::show::columns;
pub use self::symbols::{lexemes, symbols};
pub use self::tables::{Entry, Tables};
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
    /// The steps from each assignment and condition to its quadruples.
    Polish,
}

pub fn translate(report: &mut Report) -> Option<ir::Module> {
    let translation = quadruples(report);
    (!report.has_errors()).then(|| lower::lower(&translation, report))
}

pub fn tokens(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let ((tables, tokens), _) = Report::run(source, |report| {
        let tokens = lexer::tokenize(report);
        (Tables::placed(&tokens, report), tokens)
    })?;
    Ok(show::tokens(source, &tokens, &tables))
}

pub fn outline(source: &Source) -> Result<Tree, Vec<Diagnostic>> {
    let (units, _) = Report::run(source, |report| parser::parse(&mut lexer::tokenize(report), report))?;
    Ok(outline::units(&units, source))
}

pub fn show(source: &Source, view: View) -> Result<String, Vec<Diagnostic>> {
    let translation = translation(source)?;
    match view {
        View::Tables => Ok(show::tables(&translation)),
        View::Quadruples => Ok(show::quadruples(&translation)),
        View::Polish => {
            let (tokens, _) = Report::run(source, lexer::tokenize)?;
            show::polish(source, &tokens, &translation).map_err(|error| vec![error])
        }
    }
}

/// The tables and quadruples of a right program.
pub fn translation(source: &Source) -> Result<Translation<'_>, Vec<Diagnostic>> {
    let (translation, _) = Report::run(source, quadruples)?;
    if translation.quadruples.len() > PROCEDURE_SIZE {
        let message =
            format!("the program has more quadruples than the limit of {PROCEDURE_SIZE} that are shown");
        return Err(vec![Diagnostic::error(Span::default(), message)]);
    }
    Ok(translation)
}

fn quadruples<'a>(report: &mut Report<'a>) -> Translation<'a> {
    let mut tokens = lexer::tokenize(report);
    let units = parser::parse(&mut tokens, report);
    analyze::analyze(&units, Tables::placed(&tokens, report), report)
}
