//! Grammars: their faults, sets, tables and diagrams, and parsing by them.

use std::path::Path;
use std::sync::Arc;

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::{Diagnostic, Severity, Source};
use risc5_ebnf::{Analysis, Parser};

use crate::{Error, Message, files};

/// A grammar whose notation is right. It may have any of the faults that [`Grammar::check`] reports.
pub struct Grammar {
    source: Arc<Source>,
    graph: risc5_ebnf::Grammar,
}

/// What [`Grammar::parse`] does with a grammar that has conflicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflicts {
    /// Report its conflicts, and parse nothing.
    #[default]
    Refuse,
    /// Take the first alternative that fits, and enter every option and repetition that does.
    /// Bottom-up: shift, or else reduce by the earlier alternative.
    Greedy,
}

/// How [`Grammar::parse_with`] parses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Top-down, for LL(1) grammars.
    #[default]
    Ll,
    /// Bottom-up, for LR(1) grammars.
    Lr,
    /// Earley's method, for any grammar. An ambiguous input gets two trees and a warning.
    Earley,
}

/// The options of [`Grammar::parse_with`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ParseOptions {
    /// The parser.
    pub method: Method,
    /// What it does about conflicts.
    pub conflicts: Conflicts,
    /// Whether its steps come before the tree.
    pub trace: bool,
}

impl Grammar {
    /// Reads a file. The start symbol is the one that is named, or else that of the first production.
    pub fn read(path: &Path, start: Option<&str>) -> Result<Grammar, Error> {
        let source = files::decode(path, &files::read(path)?)?;
        let mut graph = risc5_ebnf::Grammar::read(&source)
            .map_err(|errors| Error::Source(Message::compiler(&source, errors)))?;
        match start {
            Some(name) if !graph.start_at(name) => {
                Err(Error::input(path, format!("{name} has no production")))
            }
            _ => Ok(Grammar { source, graph }),
        }
    }

    /// Makes each undefined name a terminal symbol that is spelled as the name is.
    pub fn relax(&mut self) {
        self.graph.relax();
    }

    /// Fails for undefined and non-terminating symbols, left recursion and LL(1) conflicts.
    /// Otherwise it returns a warning for each unreachable symbol, and for each place that could be read in another way.
    pub fn check(&self) -> Result<Vec<Message>, Error> {
        self.judge(Analysis::new(&self.graph).check())
    }

    /// The first and follow sets as text, and a warning for each undefined name, which counts as a terminal.
    pub fn sets(&self) -> (String, Vec<Message>) {
        let analysis = Analysis::new(&self.graph);
        let warn = |fault| Diagnostic { severity: Severity::Warning, ..fault };
        let warnings = analysis.undefined().into_iter().map(warn).collect();
        (harmless::lines(analysis.sets()), self.messages(warnings))
    }

    /// Railroad diagrams of the productions, as an SVG file.
    pub fn diagram(&self) -> String {
        risc5_ebnf::diagram(&self.graph) + "\n"
    }

    /// The syntax tree of the text in a file, a node a line.
    pub fn parse(&self, input: &Path, conflicts: Conflicts) -> Result<String, Error> {
        let (tree, outcome) = self.parse_with(input, &ParseOptions { conflicts, ..ParseOptions::default() });
        outcome.map(|_| tree)
    }

    /// The trace and the trees of the text in a file, and its warnings or errors. A trace stops at an error.
    pub fn parse_with(&self, input: &Path, options: &ParseOptions) -> (String, Result<Vec<Message>, Error>) {
        let mut text = String::new();
        let outcome = self.parse_into(&mut text, input, options);
        (harmless::lines(text), outcome)
    }

    /// The LL(1) table, with conflicts too, and what [`Grammar::check`] says.
    pub fn ll_table(&self) -> (String, Result<Vec<Message>, Error>) {
        let (table, faults) = Analysis::new(&self.graph).ll_table();
        (harmless::lines(table), self.judge(faults))
    }

    /// The canonical LR(1) table, with conflicts too, and an error for each of those.
    pub fn lr_table(&self) -> (String, Result<Vec<Message>, Error>) {
        let (table, faults) = Analysis::new(&self.graph).lr_table();
        (harmless::lines(table), self.judge(faults))
    }

    fn parse_into(
        &self,
        text: &mut String,
        input: &Path,
        options: &ParseOptions,
    ) -> Result<Vec<Message>, Error> {
        let method = match options.method {
            Method::Ll => risc5_ebnf::Method::Ll,
            Method::Lr => risc5_ebnf::Method::Lr,
            Method::Earley => risc5_ebnf::Method::Earley,
        };
        let analysis = Analysis::new(&self.graph);
        let parser = Parser::new(&analysis, method, options.conflicts == Conflicts::Greedy)
            .map_err(|faults| Error::Source(self.messages(faults)))?;
        let input = files::decode(input, &files::read(input)?)?;
        let parsed = parser.parse(&input, options.trace);
        *text = parsed.trace;
        let mut messages = self.messages(Vec::new());
        let tree = parsed.tree.map_err(|error| {
            let blamed = if parsed.blames_grammar { &self.source } else { &input };
            Error::Source([messages.clone(), Message::compiler(blamed, vec![error])].concat())
        })?;
        text.extend([if options.trace { "\n" } else { "" }, &tree]);
        if let Some((other, warning)) = parsed.ambiguity {
            text.extend(["\nThe input is ambiguous. Another tree:\n\n", &other]);
            messages.extend(Message::compiler(&input, vec![warning]));
        }
        Ok(messages)
    }

    fn judge(&self, faults: Vec<Diagnostic>) -> Result<Vec<Message>, Error> {
        match faults.iter().any(|fault| fault.severity == Severity::Error) {
            true => Err(Error::Source(self.messages(faults))),
            false => Ok(self.messages(faults)),
        }
    }

    /// The doubts about the grammar's text come first, since they may explain its faults.
    fn messages(&self, faults: Vec<Diagnostic>) -> Vec<Message> {
        Message::compiler(&self.source, [self.graph.doubts.clone(), faults].concat())
    }
}
