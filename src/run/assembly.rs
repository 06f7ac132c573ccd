//! Running an assembly file. With no runtime to report its end, it ends at a branch to itself.

use risc5_emulator::Serial;
use risc5_isa::memory::RAM_BYTES;
use risc5_isa::{Condition, Instruction};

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
        let end = Instruction::branch(Condition::Always, -1).encode();
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        let reason = loop {
            let address = machine.address();
            if host.message().is_some() {
                break None;
            } else if host.finished() {
                break Some(Reason::Interrupt);
            } else if machine.counts().instructions >= limit {
                break Some(Reason::Limit(limit));
            }
            machine.run(host, 1).map_err(Error::Engine)?;
            host.flush();
            if machine.address() == address && image.word(address) == Some(end) {
                break None;
            }
        };
        let ending =
            reason.map_or(Ending::Done, |reason| self.ending(reason, unwind::at(&image, machine.address())));
        let counts = machine.counts();
        Ok(Run { ending, instructions: counts.instructions, cycles: Some(counts.cycles) })
    }
}
