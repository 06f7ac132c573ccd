//! Removes instructions and block parameters that nothing needs. It never removes a loop.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{Binary, Block, Function, Op, Value};

pub fn run(function: &mut Function) {
    while replace_needless_parameters(function) {}
    let live = mark(function);
    for block in function.blocks.keys() {
        function.blocks[block].body.retain(|&value| live[value]);
    }
    retain_parameters(function, |_, parameter| live[parameter]);
}

/// Replaces each parameter that always gets the same value, or its own, by that value.
fn replace_needless_parameters(function: &mut Function) -> bool {
    let mut passed = function.value_map(None::<Value>);
    for edge in function.blocks.values().flat_map(|block| &block.terminator.edges) {
        for (&arg, &parameter) in edge.args.iter().zip(&function.blocks[edge.target].parameters) {
            if arg != parameter {
                // The parameter itself stands for "several".
                passed[parameter] =
                    Some(if passed[parameter].is_none_or(|it| it == arg) { arg } else { parameter });
            }
        }
    }
    let mut changed = false;
    for (parameter, only) in passed.iter().filter_map(|(parameter, &only)| Some((parameter, only?))) {
        if function.resolve(only) != parameter {
            function.replace(parameter, only);
            changed = true;
        }
    }
    if changed {
        retain_parameters(function, |function, parameter| function.op(parameter) != Op::Alias);
        function.resolve_aliases();
    }
    changed
}

fn mark(function: &Function) -> SecondaryMap<Value, bool> {
    // SYSTEM may read what arithmetic leaves in H or in the flags.
    let as_written = function.is_machine_level();
    let leaves_trace = |op| {
        matches!(
            op,
            Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Modulo)
        )
    };
    let mut passed = SecondaryMap::<Value, SmallVec<[Value; 4]>>::new();
    let mut pending = Vec::with_capacity(function.values.len());
    for block in function.blocks.values() {
        let is_needed = |&&value: &&Value| {
            let instruction = &function.values[value];
            let is_address = || matches!(function.op(instruction.args[0]), Op::Address(_));
            instruction.op.has_effect() || (as_written && leaves_trace(instruction.op) && !is_address())
        };
        pending.extend(block.body.iter().filter(is_needed));
        pending.extend(&block.terminator.args);
        for edge in &block.terminator.edges {
            edge.args
                .iter()
                .zip(&function.blocks[edge.target].parameters)
                .for_each(|(&arg, &to)| passed[to].push(arg));
        }
    }
    let mut live = function.value_map(false);
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut live[value], true) {
            pending.extend_from_slice(&function.values[value].args);
            pending.extend_from_slice(&passed[value]);
        }
    }
    live
}

/// Drops parameters of blocks other than the entry, with their arguments.
fn retain_parameters(function: &mut Function, keep: impl Fn(&Function, Value) -> bool) {
    let mut kept = SecondaryMap::<Block, Vec<bool>>::new();
    for block in function.blocks.keys().skip(1) {
        if !function.blocks[block].parameters.iter().all(|&it| keep(function, it)) {
            kept[block] = function.blocks[block].parameters.iter().map(|&it| keep(function, it)).collect();
        }
    }
    for (block, data) in &mut function.blocks {
        let mut flags = kept[block].iter();
        data.parameters.retain(|_| flags.next() != Some(&false));
        for edge in &mut data.terminator.edges {
            let mut flags = kept[edge.target].iter();
            edge.args.retain(|_| flags.next() != Some(&false));
        }
    }
}
