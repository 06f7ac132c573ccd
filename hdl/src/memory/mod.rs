//! Memories. Synthesis infers one only from a Verilog array, which rust-hdl cannot write, so each of those has
//! a model in Rust and its twin in Verilog. `block` and `fifo` are built on them.

mod array;
mod block;
mod fifo;
mod ram;
mod register_file;
mod rom;

pub use array::Array;
pub use block::BlockMemory;
pub use fifo::Fifo;
pub use ram::{Ram, RamPorts};
pub use register_file::RegisterFile;
pub use rom::Rom;

use crate::prelude::*;

fn wrapper(code: String) -> Verilog {
    Verilog::Wrapper(Wrapper { code, cores: String::new() })
}

/// Verilog that gives the array `words` its first contents.
fn initial_contents(contents: &[u32]) -> String {
    contents
        .iter()
        .enumerate()
        .map(|(index, word)| format!("initial words[{index}] = 32'h{word:08x};\n"))
        .collect()
}
