//! Shifts a counter that only counts a loop's rounds, so that the loop ends when its sign changes.
//!
//! The addition that advances it then sets the flags for the branch, and the comparison goes.

use cranelift_entity::SecondaryMap;

use super::analysis::interval::Interval;
use super::analysis::nest::Nest;
use super::analysis::ranges::Ranges;
use crate::ir::{Binary, Block, Condition, Exit, Function, LoopId, Op, Value};

/// A loop that goes on while `next`, which is its counter plus a constant, is within a limit.
#[derive(Clone, Copy)]
struct Counted {
    latch: Block,
    edge: usize,
    /// The counter's place among the header's parameters.
    index: usize,
    next: Value,
    step: i32,
    condition: Condition,
    limit: Value,
}

pub fn run(function: &mut Function) {
    let Some(nest) = Nest::new(function) else { return };
    let uses = function.use_counts();
    let mut by_preheader = SecondaryMap::<Block, Option<Counted>>::new();
    nest.loops
        .all
        .keys()
        .for_each(|id| by_preheader[nest.preheader(id)] = counted(function, &nest, &uses, id));
    if by_preheader.values().all(Option::is_none) {
        return;
    }
    let mut ranges = Ranges::new(function, &nest.graph);
    let mut chosen = Vec::new();
    for block in nest.graph.preorder() {
        if ranges.enter(function, block) {
            function.blocks[block].body.iter().for_each(|&value| ranges.pass(function, value));
            chosen.extend(
                by_preheader[block]
                    .filter(|it| cannot_wrap(function, &ranges, block, it))
                    .map(|it| (block, it)),
            );
            ranges.leave(function, block);
        }
    }
    chosen.into_iter().for_each(|(preheader, counted)| shift(function, preheader, counted));
    super::dead::run(function);
}

fn counted(function: &Function, nest: &Nest, uses: &SecondaryMap<Value, u32>, id: LoopId) -> Option<Counted> {
    let (latch, edge) = nest.latch(function, id)?;
    let terminator = &function.blocks[latch].terminator;
    let (Exit::Branch(condition), &[next, limit]) = (terminator.exit, &terminator.args[..]) else {
        return None;
    };
    let condition = if edge == 0 { condition } else { condition.negated() };
    let (counter, step) = function.with_constant(next, Binary::Add)?;
    let index = function.blocks[nest.header(id)].parameters.iter().position(|&it| it == counter)?;
    let approaches = match condition {
        Condition::Less | Condition::LessOrEqual => step > 0,
        Condition::Greater | Condition::GreaterOrEqual => step < 0,
        _ => false,
    };
    let only_counts = terminator.edges[edge].args[index] == next && (uses[counter], uses[next]) == (1, 2);
    (approaches && only_counts && nest.is_invariant(id, limit)).then_some(Counted {
        latch,
        edge,
        index,
        next,
        step,
        condition,
        limit,
    })
}

/// Whether the counter, and its distance from the limit, stay within the integers.
fn cannot_wrap(function: &Function, ranges: &Ranges, preheader: Block, counted: &Counted) -> bool {
    let first = ranges.of(function, function.blocks[preheader].terminator.edges[0].args[counted.index]);
    let (limit, step) = (ranges.of(function, counted.limit), Interval::exactly(counted.step));
    let last = Interval::ALL.restricted(counted.condition, limit);
    let last = if counted.step > 0 {
        Interval { low: last.high, ..last }
    } else {
        Interval { high: last.low, ..last }
    };
    let distance = first.without_overflow(Binary::Subtract, limit);
    let margin = step.join(Interval { low: -1, high: 0 });
    first.join(last).without_overflow(Binary::Add, step).is_some()
        && distance.and_then(|it| it.without_overflow(Binary::Add, margin)).is_some()
}

fn shift(
    function: &mut Function,
    preheader: Block,
    Counted { latch, edge, index, next, condition, limit, .. }: Counted,
) {
    let (bias, condition) = match condition {
        Condition::LessOrEqual => (-1, Condition::Less),
        Condition::Greater => (-1, Condition::GreaterOrEqual),
        _ => (0, condition),
    };
    let (first, location) =
        (function.blocks[preheader].terminator.edges[0].args[index], function.values[next].location);
    let (bias, zero) = (function.constant(bias), function.constant(0));
    let biased = function.append(preheader, Op::Binary(Binary::Add), &[first, bias], location);
    let shifted = function.append(preheader, Op::Binary(Binary::Subtract), &[biased, limit], location);
    function.blocks[preheader].terminator.edges[0].args[index] = shifted;

    // The addition goes last, so that nothing disturbs its flags.
    let counter_and_step = function.values[next].args.clone();
    let next = function.append(latch, Op::Binary(Binary::Add), &counter_and_step, location);
    let terminator = &mut function.blocks[latch].terminator;
    terminator.exit = Exit::Branch(if edge == 0 { condition } else { condition.negated() });
    (terminator.args[0], terminator.args[1], terminator.edges[edge].args[index]) = (next, zero, next);
}
