//! Removes the checks, branches and masks whose outcome the ranges of their operands settle.

use super::analysis::interval::Interval;
use super::analysis::ranges::Ranges;
use crate::ir::{Binary, Block, Condition, Exit, Function, Graph, Op, Terminator, Value};

pub fn run(function: &mut Function) {
    let graph = Graph::new(function);
    let mut ranges = Ranges::new(function, &graph);
    // The walk reads the branches that it has passed, so they change only afterwards.
    let mut terminators = Vec::new();
    for block in graph.preorder() {
        if !ranges.enter(function, block) {
            continue;
        }
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.retain(|&value| {
            function.resolve_args(value);
            is_needed(function, &mut ranges, value)
        });
        function.blocks[block].body = body;
        for index in 0..function.blocks[block].terminator.args.len() {
            function.blocks[block].terminator.args[index] =
                function.resolve(function.blocks[block].terminator.args[index]);
        }
        terminators.extend(better_branch(function, &ranges, block).map(|terminator| (block, terminator)));
        ranges.leave(function, block);
    }
    terminators.into_iter().for_each(|(block, terminator)| function.blocks[block].terminator = terminator);
    function.resolve_aliases();
}

fn is_needed(function: &mut Function, ranges: &mut Ranges, value: Value) -> bool {
    let (op, args) = (function.op(value), function.values[value].args.clone());
    let is_proved = matches!(op, Op::Check(condition, _) if ranges.decide(function, condition, args[0], args[1]) == Some(false));
    ranges.pass(function, value);
    let Op::Binary(binary) = op else { return !is_proved };
    let (left, right) = (ranges.of(function, args[0]), ranges.of(function, args[1]));
    let same = match (binary, right.single()) {
        _ if let Some(number) = ranges.of(function, value).single() => function.constant(number),
        (Binary::And, Some(mask))
            if mask & mask.wrapping_add(1) == 0
                && (Interval { low: 0, high: mask.into() }).contains(left) =>
        {
            args[0]
        }
        (Binary::Modulo, _) if left.low >= 0 && left.high < right.low => args[0],
        _ => return true,
    };
    function.replace(value, same);
    false
}

fn better_branch(function: &Function, ranges: &Ranges, block: Block) -> Option<Terminator> {
    let terminator = &function.blocks[block].terminator;
    let Exit::Branch(condition) = terminator.exit else { return None };
    let (left, right) = (terminator.args[0], terminator.args[1]);
    if let Some(holds) = ranges.decide(function, condition, left, right) {
        return Some(Terminator::jump(terminator.edges[usize::from(!holds)].clone(), terminator.location));
    }
    let (condition, right) = match (condition, function.as_binary(right, Binary::Add)) {
        // Every register write tests for 0 at no cost.
        (Condition::Greater | Condition::LessOrEqual, _)
            if function.as_constant(right) == Some(0) && ranges.of(function, left).low >= 0 =>
        {
            (if condition == Condition::Greater { Condition::NotEqual } else { Condition::Equal }, right)
        }
        // `i <= n - 1` is `i < n`, unless the subtraction wraps.
        (Condition::Greater | Condition::LessOrEqual, Some((bound, step)))
            if function.as_constant(step) == Some(-1)
                && ranges.exact(function, Binary::Add, bound, step).is_some() =>
        {
            (if condition == Condition::Greater { Condition::GreaterOrEqual } else { Condition::Less }, bound)
        }
        _ => return None,
    };
    Some(Terminator { exit: Exit::Branch(condition), args: [left, right][..].into(), ..terminator.clone() })
}
