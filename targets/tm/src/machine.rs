//! The interpreter.

use risc5_compiler::ir::TrapKind;
use risc5_driver::{Stop, Streams};

use crate::WORDS;
use crate::instruction::{Instruction, Operation, PC, Register};

/// The registers and the two memories.
pub struct Processor {
    registers: [i32; 8],
    code: Vec<Instruction>,
    data: Vec<i32>,
}

impl Processor {
    /// Word 0 of the data tells the program how much there is.
    pub fn new(mut code: Vec<Instruction>, data_words: usize) -> Processor {
        code.resize(code.len().max(WORDS), Instruction::default());
        let mut data = vec![0; data_words];
        data[0] = data_words as i32 - 1;
        Processor { registers: [0; 8], code, data }
    }

    /// The location of the next instruction, or of the one that has stopped the machine.
    pub fn location(&self) -> usize {
        self.register(PC) as usize
    }

    pub fn register(&self, register: Register) -> i32 {
        self.registers[usize::from(register)]
    }

    pub fn peek(&self, address: i32) -> Option<i32> {
        self.data.get(address as usize).copied()
    }

    /// Passes over an instruction, which must not be the last.
    pub fn skip(&mut self) {
        self.registers[usize::from(PC)] += 1;
    }

    /// A jump out of the instruction memory is the jump's fault, since only that has a line to report.
    pub fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        let here = self.location();
        self.skip();
        let result =
            self.execute(self.code[here], streams).and_then(|()| match self.code.get(self.location()) {
                Some(_) => Ok(()),
                None => {
                    Err(outside("instruction memory fault: location", self.register(PC), self.code.len()))
                }
            });
        result.inspect_err(|_| self.registers[usize::from(PC)] = here as i32)
    }

    fn execute(&mut self, instruction: Instruction, streams: &mut Streams) -> Result<(), Stop> {
        use Operation::*;
        let Instruction { operation, r, s, t, d } = instruction;
        let [first, second, third] = [r, s, t].map(|register| self.register(register));
        let address = second.wrapping_add(d);
        let jump_if = |condition: bool| if condition { (PC, address) } else { (r, first) };
        let (register, value) = match operation {
            Halt => return Err(Stop::Halt),
            In => (r, streams.read_integer()?),
            Out => return Ok(writeln!(streams.output, "{first}")?),
            Add => (r, second.wrapping_add(third)),
            Subtract => (r, second.wrapping_sub(third)),
            Multiply => (r, second.wrapping_mul(third)),
            Divide if third == 0 => return Err(Stop::Trap(TrapKind::Division, Some("division by 0".into()))),
            Divide => (r, second.wrapping_div(third)),
            Load => (r, *self.word(address)?),
            Store => return self.word(address).map(|word| *word = first),
            LoadAddress => (r, address),
            LoadConstant => (r, d),
            IfLess => jump_if(first < 0),
            IfLessOrEqual => jump_if(first <= 0),
            IfGreater => jump_if(first > 0),
            IfGreaterOrEqual => jump_if(first >= 0),
            IfEqual => jump_if(first == 0),
            IfNotEqual => jump_if(first != 0),
        };
        self.registers[usize::from(register)] = value;
        Ok(())
    }

    fn word(&mut self, address: i32) -> Result<&mut i32, Stop> {
        let words = self.data.len();
        self.data
            .get_mut(address as usize)
            .ok_or_else(|| outside("data memory fault: address", address, words))
    }
}

fn outside(what: &str, address: i32, words: usize) -> Stop {
    Stop::Trap(TrapKind::Index, Some(format!("{what} {address} is outside 0 to {}", words - 1)))
}
