//! The fast emulator as a board's hardware. It runs in a moment what takes a simulation minutes, so tests of
//! typing and clicking use it.

use risc5_emulator::fast::Fast;
use risc5_emulator::{Cpu, Emulator, Engine, Memory};
use risc5_isa::memory::ROM_START;

use super::{Computer, Status, Stop};
use crate::devices::Pause;
use crate::{Card, Error, Image, Layout, Mouse, Peripherals, Screen};

/// An emulator that is reached only as a [`Computer`].
pub struct Emulated {
    engine: Fast,
    peripherals: Peripherals,
}

impl Emulated {
    /// A machine at power-up.
    pub fn new(image: Image, rom: &[u32]) -> Self {
        let memory = Layout::USUAL.memory(rom).expect("the boot ROM fits");
        Self {
            engine: Fast::start(Cpu::starting_at(ROM_START), memory),
            peripherals: Peripherals::new(image),
        }
    }

    /// The emulator has no breakpoints, so it goes an instruction at a time.
    fn step_until(&mut self, cycles: u64, breakpoints: &[u32]) -> Result<Stop, Error> {
        let end = self.engine.counts().cycles + cycles;
        self.peripherals.forget_polls();
        while self.engine.counts().cycles < end {
            let address = self.engine.address();
            self.engine.run(&mut self.peripherals, 1).map_err(Error::Engine)?;
            if breakpoints.contains(&address) {
                return Ok(Stop::Breakpoint(address));
            } else if self.peripherals.pause == Some(Pause::Idle) {
                return Ok(Stop::Idle);
            } else if self.engine.address() == address {
                return Ok(Stop::Halted);
            }
        }
        Ok(Stop::Limit)
    }
}

impl Computer for Emulated {
    fn clock_hz(&self) -> u32 {
        crate::machine::CLOCK_HZ
    }

    fn run(&mut self, cycles: u64, breakpoints: &[u32]) -> Result<Status, Error> {
        let stop = self.step_until(cycles, breakpoints)?;
        let Cpu { address, registers, .. } = self.engine.cpu();
        Ok(Status {
            stop,
            counts: self.engine.counts(),
            card_cycles: 0,
            address,
            registers,
            leds: self.peripherals.leds,
        })
    }

    fn memory(&mut self) -> Result<Memory, Error> {
        Ok(self.engine.memory().clone())
    }

    fn picture(&mut self) -> Result<Vec<u32>, Error> {
        Ok(Screen::new(self.engine.memory(), Layout::USUAL).words.to_vec())
    }

    fn send_codes(&mut self, codes: &[u8]) {
        self.peripherals.input.send_codes(codes);
    }

    fn move_mouse(&mut self, mouse: Mouse) {
        self.peripherals.input.move_mouse(mouse);
    }

    fn reset(&mut self) {
        crate::machine::reset(&mut self.engine);
    }

    fn card(&mut self) -> &mut Card {
        &mut self.peripherals.card
    }
}
