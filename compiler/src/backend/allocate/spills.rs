//! Replaces the stores of a value by one that comes before them all, where that is no dearer.
//!
//! A value never changes, so any one store on the way to a load will do.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Allocator, Place, Step};
use crate::ir::{Block, Value};

/// Each store that is saved is worth this share of their time.
const WORTH_OF_A_WORD: f32 = 0.3;

/// The stores of one value.
struct Stores {
    home: Place,
    count: u32,
    frequency: f32,
    dominator: Block,
}

impl Allocator<'_> {
    pub(super) fn place_spills(&mut self) {
        let (graph, frequency) = (&self.shape.graph, &self.shape.frequency);
        let mut all = FxHashMap::<Value, Stores>::default();
        let mut defined_in = SecondaryMap::<Value, Option<Block>>::new();
        for &block in &graph.order {
            self.shape.function.blocks[block]
                .parameters
                .iter()
                .for_each(|&value| defined_in[value] = Some(block));
            for step in &self.output.blocks[block] {
                match *step {
                    Step::Spill { value, to, .. } => {
                        let stores = all.entry(value).or_insert(Stores {
                            home: to,
                            count: 0,
                            frequency: 0.0,
                            dominator: block,
                        });
                        stores.count += 1;
                        stores.frequency += frequency[block];
                        stores.dominator = graph.common_dominator(stores.dominator, block);
                    }
                    Step::Do { instruction, .. } => {
                        instruction.result.iter().for_each(|&it| defined_in[it] = Some(block))
                    }
                    Step::Shuffle(..) => {}
                }
            }
        }

        let mut moved = SecondaryMap::<Value, Option<(Block, Place)>>::new();
        for (&value, stores) in &all {
            let held_in = |block: Block| {
                self.entries[block].is_some_and(|state| state.find(value).is_some())
                    || (defined_in[value] == Some(block)
                        && !self.shape.function.blocks[block].parameters.contains(&value))
            };
            let places =
                [Some(stores.dominator), defined_in[value]].into_iter().flatten().filter(|&it| held_in(it));
            let budget = stores.frequency * (0.99 + WORTH_OF_A_WORD * (stores.count - 1) as f32);
            let best = places.min_by(|&a, &b| frequency[a].total_cmp(&frequency[b]));
            moved[value] = best.filter(|&block| frequency[block] < budget).map(|block| (block, stores.home));
        }

        for &block in graph.order.iter().filter(|_| !all.is_empty()) {
            let location = self.selection.blocks[block][0].location;
            let store = |value: Value, from, location| {
                let (_, to) = moved[value].filter(|&(place, _)| place == block)?;
                Some(Step::Spill { value, from, to, location })
            };
            let held = self.entries[block].iter().flat_map(|state| state.held());
            let mut steps =
                Vec::from_iter(held.filter_map(|(register, value)| store(value, register, location)));
            for step in std::mem::take(&mut self.output.blocks[block]) {
                let after = match step {
                    Step::Spill { value, .. } if moved[value].is_some() => continue,
                    Step::Do { instruction, result: Some(register), .. } => {
                        instruction.result.and_then(|value| store(value, register, instruction.location))
                    }
                    _ => None,
                };
                steps.push(step);
                steps.extend(after);
            }
            self.output.blocks[block] = steps;
        }
    }
}
