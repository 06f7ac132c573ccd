//! The conflicts of an LR(1) table, each with an input that leads to it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashSet};

use risc5_compiler::Diagnostic;

use super::automata::{DotId, Symbol, target};
use super::lr_table::{Action, Table};
use crate::analysis::ByNode;
use crate::grammar::{END, Kind, NodeId, Terminal, TerminalId};
use crate::set::Set;
use crate::{Analysis, Grammar, limits};

/// The symbols of an example. A longer one loses its start.
const LONGEST_EXAMPLE: usize = 100;
/// The nodes that are visited to spell one symbol.
const MOST_VISITS: usize = 10_000;

/// Many states can have the same conflict.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Conflict {
    /// The rule that would shift, and the one that would reduce.
    ShiftReduce(usize, usize, TerminalId),
    ReduceReduce(usize, usize, TerminalId),
    /// After this symbol, a rule with brackets could have started at either of two places.
    TwoStarts(usize, Symbol),
}

impl Table {
    pub fn conflicts(&self, analysis: &Analysis) -> Vec<Diagnostic> {
        let examples = Examples::new(analysis.grammar, self);
        let all = (0..self.states.len())
            .flat_map(|state| self.conflicts_in(state).into_iter().map(move |it| (state, it)));
        let mut seen = HashSet::new();
        let different = all.filter(|&(_, conflict)| seen.insert(conflict)).take(limits::FAULTS + 1);
        crate::check::in_order(
            different.map(|(state, conflict)| self.describe(state, conflict, &examples)).collect(),
        )
    }

    fn conflicts_in(&self, state: usize) -> Vec<Conflict> {
        let (dots, items) = (&self.automata.dots, &self.states[state].items);
        let mut conflicts = Vec::new();
        for next in self.expected(state).iter() {
            let mut actions = self.actions(state, next);
            let first = actions.next();
            for action in actions {
                let Action::Reduce(rule, _) = action else { continue };
                conflicts.extend(match first {
                    Some(Action::Reduce(other, _)) => Some(Conflict::ReduceReduce(other, rule, next)),
                    _ => {
                        let shifted =
                            items.iter().find_map(|it| target(&dots[it.0].edges, Symbol::Terminal(next)));
                        shifted.map(|dot| Conflict::ShiftReduce(dots[dot].rule, rule, next))
                    }
                });
            }
        }
        let mut arrivals = BTreeMap::<(Symbol, DotId), Set>::new();
        for (dot, lookahead) in items {
            for &(symbol, after) in &dots[*dot].edges {
                let earlier = arrivals.entry((symbol, after)).or_default();
                conflicts
                    .extend(earlier.shared(lookahead).map(|_| Conflict::TwoStarts(dots[after].rule, symbol)));
                earlier.add(lookahead);
            }
        }
        conflicts
    }

    fn describe(&self, state: usize, conflict: Conflict, examples: &Examples) -> Diagnostic {
        let automata = &self.automata;
        let span = |rule: usize| automata.grammar().nodes[automata.rules[rule].1].span;
        let reduce =
            |rule| if rule == 0 { "accept".into() } else { format!("reduce {}", automata.rule_text(rule)) };
        let (kind, rule, next, choice) = match conflict {
            Conflict::ShiftReduce(_, rule, next) => {
                ("shift/reduce", rule, Symbol::Terminal(next), format!("shift or {}", reduce(rule)))
            }
            Conflict::ReduceReduce(other, rule, next) => (
                "reduce/reduce",
                rule,
                Symbol::Terminal(next),
                format!("{} or {}", reduce(other), reduce(rule)),
            ),
            Conflict::TwoStarts(rule, next) => {
                ("reduce/reduce", rule, next, format!("go on to {} from two different starts", reduce(rule)))
            }
        };
        let origins = std::iter::successors(self.states[state].origin, |&(from, _)| self.states[from].origin);
        let mut stack = Vec::from_iter(origins.map(|(_, symbol)| symbol).take(LONGEST_EXAMPLE + 1));
        stack.reverse();
        let mut input = Vec::from_iter(stack.iter().flat_map(|&symbol| examples.spell(symbol)));
        if input.len() > LONGEST_EXAMPLE || stack.len() > LONGEST_EXAMPLE {
            input.splice(..input.len().saturating_sub(LONGEST_EXAMPLE), ["...".into()]);
        }
        let place = if input.is_empty() {
            "at the start".into()
        } else {
            format!("after the input `{}`", input.join(" "))
        };
        let next =
            if next == Symbol::Terminal(END) { "the end of the input".into() } else { automata.name(next) };
        let name = &automata.grammar().productions[automata.rules[rule].0].name;
        let message =
            format!("LR(1) conflict in {name} ({kind}): {place}, with {next} next, the parser can {choice}");
        let fault = match (Diagnostic::error(span(rule), message), conflict) {
            (fault, Conflict::ShiftReduce(other, ..)) if other != rule => {
                fault.with_label(span(other), "this would shift")
            }
            (fault, Conflict::ReduceReduce(other, ..)) => fault.with_label(span(other), "the other one"),
            (fault, _) => fault,
        };
        let names = Vec::from_iter(stack.iter().map(|&symbol| automata.name(symbol)));
        let stack = if names.is_empty() { "empty".into() } else { names.join(" ") };
        fault.with_note(format!("this is state {state} of the table, where the stack is {stack}"))
    }
}

/// A shortest sentence of each node, by Knuth's generalization of Dijkstra's algorithm.
struct Examples<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    lengths: ByNode<Option<usize>>,
    /// The alternative of a choice that gives it.
    shortest: ByNode<Option<NodeId>>,
}

impl<'a> Examples<'a> {
    fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        let mut examples = Examples { grammar, table, lengths: ByNode::new(), shortest: ByNode::new() };
        let (mut users, mut missing, mut queue) =
            (ByNode::<Vec<NodeId>>::new(), ByNode::<usize>::new(), BinaryHeap::new());
        for (node, data) in &grammar.nodes {
            match data.kind {
                Kind::Terminals(_) => queue.push(Reverse((1, node))),
                Kind::Option(_) | Kind::Repetition(_) => queue.push(Reverse((0, node))),
                _ if grammar.parts(node).is_empty() => queue.push(Reverse((0, node))),
                _ => grammar.parts(node).iter().for_each(|&part| users[part].push(node)),
            }
            missing[node] = if matches!(data.kind, Kind::Choice(_)) { 1 } else { grammar.parts(node).len() };
        }
        while let Some(Reverse((length, node))) = queue.pop() {
            examples.lengths[node] = Some(length);
            for &user in &users[node] {
                missing[user] = missing[user].wrapping_sub(1);
                if missing[user] == 0 {
                    examples.shortest[user] =
                        matches!(grammar.nodes[user].kind, Kind::Choice(_)).then_some(node);
                    let lengths = examples.parts(user).iter().filter_map(|&part| examples.lengths[part]);
                    queue.push(Reverse((lengths.fold(0, usize::saturating_add), user)));
                }
            }
        }
        examples
    }

    fn parts(&self, node: NodeId) -> &[NodeId] {
        self.shortest[node].as_ref().map_or(self.grammar.parts(node), std::slice::from_ref)
    }

    /// The terminal symbols and words of a shortest input for a symbol.
    fn spell(&self, symbol: Symbol) -> Vec<String> {
        match symbol {
            Symbol::Terminal(id) => vec![self.terminal(id)],
            Symbol::Nonterminal(id) => {
                self.sentence(self.table.automata.grammar(), self.grammar.productions[id].body)
            }
        }
    }

    fn terminal(&self, id: TerminalId) -> String {
        match &self.table.automata.grammar().terminals[id] {
            _ if let Some(&body) = self.table.automata.phrases.words.get(&id) => {
                self.sentence(self.grammar, body).concat()
            }
            Terminal::Text(text) => text.clone(),
            Terminal::Range(low, _) => low.to_string(),
            other => other.to_string(),
        }
    }

    /// `view` is the grammar itself, or the one in which words are terminal symbols.
    fn sentence(&self, view: &Grammar, node: NodeId) -> Vec<String> {
        let (mut symbols, mut pending, mut visits) = (Vec::new(), vec![node], 0);
        while let Some(node) = pending.pop() {
            visits += 1 + self.parts(node).len();
            match view.terminals_at(node) {
                _ if symbols.len() == LONGEST_EXAMPLE || visits > MOST_VISITS => {
                    symbols.push("...".into());
                    break;
                }
                [first, ..] => symbols.push(self.terminal(*first)),
                [] if self.lengths[node] == Some(0) => {}
                [] => pending.extend(self.parts(node).iter().rev()),
            }
        }
        symbols
    }
}
