//! The table-driven parser: one loop that walks any grammar's graph, guided by the next symbol.
//!
//! It keeps its own stack, so the input may nest as deep as it likes.

use std::fmt::Write;

use risc5_compiler::diagnostic::typeset;
use risc5_compiler::{Diagnostic, Source};

use crate::grammar::{END, Kind, NodeId, ProductionId, Terminal, quoted};
use crate::lexer::describe;
use crate::scanner::{Scanner, Symbol, is_in_word};
use crate::set::{Set, list};
use crate::{Analysis, limits};

/// Deeper lines of a tree give their depth as a number, so that its size stays in step with the input.
const DEEPEST_INDENT: usize = 40;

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
    tree: String,
    lines: usize,
    depth: usize,
}

impl Analysis<'_> {
    /// The syntax tree of an input, a node a line. The grammar must have no [`obstacles`](Self::obstacles).
    ///
    /// At a conflict the parser takes the first alternative, and enters an option or a repetition.
    pub fn parse(&self, input: &Source) -> Result<String, Diagnostic> {
        let scanner = Scanner::new(self, input.text());
        let mut parser = Parser {
            analysis: self,
            next: scanner.symbol(0)?,
            scanner,
            text: input.text(),
            tasks: vec![Task::Finish, Task::Enter(self.grammar.start)],
            offset: 0,
            expected: Set::default(),
            word: None,
            tree: String::new(),
            lines: 0,
            depth: 0,
        };
        let mut steps = 0;
        while let Some(task) = parser.tasks.pop() {
            steps += parser.step(task)?;
            let (limit, what) = match parser.lines + parser.tasks.len() {
                lines if lines > limits::TREE_LINES => (limits::TREE_LINES, "nodes in its tree"),
                _ if steps > limits::STEPS => (limits::STEPS, "steps"),
                _ => continue,
            };
            return Err(Diagnostic::error(
                parser.next.span,
                format!("the input needs more than {limit} {what}"),
            ));
        }
        Ok(parser.tree)
    }
}

impl Parser<'_> {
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
        let _ = match self.depth {
            depth @ ..=DEEPEST_INDENT => writeln!(self.tree, "{:1$}{line}", "", 2 * depth),
            depth => writeln!(self.tree, "{:1$}[{depth}] {line}", "", 2 * DEEPEST_INDENT),
        };
        self.lines += 1;
    }

    fn mismatch(&self) -> Diagnostic {
        const END_OF_INPUT: &str = "the end of the input";
        let grammar = self.analysis.grammar;
        let (mut span, rest) = (self.next.span, &self.text[self.next.span.start as usize..]);
        let run =
            rest.chars().take(limits::SYMBOL_LENGTH).take_while(|&it| is_in_word(it)).map(char::len_utf8);
        if self.word.is_none() {
            span.end = span.end.max(span.start + run.sum::<usize>() as u32);
        }
        let found = match &self.text[span.range()] {
            "" => END_OF_INPUT.into(),
            text => text.parse().map_or(format!("`{text}`"), describe),
        };

        // Between words, a word is expected by its name and not by its first letters.
        let (mut words, mut covered) = (Vec::new(), Set::default());
        for (id, production) in &grammar.productions {
            let first = &self.analysis.first[production.body];
            let is_candidate =
                self.word.is_none() && self.analysis.is_word[id] && self.analysis.reachable[production.body];
            if is_candidate && first.iter().all(|it| self.expected.contains(it)) {
                words.push(production.name.clone());
                covered.add(first);
            }
        }
        let mut symbols = Set::default();
        self.expected
            .iter()
            .filter(|&it| it != END && !covered.contains(it))
            .for_each(|it| _ = symbols.insert(it));
        words.extend(symbols.names(grammar));
        words.extend(self.expected.contains(END).then(|| END_OF_INPUT.into()));

        let advice =
            self.text[span.range()].chars().find_map(typeset::advice).or_else(|| self.typeset_symbol(rest));
        let advice = advice.map_or(String::new(), |advice| format!("; {advice}"));
        let error =
            Diagnostic::error(span, format!("expected {}, found {found}{advice}", list(&words, "or")));
        match self.word.filter(|&(_, start)| start < self.offset) {
            Some((id, _)) => error.with_note(format!(
                "{} repeats a class of characters, so it is read as one word, and no blanks are skipped in it",
                grammar.productions[id].name
            )),
            None => error,
        }
    }

    /// Advice on an expected symbol that `rest` would start with, if it were not typeset in the grammar.
    fn typeset_symbol(&self, rest: &str) -> Option<String> {
        self.expected.iter().find_map(|id| {
            let Terminal::Text(text) = &self.analysis.grammar.terminals[id] else { return None };
            let advice = text.chars().find_map(typeset::advice)?;
            let plain: String = text.chars().map(|it| typeset::plain(it).unwrap_or(it.into())).collect();
            rest.starts_with(&plain).then(|| format!("in the grammar, {advice}"))
        })
    }
}
