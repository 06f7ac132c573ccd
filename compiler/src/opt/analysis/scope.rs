//! Knowledge that holds in the blocks that a block dominates.

use crate::ir::{Block, Graph};

/// A log of what was learnt during a walk in [`Graph::preorder`].
pub struct Scope<T> {
    log: Vec<T>,
    /// The dominators of the current block, each with the length of the log when it was entered.
    open: Vec<(Block, usize)>,
}

impl<T> Scope<T> {
    pub fn new() -> Self {
        Self { log: Vec::new(), open: Vec::new() }
    }

    /// Moves on to a block, and returns what must be forgotten there, latest first.
    pub fn enter(&mut self, graph: &Graph, block: Block) -> impl Iterator<Item = T> + '_ {
        let mut length = self.log.len();
        while let Some((_, start)) = self.open.pop_if(|(above, _)| !graph.dominates(*above, block)) {
            length = start;
        }
        self.open.push((block, length));
        self.log.drain(length..).rev()
    }

    /// Ends the walk, and returns all that must be forgotten.
    pub fn leave_all(&mut self) -> Vec<T> {
        self.open.clear();
        self.log.drain(..).rev().collect()
    }

    pub fn note(&mut self, entry: T) {
        self.log.push(entry);
    }
}
