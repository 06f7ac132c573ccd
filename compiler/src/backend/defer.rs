//! Decides which additions of a constant can wait for an instruction that adds it at no cost.

use cranelift_entity::SecondaryMap;

use super::machine::Shape;
use crate::ir::{Binary, Instruction, Op, Unary, Value};

/// For each value, whether all its uses can add a constant themselves.
pub fn deferred_values(shape: &Shape, uses: &SecondaryMap<Value, u32>) -> SecondaryMap<Value, bool> {
    let function = &shape.function;
    let homes = function.homes();
    let mut deferred = function.value_map(!shape.is_machine_level);
    for &block in &shape.graph.order {
        let terminator = &function.blocks[block].terminator;
        terminator.args.iter().for_each(|&value| deferred[value] = false);
        // An edge can do the addition as well, if it is rarer and does not close a loop.
        for edge in &terminator.edges {
            let is_onward = shape.graph.rank(edge.target) > shape.graph.rank(block);
            for &value in &edge.args {
                let is_rarer =
                    homes[value].is_some_and(|home| shape.frequency[block] < shape.frequency[home]);
                deferred[value] &= is_onward
                    && is_rarer
                    && uses[value] == 2
                    && function.with_constant(value, Binary::Add).is_some();
            }
        }
    }
    let mut is_held = held_across_calls(shape);
    for &value in shape.graph.order.iter().rev().flat_map(|&block| function.blocks[block].body.iter().rev()) {
        let Instruction { op, args, .. } = &function.values[value];
        // Without a negative constant an address may lie past its record, and would not keep that from the collector.
        if is_held[value]
            && function
                .with_constant(value, Binary::Add)
                .is_some_and(|(base, offset)| offset < 0 && !function.op(base).is_floating())
        {
            deferred[value] = false;
        }
        let accepting = match op {
            Op::Load(_) | Op::Store(_) => 1,
            Op::Call(_) => args.len(),
            // The same goes for the constant part of an index.
            Op::Binary(Binary::Add)
                if deferred[value] && is_held[value] && !function.op(args[0]).is_floating() =>
            {
                is_held[args[0]] = true;
                1
            }
            Op::Binary(Binary::Add) if deferred[value] => 2,
            Op::Unary(Unary::Expose) if deferred[value] => {
                is_held[args[0]] |= is_held[value];
                1
            }
            Op::Binary(Binary::ShiftLeft) if deferred[value] && function.as_constant(args[1]).is_some() => 1,
            _ => 0,
        };
        args[accepting..].iter().for_each(|&arg| deferred[arg] = false);
    }
    deferred
}

/// The values that may have a call or NEW between their definition and a use.
fn held_across_calls(shape: &Shape) -> SecondaryMap<Value, bool> {
    let function = &shape.function;
    let mut is_held = function.value_map(false);
    if function.instructions().any(|it| it.op.is_call()) {
        // A stretch of code has no call in it, and ends with its block.
        let (mut stretch, mut defined_in) = (0, function.value_map(0_u32));
        for block in shape.graph.order.iter().map(|&block| &function.blocks[block]) {
            stretch += 1;
            for &value in &block.body {
                function.values[value]
                    .args
                    .iter()
                    .for_each(|&arg| is_held[arg] |= defined_in[arg] != stretch);
                stretch += u32::from(function.op(value).is_call());
                defined_in[value] = stretch;
            }
            block.terminator.uses().for_each(|arg| is_held[arg] |= defined_in[arg] != stretch);
        }
    }
    is_held
}
