//! Multiplies or divides a REAL by a power of two by adding to its exponent, where the code is hot.
//!
//! Zero, and what would overflow or underflow, still goes to the machine's own operation, so that
//! the result is the same to the bit.

use super::analysis::heat;
use crate::ir::{Binary, Block, Condition, Edge, Exit, Function, Op, Terminator, Value};

/// The runs that are worth seven more words, for one run of a command.
const LEAST_HEAT: f32 = 50.0;
const FRACTION_BITS: i32 = 23;
const BIAS: i32 = 127;
const HIGHEST_EXPONENT: i32 = 254;

pub fn run(function: &mut Function, calls: f32) {
    let mut found = Vec::new();
    for (block, data) in &function.blocks {
        found.extend(
            data.body
                .iter()
                .enumerate()
                .filter_map(|(index, &it)| Some((block, index, scaling(function, it)?))),
        );
    }
    if !found.is_empty() {
        let heat = heat::of_blocks(function, calls);
        for (block, index, (operand, power)) in found.into_iter().rev().filter(|it| heat[it.0] >= LEAST_HEAT)
        {
            expand(function, block, index, operand, power);
        }
        function.resolve_aliases();
    }
}

/// An instruction as `operand * 2^power`.
fn scaling(function: &Function, value: Value) -> Option<(Value, i32)> {
    let power = |factor: Value| {
        let bits =
            function.as_constant(factor).filter(|bits| bits.trailing_zeros() >= FRACTION_BITS as u32)?;
        Some((bits >> FRACTION_BITS) - BIAS).filter(|power| power.abs() <= 32)
    };
    match (function.op(value), &function.values[value].args[..]) {
        (Op::Binary(Binary::RealMultiply), &[a, b]) => {
            power(b).map(|it| (a, it)).or(power(a).map(|it| (b, it)))
        }
        (Op::Binary(Binary::RealDivide), &[a, b]) => Some((a, -power(b)?)),
        _ => None,
    }
}

fn expand(function: &mut Function, block: Block, index: usize, operand: Value, power: i32) {
    let (original, after) = function.cut_at(block, index);
    let location = original.location;
    let (quick, slow) = (function.add_block(), function.add_block());
    let mut apply = |block, binary, left, right| {
        let right = function.constant(right);
        function.append(block, Op::Binary(binary), &[left, right], location)
    };
    let (lowest, highest) = (1 - power.min(0), HIGHEST_EXPONENT - power.max(0));
    let shifted = apply(block, Binary::ShiftRight, operand, FRACTION_BITS);
    let lowered = apply(block, Binary::Add, shifted, -lowest);
    let above_lowest = apply(block, Binary::And, lowered, 0xFF);
    let scaled = apply(quick, Binary::Add, operand, power << FRACTION_BITS);
    let exact = function.append(slow, original.op, &original.args, location);
    for (from, result) in [(quick, scaled), (slow, exact)] {
        function.blocks[from].terminator =
            Terminator::jump(Edge { target: after, args: [result][..].into() }, location);
    }
    let args = [above_lowest, function.constant(highest - lowest)][..].into();
    function.blocks[block].terminator = Terminator {
        exit: Exit::Branch(Condition::BelowOrEqual),
        args,
        edges: [quick.into(), slow.into()].into(),
        location,
    };
}
