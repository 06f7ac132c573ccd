//! Moves what is the same in every round of a loop to before the loop.

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use super::analysis::nest::Nest;
use crate::ir::{Binary, Function, LoopId, Op, Part};

/// What runs in fewer of the rounds than this is not worth a register.
const LEAST_SHARE: f32 = 0.2;
/// More values than this could not stay in registers anyway.
const MOST_MOVED: usize = 48;
/// In a loop with more stores and calls than this, no load is examined.
const MOST_WRITERS: usize = 256;

pub fn run(function: &mut Function, effects: &Effects) {
    let Some(mut nest) = Nest::new(function) else { return };
    let aliases = Aliases::new(function, &nest.graph, effects);
    for id in nest.loops.all.keys() {
        hoist(function, &mut nest, &aliases, id);
    }
}

fn hoist(function: &mut Function, nest: &mut Nest, aliases: &Aliases, id: LoopId) {
    let instructions = nest.instructions(function, id);
    let may_write = |op: Op| op.has_effect() && !matches!(op, Op::Check(..));
    let writers =
        Vec::from_iter(instructions.iter().map(|&(_, value)| value).filter(|&it| may_write(function.op(it))));
    let before_exits = nest.before_exits(&nest.loops.exits(function, id));
    let calls_often = nest.calls_often(function, id);
    let is_constant = |cell: &Cell| {
        let is_written =
            || writers.len() > MOST_WRITERS || writers.iter().any(|&it| aliases.writes(function, it, cell));
        cell.region.access.part != Part::Volatile && !aliases.is_shared(cell) && !is_written()
    };
    // A check may move only while the loop has done nothing that could be seen or could trap first.
    let mut is_first = true;
    let mut moved = Vec::new();
    for &(block, value) in &instructions {
        let instruction = &function.values[value];
        is_first &= block == nest.header(id);
        let moves = instruction.args.iter().all(|&arg| nest.is_invariant(id, arg))
            && nest.share(id, block) >= LEAST_SHARE
            && moved.len() < MOST_MOVED
            && match instruction.op {
                Op::Check(..) => is_first,
                Op::Binary(Binary::Divide | Binary::Modulo) => {
                    is_first || function.as_constant(instruction.args[1]) > Some(0)
                }
                // Across calls a value lives in memory, and fetching it costs more than one addition.
                Op::Binary(Binary::Add) if function.as_constant(instruction.args[1]).is_some() => {
                    !calls_often
                }
                Op::Binary(_) | Op::Unary(_) => true,
                Op::Load(_) => aliases.cell(function, value).is_some_and(|cell| {
                    (is_harmless(function, &cell) || nest.always_runs(before_exits, block))
                        && is_constant(&cell)
                }),
                _ => false,
            };
        if moves {
            nest.homes[value] = Some(nest.preheader(id));
            moved.push(value);
        } else if !matches!(instruction.op, Op::Store(access) if access.part != Part::Volatile) {
            is_first &= !instruction.op.has_effect();
        }
    }
    for &block in &nest.loops.all[id].blocks {
        function.blocks[block].body.retain(|&value| nest.homes[value] == Some(block));
    }
    function.blocks[nest.preheader(id)].body.extend(moved);
}

/// Whether a cell may be read where the program would not have. A load never traps, but with an
/// index that has not been checked yet it might read a device.
pub fn is_harmless(function: &Function, cell: &Cell) -> bool {
    !matches!(function.op(cell.base), Op::Binary(_) | Op::Constant(_))
}
