//! Which blocks have a frame. A path that calls nothing and spills nothing can do without one.

use cranelift_entity::SecondaryMap;

use super::needs::{Needs, Spills};
use crate::backend::machine::Shape;
use crate::ir::{Block, Exit, Function};

/// The cycles and the words that it takes to make a frame, or to take it down.
const CYCLES: f32 = 3.0;
const WORDS: f32 = 2.0;
/// The cycles for each call that a word of code is worth.
const WORTH_OF_A_WORD: f32 = 0.1;

pub type Extent = SecondaryMap<Block, bool>;

/// The cheapest of three: only where it is needed, from there on to the end, or everywhere.
pub fn choose(shape: &Shape, needs: &SecondaryMap<Block, Needs>) -> Extent {
    let least = least(shape, needs);
    if least[Function::ENTRY] && shape.graph.order.len() == 1 || !least.values().any(|&it| it) {
        return least;
    }
    let choices = [shape.function.block_map(true), onward(shape, least.clone()), least];
    let costs = choices.each_ref().map(|extent| cost(shape, extent));
    choices.into_iter().zip(costs).min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are three").0
}

/// The blocks that use the frame, and those during which it holds something for later.
fn least(shape: &Shape, needs: &SecondaryMap<Block, Needs>) -> Extent {
    let mut with_slots = shape.function.block_map(false);
    shape.graph.order.iter().for_each(|&block| with_slots[block] = needs[block].slots);
    // A slot's address may have gone anywhere.
    let mut extent = onward(shape, with_slots);
    let mut live = shape.function.block_map::<Spills>(0);
    let (mut pending, mut is_pending) = (shape.graph.order.clone(), shape.function.block_map(true));
    while let Some(block) = pending.pop() {
        is_pending[block] = false;
        let after =
            shape.function.blocks[block].terminator.targets().fold(0, |all, target| all | live[target]);
        let before = needs[block].reads | after & !needs[block].writes;
        extent[block] |= needs[block].frame || after != 0;
        if std::mem::replace(&mut live[block], before) != before {
            let earlier = shape.graph.predecessors[block].iter();
            pending.extend(earlier.filter(|&&it| !std::mem::replace(&mut is_pending[it], true)));
        }
    }
    extent
}

/// With every block that can follow.
fn onward(shape: &Shape, mut extent: Extent) -> Extent {
    let mut pending = Vec::from_iter(shape.graph.order.iter().copied().filter(|&block| extent[block]));
    while let Some(block) = pending.pop() {
        let targets = shape.function.blocks[block].terminator.targets();
        pending.extend(targets.filter(|&target| !std::mem::replace(&mut extent[target], true)));
    }
    extent
}

fn cost(shape: &Shape, extent: &Extent) -> f32 {
    let change = |frequency: f32| CYCLES * frequency + WORDS * WORTH_OF_A_WORD;
    let (mut cost, mut returns) = (if extent[Function::ENTRY] { change(1.0) } else { 0.0 }, 0.0);
    for &block in &shape.graph.order {
        let terminator = &shape.function.blocks[block].terminator;
        for target in terminator.targets().filter(|&target| extent[target] != extent[block]) {
            cost += change(shape.frequency[block].min(shape.frequency[target]));
        }
        if extent[block] && terminator.exit == Exit::Return {
            returns += shape.frequency[block];
        }
    }
    // All returns share one epilogue.
    if returns > 0.0 { cost + change(returns) } else { cost }
}
