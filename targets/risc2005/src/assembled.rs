//! Running assembly text.

use risc5_compiler::{Diagnostic, Source, Span};
use risc5_driver::{Machine, Place, Stop, Streams};

use crate::MEMORY_BYTES;
use crate::instruction::{LINK, PC};
use crate::machine::Processor;
use crate::text::{self, Cell, Text};

struct Assembled {
    processor: Processor,
    cells: Vec<Option<Cell>>,
    /// The line that ran last.
    offset: u32,
    /// The address to call when the program halts.
    command: Option<i32>,
}

/// A machine with the program in it. A command is a label, with the text that it can read as a compiled one does.
pub fn assemble(
    source: &Source,
    command: Option<(&str, &str)>,
) -> Result<impl Machine + use<>, Vec<Diagnostic>> {
    let Text { cells, start, labels } = text::read(source)?;
    let refuse = |message: String| vec![Diagnostic::error(Span { start: 0, end: 0 }, message)];
    let mut words = Vec::from_iter(cells.iter().map(|cell| cell.map_or(0, |it| it.word)));
    let find =
        |name| labels.get(name).copied().flatten().ok_or_else(|| refuse(format!("there is no label {name}")));
    if let Some((_, arguments)) = command.filter(|it| !it.1.is_empty()) {
        let address = words.len().max(risc5_codegen::ARGUMENTS + 1);
        words.resize(address, 0);
        words[risc5_codegen::ARGUMENTS] = 4 * address as u32;
        words.extend(risc5_codegen::text_words(arguments));
        if 4 * words.len() > MEMORY_BYTES as usize {
            return Err(refuse("there is no room for the arguments".into()));
        }
    }
    let command = command.map(|(name, _)| find(name)).transpose()?;
    Ok(Assembled { processor: Processor::new(&words, start), cells, offset: 0, command })
}

impl Machine for Assembled {
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        let here = self.processor.register(PC);
        let Some(&Some(Cell { offset, trap, .. })) = self.cells.get(here as u32 as usize / 4) else {
            return Err(Stop::Fault(format!(
                "the program goes on to address {here}, which holds no instruction"
            )));
        };
        self.offset = offset;
        match (self.processor.step(streams), trap) {
            (Err(Stop::Halt), Some(kind)) => Err(Stop::Trap(kind, None)),
            (Err(Stop::Halt), None) => {
                self.processor.set(PC, self.command.take().ok_or(Stop::Halt)?);
                self.processor.set(LINK, 0);
                Ok(())
            }
            (result, _) => result,
        }
    }

    fn place(&self) -> Place {
        Place::Text(self.offset)
    }
}
