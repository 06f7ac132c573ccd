//! A pipelined RISC5 CPU in rust-hdl, and three systems around it: one to simulate, a small one for boards, and
//! the whole workstation. They share the core, and the memories and peripherals that they have in common.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! Rules that keep the native simulation and the Verilog in agreement:
//!
//! - A register is a `DFF` field: `name.q` is its value and `name.d` its next value. It powers up as zero.
//! - An expression goes into a `Local` before it is widened, compared or sliced.
//! - A port, whether an output or a child's input, is assigned once on each path through a block. Two blocks
//!   that pass each other a value that they then overwrite wake one another for ever under Icarus.

mod bits;
mod cache;
mod clocking;
mod cpu;
mod cycles;
mod devices;
mod error;
mod export;
mod memory;
mod parameter;
mod ps2;
mod sdram;
pub mod simulation;
pub mod system;
mod video;
pub mod workstation;

pub use error::Error;
pub use export::{File, verilog_files};

/// rust-hdl's prelude, with our vectors in the place of its own.
mod prelude {
    pub use rust_hdl::prelude::*;

    pub use crate::bits::{Bits, ToBits, bit_cast};
    pub use crate::parameter::Parameter;
}
