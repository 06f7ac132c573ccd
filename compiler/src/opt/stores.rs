//! Removes a store that another in the same block overwrites before anything can read it.

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use crate::ir::{Function, Graph, Op, Part};

/// Only so many later stores are kept in mind.
const MOST_PENDING: usize = 16;

pub fn run(function: &mut Function, effects: &Effects) {
    let graph = Graph::new(function);
    let aliases = Aliases::new(function, &graph, effects);
    for &block in &graph.order {
        let mut overwritten = Vec::<Cell>::new();
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.reverse();
        body.retain(|&value| {
            overwritten.retain(|cell| !aliases.reads(function, value, cell));
            let stored = aliases.cell(function, value).filter(|cell| {
                matches!(function.op(value), Op::Store(access) if access.part != Part::Volatile)
                    && !aliases.is_shared(cell)
            });
            // A check may come between, so the later store's promises count only if this one makes them too.
            let is_dead = stored.is_some_and(|cell| overwritten.iter().any(|later| cell.implies(later)));
            overwritten.extend(stored.filter(|_| !is_dead && overwritten.len() < MOST_PENDING));
            !is_dead
        });
        body.reverse();
        function.blocks[block].body = body;
    }
}
