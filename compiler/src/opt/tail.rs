//! Calls after which a function only returns.

use rustc_hash::FxHashSet;

use super::{branches, dead, in_parallel};
use crate::ir::{
    Block, Callee, Edge, Exit, Function, FunctionId, FunctionKind, Graph, Module, Op, Terminator, Value,
};

/// Turns a function's last call of itself into a jump to its start.
pub fn recursion_to_loops(module: &mut Module) {
    in_parallel(module, |id, function| {
        let (own, others): (Vec<_>, Vec<_>) =
            endings(function).partition(|&(_, call)| call.is_some_and(|it| it.1 == id));
        // With no other way out it would never end, where it should overflow the stack.
        if own.is_empty() || others.is_empty() || !is_eligible(function) {
            return;
        }
        let start = function.add_block();
        function.blocks[start] = std::mem::take(&mut function.blocks[Function::ENTRY]);
        let args = (0..function.blocks[start].parameters.len())
            .map(|_| function.add_parameter(Function::ENTRY))
            .collect();
        function.blocks[Function::ENTRY].terminator =
            Terminator::jump(Edge { target: start, args }, function.location);
        for (block, _) in own {
            let block = &mut function.blocks[if block == Function::ENTRY { start } else { block }];
            let call = &function.values[block.body.pop().expect("it ends with a call")];
            block.terminator =
                Terminator::jump(Edge { target: start, args: call.args.clone() }, call.location);
        }
        dead::run(function);
        branches::run(function);
    });
}

/// Lets the back end branch to a function of the same module, which then returns in its caller's place.
pub fn mark_calls(module: &mut Module) {
    // These run once, so they may as well show in a trap's chain of calls.
    let roots = FxHashSet::from_iter(module.commands.iter().map(|&(_, id)| id).chain(module.body));
    in_parallel(module, |id, function| {
        let all = Vec::from_iter(endings(function));
        let calls =
            Vec::from_iter(all.iter().filter_map(|&(_, call)| call).filter(|&(_, callee)| callee != id));
        if !calls.is_empty() && !roots.contains(&id) && is_eligible(function) {
            calls
                .into_iter()
                .for_each(|(value, callee)| function.values[value].op = Op::Call(Callee::Tail(callee)));
        }
    });
}

/// A callee may have been given the address of a slot, so a frame with one must stay.
fn is_eligible(function: &Function) -> bool {
    function.kind == FunctionKind::Procedure && function.slots_size() == 0 && !function.is_machine_level()
}

/// The blocks that return, each with its last call if all that follows that is the return.
fn endings(function: &Function) -> impl Iterator<Item = (Block, Option<(Value, FunctionId)>)> + '_ {
    let returning = Graph::order_of(function)
        .into_iter()
        .filter(|&block| function.blocks[block].terminator.exit == Exit::Return);
    returning.map(|block| {
        let data = &function.blocks[block];
        let last =
            data.body.last().filter(|&&last| data.terminator.args.iter().all(|&result| result == last));
        (block, last.and_then(|&last| Some((last, function.op(last).local_callee()?))))
    })
}
