//! Turns a loop that tests at its top into one that tests at its bottom, behind a copy of the test.
//!
//! The body then runs at least once, which lets later passes move its loads and checks out.

use cranelift_entity::SecondaryMap;

use super::analysis::nest::Nest;
use super::promote;
use crate::ir::{Access, Block, Exit, Function, LoopId, Op, SlotData, Symbol, Value, Width};

/// A longer test is not copied.
const LONGEST_TEST: usize = 8;
const WORD: Access = Access::any(Width::Word);

pub fn run(function: &mut Function) {
    let Some(nest) = Nest::new(function) else { return };
    let chosen = Vec::from_iter(nest.loops.all.keys().filter(|&id| is_worth_rotating(function, &nest, id)));
    if chosen.is_empty() {
        return;
    }
    let mut is_copied = SecondaryMap::new();
    chosen.iter().for_each(|&id| is_copied[nest.header(id)] = true);
    pass_through_slots(function, &nest, &is_copied);
    chosen.iter().for_each(|&id| absorb_successor(function, nest.preheader(id)));
    promote::run(function);
    super::dead::run(function);
    super::simplify::run(function);
    super::branches::run(function);
}

fn is_worth_rotating(function: &Function, nest: &Nest, id: LoopId) -> bool {
    let header = &function.blocks[nest.header(id)];
    let leaves =
        |block: Block| function.blocks[block].terminator.targets().any(|to| !nest.loops.contains(id, to));
    let is_tested_below = nest.latch(function, id).is_some_and(|(latch, _)| leaves(latch));
    let initial = &function.blocks[nest.preheader(id)].terminator.edges[0].args;
    let starts_constant = |&arg: &Value| {
        let first = header.parameters.iter().position(|&it| it == arg).map_or(arg, |index| initial[index]);
        function.as_constant(first).is_some()
    };
    // The back end's layout gets rid of the jump in any case, and without a copy.
    let pays = header.terminator.args.iter().all(starts_constant) || !nest.calls_often(function, id);
    matches!(header.terminator.exit, Exit::Branch(_))
        && leaves(nest.header(id))
        && !is_tested_below
        && header.body.len() <= LONGEST_TEST
        && !header.body.iter().any(|&value| function.op(value).is_call())
        && pays
}

/// Makes other blocks get the values of some blocks through slots, so that those can be copied.
fn pass_through_slots(function: &mut Function, nest: &Nest, is_copied: &SecondaryMap<Block, bool>) {
    let mut slots = SecondaryMap::<Value, Option<Value>>::new();
    for &block in &nest.graph.order {
        let mut fetch = |function: &mut Function, value: Value| {
            if !nest.homes[value].is_some_and(|home| is_copied[home] && home != block) {
                return value;
            }
            let slot = *slots[value].get_or_insert_with(|| {
                let slot = function.slots.push(SlotData { name: "copied".into(), size: 4, offset: 0 });
                function.address(Symbol::Slot(slot))
            });
            function.append(block, Op::Load(WORD), &[slot], function.location)
        };
        for value in std::mem::take(&mut function.blocks[block].body) {
            for index in 0..function.values[value].args.len() {
                function.values[value].args[index] = fetch(function, function.values[value].args[index]);
            }
            function.blocks[block].body.push(value);
        }
        let mut terminator = std::mem::take(&mut function.blocks[block].terminator);
        terminator.uses_mut().for_each(|value| *value = fetch(function, *value));
        function.blocks[block].terminator = terminator;
    }
    for (value, slot) in slots.iter().filter_map(|(value, &slot)| Some((value, slot?))) {
        let home = nest.homes[value].expect("it is in a copied block");
        function.append(home, Op::Store(WORD), &[slot, value], function.location);
    }
}

/// Replaces a block's jump by a copy of the block that it jumps to.
fn absorb_successor(function: &mut Function, block: Block) {
    let edge = function.blocks[block].terminator.edges[0].clone();
    let successor = function.blocks[edge.target].clone();
    function.blocks[block].terminator = function.append_copy(block, &successor, &edge.args);
}
