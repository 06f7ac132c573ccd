//! A compiled program.

use std::fmt::Write;

use risc5_codegen::{Compiled, Heading, Map, Program, Refusal};
use risc5_compiler::Source;
use risc5_driver::{Machine, Place, Stop, Streams};

use crate::backend::{Code, description};
use crate::instruction::{IMMEDIATES, Instruction, LINK, Operand, Operation, PC, STACK};
use crate::machine::Processor;

/// What memory holds when a program starts: its data, then its code.
pub struct Image<'a> {
    words: Vec<u32>,
    /// The address of the first instruction.
    start: i32,
    map: Map<'a>,
}

struct Loaded<'a> {
    image: Image<'a>,
    processor: Processor,
}

/// Compiles a program for this machine.
pub fn compile(program: Program) -> Result<Image, Refusal> {
    let Compiled { data: mut words, code, map } = risc5_codegen::compile::<Code>(program, &description())?;
    let start = 4 * words.len() as i32;
    for (here, (mut instruction, label)) in (0..).zip(code) {
        if let (Some((_, target)), Operand::Number(number)) = (label, &mut instruction.c) {
            *number = match instruction.operation.is_branch() {
                true => target as i32 - here,
                // Only a limit for the stack can be too large, and no stack meets the largest.
                false => (start + 4 * target as i32 + *number).min(IMMEDIATES.end - 1),
            };
        }
        words.push(instruction.encode());
    }
    Ok(Image { words, start, map })
}

impl Image<'_> {
    /// A machine that is about to run the program.
    pub fn load(self) -> impl Machine {
        Loaded { processor: Processor::new(&self.words, self.start), image: self }
    }

    /// The data, and the disassembled code with its lines of source. [`assemble`](crate::assemble) reads it back.
    pub fn listing<'s>(&self, source_of: impl Fn(usize) -> &'s Source) -> String {
        let mut text = format!("; {} bytes of data, {} words of code\n", self.start, self.map.sites.len());
        for (name, address) in &self.map.data {
            let _ = writeln!(text, "; {address:5}  {name}");
        }
        for (address, &word) in (0..self.start).step_by(4).zip(&self.words).filter(|it| *it.1 != 0) {
            let _ = writeln!(text, "{address:7}  {word:08X}  WORD {}", word as i32);
        }
        for (address, Heading { routine, quote }) in
            (self.start..).step_by(4).zip(self.map.headings(source_of))
        {
            text.extend(routine.map(|name| format!("\n{name}:\n")));
            text.extend(quote.map(|quote| format!("  ; {quote}\n")));
            let word = self.words[address as usize / 4];
            let instruction = Instruction::decode(word).expect("the code holds only instructions");
            let remark =
                match (instruction.operation, instruction.c, self.map.sites[self.index(address)].trap) {
                    (.., Some(kind)) => format!("; trap[{kind}]"),
                    (Operation::Call, Operand::Number(words), _) => {
                        format!("; {}", self.map.routine_at(self.index(address + 4 * words)))
                    }
                    (operation, Operand::Number(words), _) if operation.is_branch() => {
                        format!("; to {}", address + 4 * words)
                    }
                    _ => String::new(),
                };
            let line = format!("{address:7}  {word:08X}  {:24}{remark}", instruction.to_string());
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }

    /// Which instruction lies at an address.
    fn index(&self, address: i32) -> usize {
        address.wrapping_sub(self.start) as u32 as usize / 4
    }
}

impl Machine for Loaded<'_> {
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        self.processor.step(streams).map_err(|stop| {
            let site = self.image.map.sites.get(self.image.index(self.processor.register(PC)));
            match (stop, site.and_then(|site| site.trap)) {
                (Stop::Halt, Some(kind)) => Stop::Trap(kind, None),
                (stop, _) => stop,
            }
        })
    }

    fn place(&self) -> Place {
        let Loaded { image, processor } = self;
        Place::Calls(image.map.calls(image.index(processor.register(PC)), processor.register(STACK), |at| {
            let link = at.map_or(Some(processor.register(LINK)), |at| processor.load(at).ok())?;
            Some(image.index(link.wrapping_sub(4)))
        }))
    }
}
