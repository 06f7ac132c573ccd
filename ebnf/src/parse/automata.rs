//! Each production as a deterministic automaton over the symbols of its right side.
//!
//! The LR and Earley parsers use a state of it where textbooks put a dot into a rule. So brackets need no
//! helper symbols, which would add conflicts, and two ways through a right side that give the same tree are one.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use risc5_compiler::Diagnostic;
use rustc_hash::FxHashMap;

use super::rests::{Rest, Rests};
use crate::grammar::{Kind, NodeId, ProductionId, TerminalId};
use crate::limits::{self, Exhausted, Steps};
use crate::set::Set;
use crate::words::Phrases;
use crate::{Analysis, Grammar};

/// Names a state of an automaton.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DotId(u32);
entity_impl!(DotId);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Nonterminal(ProductionId),
    Terminal(TerminalId),
}

pub(crate) struct Dot {
    pub production: ProductionId,
    /// The first rule that passes through it.
    pub rule: usize,
    /// The first rule that can end at it.
    pub end: Option<usize>,
    /// In the order of the symbols.
    pub edges: Vec<(Symbol, DotId)>,
    /// What the rest of the right side can start with, and whether it can be empty.
    pub first: Set,
    pub nullable: bool,
}

pub(crate) struct Automata {
    pub phrases: Phrases,
    /// Each alternative of each production that the start leads to. Rule 0 is the added one for the start.
    pub rules: Vec<(ProductionId, NodeId)>,
    pub dots: PrimaryMap<DotId, Dot>,
    /// No edge leads to one of these.
    pub starts: SecondaryMap<ProductionId, DotId>,
    pub follow: SecondaryMap<ProductionId, Set>,
}

/// The edge for a symbol, in a sorted list.
pub(crate) fn target<T: Copy>(edges: &[(Symbol, T)], symbol: Symbol) -> Option<T> {
    edges.binary_search_by_key(&symbol, |edge| edge.0).ok().map(|index| edges[index].1)
}

pub(crate) fn too_large(grammar: &Grammar, limit: usize, what: &str) -> Vec<Diagnostic> {
    let message = format!("the parser for this grammar needs more than {limit} {what}");
    vec![Diagnostic::error(grammar.productions[grammar.start].span, message)]
}

impl Automata {
    pub fn new(original: &Analysis) -> Result<Self, Vec<Diagnostic>> {
        let phrases = Phrases::new(original);
        let (grammar, analysis) = (&phrases.grammar, Analysis::new(&phrases.grammar));
        let follow_sets = analysis.follow_sets(|_| true);
        let (mut rules, mut starts, mut follow) = (Vec::new(), SecondaryMap::new(), SecondaryMap::new());
        let mut builder = Builder {
            analysis: &analysis,
            dots: PrimaryMap::new(),
            rests: Rests::default(),
            steps: Steps::default(),
        };
        for id in
            [grammar.start].into_iter().chain(grammar.productions.keys().filter(|&id| id != grammar.start))
        {
            let body = grammar.productions[id].body;
            if analysis.reachable[body] {
                let numbered =
                    grammar.alternatives(&grammar.productions[id].body).iter().map(|&alternative| {
                        rules.push((id, alternative));
                        builder.rests.prepend(alternative, Rest::End(rules.len() - 1))
                    });
                let rests = numbered.collect();
                starts[id] =
                    builder.automaton(id, rests).map_err(|_| too_large(grammar, limits::STEPS, "steps"))?;
                follow[id] = follow_sets[body].clone();
            }
        }
        let dots = builder.dots;
        Ok(Automata { phrases, rules, dots, starts, follow })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.phrases.grammar
    }

    pub fn is_start(&self, dot: DotId) -> bool {
        self.starts[self.dots[dot].production] == dot
    }

    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Nonterminal(id) => self.grammar().productions[id].name.clone(),
            Symbol::Terminal(id) => self.grammar().terminals[id].to_string(),
        }
    }

    pub fn rule_text(&self, rule: usize) -> String {
        self.grammar().rule_text(self.rules[rule].0, self.rules[rule].1)
    }
}

struct Builder<'a> {
    analysis: &'a Analysis<'a>,
    dots: PrimaryMap<DotId, Dot>,
    rests: Rests,
    steps: Steps,
}

impl Builder<'_> {
    /// The subset construction. It returns the first state.
    fn automaton(&mut self, production: ProductionId, rests: Vec<Rest>) -> Result<DotId, Exhausted> {
        let grammar = self.analysis.grammar;
        let start = self.dot(production, &rests)?;
        let (mut known, mut pending) = (FxHashMap::default(), vec![(start, rests)]);
        while let Some((dot, rests)) = pending.pop() {
            let enters = |kind: &Kind, _| !matches!(kind, Kind::Nonterminal(_));
            let ways = self.rests.ways(grammar, rests, enters, &mut self.steps)?;
            let mut targets = BTreeMap::<_, Vec<Rest>>::new();
            for (node, rest) in ways.symbols {
                self.steps.take(Steps::TO_LOOK_UP * (1 + 4 * grammar.terminals_at(node).len()))?;
                if let Kind::Nonterminal(id) = grammar.nodes[node].kind {
                    targets.entry(Symbol::Nonterminal(id)).or_default().push(rest);
                }
                grammar
                    .terminals_at(node)
                    .iter()
                    .for_each(|&it| targets.entry(Symbol::Terminal(it)).or_default().push(rest));
            }
            self.dots[dot].end = ways.end;
            for (symbol, mut rests) in targets {
                rests.sort();
                rests.dedup();
                if !known.contains_key(&rests) {
                    let new = self.dot(production, &rests)?;
                    known.insert(rests.clone(), new);
                    pending.push((new, rests.clone()));
                }
                self.dots[dot].edges.push((symbol, known[&rests]));
            }
        }
        Ok(start)
    }

    fn dot(&mut self, production: ProductionId, rests: &[Rest]) -> Result<DotId, Exhausted> {
        let rule = rests.iter().map(|&it| self.rests.rule(it)).min().unwrap_or(0);
        let mut dot =
            Dot { production, rule, end: None, edges: Vec::new(), first: Set::default(), nullable: false };
        self.steps.take(8 * Steps::TO_KEEP)?;
        for &rest in rests {
            let mut next = Some(rest);
            while let Some((node, after)) = next.and_then(|it| self.rests.split(it)) {
                self.steps.take(Steps::TO_LOOK_UP)?;
                dot.first.add(&self.analysis.first[node]);
                next = self.analysis.nullable[node].then_some(after);
            }
            dot.nullable |= next.is_some();
        }
        Ok(self.dots.push(dot))
    }
}
