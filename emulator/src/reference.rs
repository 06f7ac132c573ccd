//! The reference interpreter: one instruction at a time, with the original CPU's timing.

use risc5_isa::memory::ROM_START;
use risc5_isa::{Instruction, Retired};

use crate::{Counts, Cpu, Devices, Emulator, Engine, EngineError, Memory, Serial, Stop, TooLarge};

/// A whole machine around [`Cpu`].
#[derive(Clone)]
pub struct Reference {
    /// The processor.
    pub cpu: Cpu,
    /// RAM and boot ROM.
    pub memory: Memory,
    /// Timer, serial port, LEDs and switches.
    pub devices: Devices,
    pub(crate) counts: Counts,
}

impl Reference {
    /// A machine that holds `image` from address 0, and starts there.
    pub fn new(image: &[u32]) -> Result<Self, TooLarge> {
        Ok(Self::start(Cpu::default(), Memory::new(image, &[])?))
    }

    /// A machine that holds `image` from address 0, and starts in its boot ROM.
    pub fn with_rom(image: &[u32], rom: &[u32]) -> Result<Self, TooLarge> {
        Ok(Self::start(Cpu::starting_at(ROM_START), Memory::new(image, rom)?))
    }

    /// Runs one instruction, and says whether the run stops after it.
    #[inline(always)]
    pub fn step(&mut self, host: &mut dyn Serial) -> (Retired, Option<Stop>) {
        let cycle = self.counts.cycles;
        let interrupt = self.devices.requests_interrupt(cycle);
        let mut devices = self.devices.connect(host, cycle);
        let retired = self.cpu.step(&mut self.memory, &mut devices, interrupt);
        let finished = devices.finished;
        if retired.interrupted {
            self.devices.acknowledge_interrupt(cycle);
        }
        self.counts.instructions += 1;
        self.counts.cycles += u64::from(Instruction::decode(retired.word).cycles());
        (retired, finished.then_some(Stop::Finished))
    }
}

impl Emulator for Reference {
    fn start(cpu: Cpu, memory: Memory) -> Self {
        Self { cpu, memory, devices: Devices::default(), counts: Counts::default() }
    }

    fn cpu(&self) -> Cpu {
        self.cpu.clone()
    }

    fn set_cpu(&mut self, cpu: Cpu) {
        self.cpu = cpu;
    }

    fn memory(&self) -> &Memory {
        &self.memory
    }

    fn store(&mut self, address: u32, word: u32) {
        *self.memory.word_mut(address) = word;
    }
}

impl Engine for Reference {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        for _ in 0..limit {
            if let (_, Some(stop)) = self.step(host) {
                return Ok(stop);
            }
        }
        Ok(Stop::Limit)
    }

    fn counts(&self) -> Counts {
        self.counts
    }

    fn address(&self) -> u32 {
        self.cpu.address
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        Some((self.cpu(), self.memory()))
    }
}
