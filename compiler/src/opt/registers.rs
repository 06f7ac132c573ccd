//! Keeps a global, or any other cell, in a register for the length of a loop that changes it.
//!
//! The loop is given a slot in the cell's place, which is loaded before it and stored after it.
//! Promotion does the rest. A trap inside the loop leaves the cell as it was before.
//!
//! A cell that the loop touches only under a condition may not exist: an index may be out of range,
//! or a record of another type. A store after the loop could then undo what the loop did to the
//! variable that lies there instead. So unless [`Safety`] allows that store, those in the loop stay.

use cranelift_entity::SecondaryMap;

use super::analysis::alias::{Aliases, Cell};
use super::analysis::effects::Effects;
use super::analysis::nest::Nest;
use super::analysis::safety::{Lead, Permission, Safety};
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
    let safety = Safety::new(function, &nest, Aliases::new(function, &nest.graph, effects));
    let slots = function.slots.len();
    let mut echoes = SecondaryMap::<Value, Option<Value>>::new();
    // Outer loops first: what one keeps, those inside it need not.
    for id in nest.loops.all.keys().rev() {
        let exits = nest.loops.exits(function, id);
        if exits.len() <= MOST_EXITS && !nest.calls_often(function, id) {
            let instructions = nest.instructions(function, id);
            let cells = Search { function, nest: &nest, safety: &safety, id, exits: &exits, instructions }
                .candidates(slots);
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
    /// As it is loaded before the loop, which may be speculatively.
    cell: Cell,
    /// The instructions of the loop that load and store it.
    accesses: Vec<Value>,
    /// How many of them a round saves, on average.
    weight: f32,
    /// Whether one store after the loop may stand for those in it.
    is_stored_after: bool,
}

/// A loop that is searched for such cells.
struct Search<'a> {
    function: &'a Function,
    nest: &'a Nest,
    safety: &'a Safety<'a>,
    id: LoopId,
    exits: &'a [(Block, usize)],
    instructions: Vec<(Block, Value)>,
}

impl Search<'_> {
    /// The slots from `slots` on stand for cells that an outer loop keeps.
    fn candidates(&self, slots: usize) -> Vec<Candidate> {
        let (function, aliases) = (self.function, &self.safety.aliases);
        let mut stored = Vec::<Cell>::new();
        for &(_, value) in self.instructions.iter().filter(|it| matches!(function.op(it.1), Op::Store(_))) {
            let cell = aliases.cell(function, value).expect("it is a store");
            let is_new_slot = matches!(function.op(cell.base), Op::Address(Symbol::Slot(slot)) if slot.as_u32() as usize >= slots);
            if self.nest.is_invariant(self.id, cell.base)
                && !is_new_slot
                && cell.region.access.part != Part::Volatile
                && !aliases.is_shared(&cell)
                && stored.len() < 4 * MOST_CELLS
                && !stored.iter().any(|other| other.is_same(&cell))
            {
                stored.push(cell);
            }
        }
        let mut found = Vec::from_iter(stored.into_iter().filter_map(|cell| self.candidate(cell)));
        found.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        found.truncate(MOST_CELLS);
        found
    }

    fn candidate(&self, mut cell: Cell) -> Option<Candidate> {
        let &Self { function, nest, safety, id, .. } = self;
        let (mut lead, before_exits) = (Lead::new(nest, id, self.exits), nest.before_exits(self.exits));
        let mut permission = safety.before(function, nest, id, &cell);
        let (mut accesses, mut is_stored_after) = (Vec::new(), false);
        for &(block, value) in &self.instructions {
            let (op, aliases) = (function.op(value), &safety.aliases);
            match aliases.cell(function, value).filter(|it| it.is_same(&cell)).map(|it| it.region.access) {
                Some(access) if access.part != Part::Volatile => {
                    accesses.push((block, value));
                    if !access.is_speculative && lead.includes(nest, block) {
                        permission = Permission::Access;
                    }
                    is_stored_after |=
                        matches!(op, Op::Store(_)) && Safety::may_store_after(nest, before_exits, block);
                }
                _ if aliases.writes(function, value, &cell) || aliases.reads(function, value, &cell) => {
                    return None;
                }
                _ => {}
            }
            lead.pass(op);
        }
        // A loop inside this one may be able to do without the stores.
        let is_left_to_inner =
            !is_stored_after && accesses.iter().any(|it| nest.loops.innermost[it.0] != Some(id));
        if permission == Permission::Nothing || is_left_to_inner {
            return None;
        }
        cell.region.access.is_speculative = permission == Permission::Speculate;
        let saved = accesses.iter().filter(|it| is_stored_after || matches!(function.op(it.1), Op::Load(_)));
        let weight = saved.map(|&(block, _)| nest.share(id, block)).sum();
        let accesses = accesses.into_iter().map(|(_, value)| value).collect();
        (weight >= LEAST_ACCESSES).then_some(Candidate { cell, accesses, weight, is_stored_after })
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
        let slot = function.slots.push(SlotData { name: "kept".into(), size: 4, offset: 0 });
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
            function.append(
                exit,
                Op::Store(Access { is_speculative: false, ..access }),
                &[to, after],
                location,
            );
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
