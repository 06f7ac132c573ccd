//! The random choices of the generator, weighted towards the edges where faults hide.

use fastrand::Rng;
use risc5_isa::{Condition, Instruction, Operation, Width, float};

use super::unit::Unit;
use crate::Disturbance;

pub(super) struct Dice(Rng);

impl Dice {
    pub fn new(seed: u64, number: u64) -> Self {
        // Scrambled twice, so that neighbouring seeds and numbers give unrelated streams.
        let campaign = Rng::with_seed(seed).u64(..);
        Self(Rng::with_seed(campaign ^ number).fork())
    }

    /// A number below the bound.
    pub fn below(&mut self, bound: u32) -> i32 {
        self.0.u32(..bound) as i32
    }

    pub fn percent(&mut self, chance: i32) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn width(&mut self) -> Width {
        self.pick(&[Width::Word, Width::Word, Width::Byte])
    }

    pub fn condition(&mut self) -> Condition {
        if self.percent(20) { Condition::Always } else { self.pick(&Condition::ALL) }
    }

    /// An operation of a unit that has some.
    pub fn operation(&mut self, unit: Unit) -> Operation {
        loop {
            let operation = self.pick(Operation::ALL);
            if Unit::of_operation(operation) == unit {
                return operation;
            }
        }
    }

    pub fn immediate(&mut self) -> i32 {
        match self.below(4) {
            0 => self.pick(&[0, 1, -1, 31, 32, 0x7FFF, 0x8000, 0xFFFF, -0x8000, -0x1_0000]),
            1 => self.below(64) - 16,
            _ => self.below(0x2_0000) - 0x1_0000,
        }
    }

    pub fn integer(&mut self) -> u32 {
        match self.below(5) {
            0 => self.pick(&[0, 1, u32::MAX, 0x7FFF_FFFF, 0x8000_0000, 0x8000_0001, 0xFFFF, 0x1_0000]),
            1 => (1_u32 << self.below(32)).wrapping_add_signed(self.below(3) - 1),
            2 => (self.0.i32(..) >> self.below(32)) as u32,
            _ => self.0.u32(..),
        }
    }

    /// Exponents that are close, so that sums round and cancel, or extreme, so that results overflow.
    pub fn real(&mut self) -> u32 {
        let exponent = match self.below(6) {
            0 => return self.pick(&[0, 1 << 31, float::CONVERSION, 0x3F80_0000, 0xBF80_0000]),
            1 => self.pick(&[0, 1, 2, 63, 64, 190, 191, 253, 254, 255]),
            2 => self.below(256),
            3 => 120 + self.below(36),
            _ => 126 + self.below(3),
        };
        (self.below(2) as u32) << 31 | (exponent as u32) << 23 | self.integer() & 0x7F_FFFF
    }

    /// A second operand that takes a result to an edge, where chance alone would hardly ever lead.
    pub fn partner(&mut self, operation: Operation, left: u32) -> u32 {
        let (exponent, mantissa) = ((left >> 23 & 255) as i32, u64::from(left & 0x7F_FFFF | 1 << 23));
        let edge = self.pick(&[-1, 0, 127, 254, 255, 383]);
        let (exponent, mantissa) = match operation {
            // The product of the mantissas is next to 2, so that its rounding carries.
            Operation::FloatMultiply => ((edge + 127 - exponent).min(255), (1 << 47) / mantissa),
            Operation::FloatDivide => (exponent + 127 - edge, mantissa),
            // The sum cancels, or one operand is shifted almost out of sight.
            _ => (exponent + self.pick(&[0, 0, 1, -1, 24, -24, 25, -25, 32, -32]), mantissa),
        };
        let fraction = (mantissa as i32 + self.below(3) - 1) & 0x7F_FFFF;
        (self.below(2) << 31 | (exponent & 255) << 23 | fraction) as u32
    }

    /// Bits that can be flipped in the instruction's word without a change of meaning.
    pub fn noise(&mut self, instruction: Instruction) -> u32 {
        let word = instruction.encode();
        (0..12).fold(0, |noise, _| {
            let more = noise | 1 << self.below(32);
            if Instruction::decode(word ^ more) == instruction { more } else { noise }
        })
    }

    /// A disturbance, given the percentage of instructions that are followed by each kind.
    pub fn disturbance(&mut self, [code, data, interrupt]: [i32; 3]) -> Disturbance {
        Disturbance {
            code: if self.percent(code) { self.stall() } else { 0 },
            data: if self.percent(data) { self.stall() } else { 0 },
            interrupt: if self.percent(interrupt) { 1 << self.delay() } else { 0 },
        }
    }

    fn stall(&mut self) -> u64 {
        let cycles = self.pick(&[0b1, 0b1, 0b11, 0b101, 0b111, 0b1101, 0xFF]);
        cycles << self.delay()
    }

    /// Mostly short, but long enough at times to reach the end of a division.
    fn delay(&mut self) -> i32 {
        let bound = self.pick(&[2, 4, 8, 48]);
        self.below(bound)
    }
}
