//! Trims the parameters of private functions: those that are always the same, and those never used.

use cranelift_entity::SecondaryMap;

use super::{dead, in_parallel};
use crate::ir::{CallGraph, Function, FunctionId, Module, Op, Symbol, Value};

/// What the calls so far have passed for a parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Op),
    Several,
}

type ByParameter<T> = SecondaryMap<FunctionId, Vec<T>>;

pub fn run(module: &mut Module) {
    let calls = CallGraph::new(module);
    let passed = find_constants(module, &calls);
    in_parallel(module, |id, function| {
        let mut replaced = false;
        for (index, &passed) in passed[id].iter().enumerate() {
            if let Passed::Always(op) = passed {
                let constant = function.add(op, &[], function.location);
                let stand_in = function.add(Op::Parameter, &[], function.location);
                let parameter =
                    std::mem::replace(&mut function.blocks[Function::ENTRY].parameters[index], stand_in);
                function.replace(parameter, constant);
                replaced = true;
            }
        }
        if replaced {
            function.resolve_aliases();
        }
    });
    let needed = find_needed(module, &calls);
    in_parallel(module, |id, function| {
        let mut flags = needed[id].iter();
        function.blocks[Function::ENTRY].parameters.retain(|_| flags.next() == Some(&true));
        for &value in function.blocks.values().flat_map(|block| &block.body) {
            if let Some(callee) = function.values[value].op.local_callee() {
                let mut flags = needed[callee].iter();
                function.values[value].args.retain(|_| flags.next() == Some(&true));
            }
        }
        dead::run(function);
    });
}

/// One entry for each parameter. Nothing is known of a function that others can call.
fn by_parameter<T: Copy>(module: &Module, calls: &CallGraph, private: T, open: T) -> ByParameter<T> {
    let mut all = ByParameter::new();
    for (id, function) in &module.functions {
        let is_open = calls.is_open[id] || function.is_machine_level();
        all[id] = vec![if is_open { open } else { private }; function.parameters().len()];
    }
    all
}

fn place_of(function: &Function, value: Value) -> Option<usize> {
    (function.op(value) == Op::Parameter).then(|| function.parameters().iter().position(|&it| it == value))?
}

/// Each argument of each call within the module: the callee, the place and the value.
fn arguments(function: &Function) -> impl Iterator<Item = (FunctionId, usize, Value)> + '_ {
    let calls = function.instructions().filter_map(|it| Some((it.op.local_callee()?, &it.args)));
    calls.flat_map(|(callee, args)| args.iter().enumerate().map(move |(index, &arg)| (callee, index, arg)))
}

fn find_constants(module: &Module, calls: &CallGraph) -> ByParameter<Passed> {
    let mut passed = by_parameter(module, calls, Passed::Nothing, Passed::Several);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for id in calls.functions().rev() {
            let function = &module.functions[id];
            for (callee, index, arg) in arguments(function) {
                let this = match function.op(arg) {
                    Op::Address(Symbol::Slot(_)) => Passed::Several,
                    op if op.is_floating() => Passed::Always(op),
                    _ => place_of(function, arg).map_or(Passed::Several, |place| passed[id][place]),
                };
                let both = match passed[callee][index] {
                    Passed::Nothing => this,
                    before if this == before || this == Passed::Nothing => before,
                    _ => Passed::Several,
                };
                changed |= std::mem::replace(&mut passed[callee][index], both) != both;
            }
        }
    }
    passed
}

/// A parameter is not needed if it is only handed on to others that are not.
fn find_needed(module: &Module, calls: &CallGraph) -> ByParameter<bool> {
    let mut needed = by_parameter(module, calls, false, true);
    let mut handed_on = Vec::new();
    for id in calls.functions() {
        let function = &module.functions[id];
        let mut uses = function.use_counts();
        for (callee, index, arg) in arguments(function) {
            uses[arg] -= 1;
            handed_on.extend(place_of(function, arg).map(|place| (id, place, callee, index)));
        }
        needed[id].iter_mut().zip(function.parameters()).for_each(|(needed, &it)| *needed |= uses[it] > 0);
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(caller, place, callee, index) in &handed_on {
            changed |= needed[callee][index] && !std::mem::replace(&mut needed[caller][place], true);
        }
    }
    needed
}
