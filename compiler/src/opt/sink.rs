//! Moves a computation down to its uses, out of a loop or into a branch, where it runs less often.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, Function, Graph, Loops, Op, Value};

pub fn run(function: &mut Function) {
    give_exits_blocks(function);
    let graph = Graph::new(function);
    let loops = Loops::new(&graph);
    // The closest block that dominates all uses of a value that have been seen.
    let mut needed_in = function.value_map(None);
    let note = |needed_in: &mut SecondaryMap<Value, Option<Block>>, value: Value, block: Block| {
        if !function.op(value).is_floating() {
            needed_in[value] =
                Some(needed_in[value].map_or(block, |other| graph.common_dominator(block, other)));
        }
    };
    let mut moves = Vec::new();
    for &block in graph.order.iter().rev() {
        function.blocks[block].terminator.uses().for_each(|value| note(&mut needed_in, value, block));
        for &value in function.blocks[block].body.iter().rev() {
            let instruction = &function.values[value];
            let mut place =
                needed_in[value].filter(|_| matches!(instruction.op, Op::Binary(_))).unwrap_or(block);
            while let Some(id) = loops.innermost[place].filter(|&id| !loops.contains(id, block)) {
                place = graph.dominator(loops.all[id].header).expect("the entry is in no loop");
            }
            // Otherwise two operands would have to be kept in the place of one result.
            let has_one_operand = instruction.args.iter().any(|&arg| function.op(arg).is_floating());
            let leaves_loop = loops.depth(place) < loops.depth(block);
            if place != block
                && !loops.is_incomplete
                && (leaves_loop || (has_one_operand && graph.only_predecessor(place).is_some()))
            {
                moves.push((value, place));
            } else {
                place = block;
            }
            instruction.args.iter().for_each(|&arg| note(&mut needed_in, arg, place));
        }
    }
    let mut arriving = SecondaryMap::<Block, Vec<Value>>::new();
    let mut has_moved = SecondaryMap::<Value, bool>::new();
    for &(value, place) in moves.iter().rev() {
        arriving[place].push(value);
        has_moved[value] = true;
    }
    for (block, data) in function.blocks.iter_mut().filter(|_| !moves.is_empty()) {
        data.body.retain(|&value| !has_moved[value]);
        data.body.splice(..0, std::mem::take(&mut arriving[block]));
    }
}

/// What only an edge out of a loop needs can then be computed on that edge.
fn give_exits_blocks(function: &mut Function) {
    if Graph::has_cycle(function) {
        let loops = Loops::new(&Graph::new(function));
        for (block, index) in Vec::from_iter(loops.all.keys().flat_map(|id| loops.exits(function, id))) {
            if !function.blocks[block].terminator.edges[index].args.is_empty() {
                function.split_edge(block, index);
            }
        }
    }
}
