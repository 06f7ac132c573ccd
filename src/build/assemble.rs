//! Assembly files, which become stand-alone objects.

use std::path::Path;
use std::sync::Arc;

use risc5_compiler::diagnostic::typeset;
use risc5_compiler::{Diagnostic, Source, Span};
use risc5_isa::AssembleError;
use risc5_rsc::{Debug, Line, Module, Procedure};

use crate::{Error, Message, files};

/// The object starts at address 0, has no runtime, and knows the line of each word.
pub(crate) fn assemble(path: &Path, bytes: &[u8]) -> Result<Module, Error> {
    let source = files::decode(path, bytes)?;
    let assembly =
        risc5_isa::assemble_all(source.text()).map_err(|errors| assembly_errors(&source, errors))?;
    if assembly.words.is_empty() {
        return Err(Error::input(path, "this file holds no instruction"));
    }
    let line = |(word, &line): (u32, &usize)| Line { word, line: line as u32, column: 1, inlined: None };
    let mut lines = Vec::from_iter((0..).zip(&assembly.lines).map(line));
    lines.dedup_by_key(|row| row.line);
    let debug = Debug {
        source: path.to_string_lossy().into(),
        procedures: vec![Procedure { name: String::new(), word: 0 }],
        lines,
        ..Debug::default()
    };
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    Ok(Module { name, standalone: true, code: assembly.words, debug: Some(debug), ..Module::default() })
}

/// The assembler's errors as the compiler's, so that they show their lines.
pub(crate) fn assembly_errors(source: &Arc<Source>, errors: Vec<AssembleError>) -> Error {
    Error::Source(Message::compiler(source, errors.into_iter().map(|it| diagnostic(source, it)).collect()))
}

fn diagnostic(source: &Source, error: AssembleError) -> Diagnostic {
    let AssembleError { line, column, message } = error;
    let mut characters = source.line(line as u32).chars();
    let within: usize = characters.by_ref().take(column - 1).map(char::len_utf8).sum();
    let message = characters.next().and_then(typeset::advice).unwrap_or(message);
    let before: usize = source.text().split_inclusive('\n').take(line - 1).map(str::len).sum();
    let start = (before + within) as u32;
    Diagnostic::error(Span { start, end: start }, message)
}
