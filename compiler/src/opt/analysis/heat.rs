//! A guess at how often each part of a module runs, so that size is spent where it buys time.

use cranelift_entity::SecondaryMap;

use crate::ir::{Block, CallGraph, Function, FunctionId, Graph, Loops, Module};

/// How often others are taken to call a procedure that they can name or have been handed.
const FROM_OUTSIDE: f32 = 4.0;
/// How many calls one call of a recursive function is taken to lead to.
const RECURSION: f32 = 32.0;
/// Past this the guess means little.
const HOTTEST: f32 = 1e7;

/// How often things happen for one run of a command.
#[derive(Default)]
pub struct Heat {
    /// How often each function is called.
    pub calls: SecondaryMap<FunctionId, f32>,
    /// How often each of its blocks runs.
    pub blocks: SecondaryMap<FunctionId, SecondaryMap<Block, f32>>,
}

impl Heat {
    pub fn new(module: &Module, graph: &CallGraph) -> Self {
        let Self { mut calls, mut blocks } = Self::default();
        graph.functions().filter(|&id| graph.is_open[id]).for_each(|id| calls[id] = FROM_OUTSIDE);
        module.commands.iter().map(|&(_, id)| id).chain(module.body).for_each(|id| calls[id] = 1.0);
        for id in graph.functions().rev() {
            if graph.is_recursive(id) {
                calls[id] = calls[id].max(1.0) * RECURSION;
            }
            let function = &module.functions[id];
            blocks[id] = of_blocks(function, calls[id]);
            for (block, data) in &function.blocks {
                let callees = data.body.iter().filter_map(|&value| function.op(value).local_callee());
                callees
                    .filter(|&it| !graph.is_recursive_call(id, it))
                    .for_each(|it| calls[it] += blocks[id][block]);
            }
        }
        Self { calls, blocks }
    }
}

/// How often each block runs in so many calls of its function.
pub fn of_blocks(function: &Function, calls: f32) -> SecondaryMap<Block, f32> {
    let graph = Graph::new(function);
    let mut blocks = Loops::new(&graph).frequencies(function, &graph);
    blocks.values_mut().for_each(|heat| *heat = (*heat * calls).min(HOTTEST));
    blocks
}
