//! A program on the simulated CPU.

use std::path::Path;

use risc5_emulator::{Counts, Cpu, DeviceBus, Engine, EngineError, Memory, Serial, Stop};

use crate::bench::{Bench, Event, NoDevices, Setup, Watch};
use crate::{Disturbance, Error, History, Model};

/// What a simulation does besides running its program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Where to write a VCD waveform. It is complete once the engine has been dropped.
    pub waveform: Option<&'a Path>,
    /// The stalls and interrupts that follow each word of the image.
    pub disturbances: &'a [Disturbance],
}

/// The simulated CPU, running freely. Its cycles are those of the real clock.
pub struct Hardware {
    bench: Box<dyn Bench>,
    last: Event,
    /// The jump from the usual boot ROM to address 0 is not counted, so that all engines count alike.
    uncounted: u64,
}

impl Hardware {
    /// A machine that holds `image` from address 0, and starts there.
    pub fn new(model: &Model, image: &[u32], options: &Options) -> Result<Self, Error> {
        // The same refusal on every engine.
        Memory::new(image, &[])?;
        Self::start(model, &Setup { image, boot_rom: None, options, watch: Watch::SerialPort })
    }

    pub(crate) fn start(model: &Model, setup: &Setup) -> Result<Self, Error> {
        let uncounted = u64::from(setup.boot_rom.is_none());
        let mut hardware = Self { bench: model.start(setup)?, last: Event::default(), uncounted };
        if uncounted > 0 {
            hardware.advance(uncounted, &mut NoDevices)?;
        }
        Ok(hardware)
    }

    /// The number of the instruction at which a run of this many more ends.
    pub(crate) fn deadline(&self, instructions: u64) -> u64 {
        self.last.instructions.saturating_add(instructions)
    }

    pub(crate) fn has_reached(&self, deadline: u64) -> bool {
        self.last.instructions >= deadline
    }

    pub(crate) fn advance(&mut self, deadline: u64, devices: &mut dyn DeviceBus) -> Result<Event, Error> {
        let event = self.bench.next_event(deadline, devices)?;
        if event.stuck {
            return Err(Error::Stuck { cycle: event.cycles, history: History::default() });
        }
        self.last = event;
        Ok(event)
    }

    /// Passes the last event's serial traffic on, and tells whether that has ended the program.
    pub(crate) fn serve(&mut self, host: &mut dyn Serial) -> bool {
        let Event { outputs, wants_input, .. } = self.last;
        if outputs.serial_out_valid {
            host.transmit(outputs.serial_out_data);
        }
        if wants_input && let Some(byte) = host.receive() {
            self.bench.offer(byte);
        }
        (outputs.serial_out_valid || wants_input) && host.finished()
    }
}

impl Engine for Hardware {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        let deadline = self.deadline(limit);
        while !self.has_reached(deadline) {
            self.advance(deadline, &mut NoDevices)?;
            if self.serve(host) {
                return Ok(Stop::Finished);
            }
        }
        Ok(Stop::Limit)
    }

    fn counts(&self) -> Counts {
        Counts {
            instructions: self.last.instructions.saturating_sub(self.uncounted),
            cycles: self.last.cycles,
        }
    }

    /// That of the last instruction that finished.
    fn address(&self) -> u32 {
        if self.counts().instructions == 0 { 0 } else { self.last.outputs.retire_pc }
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        None
    }
}
