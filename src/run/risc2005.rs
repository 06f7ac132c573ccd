//! Running a program on the machine of 2005.

use std::io::{BufRead, Write};
use std::sync::atomic::Ordering;

use risc5_compiler::ir::TrapKind;
use risc5_risc2005::Stop;

use super::report::Reason;
use super::{Ending, Engine, Run, RunOptions};
use crate::{Error, Program};

/// So many instructions run between two looks at the interrupt.
const SLICE: u64 = 50_000;

impl Program {
    pub(super) fn run_2005(
        &self,
        options: &RunOptions,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Run, Error> {
        let is_interpreter = matches!(options.engine, Engine::Emulator | Engine::Reference);
        if !is_interpreter || options.lockstep || options.waveform.is_some() {
            return Err(Error::input(
                &self.path,
                "--target risc2005 runs only on that machine's own interpreter",
            ));
        }
        let units = self.modules.units_2005()?;
        let arguments = self.command.as_ref().map_or("", |command| &command.arguments);
        let image = self.modules.compile_2005(&units, self.ir_command()?, arguments, &[])?;

        let (mut machine, mut stop) = (image.load(), None);
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        while stop.is_none() && machine.instructions < limit && !options.interrupt.load(Ordering::Relaxed) {
            stop = machine.run(SLICE.min(limit - machine.instructions), input, output).err();
            output.flush().map_err(Error::Stream)?;
        }

        let because = |reason| self.ending(reason, self.chain(&image.calls(&machine)));
        let ending = match stop {
            Some(Stop::Halt) => image.trap(&machine).map_or(Ending::Done, |kind| because(Reason::Trap(kind))),
            Some(Stop::Stream(cause)) => return Err(Error::Stream(cause)),
            // On RISC5 an assertion in the runtime finds this.
            Some(stop @ Stop::NoInteger) => reworded(because(Reason::Trap(TrapKind::Assert)), &stop),
            Some(fault) => reworded(because(Reason::Interrupt), &fault),
            None if machine.instructions >= limit => because(Reason::Limit(limit)),
            None => because(Reason::Interrupt),
        };
        Ok(Run { ending, instructions: machine.instructions, cycles: None })
    }
}

fn reworded(mut ending: Ending, stop: &Stop) -> Ending {
    if let Ending::Trapped(message) | Ending::Stopped(message) = &mut ending {
        message.reword(stop.to_string());
    }
    ending
}
