//! What every way of running a program has in common.

use crate::{Cpu, Memory, Serial};

/// A machine with a program in it: an emulator, a simulated CPU, or the two in lockstep.
pub trait Engine {
    /// Runs until the host has seen the program end, or for `limit` more instructions.
    /// After [`Stop::Limit`] it can be called again, and carries on.
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError>;

    /// The work done since the start.
    fn counts(&self) -> Counts;

    /// The address of the instruction that the program has reached.
    fn address(&self) -> u32;

    /// The processor and its memory, unless they are hidden inside a simulation.
    fn state(&self) -> Option<(Cpu, &Memory)>;
}

impl<E: Engine + ?Sized> Engine for &mut E {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        E::run(self, host, limit)
    }

    fn counts(&self) -> Counts {
        E::counts(self)
    }

    fn address(&self) -> u32 {
        E::address(self)
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        E::state(self)
    }
}

/// An engine whose state can be read and changed between runs.
pub trait Emulator: Engine {
    /// A machine made of these two.
    fn start(cpu: Cpu, memory: Memory) -> Self
    where
        Self: Sized;

    /// The processor's state.
    fn cpu(&self) -> Cpu;

    /// Replaces the processor's state.
    fn set_cpu(&mut self, cpu: Cpu);

    /// RAM and boot ROM.
    fn memory(&self) -> &Memory;

    /// Writes a word of RAM.
    fn store(&mut self, address: u32, word: u32);
}

/// Why an engine could not go on. No program can cause this on an emulator.
pub type EngineError = Box<dyn std::error::Error + Send + Sync>;

/// Why [`Engine::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// [`Serial::finished`] said that the program has ended.
    Finished,
    /// The instructions that were allowed have been run.
    Limit,
}

/// How much a machine has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Finished instructions.
    pub instructions: u64,
    /// Clock cycles: the original CPU's on an emulator, the real ones on a simulated CPU.
    pub cycles: u64,
}
