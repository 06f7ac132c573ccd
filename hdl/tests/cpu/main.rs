//! The CPU in the native simulator, seen from its retire port.

mod arithmetic;
mod pipeline;
mod reset;

use risc5_hdl::simulation::{Inputs, Outputs, Simulator};
use risc5_isa::{Condition, Instruction, Register};

const HALT: Instruction = Instruction::branch(Condition::Always, -1);

fn r(number: u8) -> Register {
    Register::new(number)
}

/// Runs the words up to a [`HALT`], and returns each instruction before it with the cycle in which it retired.
fn run_words(words: &[u32], mut inputs: impl FnMut(u64) -> Inputs) -> Vec<(u64, Outputs)> {
    let mut simulator = Simulator::new(words, &[]).unwrap();
    let mut trace = Vec::new();
    for cycle in 0..1_000_000 {
        let outputs = simulator.tick(inputs(cycle));
        if outputs.retire_valid && outputs.retire_word == HALT.encode() {
            // The first is the boot ROM's jump.
            return trace.split_off(1);
        } else if outputs.retire_valid {
            trace.push((cycle, outputs));
        }
    }
    panic!("the program does not end");
}

fn run(program: &[Instruction], inputs: impl FnMut(u64) -> Inputs) -> Vec<(u64, Outputs)> {
    let words: Vec<u32> = program.iter().chain([&HALT]).map(|instruction| instruction.encode()).collect();
    run_words(&words, inputs)
}

fn quiet(_cycle: u64) -> Inputs {
    Inputs::default()
}

/// Bits that look random, and are the same in every run.
fn noise(seed: u64) -> u32 {
    let mixed = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
}
