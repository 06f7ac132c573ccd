//! A bare test program with its stalls and interrupts, and its form as assembly text.

use std::fmt::{self, Display, Formatter};
use std::path::Path;
use std::str::FromStr;

use risc5_emulator::{Counts, Engine};
use risc5_isa::{AssembleError, Condition, Instruction, assemble_all, disassemble};

use crate::bench::NoDevices;
use crate::lockstep::Step;
use crate::{Disturbance, Error, Lockstep, Model, Options};

/// The branch to itself at which a test program ends.
pub(crate) const END: Instruction = Instruction::branch(Condition::Always, -1);

/// What starts a comment that gives its instruction's [`Disturbance`].
const MARK: &str = ";@";

/// A program without a runtime. It starts at address 0, and ends at the instruction `B -1`.
///
/// As text it is assembly, in which a comment such as `;@ code=0,1 data=2 interrupt=5` lists the
/// disturbed cycles after its instruction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// The words, from address 0.
    pub image: Vec<u32>,
    /// The stalls and interrupts that follow each word.
    pub disturbances: Vec<Disturbance>,
}

impl Program {
    /// Runs the program in lockstep to its end, which must come within `limit` instructions.
    /// Its serial port has no input, and the output is dropped.
    pub fn check(&self, model: &Model, waveform: Option<&Path>, limit: u64) -> Result<Counts, Error> {
        self.observe(model, waveform, limit, |_| {})
    }

    pub(crate) fn observe(
        &self,
        model: &Model,
        waveform: Option<&Path>,
        limit: u64,
        mut observer: impl FnMut(&Step),
    ) -> Result<Counts, Error> {
        let options = Options { waveform, disturbances: &self.disturbances };
        let mut lockstep = Lockstep::new(model, &self.image, &options)?;
        let end = END.encode();
        for _ in 0..limit {
            let step = lockstep.step(u64::MAX, &mut NoDevices)?;
            observer(&step);
            if step.retired.word == end {
                return Ok(lockstep.counts());
            }
        }
        Err(Error::Endless { instructions: limit })
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for (index, &word) in self.image.iter().enumerate() {
            let mut schedule = String::new();
            let mut last_kind = None;
            for (kind, delay) in self.disturbances.get(index).copied().unwrap_or_default().cycles() {
                schedule += &match last_kind.replace(kind) == Some(kind) {
                    true => format!(",{delay}"),
                    false => format!(" {}={delay}", Disturbance::NAMES[kind]),
                };
            }
            match schedule.as_str() {
                "" => writeln!(out, "{}", disassemble(word))?,
                _ => writeln!(out, "{:24} {MARK}{schedule}", disassemble(word))?,
            }
        }
        Ok(())
    }
}

impl FromStr for Program {
    type Err = Vec<AssembleError>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let assembly = assemble_all(text)?;
        let mut disturbances = vec![Disturbance::default(); assembly.words.len()];
        for (line, source) in (1..).zip(text.lines()) {
            let Some((before, schedule)) = source.split_once(MARK) else { continue };
            let error = |message| vec![AssembleError { line, column: before.chars().count() + 1, message }];
            let stray = |_| error(format!("`{MARK}` must follow an instruction on its line"));
            let index = assembly.lines.binary_search(&line).map_err(stray)?;
            for item in schedule.split_whitespace() {
                let expected = "expected `code=`, `data=` or `interrupt=` with cycles from 0 to 63";
                let parsed =
                    parse_disturbance(item).ok_or_else(|| error(format!("{expected}, found `{item}`")))?;
                disturbances[index].overlay(parsed);
            }
        }
        Ok(Self { image: assembly.words, disturbances })
    }
}

/// `item = ("code" | "data" | "interrupt") "=" cycle {"," cycle}`
fn parse_disturbance(item: &str) -> Option<Disturbance> {
    let (name, cycles) = item.split_once('=')?;
    let mask =
        cycles.split(',').try_fold(0, |mask, cycle| Some(mask | 1_u64.checked_shl(cycle.parse().ok()?)?))?;
    let mut disturbance = Disturbance::default();
    *disturbance.masks()[Disturbance::NAMES.iter().position(|&known| known == name)?] = mask;
    Some(disturbance)
}
