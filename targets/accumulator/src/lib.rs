//! The machine with one register in section 5 of Lee, Shen and Chang's *Introduction to Compiler Writing*.
//!
//! [`listing`] turns a FRANCIS program into assembly text, and [`assemble`] loads such text. [`load`] does one
//! after the other. `docs/accumulator.md` describes the machine and the conventions of the code.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod backend;
mod machine;
mod number;
mod operation;
mod real;
mod text;

use risc5_compiler::ir::Call;
use risc5_compiler::{Diagnostic, Source, Span, francis, limits};
use risc5_driver::{Machine, Place, Stop, Streams};

use self::backend::{Listing, Origin};
use self::machine::Processor;

/// The assembly text of a FRANCIS program.
pub fn listing(source: &Source) -> Result<String, Vec<Diagnostic>> {
    Ok(backend::compile(&mut francis::translation(source)?).text)
}

/// A machine with this assembly text in it.
pub fn assemble(text: &Source) -> Result<impl Machine + use<>, Vec<Diagnostic>> {
    text::assemble(text)
}

/// A machine with the [`listing`] of a FRANCIS program in it. The source is the caller's module number `module`.
pub fn load(source: &Source, module: usize) -> Result<impl Machine + use<>, Vec<Diagnostic>> {
    let mut translation = francis::translation(source)?;
    let Listing { text, origins } = backend::compile(&mut translation);
    let refusal = |offset, message| vec![Diagnostic::error(Span { start: offset, end: offset }, message)];
    if text.len() > limits::SOURCE_BYTES {
        let limit = limits::SOURCE_BYTES >> 20;
        return Err(refusal(0, format!("the program's assembly is larger than the limit of {limit} MB")));
    }
    let text = Source::decode("", text.as_bytes());
    let processor = text::assemble(&text).map_err(|mut errors| {
        let Diagnostic { span, message, .. } = errors.swap_remove(0);
        refusal(origin(&text, &origins, span.start).offset, message)
    })?;
    let subroutines =
        translation.units[1..].iter().map(|unit| translation.tables.identifiers[unit.name].name);
    let procedures = [""].into_iter().chain(subroutines).map(String::from).collect();
    Ok(Compiled { processor, text, origins, procedures, module })
}

/// Runs the text alone, and knows the source only to say where it has stopped.
struct Compiled {
    processor: Processor,
    text: Source,
    origins: Vec<Origin>,
    /// The name of each unit. The main program has none.
    procedures: Vec<String>,
    module: usize,
}

fn origin(text: &Source, origins: &[Origin], offset: u32) -> Origin {
    origins[text.line_number(offset) as usize - 1]
}

impl Machine for Compiled {
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop> {
        self.processor.step(streams)
    }

    fn place(&self) -> Place {
        let calls = self.processor.chain().map(|offset| {
            let Origin { unit, offset } = origin(&self.text, &self.origins, offset);
            Call { module: self.module, procedure: self.procedures[unit].clone(), offset }
        });
        Place::Calls(calls.take(risc5_driver::MOST_CALLS).collect())
    }
}
