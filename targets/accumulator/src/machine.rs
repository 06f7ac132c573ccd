//! The interpreter, which defines the machine.

use std::cmp::Ordering;
use std::collections::VecDeque;

use risc5_compiler::ir::TrapKind;
use risc5_driver::{Machine, Place, Stop, Streams};

use crate::number::Number;
use crate::operation::Operation;
use crate::real::Real;

/// The words after the program's last, into which its stack can grow.
const SPARE_WORDS: usize = 1 << 22;

#[derive(Clone, Copy)]
pub enum Word {
    Number(Number),
    /// The book gives instructions no bits, so this is an index into the code.
    Instruction(u32),
}

impl Word {
    pub const ZERO: Word = Word::Number(Number::ZERO);
}

#[derive(Clone, Copy)]
pub struct Instruction {
    pub operation: Operation,
    pub operand: Operand,
    /// Where it stands in the text.
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub enum Operand {
    None,
    /// That of `XI REAL`.
    Real,
    Direct(i32),
    /// `CURACT(2)`: the word that holds an address, and what is added to that.
    Based(i32, i32),
}

pub struct Processor {
    accumulator: Number,
    /// What the branches test. After `SUB` it is the sign of the true difference, even if that does not fit.
    sign: Ordering,
    /// Of the next instruction: its address, and what that word held when control reached it.
    address: i32,
    instruction: Instruction,
    /// It grows to `size` as it is written.
    memory: Vec<Word>,
    size: usize,
    code: Vec<Instruction>,
    /// Where in the text each `JSB` stands that has had no `RTN` yet. Only messages use this.
    calls: VecDeque<u32>,
}

impl Processor {
    /// A machine that is about to do the first instruction in its memory, if there is one.
    pub fn new(memory: Vec<Word>, code: Vec<Instruction>) -> Option<Processor> {
        let address = memory.iter().position(|word| matches!(word, Word::Instruction(_)))? as i32;
        let (accumulator, sign, size) = (Number::ZERO, Ordering::Equal, memory.len() + SPARE_WORDS);
        let (instruction, calls) = (code[0], VecDeque::new());
        Some(Processor { accumulator, sign, address, instruction, memory, size, code, calls })
    }

    /// Offsets in the text: of the next instruction, and of the calls that have led to it.
    pub fn chain(&self) -> impl Iterator<Item = u32> {
        [self.instruction.offset].into_iter().chain(self.calls.iter().rev().copied())
    }

    /// Does the instruction, and gives the address of the next.
    fn execute(&mut self, streams: &mut Streams) -> Result<i32, Stop> {
        use Operation::*;
        let Instruction { operation, operand, offset } = self.instruction;
        let address = match operand {
            Operand::Direct(address) => address,
            Operand::Based(base, offset) => self.pointer(base)?.wrapping_add(offset),
            Operand::None | Operand::Real => 0,
        };
        let next = self.address + 1;
        match operation {
            Load => self.set(self.load(address)?),
            LoadIndirect => self.set(self.load(self.pointer(address)?)?),
            Store => self.store(address, self.accumulator)?,
            StoreIndirect => self.store(self.pointer(address)?, self.accumulator)?,
            Increase => self.store(address, self.load(address)?.operate(Add, Number::Integer(1))?)?,
            Subtract => {
                let (left, right) = (self.accumulator, self.load(address)?);
                (self.accumulator, self.sign) = (left.operate(Subtract, right)?, left.compare(right));
            }
            Add | Multiply | Divide | Power | And | Or | Xor => {
                self.set(self.accumulator.operate(operation, self.load(address)?)?)
            }
            Jump => return Ok(address),
            IfNegative if self.sign.is_lt() => return Ok(address),
            IfZero if self.sign.is_eq() => return Ok(address),
            IfPositive if self.sign.is_gt() => return Ok(address),
            IfNegative | IfZero | IfPositive | Nothing => {}
            Call => {
                self.store(address, Number::Integer(next))?;
                // Text that never returns must not fill the host's memory.
                if self.calls.len() == SPARE_WORDS {
                    self.calls.pop_front();
                }
                self.calls.push_back(offset);
                return Ok(address + 1);
            }
            Return => {
                let back = self.pointer(address)?;
                self.calls.pop_back();
                return Ok(back);
            }
            Input if matches!(operand, Operand::Real) => self.set(Number::Real(read_real(streams)?)),
            Input => self.set(Number::Integer(streams.read_integer()?)),
            Output => writeln!(streams.output, "{}", self.accumulator)?,
            End => return Err(Stop::Halt),
            Constant | Storage | Argument => unreachable!("a directive gives a number, not an instruction"),
        }
        Ok(next)
    }

    fn set(&mut self, number: Number) {
        (self.accumulator, self.sign) = (number, number.compare(Number::ZERO));
    }

    fn word(&self, address: i32) -> Result<Word, Stop> {
        match self.memory.get(address as usize) {
            Some(&word) => Ok(word),
            None if (address as usize) < self.size => Ok(Word::ZERO),
            None => Err(Stop::Fault(format!("address {address} is outside the machine's memory"))),
        }
    }

    fn load(&self, address: i32) -> Result<Number, Stop> {
        match self.word(address)? {
            Word::Number(number) => Ok(number),
            Word::Instruction(_) => {
                Err(Stop::Fault(format!("word {address} is an instruction, not a number")))
            }
        }
    }

    fn pointer(&self, address: i32) -> Result<i32, Stop> {
        self.load(address).map(Number::whole)
    }

    fn store(&mut self, address: i32, number: Number) -> Result<(), Stop> {
        if address as usize >= self.memory.len() {
            self.word(address)?;
            self.memory.resize(address as usize + 1, Word::ZERO);
        }
        self.memory[address as usize] = Word::Number(number);
        Ok(())
    }
}

fn read_real(streams: &mut Streams) -> Result<Real, Stop> {
    let lack = || Stop::Trap(TrapKind::Assert, Some("expected a number on standard input".into()));
    streams.read_decimal()?.and_then(Real::from_decimal).ok_or_else(lack)
}

impl Machine for Processor {
    /// Going on to a word that is no instruction is the fault of the one before, which has a line to report.
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        let next = self.execute(streams)?;
        let Word::Instruction(index) = self.word(next)? else {
            return Err(Stop::Fault(format!("the program goes on at word {next}, which is no instruction")));
        };
        (self.address, self.instruction) = (next, self.code[index as usize]);
        Ok(())
    }

    fn place(&self) -> Place {
        Place::Text(self.instruction.offset)
    }
}
