//! The interpreter, which defines the machine.

use std::cmp::Ordering;
use std::io::{self, BufRead, Write};

use crate::MEMORY_BYTES;
use crate::input::read_integer;
use crate::instruction::{Instruction, LINK, Operand, Operation, PC, Register};

/// Why the machine cannot go on. PC still points to the instruction.
#[derive(Debug, thiserror::Error)]
pub enum Stop {
    /// A return to address 0, which is the only way for a program to end.
    #[error("the program has ended")]
    Halt,
    /// RD has found none.
    #[error("expected an integer on standard input")]
    NoInteger,
    /// A load, store or branch has missed the store.
    #[error("address {0} is outside the machine's memory")]
    Address(i32),
    /// DIV or MOD has no result.
    #[error("the machine has divided by zero")]
    Division,
    /// The opcode is not in use.
    #[error("the word {0:08X}H is no instruction")]
    Opcode(u32),
    /// The input or the output has failed.
    #[error(transparent)]
    Stream(#[from] io::Error),
}

/// The registers and the store.
pub struct Machine {
    registers: [i32; 16],
    /// What the last CMP found. `Equal` is the status bit Z, and `Less` is N.
    status: Ordering,
    memory: Vec<u32>,
    /// How many instructions have run.
    pub instructions: u64,
}

impl Machine {
    /// A machine with these words from address 0, about to run the instruction at `start`.
    pub(crate) fn new(words: &[u32], start: i32) -> Machine {
        let (mut memory, mut registers) = (words.to_vec(), [0; 16]);
        memory.resize(MEMORY_BYTES as usize / 4, 0);
        registers[usize::from(PC)] = start;
        Machine { registers, status: Ordering::Greater, memory, instructions: 0 }
    }

    /// Runs so many instructions, unless it stops before.
    pub fn run(&mut self, count: u64, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Stop> {
        (0..count).try_for_each(|_| self.step(input, output))
    }

    fn step(&mut self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<(), Stop> {
        use Operation::*;
        let here = self.register(PC);
        let word = self.load(here)? as u32;
        let Instruction { operation, a, b, c } = Instruction::decode(word).ok_or(Stop::Opcode(word))?;
        let c = match c {
            Operand::Register(register) => self.register(register),
            Operand::Number(number) => number,
        };
        let (first, second) = (self.register(a), self.register(b));
        let sum = second.wrapping_add(c);
        let byte_shift = 8 * (sum & 3);
        let mut next = here + 4;
        let mut branch_if = |condition: bool| next = here + 4 * if condition { c } else { 1 };
        self.instructions += 1;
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
            Read => {
                output.flush()?;
                self.set(a, read_integer(input)?.ok_or(Stop::NoInteger)?);
            }
            Write => write!(output, " {c}")?,
            WriteHex => write!(output, " {c:08X}")?,
            WriteLine => writeln!(output)?,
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

    fn set(&mut self, register: Register, value: i32) {
        self.registers[usize::from(register)] = value;
    }

    pub(crate) fn load(&self, address: i32) -> Result<i32, Stop> {
        self.memory.get(address as u32 as usize / 4).map(|&word| word as i32).ok_or(Stop::Address(address))
    }

    fn store(&mut self, address: i32, value: i32) -> Result<(), Stop> {
        *self.memory.get_mut(address as u32 as usize / 4).ok_or(Stop::Address(address))? = value as u32;
        Ok(())
    }
}

fn floor_divide(dividend: i32, divisor: i32) -> Result<i32, Stop> {
    let (dividend, divisor) = (i64::from(dividend), i64::from(divisor));
    (dividend * divisor.signum()).checked_div_euclid(divisor.abs()).map(|it| it as i32).ok_or(Stop::Division)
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
        let stop = Machine::new(&program, 0).run(10, &mut io::empty(), &mut output);
        assert!(matches!(stop, Err(Stop::Division)));
        assert_eq!(output, b" -20 -2 0");
    }
}
