//! `risc5 profile`

use std::io::{self, Write};
use std::path::PathBuf;

use risc5::{Error, RunOptions};

use crate::arguments::{Input, ProgramArguments, set_on_control_c};
use crate::console::{Console, Status};

/// Run a program on the emulator, and report its cycles by procedure and by line on standard error
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 profile Queens.Mod
  risc5 profile --annotate -o report.txt Sieve.Mod Sieve.Run
  risc5 profile --folded stacks.txt Tree.rsc Tree.Run")]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    input: Input,
    /// Write the report to this file instead
    #[arg(short = 'o', value_name = "OUT")]
    report: Option<PathBuf>,
    /// How many procedures and how many lines to list
    #[arg(long, value_name = "N", default_value_t = 15)]
    top: usize,
    /// Add the instructions of the hot procedures, with their counts
    #[arg(long)]
    annotate: bool,
    /// Write folded stacks to this file, for a flame graph
    #[arg(long, value_name = "OUT")]
    folded: Option<PathBuf>,
    /// Stop after N instructions, and report on those
    #[arg(long, value_name = "N")]
    max_instructions: Option<u64>,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let program = self.program.load(console)?;
        let mut options = RunOptions::default();
        options.max_instructions = self.max_instructions;
        set_on_control_c(options.interrupt.clone());
        let (run, profile) = program.profile(&options, &mut self.input.open(), &mut io::stdout().lock())?;
        let status = console.conclude(run.ending);

        let mut report = profile.report(self.top);
        if self.annotate {
            report = format!("{report}\n{}", profile.annotated());
        }
        let mut files = Vec::from_iter(self.folded.map(|path| (path, profile.folded().into_bytes())));
        match self.report {
            Some(path) => files.push((path, report.into_bytes())),
            // On a terminal, the program's last line may have no end.
            None => write!(io::stderr(), "\n{report}").map_err(Error::Stream)?,
        }
        risc5::write_files(&files)?;
        Ok(status)
    }
}
