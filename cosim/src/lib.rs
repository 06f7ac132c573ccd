//! Runs programs on the simulated CPU, and checks it against the emulator.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! A [`Model`] says which simulator runs the CPU. [`Hardware`] runs a program on it, and
//! [`Lockstep`] also compares every instruction with the reference interpreter. Both are
//! [`Engine`](risc5_emulator::Engine)s, whose errors are this crate's [`Error`].

mod bench;
mod disturbance;
mod error;
mod hardware;
mod lockstep;
mod mismatch;
pub mod mutation;
mod program;
pub mod random;
mod verilog;

pub use bench::{Model, Verilated};
pub use disturbance::Disturbance;
pub use error::Error;
pub use hardware::{Hardware, Options};
pub use lockstep::Lockstep;
pub use mismatch::{Field, History, Mismatch};
pub use program::Program;

/// Building and running a simulator, for benches outside this crate.
pub mod verilator {
    pub use crate::bench::verilator::build::cached_simulator;
    pub use crate::bench::verilator::process::Process;
}
