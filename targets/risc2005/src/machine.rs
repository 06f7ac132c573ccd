//! The interpreter, which defines the machine.

use std::cmp::Ordering;

use risc5_driver::{Stop, Streams};

use crate::MEMORY_BYTES;
use crate::instruction::{Instruction, LINK, Operand, Operation, PC, Register};

/// The registers and the store.
pub struct Processor {
    registers: [i32; 16],
    /// What the last CMP found. `Equal` is the status bit Z, and `Less` is N.
    status: Ordering,
    memory: Vec<u32>,
}

impl Processor {
    /// A machine with these words from address 0, about to run the instruction at `start`.
    pub(crate) fn new(words: &[u32], start: i32) -> Processor {
        let (mut memory, mut registers) = (words.to_vec(), [0; 16]);
        memory.resize(MEMORY_BYTES as usize / 4, 0);
        registers[usize::from(PC)] = start;
        Processor { registers, status: Ordering::Greater, memory }
    }

    /// After a stop, PC still points to the instruction.
    pub fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        use Operation::*;
        let here = self.register(PC);
        let word = self.load(here)? as u32;
        let Instruction { operation, a, b, c } = Instruction::decode(word)
            .ok_or_else(|| Stop::Fault(format!("the word {word:08X}H is no instruction")))?;
        let c = match c {
            Operand::Register(register) => self.register(register),
            Operand::Number(number) => number,
        };
        let (first, second) = (self.register(a), self.register(b));
        let sum = second.wrapping_add(c);
        let byte_shift = 8 * (sum & 3);
        let mut next = here + 4;
        let mut branch_if = |condition: bool| next = here + 4 * if condition { c } else { 1 };
        match operation {
            Move => self.set(a, c << b),
            MoveNegated => self.set(a, (c << b).wrapping_neg()),
            Add => self.set(a, sum),
            Subtract => self.set(a, second.wrapping_sub(c)),
            Multiply => self.set(a, second.wrapping_mul(c)),
            Divide => self.set(a, floor_divide(second, c)?),
            Modulo => self.set(a, second.wrapping_sub(floor_divide(second, c)?.wrapping_mul(c))),
            Compare => self.status = second.cmp(&c),
            CheckIndex => self.set(a, if (0..c).contains(&first) { first } else { 0 }),
            LoadWord => self.set(a, self.load(sum)?),
            LoadByte => self.set(a, self.load(sum)? >> byte_shift & 0xFF),
            Pop => {
                self.set(a, self.load(second)?);
                self.set(b, self.register(b).wrapping_add(c));
            }
            StoreWord => self.store(sum, first)?,
            StoreByte => {
                self.store(sum, self.load(sum)? & !(0xFF << byte_shift) | (first & 0xFF) << byte_shift)?
            }
            Push => {
                self.set(b, second.wrapping_sub(c));
                self.store(self.register(b), self.register(a))?;
            }
            Read => self.set(a, streams.read_integer()?),
            Write => write!(streams.output, " {c}")?,
            WriteHex => write!(streams.output, " {c:08X}")?,
            WriteLine => writeln!(streams.output)?,
            IfEqual => branch_if(self.status.is_eq()),
            IfNotEqual => branch_if(self.status.is_ne()),
            IfLess => branch_if(self.status.is_lt()),
            IfGreaterOrEqual => branch_if(self.status.is_ge()),
            IfLessOrEqual => branch_if(self.status.is_le()),
            IfGreater => branch_if(self.status.is_gt()),
            Branch => branch_if(true),
            Call => {
                branch_if(true);
                self.set(LINK, here + 4);
            }
            Return if c == 0 => return Err(Stop::Halt),
            Return => next = c,
        }
        self.set(PC, next);
        Ok(())
    }

    pub(crate) fn register(&self, register: Register) -> i32 {
        self.registers[usize::from(register)]
    }

    pub fn set(&mut self, register: Register, value: i32) {
        self.registers[usize::from(register)] = value;
    }

    pub(crate) fn load(&self, address: i32) -> Result<i32, Stop> {
        self.memory.get(address as u32 as usize / 4).map(|&word| word as i32).ok_or_else(|| outside(address))
    }

    fn store(&mut self, address: i32, value: i32) -> Result<(), Stop> {
        *self.memory.get_mut(address as u32 as usize / 4).ok_or_else(|| outside(address))? = value as u32;
        Ok(())
    }
}

fn outside(address: i32) -> Stop {
    Stop::Fault(format!("address {address} is outside the machine's memory"))
}

fn floor_divide(dividend: i32, divisor: i32) -> Result<i32, Stop> {
    let (dividend, divisor) = (i64::from(dividend), i64::from(divisor));
    let quotient = (dividend * divisor.signum()).checked_div_euclid(divisor.abs());
    quotient.map(|it| it as i32).ok_or_else(|| Stop::Fault("the machine has divided by zero".into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compiled programs cover the other instructions.
    #[test]
    fn runs_what_the_back_end_never_emits() {
        use Operation::*;
        let with = |operation, a, b, c| Instruction { operation, a, b, c: Operand::Number(c) }.encode();
        let program = [
            with(MoveNegated, 1, 2, 5),
            with(Write, 0, 0, 1),
            with(Modulo, 2, 1, -3),
            with(Write, 0, 0, 2),
            with(CheckIndex, 1, 0, 10),
            with(Write, 0, 0, 1),
            with(Divide, 1, 1, 0),
        ];
        let mut output = Vec::new();
        let mut machine = Processor::new(&program, 0);
        let stop = (0..10).try_for_each(|_| {
            machine.step(&mut Streams { input: &mut std::io::empty(), output: &mut output })
        });
        assert!(matches!(stop, Err(Stop::Fault(text)) if text.contains("zero")));
        assert_eq!(output, b" -20 -2 0");
    }
}
