//! Knuth's canonical LR(1) table.
//!
//! An item is a dot in a production with the symbols that may follow that production. A state is a set of items,
//! and two states are one only if their lookaheads agree too. States are numbered breadth first, so the way by
//! which each was found is a shortest one.

use std::collections::BTreeMap;

use risc5_compiler::Diagnostic;
use rustc_hash::FxHashMap;

use super::automata::{Automata, DotId, Symbol, target, too_large};
use crate::Analysis;
use crate::grammar::{END, TerminalId};
use crate::limits::{self, Exhausted, Steps};
use crate::set::Set;

type Items = BTreeMap<DotId, Set>;

pub(crate) struct State {
    pub items: Vec<(DotId, Set)>,
    /// In the order of the symbols.
    pub edges: Vec<(Symbol, usize)>,
    /// The rules that end here, in their order, each with the place of its item.
    pub ends: Vec<(usize, usize)>,
    /// The edge by which it was found.
    pub origin: Option<(usize, Symbol)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Shift(usize),
    /// Rule 0 accepts.
    Reduce(usize, DotId),
}

pub(crate) struct Table {
    pub automata: Automata,
    pub states: Vec<State>,
}

impl Table {
    pub fn new(analysis: &Analysis) -> Result<Table, Vec<Diagnostic>> {
        let gaps = analysis.gaps();
        if !gaps.is_empty() {
            return Err(gaps);
        }
        let mut table = Table { automata: Automata::new(analysis)?, states: Vec::new() };
        match table.fill() {
            Ok(()) => Ok(table),
            Err(_) if table.states.len() > limits::LR_STATES => {
                Err(too_large(analysis.grammar, limits::LR_STATES, "states"))
            }
            Err(_) => Err(too_large(analysis.grammar, limits::STEPS, "steps")),
        }
    }

    /// More than one is a conflict. A shift comes first, and then the rules in their order.
    pub fn actions(&self, state: usize, next: TerminalId) -> impl Iterator<Item = Action> {
        let State { items, edges, ends, .. } = &self.states[state];
        let reductions = ends.iter().filter(move |&&(_, item)| items[item].1.contains(next));
        let shift = target(edges, Symbol::Terminal(next)).map(Action::Shift);
        shift.into_iter().chain(reductions.map(|&(rule, item)| Action::Reduce(rule, items[item].0)))
    }

    /// The terminal symbols that have an action in a state.
    pub fn expected(&self, state: usize) -> Set {
        let State { items, edges, ends, .. } = &self.states[state];
        let mut expected = Set::default();
        ends.iter().for_each(|&(_, item)| expected.add(&items[item].1));
        for (symbol, _) in edges {
            if let Symbol::Terminal(terminal) = *symbol {
                expected.insert(terminal);
            }
        }
        expected
    }

    fn fill(&mut self) -> Result<(), Exhausted> {
        let (mut known, mut steps) = (FxHashMap::default(), Steps::default());
        let start = self.automata.starts[self.automata.grammar().start];
        self.add_state(Items::from([(start, Set::from_iter([END]))]), None, &mut steps)?;
        let mut next = 0;
        while next < self.states.len() {
            let mut kernels = BTreeMap::<Symbol, Items>::new();
            for (dot, lookahead) in &self.states[next].items {
                for &(symbol, target) in &self.automata.dots[*dot].edges {
                    steps.take(2 * Steps::TO_LOOK_UP)?;
                    kernels.entry(symbol).or_default().entry(target).or_default().add(lookahead);
                }
            }
            for (symbol, kernel) in kernels {
                if !known.contains_key(&kernel) {
                    known.insert(kernel.clone(), self.states.len());
                    self.add_state(kernel.clone(), Some((next, symbol)), &mut steps)?;
                }
                self.states[next].edges.push((symbol, known[&kernel]));
            }
            next += 1;
        }
        Ok(())
    }

    /// Closes the items: a dot before a nonterminal symbol brings in the start of its production.
    fn add_state(
        &mut self,
        mut items: Items,
        origin: Option<(usize, Symbol)>,
        steps: &mut Steps,
    ) -> Result<(), Exhausted> {
        let Automata { dots, starts, .. } = &self.automata;
        let mut pending = Vec::from_iter(items.keys().copied());
        while let Some(dot) = pending.pop() {
            for &(symbol, after) in &dots[dot].edges {
                let Symbol::Nonterminal(id) = symbol else { break };
                steps.take(2 * Steps::TO_LOOK_UP)?;
                let mut lookahead = dots[after].first.clone();
                if dots[after].nullable {
                    lookahead.add(&items[&dot]);
                }
                let known = items.entry(starts[id]).or_default();
                lookahead.add(known);
                if lookahead != *known {
                    *known = lookahead;
                    pending.push(starts[id]);
                }
            }
        }
        let items = Vec::from_iter(items);
        let mut ends =
            Vec::from_iter(items.iter().enumerate().filter_map(|(at, it)| Some((dots[it.0].end?, at))));
        ends.sort();
        steps.take(items.len() * Steps::TO_KEEP)?;
        self.states.push(State { items, edges: Vec::new(), ends, origin });
        if self.states.len() > limits::LR_STATES { Err(Exhausted) } else { Ok(()) }
    }
}
