//! Running a program, with the host at the far end of its serial line.

mod accumulator;
mod assembly;
mod host;
mod interpret;
mod machine;
mod replay;
pub(crate) mod report;
mod targets;
pub(crate) mod unwind;

use std::io::{BufRead, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use self::host::Host;
use crate::{Error, Message, Program, Target, files};

/// What runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The emulator, with the original CPU's timing
    #[default]
    Emulator,
    /// The plain interpreter that serves as the specification
    Reference,
    /// Our CPU, in rust-hdl's simulator
    Hdl,
    /// Our CPU's Verilog, under Verilator
    Verilator,
    /// The compiler's intermediate representation, interpreted
    Ir,
}

/// How to run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// What runs the program.
    pub engine: Engine,
    /// Compare each instruction with the emulator. The engine must be one of the two CPUs.
    pub lockstep: bool,
    /// Where a CPU writes its waveform, as a VCD file.
    pub waveform: Option<PathBuf>,
    /// A file with the module `risc5_cpu` or `risc5_simulation`, for [`Engine::Verilator`] to run in the place of ours.
    pub verilog: Option<PathBuf>,
    /// For [`Engine::Verilator`]: run through the workstation's caches and an SDRAM of 16 or 32 bits.
    pub sdram_bits: Option<u32>,
    /// Stop after so many instructions.
    pub max_instructions: Option<u64>,
    /// Stop soon after another thread sets this.
    pub interrupt: Arc<AtomicBool>,
}

/// A run that is over.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// The instructions executed, start-up included. On [`Engine::Ir`] they are the IR's.
    pub instructions: u64,
    /// The clock cycles, which [`Engine::Ir`] and the books' machines do not have.
    pub cycles: Option<u64>,
}

/// How a run ended.
#[derive(Debug)]
pub enum Ending {
    /// The program ran to its end.
    Done,
    /// It failed a run-time check.
    Trapped(Message),
    /// It reached [`RunOptions::max_instructions`], or was interrupted. The message says where it was.
    Stopped(Message),
}

impl Program {
    /// Runs the modules' bodies and then the command, with the two streams as the serial port.
    pub fn run(
        &self,
        options: &RunOptions,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Run, Error> {
        if self.options.target != Target::Risc5 {
            return self.run_on_target(options, input, output);
        }
        options.verilog.as_deref().map_or(Ok(()), files::protect)?;
        let mut host = Host::new(input, output, &options.interrupt);
        let run = files::write_streamed(options.waveform.as_deref(), |waveform| {
            let options = &RunOptions { waveform: waveform.map(PathBuf::from), ..options.clone() };
            match options.engine {
                Engine::Ir if !options.lockstep && waveform.is_none() => self.interpret(options, &mut host),
                _ if files::is_assembly(&self.path) => self.run_assembly(options, &mut host),
                _ => self.run_on_machine(options, &mut host),
            }
        });
        host.close().map_err(Error::Stream)?;
        run
    }
}
