//! An optimizing compiler for RISC5.
//!
//! A file goes through these steps:
//!
//! 1. [`Source::decode`] makes text of its bytes.
//! 2. [`header`] says which modules it imports, so that the caller can compile those first.
//! 3. [`analyze`] parses and checks it, and gives its IR and its symbol file.
//! 4. [`opt`] improves the IR, and [`backend`] makes an object of it.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

pub mod backend;
pub mod diagnostic;
mod front;
pub mod ir;
mod language;
pub mod limits;
pub mod opt;
pub mod source;

pub use diagnostic::{Diagnostic, Severity};
pub use front::francis::{self, View};
pub use front::{Lexeme, Tree, symbols};
use front::{c_minus, oberon, program, straight_line};
pub use language::Language;
pub use source::{Position, Source, Span, Switches};

/// What a build must know of a source file before it can compile it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// The module that the file declares.
    pub module: ModuleName,
    /// The modules whose symbol files [`analyze`] will ask for. `SYSTEM` is not among them, and those behind
    /// Oberon-0's predeclared procedures are, each with the place of its first use.
    pub imports: Vec<ModuleName>,
}

/// A module's name, and where the source mentions it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleName {
    /// The module's own name, not an alias.
    pub name: String,
    /// The place.
    pub span: Span,
}

/// Gives the symbol file of the module with the given name.
///
/// It is also asked for the modules that the imports import in turn. Those may be missing, unless the
/// source needs one of their type descriptors.
pub type SymbolFiles<'a> = &'a (dyn Fn(&str) -> Option<&'a [u8]> + Sync);

/// A checked module.
#[derive(Debug)]
pub struct Unit {
    /// Its code and data, not yet optimized.
    pub ir: ir::Module,
    /// Its symbol file; empty in a language without modules.
    pub symbols: Vec<u8>,
    /// In the order of the source.
    pub warnings: Vec<Diagnostic>,
}

/// Finds a module's name and imports.
pub fn header(source: &Source, language: Language) -> Result<Header, Vec<Diagnostic>> {
    match language {
        Language::Oberon | Language::Oberon0 => oberon::header(source, language),
        Language::CMinus => program::header(source, c_minus::translate),
        Language::Francis => program::header(source, francis::translate),
        Language::StraightLine => program::header(source, straight_line::translate),
    }
}

/// Parses and checks a module and translates it to IR. A failure lists its errors in the order of the source.
pub fn analyze(source: &Source, language: Language, imports: SymbolFiles) -> Result<Unit, Vec<Diagnostic>> {
    let unit = match language {
        Language::Oberon | Language::Oberon0 => oberon::analyze(source, language, imports),
        Language::CMinus => program::analyze(source, c_minus::translate, imports),
        Language::Francis => program::analyze(source, francis::translate, imports),
        Language::StraightLine => program::analyze(source, straight_line::translate, imports),
    }?;
    unit.ir.check_size().map_err(|error| vec![error])?;
    Ok(unit)
}

/// The tokens of a file, and then its end.
pub fn lexemes(source: &Source, language: Language) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    match language {
        Language::Oberon | Language::Oberon0 => oberon::lexemes(source),
        Language::CMinus => c_minus::lexemes(source),
        Language::Francis => francis::lexemes(source),
        Language::StraightLine => straight_line::lexemes(source),
    }
}

/// Lists the tokens of a file.
pub fn show_tokens(source: &Source, language: Language) -> Result<String, Vec<Diagnostic>> {
    match language {
        Language::Francis => francis::tokens(source),
        _ => Ok(Lexeme::list(source, &lexemes(source, language)?)),
    }
}

/// The symbol table of a module, with the places that its variables have in RISC5 code that is not optimized.
pub fn show_symbols(
    source: &Source,
    language: Language,
    imports: SymbolFiles,
) -> Result<symbols::Table, Vec<Diagnostic>> {
    let mut ir = analyze(source, language, imports)?.ir;
    let mut table = match language {
        Language::Oberon | Language::Oberon0 => oberon::symbols(source, language, imports)?,
        Language::CMinus => c_minus::symbols(source)?,
        Language::Francis => francis::symbols(source)?,
        Language::StraightLine => straight_line::symbols(&ir),
    };
    table.check_size().map_err(|error| vec![error])?;
    opt::optimize(&mut ir, opt::Level::None);
    table.locate(&backend::Places::new(&ir).map_err(|error| vec![error])?);
    Ok(table)
}

/// The syntax tree of a file. Its imports are not needed.
pub fn show_ast(source: &Source, language: Language) -> Result<Tree, Vec<Diagnostic>> {
    match language {
        Language::Oberon | Language::Oberon0 => oberon::outline(source, language),
        Language::CMinus => c_minus::outline(source),
        Language::Francis => francis::outline(source),
        Language::StraightLine => straight_line::outline(source),
    }
}

/// Prints a FRANCIS program in one of the forms that its book has.
pub fn show_francis(source: &Source, view: View) -> Result<String, Vec<Diagnostic>> {
    francis::show(source, view)
}
