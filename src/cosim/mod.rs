//! Checking the CPU against the emulator: on random programs, on test programs in assembly, and on the boot
//! of a disk. For a compiled program, see [`RunOptions::lockstep`].

mod junit;
mod mutants;
mod random;

use std::path::Path;

use risc5_cosim::{Lockstep, Model, Options, Program};
use risc5_emulator::Counts;

pub use self::mutants::MutantReport;
pub use self::random::{Fault, RandomCheck, RandomReport};
use crate::build::assembly_errors;
use crate::{Ending, Engine, Error, Run, RunOptions, files};

/// The instructions after which a test program counts as endless, unless the options give a limit.
const LONGEST_REPLAY: u64 = 1_000_000;

/// A simulated CPU, whose every instruction is compared with the emulator. A difference is an [`Error::Engine`].
#[derive(Debug)]
pub struct Cosimulator {
    model: Model,
    options: RunOptions,
}

impl Cosimulator {
    /// The engine must be one of the two CPUs. The waveform and the limit are for single runs, not campaigns.
    pub fn new(options: &RunOptions) -> Result<Cosimulator, Error> {
        Ok(Cosimulator { model: options.model()?, options: options.clone() })
    }

    /// Runs a test program in assembly, such as a saved [`Fault`], up to its `B -1`.
    pub fn replay(&self, path: &Path) -> Result<Run, Error> {
        let source = files::decode(path, &files::read(path)?)?;
        let program: Program = source.text().parse().map_err(|errors| assembly_errors(&source, errors))?;
        let limit = self.options.max_instructions.unwrap_or(LONGEST_REPLAY);
        files::write_streamed(self.options.waveform.as_deref(), |waveform| {
            program.check(&self.model, waveform, limit).map(agreed).map_err(|error| match error {
                risc5_cosim::Error::Endless { .. } | risc5_cosim::Error::TooLarge(_) => {
                    Error::input(path, error)
                }
                other => engine(other),
            })
        })
    }

    /// Boots Project Oberon from a disk image, which is left as it is, up to the finished desktop.
    pub fn boot(&self, disk: &Path) -> Result<Run, Error> {
        files::protect(disk)?;
        files::write_streamed(self.options.waveform.as_deref(), |waveform| {
            let bench = Options { waveform, ..Options::default() };
            let start = |rom: &[u32]| Ok(Box::new(Lockstep::booting(&self.model, rom, &bench)?) as _);
            crate::workstation::boot_on(disk, self.options.max_instructions, start).map(agreed)
        })
    }
}

impl RunOptions {
    /// The simulator of the CPU that these options ask for.
    pub(crate) fn model(&self) -> Result<Model, Error> {
        match self.sdram_bits {
            None => self.cpu_model(),
            Some(bits @ (16 | 32)) => self.cpu_model()?.with_sdram(bits).map_err(engine),
            Some(bits) => Err(engine(format!("an SDRAM has 16 or 32 bits, not {bits}"))),
        }
    }

    fn cpu_model(&self) -> Result<Model, Error> {
        match (self.engine, &self.verilog) {
            (Engine::Hdl, None) => Ok(Model::Native),
            (Engine::Verilator, None) => Model::verilator().map_err(engine),
            (Engine::Verilator, Some(path)) => {
                Model::from_file(path, files::decode(path, &files::read(path)?)?.text()).map_err(engine)
            }
            (_, Some(_)) => Err(engine("a Verilog file needs the engine verilator")),
            (_, None) => Err(engine("lockstep and waveforms need the engine hdl or verilator")),
        }
    }
}

fn agreed(counts: Counts) -> Run {
    Run { ending: Ending::Done, instructions: counts.instructions, cycles: Some(counts.cycles) }
}

fn engine(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
    Error::Engine(cause.into())
}
