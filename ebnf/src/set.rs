//! Sets of terminal symbols.

use cranelift_entity::EntityRef;

use crate::Grammar;
use crate::grammar::{Terminal, TerminalId};

/// A longer run of consecutive letters is shown by its ends.
const LONGEST_RUN: usize = 10;

/// A bit for each terminal symbol.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Set(Vec<u64>);

impl FromIterator<TerminalId> for Set {
    fn from_iter<T: IntoIterator<Item = TerminalId>>(terminals: T) -> Self {
        let mut set = Set::default();
        terminals.into_iter().for_each(|it| _ = set.insert(it));
        set
    }
}

impl Set {
    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.0.get(terminal.index() / 64).is_some_and(|word| word >> (terminal.index() % 64) & 1 == 1)
    }

    /// Tells whether the symbol is new.
    pub fn insert(&mut self, terminal: TerminalId) -> bool {
        let is_new = !self.contains(terminal);
        self.0.resize(self.0.len().max(terminal.index() / 64 + 1), 0);
        self.0[terminal.index() / 64] |= 1 << (terminal.index() % 64);
        is_new
    }

    pub fn add(&mut self, other: &Set) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// The symbols in both, if there are any.
    pub fn shared(&self, other: &Set) -> Option<Set> {
        let words = self.0.iter().zip(&other.0).map(|(word, other)| word & other);
        words.clone().any(|word| word != 0).then(|| Set(words.collect()))
    }

    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + '_ {
        let indices = (0..).step_by(64).zip(&self.0).filter(|(_, word)| **word != 0);
        indices.flat_map(|(start, _)| start..start + 64).map(TerminalId::new).filter(|&it| self.contains(it))
    }

    /// Its symbols in alphabetical order, single characters first.
    pub fn names(&self, grammar: &Grammar) -> Vec<String> {
        let mut terminals = Vec::from_iter(self.iter().map(|id| &grammar.terminals[id]));
        terminals.sort_by_key(|&it| (it.character().is_none(), it));
        let follows = |a: &&Terminal, b: &&Terminal| {
            a.character()
                .zip(b.character())
                .is_some_and(|(a, b)| a as u32 + 1 == b as u32 && a.is_alphanumeric() && b.is_alphanumeric())
        };
        let name = |run: &[&Terminal]| match run {
            [low, .., high] if run.len() > LONGEST_RUN => vec![format!("{low}...{high}")],
            _ => run.iter().map(ToString::to_string).collect(),
        };
        terminals.chunk_by(follows).flat_map(name).collect()
    }
}

/// `a, b or c`, with another word for `or` if need be.
pub(crate) fn list(names: &[String], conjunction: &str) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}
