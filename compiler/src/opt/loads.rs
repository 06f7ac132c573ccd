//! Replaces a load by the value that an earlier load or store of the same cell has on every path.

use cranelift_entity::SecondaryMap;

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use crate::ir::{Block, Function, Graph, Loops, Op, Part, Value, Width};

/// Only the latest so many cells are remembered: more would not find registers anyway.
const MOST_KNOWN: usize = 16;

/// What a cell holds.
#[derive(Clone, Copy)]
struct Known {
    cell: Cell,
    value: Value,
    /// Whether the value may have upper bits that a byte store dropped.
    is_raw: bool,
}

pub fn run(function: &mut Function, effects: &Effects) {
    let graph = Graph::new(function);
    let loops = Loops::new(&graph);
    let aliases = Aliases::new(function, &graph, effects);
    let mut after = SecondaryMap::<Block, Vec<Known>>::new();
    for &block in &graph.order {
        let mut known = meet(function, &graph, &loops, &aliases, &after, block);
        for value in std::mem::take(&mut function.blocks[block].body) {
            if is_needed(function, &aliases, &mut known, block, value) {
                function.blocks[block].body.push(value);
            }
        }
        after[block] = known;
    }
    function.resolve_aliases();
}

/// What is known at the start of a block. Where the paths disagree on a value, it becomes a parameter.
fn meet(
    function: &mut Function,
    graph: &Graph,
    loops: &Loops,
    aliases: &Aliases,
    after: &SecondaryMap<Block, Vec<Known>>,
    block: Block,
) -> Vec<Known> {
    let all = &graph.predecessors[block];
    let mut earlier =
        Vec::from_iter(all.iter().copied().filter(|&from| graph.rank(from) < graph.rank(block)));
    let is_cycle = earlier.len() < all.len();
    earlier.dedup();
    let mut known = earlier.first().map_or(Vec::new(), |&first| after[first].clone());
    if is_cycle {
        let Some(id) = loops.headed_by(block).filter(|_| !loops.is_incomplete) else { return Vec::new() };
        known.retain(|it| !aliases.is_shared(&it.cell));
        for &value in loops.all[id].blocks.iter().flat_map(|&block| &function.blocks[block].body) {
            if function.op(value).has_effect() {
                known.retain(|it| !aliases.writes(function, value, &it.cell));
            }
        }
    }
    known.retain_mut(|it| {
        let on_each_path =
            earlier.iter().map(|&from| after[from].iter().find(|other| other.cell.is_same(&it.cell)));
        let Some(others) = (earlier.len() > 1).then(|| on_each_path.collect::<Option<Vec<_>>>()) else {
            return true;
        };
        let Some(others) = others else { return false };
        it.cell.region.access.is_speculative =
            others.iter().any(|other| other.cell.region.access.is_speculative);
        it.is_raw = others.iter().any(|other| other.is_raw);
        if others.iter().all(|other| other.value == it.value) {
            return true;
        } else if is_cycle {
            return false;
        }
        it.value = function.add_parameter(block);
        for (&from, other) in earlier.iter().zip(others) {
            let edges = function.blocks[from].terminator.edges.iter_mut();
            edges.filter(|edge| edge.target == block).for_each(|edge| edge.args.push(other.value));
        }
        true
    });
    known
}

fn is_needed(
    function: &mut Function,
    aliases: &Aliases,
    known: &mut Vec<Known>,
    block: Block,
    value: Value,
) -> bool {
    let op = function.op(value);
    let cell = aliases.cell(function, value).filter(|cell| cell.region.access.part != Part::Volatile);
    let earlier = cell.and_then(|cell| known.iter().position(|it| it.cell.stands_for(&cell)));
    let learnt = match (op, cell, earlier) {
        (Op::Load(access), _, Some(index)) => {
            let mut it = known.remove(index);
            if std::mem::take(&mut it.is_raw) {
                it.value = function.truncated(block, access.width, it.value, function.values[value].location);
            }
            function.replace(value, it.value);
            known.push(it);
            return false;
        }
        (Op::Load(_), Some(cell), None) => Some(Known { cell, value, is_raw: false }),
        (Op::Store(access), Some(cell), _) => {
            let stored = function.resolve(function.values[value].args[1]);
            if earlier.is_some_and(|index| known[index].value == stored) && !aliases.is_shared(&cell) {
                return false;
            }
            Some(Known { cell, value: stored, is_raw: access.width == Width::Byte })
        }
        _ => None,
    };
    if op.has_effect() {
        known.retain(|it| !aliases.writes(function, value, &it.cell));
    }
    known.extend(learnt);
    known.drain(..known.len().saturating_sub(MOST_KNOWN));
    true
}
