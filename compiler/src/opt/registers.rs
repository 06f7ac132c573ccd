//! Keeps a global, or any other cell, in a register for the length of a loop that changes it.
//!
//! The loop is given a slot in the cell's place, which is loaded before it and stored after it.
//! Promotion does the rest. A trap inside the loop leaves the cell as it was before.
//!
//! A cell that the loop touches only under a condition may not exist: a pointer may be NIL, or a
//! record of a smaller type. Reading it does no harm, but a store after the loop could undo what the
//! loop did to the variable that lies there instead. Then the stores stay where they are.

use cranelift_entity::SecondaryMap;

use super::analysis::alias::{Aliases, Cell, Root};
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
/// So many bytes past a caller's variable or a record on the heap, the function's own frame cannot lie.
const NEAR: i32 = 256;

pub fn run(function: &mut Function, effects: &Effects) {
    let Some(nest) = Nest::new(function) else { return };
    let aliases = Aliases::new(function, &nest.graph, effects);
    let slots = function.slots.len();
    let mut echoes = SecondaryMap::<Value, Option<Value>>::new();
    // Outer loops first: what one keeps, those inside it need not.
    for id in nest.loops.all.keys().rev() {
        let exits = nest.loops.exits(function, id);
        if exits.len() <= MOST_EXITS && !nest.calls_often(function, id) {
            let cells = candidates(function, &nest, &aliases, id, &exits, slots);
            keep(function, nest.preheader(id), &exits, &cells, &mut echoes);
        }
    }
    if function.slots.len() > slots {
        for block in function.blocks.values_mut() {
            block.body = block.body.iter().flat_map(|&it| [Some(it), echoes[it]]).flatten().collect();
        }
        promote::run(function);
    }
}

/// A cell that a loop could keep.
struct Candidate {
    cell: Cell,
    /// The instructions of the loop that load and store it.
    accesses: Vec<Value>,
    /// How many of them a round saves, on average.
    weight: f32,
    /// Whether it may be stored after the loop, even if the loop has not touched it.
    is_stored_after: bool,
}

fn candidates(
    function: &Function,
    nest: &Nest,
    aliases: &Aliases,
    id: LoopId,
    exits: &[(Block, usize)],
    slots: usize,
) -> Vec<Candidate> {
    let instructions = nest.instructions(function, id);
    let before_exits = nest.before_exits(exits);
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
            && (is_harmless(function, &cell) || nest.always_runs(before_exits, block))
            && stored.len() < 4 * MOST_CELLS
            && !stored.iter().any(|other| other.is_same(&cell))
        {
            stored.push(cell);
        }
    }
    let mut found = Vec::from_iter(stored.into_iter().filter_map(|cell| {
        let (mut accesses, mut is_there, mut is_alone) = (Vec::new(), false, true);
        for &(block, value) in &instructions {
            if let Some(it) = aliases.cell(function, value)
                && it.is_same(&cell)
                && it.region.access.part != Part::Volatile
            {
                accesses.push((block, value));
                // A load proves nothing: it may have been moved ahead of its guard.
                let is_store = matches!(function.op(value), Op::Store(_));
                is_there |=
                    (is_store && nest.always_runs(before_exits, block)) || exists(function, value, &it);
            } else if aliases.writes(function, value, &cell) || aliases.reads(function, value, &cell) {
                return None;
            } else {
                is_alone &= keeps_clear(function, aliases, value, &cell);
            }
        }
        let is_stored_after = is_there || is_alone;
        // A loop inside this one may be able to do without the stores.
        if !is_stored_after && accesses.iter().any(|&(block, _)| nest.loops.innermost[block] != Some(id)) {
            return None;
        }
        let saved = accesses.iter().filter(|it| is_stored_after || matches!(function.op(it.1), Op::Load(_)));
        let weight = saved.map(|&(block, _)| nest.share(id, block)).sum();
        let accesses = accesses.into_iter().map(|(_, value)| value).collect();
        (weight >= LEAST_ACCESSES).then_some(Candidate { cell, accesses, weight, is_stored_after })
    }));
    found.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    found.truncate(MOST_CELLS);
    found
}

/// Whether the cell of an access is there on every path: it is part of a variable, or it is what a
/// reference parameter names. An inlined callee's parameter may name a field behind a guard.
fn exists(function: &Function, access: Value, cell: &Cell) -> bool {
    let Access { part, kind, .. } = cell.region.access;
    let is_scalar = (part, cell.offset) == (Part::Any, 0) && kind != 0;
    let is_own = function.values[access].location.inlined.is_none();
    matches!(function.op(cell.base), Op::Address(_))
        || (is_scalar && is_own && function.parameters().contains(&cell.base))
}

/// Whether an instruction leaves a cell's address alone even if the cell does not exist.
fn keeps_clear(function: &Function, aliases: &Aliases, value: Value, cell: &Cell) -> bool {
    match (function.op(value), aliases.cell(function, value)) {
        (Op::Store(_), Some(other)) => {
            let is_outside = cell.region.root == Root::Parameter || cell.region.access.on_heap;
            let is_in_frame = matches!(other.region.root, Root::Slot(_));
            other.base == cell.base || (is_in_frame && is_outside && (0..NEAR).contains(&cell.offset))
        }
        (op, _) => !matches!(op, Op::Call(_) | Op::New | Op::Intrinsic(_)),
    }
}

/// `echoes` gets, for each store that stays, the store to the slot that must follow it.
fn keep(
    function: &mut Function,
    preheader: Block,
    exits: &[(Block, usize)],
    cells: &[Candidate],
    echoes: &mut SecondaryMap<Value, Option<Value>>,
) {
    let exits = exits.iter().filter(|_| cells.iter().any(|it| it.is_stored_after));
    let exits = Vec::from_iter(exits.map(|&(from, edge)| function.split_edge(from, edge)));
    for Candidate { cell, accesses, is_stored_after, .. } in cells {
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
        for &exit in exits.iter().filter(|_| *is_stored_after) {
            let (to, after) =
                (address(function, exit), function.append(exit, Op::Load(in_slot), &[slot], location));
            function.append(exit, Op::Store(access), &[to, after], location);
        }
        for &value in accesses {
            match function.values[value].args[..] {
                [_, stored] if !is_stored_after => {
                    echoes[value] = Some(function.add(Op::Store(in_slot), &[slot, stored], location));
                }
                _ => function.values[value].args[0] = slot,
            }
        }
    }
}
