//! `risc5 cosim`

use std::io::{self, Write};
use std::path::PathBuf;

use risc5::cosim::RandomCheck;
use risc5::{Engine, Error, RunOptions};

use crate::arguments::Running;
use crate::console::{Console, Status};

/// Run a program on our CPU and on the emulator, and compare them instruction by instruction
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 cosim Hello.Mod --vcd hello.vcd
  risc5 cosim --on verilator Sieve.rsc Sieve.Run
  risc5 cosim --on verilator --random 1000 --seed 7")]
#[command(mut_arg("file", |file| file.required(false).required_unless_present("random")))]
pub struct Arguments {
    /// What simulates the CPU
    #[arg(long, value_enum, default_value = "hdl", value_name = "ENGINE")]
    on: Simulator,
    /// Write the CPU's waveform to this file
    #[arg(long, value_name = "OUT")]
    vcd: Option<PathBuf>,
    /// Run N random programs, in the place of FILE
    #[arg(long, value_name = "N", conflicts_with_all = ["file", "vcd", "stats", "max_instructions"])]
    random: Option<u64>,
    /// Decides the random programs
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "file")]
    seed: u64,
    /// Run only every Kth of them. I may count from 0 or from 1
    #[arg(long, value_name = "I/K", default_value = "0/1", value_parser = shard, conflicts_with = "file")]
    shard: (u64, u64),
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
        if let Some(programs) = self.random {
            let mut check = RandomCheck::new(options.engine, programs);
            (check.seed, check.shard) = (self.seed, self.shard);
            return run_random(&check);
        }
        options.lockstep = true;
        options.waveform = self.vcd;
        let run = self.running.run(options, console)?;
        let status = console.conclude(run.ending);
        let (instructions, cycles) = (run.instructions, run.cycles.unwrap_or_default());
        console.remark(&format!("CPU and emulator agree on {instructions} instructions, in {cycles} cycles"));
        Ok(status)
    }
}

fn run_random(check: &RandomCheck) -> Result<Status, Error> {
    let risc5::cosim::RandomReport { programs, instructions, coverage, .. } = check.run()?;
    let summary =
        format!("CPU and emulator agree on {programs} random programs, with {instructions} instructions");
    writeln!(io::stdout(), "{coverage}\n{summary}").map_err(Error::Stream)?;
    Ok(Status::Done)
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|&(index, count)| index <= count && count > 0)
        .ok_or("expected I/K, like 2/8, with I at most K")
}
