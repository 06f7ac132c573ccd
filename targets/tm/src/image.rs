//! A compiled program.

use risc5_codegen::{Compiled, Heading, Label, Map, Program, Refusal};
use risc5_compiler::Source;
use risc5_compiler::ir::TrapKind;
use risc5_driver::{Machine, Place, Stop, Streams};

use crate::backend::{Code, Item, RIGHT, STACK, description};
use crate::instruction::{Instruction, Operation, PC};
use crate::machine::Processor;

/// Louden's simulator reads what follows so many bytes as a line of its own.
const LONGEST_LINE: usize = 117;

/// The instructions, which set up their own data.
pub struct Image<'a> {
    code: Vec<Item>,
    /// The words that the global variables take.
    data_words: usize,
    memory_words: usize,
    map: Map<'a>,
}

struct Loaded<'a> {
    image: Image<'a>,
    processor: Processor,
    /// Whether a number has been written since the last line end.
    is_within_line: bool,
}

/// Compiles a program for a machine with so many words of data.
pub fn compile(program: Program, memory_words: usize) -> Result<Image, Refusal> {
    let Compiled { data, code, map } = risc5_codegen::compile::<Code>(program, &description(memory_words))?;
    let resolve = |(next, (mut item, label)): (i32, (Item, _))| {
        match label {
            Some((Label::End, _)) => item.instruction.d -= data.len() as i32,
            Some((_, target)) => item.instruction.d = target as i32 - next,
            None => {}
        }
        item
    };
    Ok(Image { code: (1..).zip(code).map(resolve).collect(), data_words: data.len(), memory_words, map })
}

impl Image<'_> {
    /// How many locations it fills.
    pub fn instructions(&self) -> usize {
        self.code.len()
    }

    /// A machine that is about to run the program.
    pub fn load(self) -> impl Machine {
        let processor =
            Processor::new(self.code.iter().map(|it| it.instruction).collect(), self.memory_words);
        Loaded { image: self, processor, is_within_line: false }
    }

    /// The text of a `.tm` file, with the lines of source as comments.
    pub fn listing<'s>(&self, source_of: impl Fn(usize) -> &'s Source) -> String {
        let mut lines =
            vec![format!("* {} words of data, {} instructions", self.data_words, self.code.len())];
        lines.extend(self.map.data.iter().map(|(name, address)| format!("* {:5}  {name}", address / 4)));
        for (location, Heading { routine, quote }) in self.map.headings(source_of).enumerate() {
            lines.extend(routine.into_iter().flat_map(|name| ["*".into(), format!("* {name}:")]));
            lines.extend(quote.map(|quote| format!("*   {quote}")));
            let instruction = self.code[location].instruction.to_string();
            lines.push(format!("{location:4}:  {instruction:22} {}", self.remark(location)));
        }
        let plain = |it: char| match it {
            '\t' => ' ',
            ' '..='~' => it,
            _ => '?',
        };
        lines
            .iter()
            .flat_map(|line| line.trim_end().chars().take(LONGEST_LINE).map(plain).chain(['\n']))
            .collect()
    }

    fn remark(&self, location: usize) -> String {
        let Item { instruction: Instruction { operation, r, s, d, .. }, ends_line } = self.code[location];
        let target = (location + 1).wrapping_add_signed(d as isize);
        match self.map.sites[location].trap {
            Some(kind) => format!("trap[{kind}]"),
            None if ends_line => "end of line".into(),
            None if s != PC || operation.has_three_registers() => String::new(),
            None if operation == Operation::LoadAddress && r != PC => format!("location {target}"),
            None if self.map.routine_at(target) != self.map.routine_at(location) => {
                format!("to {target}: {}", self.map.routine_at(target))
            }
            None => format!("to {target}"),
        }
    }
}

impl Machine for Loaded<'_> {
    /// Unlike a text, a compiled program knows where its lines of output end.
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        let location = self.processor.location();
        let Some(Item { instruction, ends_line }) = self.image.code.get(location) else {
            return self.processor.step(streams);
        };
        match self.image.map.sites[location].trap {
            Some(TrapKind::Stack) => {
                return Err(Stop::Trap(
                    TrapKind::Stack,
                    Some("the stack is full; --memory gives more".into()),
                ));
            }
            Some(kind) => return Err(Stop::Trap(kind, None)),
            None if instruction.operation == Operation::Out => {
                let gap = if std::mem::replace(&mut self.is_within_line, true) { " " } else { "" };
                write!(streams.output, "{gap}{}", self.processor.register(instruction.r))?;
                self.processor.skip();
            }
            None => self.processor.step(streams)?,
        }
        if *ends_line {
            self.is_within_line = false;
            writeln!(streams.output)?;
        }
        Ok(())
    }

    fn place(&self) -> Place {
        let Loaded { image, processor, .. } = self;
        Place::Calls(image.map.calls(processor.location(), processor.register(STACK).wrapping_mul(4), |at| {
            let link = at.map_or(Some(processor.register(RIGHT)), |at| processor.peek(at / 4))?;
            (link as usize).checked_sub(1)
        }))
    }
}
