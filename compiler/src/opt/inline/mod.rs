//! Replaces calls by the code of their callees. [`plan`] chooses which.

mod plan;

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use super::{branches, dead, numbering, promote, simplify};
use crate::ir::{
    Block, CallGraph, Callee, Edge, Exit, Function, FunctionId, Location, Module, Op, Symbol, Terminator,
    Value,
};

pub fn run(module: &mut Module) {
    call_known_procedures(module);
    let calls = CallGraph::new(module);
    let chosen = plan::choose(module, &calls);
    for layer in &calls.layers {
        let callers = layer.par_iter().filter(|&&id| !chosen[id].is_empty());
        let rewritten: Vec<_> = callers.map(|&id| (id, with_inlined(module, id, &chosen[id]))).collect();
        rewritten.into_iter().for_each(|(id, function)| module.functions[id] = function);
    }
    call_known_procedures(module);
}

/// Calls a procedure by name where its address is a constant.
fn call_known_procedures(module: &mut Module) {
    let arities = module.arities();
    for function in module.functions.values_mut() {
        for &value in function.blocks.values().flat_map(|block| &block.body) {
            let (op, args) = (function.values[value].op, &function.values[value].args);
            if op == Op::Call(Callee::Indirect)
                && let Op::Address(Symbol::Function(callee)) = function.values[args[args.len() - 1]].op
                && arities[callee.index()] + 1 == args.len()
            {
                function.values[value].op = Op::Call(Callee::Local(callee));
                function.values[value].args.pop();
            }
        }
    }
}

/// `calls` is sorted.
fn with_inlined(module: &Module, id: FunctionId, calls: &[Value]) -> Function {
    let mut function = module.functions[id].clone();
    for block in function.blocks.keys() {
        // From the end, so that each call cuts off only what no other has.
        for index in (0..function.blocks[block].body.len()).rev() {
            let value = function.blocks[block].body[index];
            if let Some(callee) =
                function.op(value).local_callee().filter(|_| calls.binary_search(&value).is_ok())
            {
                splice(&mut function, block, index, callee, &module.functions[callee]);
            }
        }
    }
    function.resolve_aliases();
    // What the caller passed by reference may now be an ordinary variable.
    for pass in
        [branches::run, simplify::run, promote::run, dead::run, simplify::run, branches::run, numbering::run]
    {
        pass(&mut function);
    }
    function.compacted()
}

fn splice(caller: &mut Function, block: Block, index: usize, id: FunctionId, callee: &Function) {
    let (call, after) = caller.cut_at(block, index);
    let this_call = caller.inlined.len() as u32;
    let relocate = |it: Location| Location {
        inlined: Some(it.inlined.map_or(this_call, |inner| this_call + 1 + inner)),
        ..it
    };
    caller.inlined.push((id, call.location));
    caller.inlined.extend(callee.inlined.iter().map(|&(inner, location)| (inner, relocate(location))));

    let copies = caller.absorb(callee, relocate);
    for &copy in &copies {
        let Terminator { exit: Exit::Return, args, location, .. } = caller.blocks[copy].terminator.clone()
        else {
            continue;
        };
        let result = args.first().copied().unwrap_or_else(|| caller.constant(0));
        caller.blocks[copy].terminator =
            Terminator::jump(Edge { target: after, args: [result][..].into() }, location);
    }
    caller.blocks[block].terminator =
        Terminator::jump(Edge { target: copies[0], args: call.args }, call.location);
}
