//! What every way of running a program has in common.

use crate::Serial;

/// A machine with a program in it: an emulator, a simulated CPU, or the two in lockstep.
pub trait Engine {
    /// Runs until the host has seen the program end, or for `limit` more instructions.
    /// After [`Stop::Limit`] it can be called again, and carries on.
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError>;

    /// The work done since the start.
    fn counts(&self) -> Counts;

    /// The address of the instruction that the program has reached.
    fn address(&self) -> u32;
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
