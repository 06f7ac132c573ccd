//! `risc5 run`

use risc5::{Engine, Error, RunOptions};

use crate::arguments::{Running, TinyMemory};
use crate::console::{Console, Status};

/// Compile a program if need be, link it and run it, with its serial port as standard input and output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 run Hello.Mod
  risc5 run Numbers.Mod Numbers.Gcd 1071 462
  risc5 run --on verilator --stats stats.json Sieve.rsc Sieve.Run")]
pub struct Arguments {
    /// What runs the program
    #[arg(long, value_enum, default_value_t, value_name = "ENGINE")]
    on: Engine,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    tiny: TinyMemory,
}

impl Arguments {
    pub fn execute(mut self, console: &Console) -> Result<Status, Error> {
        self.running.program.compiling.tiny_memory = self.tiny.memory;
        let mut options = RunOptions::default();
        options.engine = self.on;
        Ok(console.conclude(self.running.run(options, console)?.ending))
    }
}
