//! Grammars in Wirth's EBNF: their faults, their sets, their diagrams, and parsing by them.

use std::path::Path;
use std::sync::Arc;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::{Diagnostic, Severity, Source};
use risc5_ebnf::Analysis;

use crate::{Error, Message, files};

/// A grammar whose notation is right. It may have any of the faults that [`Grammar::check`] reports.
pub struct Grammar {
    source: Arc<Source>,
    graph: risc5_ebnf::Grammar,
}

/// What [`Grammar::parse`] does with a grammar that is not LL(1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflicts {
    /// Report its conflicts, and parse nothing.
    #[default]
    Refuse,
    /// Take the first alternative that fits, and enter every option and repetition that does.
    Greedy,
}

impl Grammar {
    /// Reads a file. The start symbol is the one that is named, or else that of the first production.
    pub fn read(path: &Path, start: Option<&str>) -> Result<Grammar, Error> {
        let source = files::decode(path, &files::read(path)?)?;
        let mut graph = risc5_ebnf::Grammar::read(&source).map_err(|errors| failure(&source, errors))?;
        match start {
            Some(name) if !graph.start_at(name) => {
                Err(Error::input(path, format!("{name} has no production")))
            }
            _ => Ok(Grammar { source, graph }),
        }
    }

    /// Fails for undefined and non-terminating symbols, left recursion and LL(1) conflicts.
    /// Otherwise it returns a warning for each unreachable symbol.
    pub fn check(&self) -> Result<Vec<Message>, Error> {
        self.judge(Analysis::new(&self.graph).check())
    }

    /// The first and follow sets as text, and a warning for each undefined name, which counts as a terminal.
    pub fn sets(&self) -> (String, Vec<Message>) {
        let analysis = Analysis::new(&self.graph);
        let warn = |fault| Diagnostic { severity: Severity::Warning, ..fault };
        let warnings = analysis.undefined().into_iter().map(warn).collect();
        (harmless::lines(analysis.sets()), Message::compiler(&self.source, warnings))
    }

    /// Railroad diagrams of the productions, as an SVG file.
    pub fn diagram(&self) -> String {
        risc5_ebnf::diagram(&self.graph) + "\n"
    }

    /// The syntax tree of the text in a file, a node a line.
    pub fn parse(&self, input: &Path, conflicts: Conflicts) -> Result<String, Error> {
        let analysis = Analysis::new(&self.graph);
        self.judge(if conflicts == Conflicts::Greedy { analysis.obstacles() } else { analysis.check() })?;
        let input = files::decode(input, &files::read(input)?)?;
        analysis.parse(&input).map(harmless::lines).map_err(|error| failure(&input, vec![error]))
    }

    fn judge(&self, faults: Vec<Diagnostic>) -> Result<Vec<Message>, Error> {
        match faults.iter().any(|fault| fault.severity == Severity::Error) {
            true => Err(failure(&self.source, faults)),
            false => Ok(Message::compiler(&self.source, faults)),
        }
    }
}

fn failure(source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Error {
    Error::Source(Message::compiler(source, diagnostics))
}
