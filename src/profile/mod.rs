//! Where a program spends its cycles: by procedure, by line, by instruction and by chain of calls.
//!
//! Nothing is sampled. Every cycle of the run is counted once in each of these views.

mod recorder;
mod report;
mod symbols;
mod tree;

use std::io::{BufRead, Write};

use risc5_emulator::Reference;
use risc5_isa::memory::RAM_BYTES;
use risc5_loader::Image;

use self::recorder::{Measurements, Recorder};
use self::symbols::Symbols;
use crate::{Engine, Error, Program, Run, RunOptions, Target};

/// What a run of a program has cost, in cycles of the original CPU.
pub struct Profile<'a> {
    program: &'a Program,
    image: Image,
    symbols: Symbols,
    measured: Measurements,
}

impl Program {
    /// Like [`Program::run`] on the emulator, but also notes where the cycles go. A run that traps or is
    /// stopped has a profile too.
    pub fn profile(
        &self,
        options: &RunOptions,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<(Run, Profile<'_>), Error> {
        let on_emulator = matches!(options.engine, Engine::Emulator | Engine::Reference);
        if !on_emulator || options.lockstep || options.waveform.is_some() {
            return Err(Error::Engine("only the emulator can make a profile".into()));
        }
        if self.options.target != Target::Risc5 {
            return Err(Error::input(&self.path, "only code for the target risc5 can be profiled"));
        }
        let image = self.image(RAM_BYTES)?;
        let symbols = Symbols::new(self, &image);
        let machine = Reference::new(&image.words).map_err(|cause| Error::input(&self.path, cause))?;
        let mut recorder = Recorder::new(machine, &symbols);
        let run = self.run_image(&image, &mut recorder, options, input, output)?;
        let measured = recorder.finish();
        Ok((run, Profile { program: self, image, symbols, measured }))
    }
}
