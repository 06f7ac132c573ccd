//! Keeps a global, or any other cell, in a register for the length of a loop that changes it.
//!
//! The loop is given a slot in the cell's place, which is loaded before it and stored after it.
//! Promotion does the rest. A trap inside the loop leaves the cell as it was before.

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use super::analysis::nest::Nest;
use super::hoist::is_harmless;
use super::promote;
use crate::ir::{Access, Binary, Block, Function, LoopId, Op, Part, SlotData, Symbol, Value};

/// More cells than this would crowd one another out of the registers.
const MOST_CELLS: usize = 6;
/// Each way out of the loop needs its own store.
const MOST_EXITS: usize = 4;
/// The accesses that a round must make, on average, to pay for those around the loop.
const LEAST_ACCESSES: f32 = 0.4;

pub fn run(function: &mut Function, effects: &Effects) {
    let Some(nest) = Nest::new(function) else { return };
    let aliases = Aliases::new(function, &nest.graph, effects);
    let slots = function.slots.len();
    // Outer loops first: what one keeps, those inside it need not.
    for id in nest.loops.all.keys().rev() {
        let exits = nest.loops.exits(function, id);
        if exits.len() <= MOST_EXITS && !nest.calls_often(function, id) {
            let cells = candidates(function, &nest, &aliases, id, &exits, slots);
            keep(function, nest.preheader(id), &exits, &cells);
        }
    }
    if function.slots.len() > slots {
        promote::run(function);
    }
}

/// A cell with the instructions of the loop that load and store it.
type Candidate = (Cell, Vec<Value>);

fn candidates(
    function: &Function,
    nest: &Nest,
    aliases: &Aliases,
    id: LoopId,
    exits: &[(Block, usize)],
    slots: usize,
) -> Vec<Candidate> {
    let instructions = nest.instructions(function, id);
    let mut stored = Vec::<Cell>::new();
    for &(block, value) in
        instructions.iter().filter(|&&(_, value)| matches!(function.op(value), Op::Store(_)))
    {
        let cell = aliases.cell(function, value).expect("it is a store");
        let is_new_slot = matches!(function.op(cell.base), Op::Address(Symbol::Slot(slot)) if slot.as_u32() as usize >= slots);
        if nest.is_invariant(id, cell.base)
            && !is_new_slot
            && cell.region.access.part != Part::Volatile
            && !aliases.is_shared(&cell)
            && (is_harmless(function, &cell) || nest.always_runs(exits, block))
            && stored.len() < 4 * MOST_CELLS
            && !stored.iter().any(|other| other.is_same(&cell))
        {
            stored.push(cell);
        }
    }
    let mut found = Vec::from_iter(stored.into_iter().filter_map(|cell| {
        let (mut accesses, mut weight) = (Vec::new(), 0.0);
        for &(block, value) in &instructions {
            if aliases
                .cell(function, value)
                .is_some_and(|it| it.is_same(&cell) && it.region.access.part != Part::Volatile)
            {
                accesses.push(value);
                weight += nest.share(id, block);
            } else if aliases.writes(function, value, &cell) || aliases.reads(function, value, &cell) {
                return None;
            }
        }
        (weight >= LEAST_ACCESSES).then_some((weight, (cell, accesses)))
    }));
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(MOST_CELLS).map(|(_, candidate)| candidate).collect()
}

fn keep(function: &mut Function, preheader: Block, exits: &[(Block, usize)], cells: &[Candidate]) {
    let exits = Vec::from_iter(
        exits.iter().filter(|_| !cells.is_empty()).map(|&(from, edge)| function.split_edge(from, edge)),
    );
    for (cell, accesses) in cells {
        let (access, location) = (cell.region.access, function.values[accesses[0]].location);
        let slot = function.slots.push(SlotData { name: "kept".into(), size: 4 });
        let (slot, offset) = (function.address(Symbol::Slot(slot)), function.constant(cell.offset));
        let in_slot = Access::any(access.width);
        let address = |function: &mut Function, block| {
            function.append(block, Op::Binary(Binary::Add), &[cell.base, offset], location)
        };

        let from = address(function, preheader);
        let before = function.append(preheader, Op::Load(access), &[from], location);
        function.append(preheader, Op::Store(in_slot), &[slot, before], location);
        for &exit in &exits {
            let (to, after) =
                (address(function, exit), function.append(exit, Op::Load(in_slot), &[slot], location));
            function.append(exit, Op::Store(access), &[to, after], location);
        }
        accesses.iter().for_each(|&value| function.values[value].args[0] = slot);
    }
}
