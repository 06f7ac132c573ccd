//! What is left of a right side after some of its symbols, as a list of nodes.
//!
//! Equal lists are stored once. So a set of rests can serve as the state of a finite automaton: these are
//! Antimirov's partial derivatives.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Grammar;
use crate::grammar::{Kind, NodeId};
use crate::limits::{Exhausted, Steps};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rest {
    /// Nothing is left of the rule with this number.
    End(usize),
    More(usize),
}

#[derive(Default)]
pub(super) struct Rests {
    /// The first node of each list, what follows it, and the number of its rule.
    cells: Vec<(NodeId, Rest, usize)>,
    places: FxHashMap<(NodeId, Rest), usize>,
}

/// The ways in which some rests can go on.
#[derive(Default)]
pub(super) struct Ways {
    /// Each symbol that can come next, and what is left after it.
    pub symbols: Vec<(NodeId, Rest)>,
    /// The first rule that can end here.
    pub end: Option<usize>,
}

impl Rests {
    pub fn prepend(&mut self, node: NodeId, rest: Rest) -> Rest {
        let rule = self.rule(rest);
        Rest::More(*self.places.entry((node, rest)).or_insert_with(|| {
            self.cells.push((node, rest, rule));
            self.cells.len() - 1
        }))
    }

    pub fn split(&self, rest: Rest) -> Option<(NodeId, Rest)> {
        let Rest::More(index) = rest else { return None };
        Some((self.cells[index].0, self.cells[index].1))
    }

    pub fn rule(&self, rest: Rest) -> usize {
        match rest {
            Rest::End(rule) => rule,
            Rest::More(index) => self.cells[index].2,
        }
    }

    /// Opens brackets until symbols come first, but only for the parts that `enters` accepts with their node.
    /// A nonterminal symbol whose right side it refuses stays a symbol.
    pub fn ways(
        &mut self,
        grammar: &Grammar,
        mut pending: Vec<Rest>,
        enters: impl Fn(&Kind, NodeId) -> bool,
        steps: &mut Steps,
    ) -> Result<Ways, Exhausted> {
        let (mut ways, mut seen) = (Ways::default(), FxHashSet::default());
        while let Some(rest) = pending.pop() {
            if !seen.insert(rest) {
                continue;
            }
            let Some((node, after)) = self.split(rest) else {
                ways.end = ways.end.into_iter().chain([self.rule(rest)]).min();
                continue;
            };
            let (kind, parts, cells) = (&grammar.nodes[node].kind, grammar.parts(node), self.cells.len());
            let entered = parts.iter().filter(|&&part| enters(kind, part));
            match kind {
                Kind::Terminals(_) => ways.symbols.push((node, after)),
                Kind::Nonterminal(_) if !enters(kind, parts[0]) => ways.symbols.push((node, after)),
                Kind::Sequence(_) => {
                    pending.push(parts.iter().rfold(after, |rest, &it| self.prepend(it, rest)))
                }
                Kind::Choice(_) | Kind::Nonterminal(_) => {
                    pending.extend(entered.map(|&it| self.prepend(it, after)))
                }
                Kind::Option(_) => pending.extend(entered.map(|&it| self.prepend(it, after)).chain([after])),
                Kind::Repetition(_) => {
                    pending.extend(entered.map(|&it| self.prepend(it, rest)).chain([after]))
                }
            }
            steps.take(Steps::TO_LOOK_UP + parts.len() + (self.cells.len() - cells) * Steps::TO_KEEP)?;
        }
        Ok(ways)
    }
}
