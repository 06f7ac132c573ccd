//! The LL(1) and LR(1) tables as text: numbered rules, and then a grid.

use std::collections::HashMap;

use risc5_compiler::Diagnostic;

use crate::grammar::{END, Kind, NodeId, Production, TerminalId};
use crate::parse::automata::{Symbol, target};
use crate::parse::lr_table::{Action, Table};
use crate::set::Set;
use crate::words::Phrases;
use crate::{Analysis, Grammar, limits};

impl Analysis<'_> {
    /// The LL(1) table, and the faults of the grammar. A cell with a conflict has several rules.
    pub fn ll_table(&self) -> (String, Vec<Diagnostic>) {
        let phrases = Phrases::new(self);
        let (grammar, analysis) = (&phrases.grammar, Analysis::new(&phrases.grammar));
        let (follow, columns) = (analysis.follow_sets(|_| true), columns(&analysis));
        // Each row with its first rule, and the symbols that select each of its rules.
        let (mut rules, mut rows) = (Vec::new(), Vec::new());
        for (id, production) in &grammar.productions {
            if !analysis.reachable[production.body]
                || id == grammar.start && !self.is_word[self.grammar.start]
            {
                continue;
            }
            let decisions = Decisions::new(&analysis, production);
            for &node in &decisions.nodes {
                let (name, number, mut selectors) = (&decisions.names[&node], rules.len() + 1, Vec::new());
                for (text, part) in decisions.ways(node) {
                    rules.push(format!("{name} = {text}"));
                    let mut selector = part.map_or(Set::default(), |it| analysis.first[it].clone());
                    if part.is_none_or(|it| analysis.nullable[it]) {
                        selector.add(&follow[node]);
                    }
                    selectors.push(selector);
                }
                rows.push((name.clone(), number, selectors));
            }
        }
        let rows = rows.into_iter().map(|(name, number, selectors)| {
            let cell = |&terminal: &TerminalId| {
                let selected = selectors.iter().zip(number..).filter(|(it, _)| it.contains(terminal));
                Vec::from_iter(selected.map(|(_, rule): (_, usize)| rule.to_string())).join("/")
            };
            [name].into_iter().chain(columns.iter().map(cell)).collect()
        });
        let head =
            [String::new()].into_iter().chain(columns.iter().map(|&it| grammar.terminals[it].to_string()));
        (listing(&rules, head.collect(), rows), self.check())
    }

    /// The canonical LR(1) table and its conflicts, or no text and the faults that rule a table out.
    pub fn lr_table(&self) -> (String, Vec<Diagnostic>) {
        let table = match Table::new(self) {
            Ok(table) => table,
            Err(faults) => return (String::new(), faults),
        };
        let (automata, grammar) = (&table.automata, table.automata.grammar());
        let mut symbols = Vec::from_iter(columns(&Analysis::new(grammar)).into_iter().map(Symbol::Terminal));
        symbols.extend(automata.rules[1..].iter().map(|rule| Symbol::Nonterminal(rule.0)));
        symbols.dedup();
        let rules = Vec::from_iter(automata.rules[1..].iter().map(|&(id, alternative)| {
            let mut text = format!("{} = ", grammar.productions[id].name);
            grammar.write(alternative, usize::MAX, &mut text);
            text
        }));
        let action = |action| match action {
            Action::Shift(state) => format!("s{state}"),
            Action::Reduce(0, _) => "acc".into(),
            Action::Reduce(rule, _) => format!("r{rule}"),
        };
        let rows = table.states.iter().enumerate().map(|(number, state)| {
            let cell = |&symbol: &Symbol| match symbol {
                Symbol::Terminal(next) => Vec::from_iter(table.actions(number, next).map(action)).join("/"),
                Symbol::Nonterminal(_) => {
                    target(&state.edges, symbol).map_or(String::new(), |it| it.to_string())
                }
            };
            [number.to_string()].into_iter().chain(symbols.iter().map(cell)).collect()
        });
        let head = ["state".into()].into_iter().chain(symbols.iter().map(|&it| automata.name(it)));
        (listing(&rules, head.collect(), rows), table.conflicts(self))
    }
}

/// The terminal symbols that the start leads to, in the order of the text, and then the end.
fn columns(analysis: &Analysis) -> Vec<TerminalId> {
    let (grammar, mut seen) = (analysis.grammar, Set::default());
    let used =
        grammar.nodes.keys().filter(|&node| analysis.reachable[node]).flat_map(|it| grammar.terminals_at(it));
    used.copied().filter(|&it| seen.insert(it)).chain([END]).collect()
}

/// The places in a production where a top-down parser decides. Those in brackets are named `A.1`, `A.2`, ...
struct Decisions<'a> {
    grammar: &'a Grammar,
    nodes: Vec<NodeId>,
    names: HashMap<NodeId, String>,
}

impl<'a> Decisions<'a> {
    fn new(analysis: &Analysis<'a>, production: &Production) -> Self {
        let grammar = analysis.grammar;
        let decides = |node: NodeId| {
            matches!(grammar.nodes[node].kind, Kind::Choice(_) | Kind::Option(_) | Kind::Repetition(_))
        };
        let mut nodes = Vec::from_iter(
            production.nodes().filter(|&it| it != production.body && analysis.reachable[it] && decides(it)),
        );
        nodes.sort_by_key(|&node| (grammar.nodes[node].span.start, std::cmp::Reverse(node)));
        let mut names: HashMap<_, _> = nodes
            .iter()
            .zip(1..)
            .map(|(&it, number)| (it, format!("{}.{number}", production.name)))
            .collect();
        nodes.insert(0, production.body);
        names.insert(production.body, production.name.clone());
        Decisions { grammar, nodes, names }
    }

    /// The right side of each rule of a decision, with the part that it starts with.
    fn ways(&self, node: NodeId) -> Vec<(String, Option<NodeId>)> {
        let skip = ("∅".into(), None);
        match &self.grammar.nodes[node].kind {
            Kind::Choice(parts) => parts.iter().map(|&it| (self.text(it), Some(it))).collect(),
            &Kind::Option(part) => vec![(self.text(part), Some(part)), skip],
            &Kind::Repetition(part) => {
                vec![(format!("{} {}", self.text(part), self.names[&node]), Some(part)), skip]
            }
            _ => vec![(self.symbols(node), Some(node))],
        }
    }

    fn text(&self, node: NodeId) -> String {
        self.names.get(&node).cloned().unwrap_or_else(|| self.symbols(node))
    }

    fn symbols(&self, node: NodeId) -> String {
        match &self.grammar.nodes[node].kind {
            Kind::Sequence(parts) if !parts.is_empty() => {
                Vec::from_iter(parts.iter().map(|&it| self.text(it))).join(" ")
            }
            _ => self.grammar.text(node),
        }
    }
}

fn listing(rules: &[String], head: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let digits = rules.len().to_string().len();
    let mut text: String =
        rules.iter().zip(1..).map(|(rule, number)| format!("{number:digits$}  {rule}\n")).collect();
    let (mut grid, mut widths, mut is_cut) = (Vec::new(), vec![0; head.len()], false);
    for row in [head].into_iter().chain(rows) {
        widths.iter_mut().zip(&row).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
        is_cut = text.len() + (grid.len() + 1) * widths.iter().map(|it| it + 2).sum::<usize>()
            > limits::LISTING_BYTES;
        if is_cut {
            break;
        }
        // No cell has a line end, and one string takes less room than many.
        grid.push(row.join("\n"));
    }
    text.push('\n');
    for row in grid {
        let cells = row
            .split('\n')
            .zip(&widths)
            .map(|(cell, width)| cell.to_owned() + &" ".repeat(width + 2 - cell.chars().count()));
        text += String::from_iter(cells).trim_end();
        text.push('\n');
    }
    if is_cut { text + &limits::rest_left_out() } else { text }
}
