//! Repeats the body of a short, hot loop with constant bounds, so that it counts and branches less.

use super::analysis::nest::Nest;
use crate::ir::{Block, Function, Terminator};

/// The body may grow to so many instructions.
const LONGEST_BODY: usize = 24;
/// A loop whose body has more instructions gains too little.
const LONGEST_ROUND: usize = 8;
/// The rounds that a loop must be thought to make, for one run of a command.
const LEAST_HEAT: f32 = 1000.0;

pub fn run(function: &mut Function, calls: f32) {
    let Some(nest) = Nest::new(function) else { return };
    for (id, it) in &nest.loops.all {
        let body = &function.blocks[it.header].body;
        let is_short = body.len() <= LONGEST_ROUND && !body.iter().any(|&it| function.op(it).is_call());
        if it.blocks.len() == 1
            && is_short
            && calls * nest.frequency[it.header] >= LEAST_HEAT
            && let Some(rounds) = nest.loops.rounds(function, &nest.graph, id)
        {
            // The additions that advance the counters end up as offsets.
            let copied = body.len().saturating_sub(function.blocks[it.header].parameters.len()).max(3);
            let mut factors = (2..=(LONGEST_BODY / copied) as u32).rev();
            if let Some(factor) =
                factors.find(|&factor| rounds.is_multiple_of(factor) && (factor <= 4 || factor == rounds))
            {
                repeat(function, it.header, factor, factor == rounds);
            }
        }
    }
    function.resolve_aliases();
    super::branches::run(function);
}

/// The copies go before the original, whose values are those that the code after the loop uses.
fn repeat(function: &mut Function, block: Block, factor: u32, is_whole: bool) {
    let original = std::mem::take(&mut function.blocks[block]);
    let back = original.terminator.targets().position(|target| target == block).expect("it is a loop");
    let mut args = Vec::from_iter(original.parameters.iter().map(|_| function.add_parameter(block)));
    for _ in 1..factor {
        args = function.append_copy(block, &original, &args).edges[back].args.to_vec();
    }
    original.parameters.iter().zip(args).for_each(|(&parameter, arg)| function.replace(parameter, arg));
    function.blocks[block].body.extend(original.body);
    function.blocks[block].terminator = match is_whole {
        true => Terminator::jump(original.terminator.edges[1 - back].clone(), original.terminator.location),
        false => original.terminator,
    };
}
