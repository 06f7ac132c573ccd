//! Multiplies by a constant with shifts and additions, where the time is worth the words.

use risc5_isa::Operation;

use super::analysis::heat;
use crate::ir::{Binary, Block, Function, Op, Value};

/// A step from one multiple `m` of the operand `x` to the next.
#[derive(Clone, Copy)]
enum Step {
    /// `(m << count) + x` or `- x`
    WithOperand(u32, Binary),
    /// `(m << count) + m` or `- m`
    WithItself(u32, Binary),
}

pub fn run(function: &mut Function, calls: f32) {
    if !function.instructions().any(|it| it.op == Op::Binary(Binary::Multiply)) {
        return;
    }
    let heat = heat::of_blocks(function, calls);
    for block in function.blocks.keys() {
        // Each step takes two instructions, of one cycle each.
        let affordable = 1 + heat[block].max(1.0).log2() as u32;
        let most_steps = affordable.min(Operation::Multiply.cycles() / 4);
        for value in std::mem::take(&mut function.blocks[block].body) {
            match expand(function, block, value, most_steps) {
                Some(product) => function.replace(value, product),
                None => function.blocks[block].body.push(value),
            }
        }
    }
    function.resolve_aliases();
}

fn expand(function: &mut Function, block: Block, value: Value, most_steps: u32) -> Option<Value> {
    let (operand, factor) =
        function.with_constant(value, Binary::Multiply).filter(|&(_, factor)| factor != 0)?;
    let (zeros, magnitude) = (factor.trailing_zeros(), u64::from(factor.unsigned_abs()));
    let steps = (0..=most_steps).find_map(|allowed| search(magnitude >> zeros, allowed))?;
    let location = function.values[value].location;
    let apply = |function: &mut Function, binary, args: [Value; 2]| {
        function.append(block, Op::Binary(binary), &args, location)
    };
    let shift = |function: &mut Function, multiple, count: u32| {
        let count = function.constant(count as i32);
        apply(function, Binary::ShiftLeft, [multiple, count])
    };
    let mut multiple = operand;
    for step in steps {
        let (count, binary, other) = match step {
            Step::WithOperand(count, binary) => (count, binary, operand),
            Step::WithItself(count, binary) => (count, binary, multiple),
        };
        let shifted = shift(function, multiple, count);
        multiple = apply(function, binary, [shifted, other]);
    }
    if zeros > 0 {
        multiple = shift(function, multiple, zeros);
    }
    if factor < 0 {
        let zero = function.constant(0);
        multiple = apply(function, Binary::Subtract, [zero, multiple]);
    }
    Some(multiple)
}

/// At most so many steps that lead from 1 to an odd number, after Bernstein.
fn search(odd: u64, allowed: u32) -> Option<Vec<Step>> {
    if odd == 1 {
        return Some(Vec::new());
    }
    let allowed = allowed.checked_sub(1)?;
    let neighbours = [(odd - 1, Binary::Add), (odd + 1, Binary::Subtract)].into_iter();
    let neighbours = neighbours.map(|(even, binary)| {
        (even >> even.trailing_zeros(), Step::WithOperand(even.trailing_zeros(), binary))
    });
    let divisors = (2..=odd.ilog2()).flat_map(|count| {
        [((1 << count) + 1, count, Binary::Add), ((1 << count) - 1, count, Binary::Subtract)]
    });
    let quotients = divisors
        .filter(|&(it, ..)| odd.is_multiple_of(it))
        .map(|(it, count, binary)| (odd / it, Step::WithItself(count, binary)));
    neighbours.chain(quotients).find_map(|(smaller, step)| {
        let mut steps = search(smaller, allowed)?;
        steps.push(step);
        Some(steps)
    })
}
