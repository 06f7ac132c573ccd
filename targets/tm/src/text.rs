//! Loading a `.tm` file.

use risc5_compiler::{Diagnostic, Source, Span};
use risc5_driver::{Line, Machine, Place, Stop, Streams, read_lines};

use crate::WORDS;
use crate::instruction::{Instruction, MNEMONICS, PC, Register};
use crate::machine::Processor;

struct Loaded {
    processor: Processor,
    /// Where in the text each location was filled.
    offsets: Vec<u32>,
}

/// A machine with so many words of data, and the program in it. Of two lines for one location the later counts.
pub fn assemble(source: &Source, words: usize) -> Result<impl Machine + use<>, Vec<Diagnostic>> {
    let (mut code, mut offsets) = (Vec::new(), Vec::new());
    read_lines(source, |mut line| {
        if !line.take("*") {
            let location = location(&mut line, words.max(WORDS))?;
            code.resize(code.len().max(location + 1), Instruction::default());
            offsets.resize(code.len(), 0);
            (offsets[location], code[location]) = (line.offset(), instruction(&mut line)?);
        }
        Ok(())
    })?;
    if code.is_empty() {
        return Err(vec![Diagnostic::error(Span { start: 0, end: 0 }, "this file holds no instruction")]);
    }
    Ok(Loaded { processor: Processor::new(code, words), offsets })
}

/// `location = number ":"`
fn location(line: &mut Line, words: usize) -> Result<usize, Diagnostic> {
    let start = *line;
    let location = number(line, "a location, or `*` before a comment")?;
    line.expect(":")?;
    match usize::try_from(location) {
        Ok(location) if location < words => Ok(location),
        Ok(_) => Err(start.error(format!("the last location is {}; --memory gives more", words - 1))),
        Err(_) => Err(start.error("the first location is 0")),
    }
}

/// `instruction = opcode register "," (register "," | number ("(" | ",")) register`. The rest is a comment.
fn instruction(line: &mut Line) -> Result<Instruction, Diagnostic> {
    let start = *line;
    let word = line.take_while(|it| it.is_ascii_alphanumeric());
    let Some(&(operation, _)) = MNEMONICS.iter().find(|it| it.1.eq_ignore_ascii_case(word)) else {
        return Err(match word {
            "" => start.expected("an opcode"),
            _ => start.error(format!("the Tiny Machine has no opcode {word:.40}")),
        });
    };
    let r = register(line)?;
    line.expect(",")?;
    if operation.has_three_registers() {
        let s = register(line)?;
        line.expect(",")?;
        return Ok(Instruction { operation, r, s, t: register(line)?, d: 0 });
    }
    let d = number(line, "a displacement")?;
    if !line.take(",") {
        line.expect("(")?;
    }
    Ok(Instruction { operation, r, s: register(line)?, t: 0, d })
}

fn register(line: &mut Line) -> Result<Register, Diagnostic> {
    let start = *line;
    let register = Register::try_from(line.integer("a register")?).ok().filter(|&register| register <= PC);
    register.ok_or_else(|| start.error("the registers are 0 to 7"))
}

/// `number = integer {("+" | "-") integer}`
fn number(line: &mut Line, what: &str) -> Result<i32, Diagnostic> {
    let mut sum = line.integer(what)?;
    while line.rest().starts_with(['+', '-']) {
        sum = sum.wrapping_add(line.integer("a number")?);
    }
    Ok(sum)
}

impl Machine for Loaded {
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        self.processor.step(streams)
    }

    fn place(&self) -> Place {
        Place::Text(self.offsets.get(self.processor.location()).copied().unwrap_or(0))
    }
}
