//! Trims the parameters of private functions: those that are always the same, and those never used.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{dead, in_parallel};
use crate::ir::{CallGraph, Function, FunctionId, Module, Op, Symbol, Value};

/// What the calls so far have passed for a parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Op),
    Several,
}

/// A function, and a place among its parameters.
type Parameter = (FunctionId, usize);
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
        let mut flags = needed[id].iter();
        function.extents.retain(|_| flags.next() == Some(&true));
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

/// Each argument of each call within the module, with the parameter that takes it.
fn arguments(function: &Function) -> impl Iterator<Item = (Value, Parameter)> + '_ {
    let calls = function.instructions().filter_map(|it| Some((it.op.local_callee()?, &it.args)));
    calls.flat_map(|(callee, args)| args.iter().enumerate().map(move |(index, &arg)| (arg, (callee, index))))
}

fn place_of(function: &Function, value: Value) -> Option<usize> {
    (function.op(value) == Op::Parameter).then(|| function.parameters().iter().position(|&it| it == value))?
}

fn find_constants(module: &Module, calls: &CallGraph) -> ByParameter<Passed> {
    let mut handed_to = FxHashMap::<Parameter, Vec<Parameter>>::default();
    let mut pending = Vec::new();
    let mut passed = by_parameter(module, calls, Passed::Nothing, Passed::Several);
    for id in calls.functions() {
        let function = &module.functions[id];
        for (arg, taker) in arguments(function) {
            let this = match function.op(arg) {
                Op::Address(Symbol::Slot(_)) => Passed::Several,
                op if op.is_floating() => Passed::Always(op),
                _ => place_of(function, arg).map_or(Passed::Several, |place| {
                    handed_to.entry((id, place)).or_default().push(taker);
                    passed[id][place]
                }),
            };
            pending.push((taker, this));
        }
    }
    while let Some(((id, index), this)) = pending.pop() {
        let both = match passed[id][index] {
            Passed::Nothing => this,
            before if this == before || this == Passed::Nothing => before,
            _ => Passed::Several,
        };
        if std::mem::replace(&mut passed[id][index], both) != both {
            pending.extend(handed_to.get(&(id, index)).into_iter().flatten().map(|&taker| (taker, both)));
        }
    }
    passed
}

/// A parameter is not needed if it is only handed on to others that are not.
fn find_needed(module: &Module, calls: &CallGraph) -> ByParameter<bool> {
    let mut handed_from = FxHashMap::<Parameter, Vec<Parameter>>::default();
    let mut pending = Vec::new();
    let mut needed = by_parameter(module, calls, false, true);
    for id in calls.functions() {
        let function = &module.functions[id];
        let mut uses = function.use_counts();
        for (arg, taker) in arguments(function) {
            if let Some(place) = place_of(function, arg) {
                uses[arg] -= 1;
                handed_from.entry(taker).or_default().push((id, place));
            }
        }
        let places = function.parameters().iter().enumerate();
        pending.extend(places.filter(|&(place, &it)| needed[id][place] || uses[it] > 0).map(|it| (id, it.0)));
    }
    while let Some((id, place)) = pending.pop() {
        needed[id][place] = true;
        pending.extend(handed_from.remove(&(id, place)).into_iter().flatten());
    }
    needed
}
