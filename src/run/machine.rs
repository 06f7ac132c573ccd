//! Running a linked image on an emulator or a simulated CPU.

use std::io::{BufRead, Write};

use risc5_cosim::{Hardware, Lockstep};
use risc5_emulator::fast::Fast;
use risc5_emulator::{Engine as Machine, EngineError, Reference, Serial};
use risc5_isa::memory::RAM_BYTES;
use risc5_loader::Image;
use risc5_runtime::protocol::Message;

use super::report::Reason;
use super::{Ending, Engine, Host, Run, RunOptions, replay, unwind};
use crate::{Error, Program, files};

impl Program {
    pub(super) fn run_on_machine(&self, options: &RunOptions, host: &mut Host) -> Result<Run, Error> {
        let image = self.image(RAM_BYTES)?;
        let mut machine = start(&image.words, options).map_err(Error::Engine)?;
        self.drive(&image, &mut *machine, options, host)
    }

    /// Like [`Program::run`], on a machine that already holds the image.
    pub(crate) fn run_image(
        &self,
        image: &Image,
        machine: &mut dyn Machine,
        options: &RunOptions,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Run, Error> {
        let mut host = Host::new(input, output, &options.interrupt);
        let run = match files::is_assembly(&self.path) {
            true => self.drive_assembly(image, machine, options, &mut host),
            false => self.drive(image, machine, options, &mut host),
        };
        host.close().map_err(Error::Stream)?;
        run
    }

    /// Only a restart checks an image that is run here, and only a wild jump restarts it.
    fn damaged(&self) -> Error {
        let cause = "the image does not match its checksum: the program has changed memory and jumped back to its start";
        Error::input(
            &self.path,
            self.bounds_advice().map_or(cause.into(), |advice| format!("{cause}; {advice}")),
        )
    }

    fn drive(
        &self,
        image: &Image,
        machine: &mut dyn Machine,
        options: &RunOptions,
        host: &mut Host,
    ) -> Result<Run, Error> {
        // The run goes in short slices, so that output shows and an interrupt is noticed.
        let slice = if options.engine == Engine::Hdl { 200 } else { 50_000 };
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        host.received = machine.state().is_none().then(Vec::new);
        while let left @ 1.. = limit.saturating_sub(machine.counts().instructions)
            && !host.finished()
        {
            machine.run(host, left.min(slice)).map_err(Error::Engine)?;
            host.flush();
        }

        let counts = machine.counts();
        let stopped = |reason| {
            self.ending(reason, replay::chain(image, machine, host.received.as_deref().unwrap_or_default()))
        };
        let ending = match host.message() {
            Some(Message::Exit) => Ending::Done,
            Some(Message::Trap(snapshot)) => {
                let (kind, chain) = unwind::trap(image, snapshot);
                self.ending(Reason::Trap(kind), chain)
            }
            Some(Message::Damaged) => Err(self.damaged())?,
            None if counts.instructions >= limit => stopped(Reason::Limit(limit)),
            None => stopped(Reason::Interrupt),
        };
        Ok(Run { ending, instructions: counts.instructions, cycles: Some(counts.cycles) })
    }
}

pub(super) fn start(image: &[u32], options: &RunOptions) -> Result<Box<dyn Machine>, EngineError> {
    let needs_cpu = options.lockstep
        || options.waveform.is_some()
        || options.verilog.is_some()
        || options.sdram_bits.is_some();
    match options.engine {
        Engine::Emulator if !needs_cpu => return Ok(Box::new(Fast::new(Reference::new(image)?))),
        Engine::Reference if !needs_cpu => return Ok(Box::new(Reference::new(image)?)),
        _ => {}
    }
    let model = options.model()?;
    let bench = risc5_cosim::Options { waveform: options.waveform.as_deref(), ..Default::default() };
    Ok(match options.lockstep {
        true => Box::new(Lockstep::new(&model, image, &bench)?),
        false => Box::new(Hardware::new(&model, image, &bench)?),
    })
}
