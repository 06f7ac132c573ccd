//! From where to where each value is needed, with the blocks laid out in a line.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{Block, Function, Graph, Loops, Value};

/// How often a loop is guessed to go round.
const ROUNDS: f32 = 8.0;
/// Deeper loops count no more.
const DEEPEST_LOOP: u32 = 8;

/// The positions from a value's definition to the last one where it is live.
pub struct Interval {
    pub value: Value,
    pub start: u32,
    pub end: u32,
    /// A guess of how often it is used: what it would cost to keep it in memory.
    pub weight: f32,
}

/// The intervals of the values that are used, in the order of their starts.
pub fn intervals(function: &Function, graph: &Graph) -> Vec<Interval> {
    // A block's parameters, each of its instructions and its terminator have a position each.
    let mut definitions = Vec::new();
    let mut uses = SecondaryMap::<Value, Vec<(Block, u32)>>::new();
    let mut ends = SecondaryMap::<Block, u32>::new();
    let mut position = 0;
    for &block in &graph.order {
        let data = &function.blocks[block];
        definitions.extend(data.parameters.iter().map(|&value| (value, block, position)));
        for &value in &data.body {
            position += 1;
            function.values[value].args.iter().for_each(|&arg| uses[arg].push((block, position)));
            definitions.push((value, block, position));
        }
        ends[block] = position + 1;
        data.terminator.uses().for_each(|value| uses[value].push((block, position + 1)));
        position += 2;
    }

    let loops = Loops::new(graph);
    let frequency = |block| ROUNDS.powi(loops.depth(block).min(DEEPEST_LOOP) as i32);
    let mut visited_for = SecondaryMap::<Block, Option<Value>>::new();
    let mut intervals = Vec::new();
    for (value, home, start) in definitions {
        let Some(&(_, mut end)) = uses[value].last() else { continue };
        // It is live on every path that leads back from a use to the definition.
        let mut pending = Vec::from_iter(uses[value].iter().map(|&(block, _)| block));
        let weight = pending.iter().chain([&home]).map(|&block| frequency(block)).sum();
        while let Some(block) = pending.pop() {
            if block != home && visited_for[block].replace(value) != Some(value) {
                end = graph.predecessors[block].iter().fold(end, |end, &before| end.max(ends[before]));
                pending.extend(&graph.predecessors[block]);
            }
        }
        intervals.push(Interval { value, start, end, weight });
    }
    intervals
}
