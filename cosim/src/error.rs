//! What can go wrong in a simulation.

use std::io;
use std::path::{Path, PathBuf};

use crate::bench::PATIENCE;
use crate::{History, Mismatch};

/// Why a simulation could not start, or did not go well.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The CPU did something else than the reference.
    #[error(transparent)]
    Mismatch(Box<Mismatch>),
    /// The CPU has stopped finishing instructions.
    #[error("the CPU finished no instruction in the {PATIENCE} cycles up to cycle {cycle}{history}")]
    Stuck { cycle: u64, history: History },
    /// A test program did not reach its last instruction.
    #[error("the program has not reached `B -1` after {instructions} instructions")]
    Endless { instructions: u64 },
    /// The image does not fit the RAM.
    #[error(transparent)]
    TooLarge(#[from] risc5_emulator::TooLarge),
    /// The CPU's design could not be built or exported.
    #[error("cannot build the CPU: {0}")]
    Design(String),
    /// The workstation's memory cannot be put around this CPU.
    #[error("cannot simulate the caches and the SDRAM: {0}")]
    NoSdram(&'static str),
    /// A Verilog file is not one of the two that can be checked.
    #[error("{}: expected a module `risc5_cpu` or `risc5_simulation`", path.display())]
    NoTopModule { path: PathBuf },
    /// Verilator is not installed.
    #[error(
        "cannot find `verilator`. Install version 5 or later, with make and a C++ compiler: \
         `apt install verilator make g++` on Debian and Ubuntu, `brew install verilator` on macOS"
    )]
    VerilatorMissing,
    /// Verilator, make or the C++ compiler failed.
    #[error("Verilator could not build the simulator (it needs version 5, make and a C++ compiler):\n{log}")]
    Build { log: String },
    /// Yosys is not installed.
    #[error(
        "cannot find `{tool}`, which proves that a mutant changes nothing: `apt install yosys` on Debian and Ubuntu"
    )]
    YosysMissing { tool: &'static str },
    /// Yosys or its model checker failed.
    #[error("`{tool}` failed on a mutant:\n{log}")]
    Proof { tool: &'static str, log: String },
    /// The simulator's process ended in the middle of a run.
    #[error("the simulator {} ended early ({status})", path.display())]
    SimulatorEnded { path: PathBuf, status: String },
    /// A file could not be used.
    #[error("cannot {action} {}: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: io::Error },
}

impl Error {
    /// Whether the CPU is to blame, and not the tools around it.
    pub fn is_cpu_fault(&self) -> bool {
        matches!(self, Self::Mismatch(_) | Self::Stuck { .. })
    }

    pub(crate) fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { action, path: path.to_owned(), cause }
    }
}
