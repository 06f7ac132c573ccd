//! What runs each of the books' machines.
//!
//! A [`Machine`] knows only how to do one instruction, and where it is. [`run`] adds the count, the limit,
//! the interrupt and the streams. [`Line`] helps to read a machine's assembly text.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod input;
mod text;

use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use risc5_compiler::ir::{Call, TrapKind};

pub use input::Decimal;
pub use text::{Line, read_lines};

/// So many instructions run between two looks at the interrupt.
const SLICE: u64 = 50_000;

/// A machine with a deep stack gives only so many of its innermost calls.
pub const MOST_CALLS: usize = 100_000;

/// A machine with a program in it.
pub trait Machine {
    /// Does one instruction. After a stop, [`Machine::place`] is still that instruction's.
    fn step(&mut self, streams: &mut Streams) -> Result<(), Stop>;

    /// Where the program is.
    fn place(&self) -> Place;
}

/// A place in a program, in the terms of the file that the user has named.
pub enum Place {
    /// In compiled source: the procedures that have not returned, innermost first.
    Calls(Vec<Call>),
    /// In the file's own text, at this offset.
    Text(u32),
}

/// Why a run is over.
#[derive(Debug)]
pub enum Stop {
    /// The program has ended.
    Halt,
    /// A check has failed. Without a text, the kind's usual one serves.
    Trap(TrapKind, Option<String>),
    /// The machine cannot do the instruction.
    Fault(String),
    /// The input or the output has failed.
    Stream(io::Error),
    /// It has run as many instructions as it may. Only [`run`] finds this.
    Limit,
    /// The user has had enough. Only [`run`] finds this.
    Interrupt,
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Stop {
        Stop::Stream(cause)
    }
}

/// A program's standard input and output.
pub struct Streams<'a> {
    /// What it reads.
    pub input: &'a mut dyn BufRead,
    /// What it writes.
    pub output: &'a mut dyn Write,
}

impl Streams<'_> {
    /// The next integer. Its lack is a failed assertion, as in the runtime of RISC5.
    pub fn read_integer(&mut self) -> Result<i32, Stop> {
        self.output.flush()?; // a prompt must show before the wait
        let lack = || Stop::Trap(TrapKind::Assert, Some("expected an integer on standard input".into()));
        input::read_integer(self.input)?.ok_or_else(lack)
    }

    /// The next number, which may have a fraction and a scale factor.
    pub fn read_decimal(&mut self) -> io::Result<Option<Decimal>> {
        self.output.flush()?;
        input::read_decimal(self.input)
    }
}

/// Runs a machine until it stops, and counts its instructions.
pub fn run(
    machine: &mut dyn Machine,
    streams: &mut Streams,
    limit: u64,
    interrupt: &AtomicBool,
) -> (Stop, u64) {
    let mut count = 0;
    while count < limit {
        if interrupt.load(Ordering::Relaxed) {
            return (Stop::Interrupt, count);
        }
        let slice = (0..SLICE.min(limit - count)).try_for_each(|_| {
            count += 1;
            machine.step(streams)
        });
        if let Err(stop) = streams.output.flush().map_err(Stop::Stream).and(slice) {
            return (stop, count);
        }
    }
    (Stop::Limit, count)
}
