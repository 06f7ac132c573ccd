//! The top-down parser: one loop that walks any grammar's graph, guided by the next symbol.
//!
//! It keeps its own stack, so the input may nest as deep as it likes.

use risc5_compiler::Diagnostic;

use super::scanner::{Scanner, Symbol};
use super::trace::{Step, Trace};
use super::tree::Outline;
use super::{too_many_nodes, too_many_steps};
use crate::grammar::{END, Kind, NodeId, ProductionId, quoted};
use crate::set::Set;
use crate::{Analysis, limits};

/// The tasks that are searched for the symbols of a line of the trace.
const DEEPEST_TRACE: usize = 2_000;

#[derive(Clone, Copy)]
enum Task {
    Match(NodeId),
    Enter(ProductionId),
    Leave,
    LeaveWord,
    Finish,
}

struct Parser<'a> {
    analysis: &'a Analysis<'a>,
    scanner: Scanner<'a>,
    text: &'a str,
    tasks: Vec<Task>,
    /// The end of what has been matched.
    offset: usize,
    next: Symbol,
    /// What else could have matched since the last symbol did.
    expected: Set,
    /// The word that is being read, and where it starts.
    word: Option<(ProductionId, usize)>,
    tree: Outline,
    depth: usize,
}

/// The grammar must have no obstacles. At a conflict the parser takes the first alternative, and enters an
/// option or a repetition.
pub(super) fn parse(analysis: &Analysis, text: &str, trace: &mut Trace) -> Result<String, Diagnostic> {
    let scanner = Scanner::new(analysis, text);
    let mut parser = Parser {
        analysis,
        next: scanner.symbol(0)?,
        scanner,
        text,
        tasks: vec![Task::Finish, Task::Enter(analysis.grammar.start)],
        offset: 0,
        expected: Set::default(),
        word: None,
        tree: Outline::default(),
        depth: 0,
    };
    trace.record(Step::Start, parser.goals(), 0, String::new);
    let mut steps = 0;
    while let Some(task) = parser.tasks.pop() {
        let (height, word, next) = (parser.tasks.len(), parser.word, parser.next);
        steps += parser.step(task)?;
        if trace.is_on() && parser.word.is_none() {
            let matched = word.map_or(next.span.start as usize, |(_, start)| start);
            if let Some((step, what)) = parser.describe(task, height, word.map(|(id, _)| id), matched) {
                trace.record(step, parser.goals(), parser.offset, || what);
            }
        }
        if parser.tree.lines + parser.tasks.len() > limits::TREE_LINES {
            return Err(too_many_nodes(parser.next.span));
        }
        if steps > limits::STEPS {
            return Err(too_many_steps(parser.next.span));
        }
    }
    Ok(parser.tree.text)
}

impl Parser<'_> {
    /// What is still to be matched, the next first.
    fn goals(&self) -> impl Iterator<Item = String> {
        self.texts(&self.tasks[self.tasks.len().saturating_sub(DEEPEST_TRACE)..])
    }

    fn texts(&self, tasks: &[Task]) -> impl Iterator<Item = String> {
        let grammar = self.analysis.grammar;
        tasks.iter().rev().filter_map(|task| match *task {
            Task::Match(node) => Some(grammar.text(node)).filter(|text| text != "∅"),
            Task::Enter(id) => Some(grammar.productions[id].name.clone()),
            _ => None,
        })
    }

    /// The book's step for a task that is done. It has left the tasks above `height`, or matched from `start` on.
    fn describe(
        &self,
        task: Task,
        height: usize,
        word: Option<ProductionId>,
        start: usize,
    ) -> Option<(Step, String)> {
        let grammar = self.analysis.grammar;
        let name = |id: ProductionId| grammar.productions[id].name.clone();
        let is_choice =
            |id: ProductionId| matches!(grammar.nodes[grammar.productions[id].body].kind, Kind::Choice(_));
        let matched = || quoted(&self.text[start..self.offset]);
        let left = match task {
            Task::LeaveWord => return Some((Step::Match, format!("{} {}", name(word?), matched()))),
            Task::Leave | Task::Finish => return None,
            // A symbol and the choice of its alternative are one step.
            Task::Enter(id) => (!is_choice(id)).then(|| name(id))?,
            Task::Match(node) => match grammar.nodes[node].kind {
                Kind::Terminals(_) => return Some((Step::Match, matched())),
                Kind::Sequence(_) => return None,
                Kind::Nonterminal(id) => (!is_choice(id)).then(|| name(id))?,
                Kind::Choice(_) if let Some(id) = grammar.owner(node) => name(id),
                _ => grammar.text(node),
            },
        };
        let right = Vec::from_iter(self.texts(&self.tasks[height..])).join(" ");
        Some((Step::Produce, format!("{left} = {}", if right.is_empty() { "∅" } else { &right })))
    }

    /// Tells how many nodes it has looked at.
    fn step(&mut self, task: Task) -> Result<usize, Diagnostic> {
        match task {
            Task::Match(node) => {
                self.match_node(node)?;
                return Ok(self.analysis.grammar.parts(node).len().max(1));
            }
            Task::Enter(id) => self.enter(id),
            Task::Leave => self.depth -= 1,
            Task::LeaveWord => self.leave_word()?,
            Task::Finish if self.next.terminal == Some(END) => {}
            Task::Finish => {
                self.expected.insert(END);
                return Err(self.mismatch());
            }
        }
        Ok(1)
    }

    fn match_node(&mut self, node: NodeId) -> Result<(), Diagnostic> {
        let Analysis { grammar, nullable, is_word, .. } = self.analysis;
        match &grammar.nodes[node].kind {
            Kind::Terminals(_) if self.can_start(node) => self.advance()?,
            Kind::Terminals(_) => return Err(self.mismatch()),
            Kind::Nonterminal(id) if is_word[*id] && !self.can_start(node) => return Err(self.mismatch()),
            Kind::Nonterminal(id) => self.enter(*id),
            Kind::Sequence(parts) => self.tasks.extend(parts.iter().rev().map(|&part| Task::Match(part))),
            Kind::Choice(alternatives) => {
                let fitting = alternatives.iter().find(|&&it| self.can_start(it));
                let chosen = fitting.or_else(|| alternatives.iter().find(|&&it| nullable[it]));
                self.tasks.push(Task::Match(*chosen.ok_or_else(|| self.mismatch())?));
            }
            // The number in `1..5` has no fraction.
            Kind::Option(_) if self.word.is_some() && self.scanner.at_long_mark(self.offset) => {}
            Kind::Option(part) if self.can_start(*part) => self.tasks.push(Task::Match(*part)),
            Kind::Repetition(part) if self.can_start(*part) => {
                self.tasks.extend([Task::Match(node), Task::Match(*part)]);
            }
            Kind::Option(_) | Kind::Repetition(_) => {}
        }
        Ok(())
    }

    fn can_start(&mut self, node: NodeId) -> bool {
        let first = &self.analysis.first[node];
        self.expected.add(first);
        self.next.terminal.is_some_and(|terminal| first.contains(terminal))
    }

    fn enter(&mut self, id: ProductionId) {
        let production = &self.analysis.grammar.productions[id];
        match self.word {
            Some(_) => {}
            None if self.analysis.is_word[id] => {
                self.offset = self.next.span.start as usize;
                self.word = Some((id, self.offset));
                self.tasks.push(Task::LeaveWord);
            }
            None => {
                self.print(&production.name);
                self.depth += 1;
                self.tasks.push(Task::Leave);
            }
        }
        self.tasks.push(Task::Match(production.body));
    }

    fn leave_word(&mut self) -> Result<(), Diagnostic> {
        if let Some((id, start)) = self.word.take() {
            let name = &self.analysis.grammar.productions[id].name;
            self.print(&format!("{name} {}", quoted(&self.text[start..self.offset])));
        }
        self.look_ahead()
    }

    fn advance(&mut self) -> Result<(), Diagnostic> {
        if self.word.is_none() {
            self.print(&quoted(&self.text[self.next.span.range()]));
        }
        self.offset = self.next.span.end as usize;
        self.look_ahead()
    }

    fn look_ahead(&mut self) -> Result<(), Diagnostic> {
        self.expected = Set::default();
        self.next = match self.word {
            Some(_) => self.scanner.character(self.offset),
            None => self.scanner.symbol(self.offset)?,
        };
        Ok(())
    }

    fn print(&mut self, line: &str) {
        self.tree.print(self.depth, line);
    }

    fn mismatch(&self) -> Diagnostic {
        let error = self.scanner.mismatch(self.next, &self.expected, self.word.is_some());
        match self.word.filter(|&(_, start)| start < self.offset) {
            Some((id, _)) => error.with_note(format!(
                "{} repeats a class of characters, so it is read as one word, and no blanks are skipped in it",
                self.analysis.grammar.productions[id].name
            )),
            None => error,
        }
    }
}
