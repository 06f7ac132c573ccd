//! The front end for Oberon-07 and its subset Oberon-0.
//!
//! ```text
//! text -lexer-> tokens -parser-> ast -check-> typed -lower-> IR
//!                                       ^       |
//!                         symbol files -+       +-> symbol file
//! ```

mod ast;
mod check;
mod interface;
mod lexer;
mod literal;
mod lower;
mod notation;
mod outline;
mod parser;
mod predeclared;
mod symbol_file;
mod token;
mod typed;
mod types;

use rustc_hash::FxHashSet;

use super::symbols::Table;
use super::{Lexeme, Report, Tree};
use crate::{Diagnostic, Header, Language, ModuleName, Source, Span, SymbolFiles, Unit};
use predeclared::Io;
pub(super) use symbol_file::key;

pub fn header(source: &Source, language: Language) -> Result<Header, Vec<Diagnostic>> {
    let mut report = Report::new(source);
    let mut heading = parser::parse_heading(&mut report, language);
    if report.has_errors() {
        // The file will be refused, so its other syntax errors should be told now.
        report = Report::new(source);
        heading = parser::parse(&mut report, language).heading;
        report.finish()?;
    }
    let named = |name: &str, span| ModuleName { name: name.to_owned(), span };
    let mut seen = FxHashSet::from_iter(["SYSTEM"]);
    let explicit = heading.imports.iter().map(|import| import.module).filter(|name| seen.insert(name.text));
    let mut imports: Vec<_> = explicit.map(|name| named(name.text, name.span)).collect();
    if heading.sees_io() && Io::ALL.iter().any(|io| source.text().contains(io.name())) {
        // Only the scopes can tell a predeclared `Write` from the module's own.
        let mut report = Report::new(source);
        let module = parser::parse(&mut report, language);
        imports
            .extend(check::io_modules(&module, language, &mut report).map(|(name, span)| named(name, span)));
    }
    Ok(Header { module: named(heading.name.text, heading.name.span), imports })
}

pub fn analyze(source: &Source, language: Language, files: SymbolFiles) -> Result<Unit, Vec<Diagnostic>> {
    let mut report = Report::new(source);
    let syntax = parser::parse(&mut report, language);
    // Names are borrowed from the source and from symbol files alike, so both get one lifetime.
    let files = |name: &str| files(name);
    let module = check::check(&syntax, language, &files, &mut report);
    drop(syntax);
    let mut output = None;
    if !report.has_errors() {
        match symbol_file::write(&module) {
            Some(symbols) => output = Some((lower::lower(&module, &symbols, &mut report), symbols.bytes)),
            None => report.error(module.name.span, "the exported types are too intricate for a symbol file"),
        }
    }
    let warnings = report.finish()?;
    let (ir, symbols) = output.expect("a module without errors has been lowered");
    Ok(Unit { ir, symbols, warnings })
}

pub fn lexemes(source: &Source) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    let (tokens, _) = Report::run(source, |report| lexer::tokenize(report, |_| false))?;
    Ok(Lexeme::all(&tokens))
}

pub fn outline(source: &Source, language: Language) -> Result<Tree, Vec<Diagnostic>> {
    let (module, _) = Report::run(source, |report| parser::parse(report, language))?;
    Ok(outline::module(&module, source))
}

pub fn symbols(source: &Source, language: Language, files: SymbolFiles) -> Result<Table, Vec<Diagnostic>> {
    let files = |name: &str| files(name);
    let (table, _) = Report::run(source, |report| {
        check::symbols(&parser::parse(report, language), language, &files, report)
    })?;
    Ok(table)
}

fn not_in_oberon0(span: Span, feature: &str) -> Diagnostic {
    Diagnostic::error(span, format!("Oberon-0 has no {feature}"))
        .with_note("full Oberon has: use `--lang oberon`")
}
