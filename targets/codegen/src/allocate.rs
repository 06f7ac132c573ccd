//! Register allocation by linear scan, after Poletto and Sarkar.
//!
//! The intervals are taken in the order of their starts. Each gets a register whose last owner
//! has ended. If there is none, the value that is used least lives in the frame from start to end.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{Function, Value};

use crate::liveness::Interval;
use crate::{Description, Register};

/// Where a value lives, for all of its life.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Home {
    /// It is never used, or is a constant or an address, which is made where it is needed.
    #[default]
    Nowhere,
    Register(Register),
    Frame,
}

pub type Homes = SecondaryMap<Value, Home>;

pub fn allocate(function: &Function, intervals: &[Interval], machine: &Description) -> Homes {
    let partners = partners(function);
    let mut homes = Homes::new();
    let mut owners: [Option<&Interval>; 16] = [None; 16];
    for interval in intervals {
        let owner = |register: Register| owners[usize::from(register)].filter(|it| it.end > interval.start);
        let wishes = partners[interval.value].iter().filter_map(|&partner| match homes[partner] {
            Home::Register(register) => Some(register),
            _ => None,
        });
        let free = wishes.chain(machine.allocatable.clone()).find(|&register| owner(register).is_none());
        let cost = |register: &Register| owner(*register).map_or(0.0, density);
        let cheapest = || machine.allocatable.clone().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let Some(register) = free.or_else(|| cheapest().filter(|it| cost(it) < density(interval))) else {
            homes[interval.value] = Home::Frame;
            continue;
        };
        if let Some(evicted) = owner(register) {
            homes[evicted.value] = Home::Frame;
        }
        homes[interval.value] = Home::Register(register);
        owners[usize::from(register)] = Some(interval);
    }
    homes
}

/// A long interval with few uses is the best one to give up.
fn density(interval: &Interval) -> f32 {
    interval.weight / (interval.end - interval.start) as f32
}

/// The values that an edge copies to or from each value. If two share a register, the copy costs nothing.
fn partners(function: &Function) -> SecondaryMap<Value, Vec<Value>> {
    let mut partners = SecondaryMap::<Value, Vec<Value>>::new();
    for edge in function.blocks.values().flat_map(|block| &block.terminator.edges) {
        for (&argument, &parameter) in edge.args.iter().zip(&function.blocks[edge.target].parameters) {
            partners[argument].push(parameter);
            partners[parameter].push(argument);
        }
    }
    partners
}
