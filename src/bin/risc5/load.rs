//! `risc5 load`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use risc5::Error;
use risc5::board::LoadOptions;

use crate::arguments::{Input, ProgramArguments, memory_size};
use crate::console::{Console, Status};

/// Send a program to a board, then be its terminal
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 load Hello.Mod --port /dev/ttyUSB1
  risc5 load Words.Mod --port COM4 < text")]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    input: Input,
    /// The board's serial port
    #[arg(long, value_name = "DEVICE")]
    port: PathBuf,
    /// The memory to link for [default: what the board says it has]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    memory: Option<u32>,
    /// Give up if the board is silent for so long during the transfer
    #[arg(long, value_name = "SECONDS", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    timeout: u16,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let program = self.program.load(console)?;
        let mut options = LoadOptions::new(self.port);
        (options.memory_bytes, options.timeout) = (self.memory, Duration::from_secs(self.timeout.into()));

        let style = ProgressStyle::with_template("Loading {bar:30} {pos} of {len} bytes");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        let mut progress = |done: usize, total: usize| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
            if done == total {
                bar.finish_and_clear();
                console.remark(&format!("Loaded {total} bytes"));
            }
        };
        let ending =
            program.run_on_board(&options, self.input.open(), &mut io::stdout().lock(), &mut progress);
        bar.finish_and_clear();
        Ok(console.conclude(ending?))
    }
}
