//! `risc5 cosim`

use std::path::PathBuf;

use risc5::{Engine, Error, RunOptions};

use crate::arguments::Running;
use crate::console::{Console, Status};

/// Run a program on our CPU and on the emulator, and compare them instruction by instruction
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 cosim Hello.Mod --vcd hello.vcd
  risc5 cosim --on verilator Sieve.rsc Sieve.Run")]
pub struct Arguments {
    /// What simulates the CPU
    #[arg(long, value_enum, default_value = "hdl", value_name = "ENGINE")]
    on: Simulator,
    /// Write the CPU's waveform to this file
    #[arg(long, value_name = "OUT")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    running: Running,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Simulator {
    /// rust-hdl's simulator
    Hdl,
    /// The generated Verilog, under Verilator
    Verilator,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let mut options = RunOptions::default();
        options.engine = match self.on {
            Simulator::Hdl => Engine::Hdl,
            Simulator::Verilator => Engine::Verilator,
        };
        options.lockstep = true;
        options.waveform = self.vcd;
        let run = self.running.run(options, console)?;
        let status = console.conclude(run.ending);
        let (instructions, cycles) = (run.instructions, run.cycles.unwrap_or_default());
        console.remark(&format!("CPU and emulator agree on {instructions} instructions, in {cycles} cycles"));
        Ok(status)
    }
}
