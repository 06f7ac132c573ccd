//! The three parsers. They split an input by the same rules and print the same trees.

pub(crate) mod automata;
mod conflicts;
mod earley;
mod ll;
mod lr;
pub(crate) mod lr_table;
mod mismatch;
mod rests;
mod scanner;
mod tokens;
mod trace;
mod tree;

use risc5_compiler::{Diagnostic, Severity, Source, Span};

use crate::{Analysis, limits};
use automata::Automata;
use lr_table::Table;
use trace::Trace;

/// How to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Top-down, with one symbol of lookahead.
    Ll,
    /// Bottom-up, with the canonical LR(1) table.
    Lr,
    /// Earley's method, which takes any grammar.
    Earley,
}

/// A grammar that is ready to parse by.
pub struct Parser<'a> {
    analysis: &'a Analysis<'a>,
    engine: Engine,
}

enum Engine {
    Ll,
    Lr(Table),
    Earley(Automata),
}

/// What came of an input.
pub struct Parsed {
    /// The steps, if they were asked for. They stop at an error.
    pub trace: String,
    /// The syntax tree, a node a line.
    pub tree: Result<String, Diagnostic>,
    /// Whether the error in `tree` has its place in the grammar, not in the input.
    pub blames_grammar: bool,
    /// A second tree, and a warning at the place where the two differ.
    pub ambiguity: Option<(String, Diagnostic)>,
}

impl<'a> Parser<'a> {
    /// Fails with the faults of the grammar that the method cannot get past. Conflicts are such, unless `greedy`.
    pub fn new(analysis: &'a Analysis<'a>, method: Method, greedy: bool) -> Result<Self, Vec<Diagnostic>> {
        let refuse = |faults: Vec<Diagnostic>| match faults.iter().any(|it| it.severity == Severity::Error) {
            true => Err(faults),
            false => Ok(()),
        };
        let engine = match method {
            Method::Ll => {
                let mut faults = if greedy { analysis.obstacles() } else { analysis.check() };
                if analysis.gaps().is_empty()
                    && let Some(last) = faults.iter_mut().rfind(|it| it.severity == Severity::Error)
                {
                    last.notes.push("--method lr takes more grammars, and --method earley takes all".into());
                }
                refuse(faults)?;
                Engine::Ll
            }
            Method::Lr => {
                let table = Table::new(analysis)?;
                refuse(if greedy { Vec::new() } else { table.conflicts(analysis) })?;
                Engine::Lr(table)
            }
            Method::Earley => {
                refuse(analysis.undefined())?;
                Engine::Earley(Automata::new(analysis)?)
            }
        };
        Ok(Parser { analysis, engine })
    }

    /// Parses an input up to its first error.
    pub fn parse(&self, input: &Source, traces: bool) -> Parsed {
        let (mut trace, mut ambiguity) = (Trace::new(input.text(), traces), None);
        let mut blames_grammar = false;
        let tree = match &self.engine {
            Engine::Ll => ll::parse(self.analysis, input.text(), &mut trace),
            Engine::Lr(table) => {
                lr::parse(self.analysis, table, input.text(), &mut trace).map_err(|failure| {
                    blames_grammar = matches!(failure, lr::Failure::Cycle(_));
                    let (lr::Failure::Input(error) | lr::Failure::Cycle(error)) = failure;
                    error
                })
            }
            Engine::Earley(automata) => {
                earley::parse(self.analysis, automata, input.text(), &mut trace).map(|(tree, second)| {
                    ambiguity = second;
                    tree
                })
            }
        };
        Parsed { trace: trace.text(), tree, blames_grammar, ambiguity }
    }
}

impl Analysis<'_> {
    /// The syntax tree of an input, top-down and greedy. The grammar must have no [`obstacles`](Self::obstacles).
    pub fn parse(&self, input: &Source) -> Result<String, Diagnostic> {
        Parser { analysis: self, engine: Engine::Ll }.parse(input, false).tree
    }
}

fn too_many(span: Span, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("the input needs more than {limit} {what}"))
}

fn too_many_steps(span: Span) -> Diagnostic {
    too_many(span, limits::STEPS, "steps")
}

fn too_many_nodes(span: Span) -> Diagnostic {
    too_many(span, limits::TREE_LINES, "nodes in its tree")
}
