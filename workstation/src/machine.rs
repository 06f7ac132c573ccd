//! An emulator and the peripherals together.

use risc5_emulator::{Counts, Cpu, Emulator};
use risc5_isa::Register;
use risc5_isa::memory::{FRAMEBUFFER, ROM_START, ROM_WORDS};

use crate::devices::Pause;
use crate::oberon::{self, SeenLog, System};
use crate::{Error, Image, Layout, Peripherals, Screen};

/// The original's clock.
pub(crate) const CLOCK_HZ: u32 = 1000 * risc5_isa::CYCLES_PER_MILLISECOND as u32;

/// The whole computer.
pub struct Workstation {
    pub(crate) engine: Box<dyn Emulator>,
    pub(crate) peripherals: Peripherals,
    pub(crate) layout: Layout,
    /// The most instructions from power-up on.
    pub(crate) limit: Option<u64>,
    /// The log as the host has last seen it.
    pub(crate) log: SeenLog,
}

impl Workstation {
    /// A machine at power-up, on the engine `E`, that may run `limit` instructions.
    pub fn new<E: Emulator + 'static>(image: Image, rom: &[u32], layout: Layout, limit: Option<u64>) -> Self {
        let stub = oberon::return_stub();
        let mut rom = rom.to_vec();
        assert!(rom.len() + stub.len() <= ROM_WORDS, "the boot ROM leaves room for the stub");
        rom.resize(ROM_WORDS - stub.len(), 0);
        rom.extend(stub);
        let memory = layout.memory(&rom).expect("the ROM has its full size");
        let engine = Box::new(E::start(Cpu::starting_at(ROM_START), memory));
        Self { engine, peripherals: Peripherals::new(image), layout, limit, log: SeenLog::default() }
    }

    /// Runs until the desktop is finished.
    pub fn boot(&mut self) -> Result<(), Error> {
        let booted = self.settle().and_then(|()| self.check_desktop());
        self.take_log();
        booted.map_err(|error| self.blame_display(error))?;
        self.save()
    }

    /// The work done since power-up.
    pub fn counts(&self) -> Counts {
        self.engine.counts()
    }

    /// The original CPU's cycles in a second.
    pub fn clock_hz(&self) -> u32 {
        CLOCK_HZ
    }

    /// The picture.
    pub fn screen(&self) -> Screen<'_> {
        Screen::new(self.engine.memory(), self.layout)
    }

    /// What has been written to the log since the last call, with LF at the end of each line.
    pub fn take_log(&mut self) -> Vec<u8> {
        let system = self.system();
        self.log.news(system.characters(system.log(), &self.peripherals.card.image))
    }

    /// What has become of PCLink's jobs since the last call.
    pub fn take_reports(&mut self) -> Vec<String> {
        std::mem::take(&mut self.peripherals.link.reports)
    }

    pub(crate) fn system(&self) -> System<'_> {
        System::new(self.engine.memory())
    }

    /// Runs up to a pause that is no fault, or for so many instructions.
    pub(crate) fn advance(&mut self, instructions: u64) -> Result<Pause, Error> {
        let limit = self.limit.unwrap_or(u64::MAX);
        let end = self.counts().instructions.saturating_add(instructions).min(limit);
        match self.peripherals.run(self.engine.as_mut(), end)? {
            Pause::Halted => Err(self.system().halt(self.engine.address(), self.peripherals.leds)),
            Pause::Limit if end == limit => Err(self.busy()),
            pause => Ok(pause),
        }
    }

    /// Runs until Oberon is idle, which must be soon unless the user has set a limit.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        let end = self.limit.unwrap_or(self.counts().instructions + Peripherals::PATIENCE);
        loop {
            match self.advance(end.saturating_sub(self.counts().instructions))? {
                Pause::Idle => return Ok(()),
                Pause::Limit => return Err(self.busy()),
                _ => {}
            }
        }
    }

    pub(crate) fn save(&mut self) -> Result<(), Error> {
        self.peripherals.card.image.save()
    }

    pub(crate) fn reset(&mut self) {
        reset(self.engine.as_mut());
        self.peripherals.link.reset();
    }

    pub(crate) fn check_desktop(&self) -> Result<(), Error> {
        if self.has_fixed_display() { Err(Error::FixedDisplay) } else { self.system().check_desktop() }
    }

    /// A screen that is drawn into the heap leads to failures of any kind.
    pub(crate) fn blame_display(&self, error: Error) -> Error {
        if self.has_fixed_display() { Error::FixedDisplay } else { error }
    }

    fn has_fixed_display(&self) -> bool {
        // The first drawing clears the screen, and with it the layout that was left there.
        let was_cleared = self.engine.memory().word(FRAMEBUFFER + 12) != self.layout.screen;
        self.layout != Layout::USUAL && was_cleared && self.screen().is_blank()
    }

    pub(crate) fn busy(&self) -> Error {
        let place = self.system().place(self.engine.address());
        Error::Busy { instructions: self.counts().instructions, place }
    }
}

/// The reset button. Memory stays, and Oberon abandons the running command.
pub(crate) fn reset(engine: &mut dyn Emulator) {
    let mut cpu = Cpu::starting_at(ROM_START);
    // The boot ROM tells a reset from power-up by the registers. Oberon reports the link as the place of the abort.
    cpu.registers = engine.cpu().registers;
    cpu.registers[Register::LINK.index()] = engine.address().max(4);
    engine.set_cpu(cpu);
}
