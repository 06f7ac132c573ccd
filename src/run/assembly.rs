//! Running an assembly file. With no runtime to report its end, it ends at a branch to itself.

use risc5_emulator::{Engine as Machine, Serial};
use risc5_isa::memory::RAM_BYTES;
use risc5_isa::{Condition, Instruction};
use risc5_loader::Image;

use super::report::Reason;
use super::{Ending, Engine, Host, Run, RunOptions, machine, unwind};
use crate::{Error, Program};

impl Program {
    pub(super) fn run_assembly(&self, options: &RunOptions, host: &mut Host) -> Result<Run, Error> {
        let image = self.image(RAM_BYTES)?;
        // The end must be looked for after each instruction, and the fast engine gains nothing in such steps.
        let engine = if options.engine == Engine::Emulator { Engine::Reference } else { options.engine };
        let mut machine =
            machine::start(&image.words, &RunOptions { engine, ..options.clone() }).map_err(Error::Engine)?;
        self.drive_assembly(&image, &mut *machine, options, host)
    }

    pub(super) fn drive_assembly(
        &self,
        image: &Image,
        machine: &mut dyn Machine,
        options: &RunOptions,
        host: &mut Host,
    ) -> Result<Run, Error> {
        let end = Instruction::branch(Condition::Always, -1).encode();
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        // The last word of the program that was run, apart from reserved space.
        let mut last = 0;
        let stop = loop {
            let address = machine.address();
            if host.message().is_some() {
                break None;
            } else if host.finished() {
                break Some((Reason::Interrupt, address));
            } else if is_astray(image, machine) {
                break Some((Reason::Astray, last));
            } else if machine.counts().instructions >= limit {
                break Some((Reason::Limit(limit), address));
            }
            last = if image.word(address).is_some_and(|word| word != 0) { address } else { last };
            machine.run(host, 1).map_err(Error::Engine)?;
            host.flush();
            if machine.address() == address && image.word(address) == Some(end) {
                break None;
            }
        };
        let ending =
            stop.map_or(Ending::Done, |(reason, address)| self.ending(reason, unwind::at(image, address)));
        let counts = machine.counts();
        Ok(Run { ending, instructions: counts.instructions, cycles: Some(counts.cycles) })
    }
}

/// Whether the machine has come to empty memory past the program, which may have written code there.
fn is_astray(image: &Image, machine: &dyn Machine) -> bool {
    let (address, end) = (machine.address(), 4 * image.words.len() as u32);
    match machine.state() {
        Some((_, memory)) => {
            (end..RAM_BYTES).contains(&address) && (0..8).all(|ahead| memory.word(address + 4 * ahead) == 0)
        }
        None => address == end,
    }
}
