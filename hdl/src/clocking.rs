//! Runs a block natively, without rust-hdl's test bench threads.

use crate::prelude::*;

/// A change crosses one module boundary in a pass or two, so only a loop in the logic can use up this many.
const MOST_PASSES: usize = 100;

/// Sets the block's clock, and lets the logic settle on that and on the other inputs.
pub fn settle<B: Block>(block: &mut B, clock: fn(&mut B) -> &mut Signal<In, Clock>, level: bool) {
    clock(block).next = Clock { clk: level };
    assert!(simulate(block, MOST_PASSES), "the design has a combinational loop");
}

/// One cycle, which ends just after the rising edge.
#[cfg(test)]
pub fn cycle<B: Block>(block: &mut B, clock: fn(&mut B) -> &mut Signal<In, Clock>) {
    settle(block, clock, false);
    settle(block, clock, true);
}
