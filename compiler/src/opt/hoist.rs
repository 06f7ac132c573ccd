//! Moves what is the same in every round of a loop to before the loop.

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use super::analysis::nest::Nest;
use super::analysis::safety::{Lead, Permission, Safety};
use crate::ir::{Access, Binary, Function, Instruction, LoopId, Op, Part};

/// What runs in fewer of the rounds than this is not worth a register.
const LEAST_SHARE: f32 = 0.2;
/// More values than this could not stay in registers anyway.
const MOST_MOVED: usize = 48;
/// In a loop with more stores and calls than this, no load is examined.
const MOST_WRITERS: usize = 256;

pub fn run(function: &mut Function, effects: &Effects) {
    let Some(mut nest) = Nest::new(function) else { return };
    let safety = Safety::new(function, &nest, Aliases::new(function, &nest.graph, effects));
    for id in nest.loops.all.keys() {
        hoist(function, &mut nest, &safety, id);
    }
}

fn hoist(function: &mut Function, nest: &mut Nest, safety: &Safety, id: LoopId) {
    let (instructions, aliases) = (nest.instructions(function, id), &safety.aliases);
    let may_write = |op: Op| op.has_effect() && !matches!(op, Op::Check(..));
    let writers =
        Vec::from_iter(instructions.iter().map(|&(_, value)| value).filter(|&it| may_write(function.op(it))));
    let calls_often = nest.calls_often(function, id);
    let is_constant = |function: &Function, cell: &Cell| {
        let is_written =
            || writers.len() > MOST_WRITERS || writers.iter().any(|&it| aliases.writes(function, it, cell));
        cell.region.access.part != Part::Volatile && !aliases.is_shared(cell) && !is_written()
    };
    let mut lead = Lead::new(nest, id, &nest.loops.exits(function, id));
    let mut moved = Vec::new();
    for &(block, value) in &instructions {
        let Instruction { op, ref args, .. } = function.values[value];
        let moves = args.iter().all(|&arg| nest.is_invariant(id, arg))
            && nest.share(id, block) >= LEAST_SHARE
            && moved.len() < MOST_MOVED
            && match op {
                Op::Check(..) => lead.includes(nest, block),
                Op::Binary(Binary::Divide | Binary::Modulo) => {
                    lead.includes(nest, block) || function.as_constant(args[1]) > Some(0)
                }
                // Across calls a value lives in memory, and fetching it costs more than one addition.
                Op::Binary(Binary::Add) if function.as_constant(args[1]).is_some() => !calls_often,
                Op::Binary(_) | Op::Unary(_) => true,
                Op::Load(access) => {
                    let cell = aliases.cell(function, value).expect("it is a load");
                    let permission = match lead.includes(nest, block) && !access.is_speculative {
                        true => Permission::Access,
                        false => safety.before(function, nest, id, &cell),
                    };
                    let moves = permission > Permission::Nothing && is_constant(function, &cell);
                    if moves {
                        let is_speculative = permission == Permission::Speculate;
                        function.values[value].op = Op::Load(Access { is_speculative, ..access });
                    }
                    moves
                }
                _ => false,
            };
        if moves {
            nest.homes[value] = Some(nest.preheader(id));
            moved.push(value);
        } else {
            lead.pass(op);
        }
    }
    for &block in &nest.loops.all[id].blocks {
        function.blocks[block].body.retain(|&value| nest.homes[value] == Some(block));
    }
    function.blocks[nest.preheader(id)].body.extend(moved);
}
