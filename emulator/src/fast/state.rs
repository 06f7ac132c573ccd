//! The processor's state, in the form that traces work on.
//!
//! Flags are never computed unless they are read. N and Z describe the value that was last written to a
//! register, which handlers pass on as `last`. C and V are those of a subtraction, whose operands are
//! kept: `a + b` carries and overflows exactly when `(a + b) - b` borrows and overflows.

use risc5_isa::memory::{ADDRESS_MASK, DEVICES};
use risc5_isa::{Flags, Register};

use super::cache::Translated;
use crate::{Cpu, Memory};

const SIGN: u32 = 1 << 31;

pub struct State {
    /// Only the first sixteen are used. With one for every byte, an index needs no check.
    pub registers: [u32; 256],
    pub h: u32,
    /// The operands of the subtraction that gives C and V.
    pub subtraction: (u32, u32),
    pub translated: Translated,
}

impl State {
    pub fn new(ram_words: usize) -> Self {
        Self { registers: [0; 256], h: 0, subtraction: (0, 0), translated: Translated::new(ram_words) }
    }

    /// Takes over from the processor, and gives a value for `last`. None fits if N and Z are both set,
    /// which only a host can bring about.
    pub fn load(&mut self, cpu: &Cpu) -> Option<u32> {
        self.registers[..16].copy_from_slice(&cpu.registers);
        self.h = cpu.h;
        self.set_carry_overflow(cpu.flags.carry, cpu.flags.overflow);
        match (cpu.flags.negative, cpu.flags.zero) {
            (false, false) => Some(1),
            (false, true) => Some(0),
            (true, false) => Some(SIGN),
            (true, true) => None,
        }
    }

    /// Hands back to the processor.
    pub fn store(&self, cpu: &mut Cpu, last: u32) {
        cpu.registers.copy_from_slice(&self.registers[..16]);
        (cpu.h, cpu.flags) = (self.h, self.flags(last));
    }

    #[inline(always)]
    pub fn flags(&self, last: u32) -> Flags {
        let (left, right) = self.subtraction;
        let overflow = (left as i32).overflowing_sub(right as i32).1;
        Flags { carry: left < right, overflow, ..Flags::default() }.after_write(last)
    }

    #[inline]
    pub fn set_carry_overflow(&mut self, carry: bool, overflow: bool) {
        self.subtraction = match (carry, overflow) {
            (false, false) => (0, 0),
            (false, true) => (SIGN, 1),
            (true, false) => (0, 1),
            (true, true) => (0, SIGN),
        };
    }

    /// Where a branch to this register goes.
    #[inline]
    pub fn target(&self, register: Register) -> u32 {
        self.registers[register.index()] & ADDRESS_MASK & !3
    }
}

/// The RAM that no device hides. One bounds check on it leaves all other addresses to the reference.
pub fn plain_ram(memory: &mut Memory) -> &mut [u32] {
    let ram = memory.words_mut();
    let words = ram.len().min(DEVICES as usize / 4);
    &mut ram[..words]
}
