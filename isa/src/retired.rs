//! The record of a finished instruction, by which a CPU and the emulator are compared.

use crate::{Flags, Register, Width};

/// All that a program could observe of one finished instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Retired {
    /// The instruction's byte address, 24 bits.
    pub address: u32,
    /// The instruction.
    pub word: u32,
    /// The register that it wrote, and the value.
    pub write: Option<(Register, u32)>,
    /// The flags after it.
    pub flags: Flags,
    /// H after it.
    pub h: u32,
    /// Its load or store.
    pub access: Option<Access>,
    /// Whether an interrupt was taken just before it, so that it is the one at the interrupt vector.
    pub interrupted: bool,
}

/// A load or a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// Which of the two.
    pub direction: Direction,
    /// A word or a byte.
    pub width: Width,
    /// `base + offset` in 24 bits. The two low bits are kept even for a word.
    pub address: u32,
    /// The value loaded or stored. A byte lies in the low 8 bits, with zeros above it.
    pub value: u32,
}

/// Which way data moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From memory to a register.
    Load,
    /// From a register to memory.
    Store,
}
