//! A guess at how often each part of a module runs, so that size is spent where it buys time.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, CallGraph, FunctionId, Graph, Loops, Module};

/// How often others are taken to call a procedure that they can name or have been handed.
const FROM_OUTSIDE: f32 = 4.0;
/// How many calls one call of a recursive function is taken to lead to.
const RECURSION: f32 = 32.0;
/// Past this the guess means little.
const HOTTEST: f32 = 1e7;

/// By function and block: how often it runs for one run of a command.
pub type Heat = SecondaryMap<FunctionId, SecondaryMap<Block, f32>>;

pub fn estimate(module: &Module, calls: &CallGraph) -> Heat {
    let mut entered = SecondaryMap::<FunctionId, f32>::new();
    calls.functions().filter(|&id| calls.is_open[id]).for_each(|id| entered[id] = FROM_OUTSIDE);
    module.commands.iter().map(|&(_, id)| id).chain(module.body).for_each(|id| entered[id] = 1.0);
    let mut heat = Heat::new();
    for id in calls.functions().rev() {
        let function = &module.functions[id];
        let graph = Graph::new(function);
        let mut blocks = Loops::new(&graph).frequencies(function, &graph);
        let runs = if calls.is_recursive(id) { entered[id].max(1.0) * RECURSION } else { entered[id] };
        for &block in &graph.order {
            blocks[block] = (blocks[block] * runs).min(HOTTEST);
            let callees =
                function.blocks[block].body.iter().filter_map(|&value| function.op(value).local_callee());
            callees
                .filter(|&callee| !calls.is_recursive_call(id, callee))
                .for_each(|callee| entered[callee] += blocks[block]);
        }
        heat[id] = blocks;
    }
    heat
}
