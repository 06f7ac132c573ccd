//! Running a program on the machine of 2005.

use std::io::{BufRead, Write};
use std::sync::atomic::Ordering;

use risc5_compiler::ir::{self, TrapKind};
use risc5_loader::LinkError;
use risc5_risc2005::{Entry, Stop, Unit};

use super::report::{Chain, Reason, call};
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
        let image = self.modules.compile_2005(&units, self.command_2005(&units)?, arguments, &[])?;

        let (mut machine, mut stop) = (image.load(), None);
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        while stop.is_none() && machine.instructions < limit && !options.interrupt.load(Ordering::Relaxed) {
            stop = machine.run(SLICE.min(limit - machine.instructions), input, output).err();
            output.flush().map_err(Error::Stream)?;
        }

        let because = |reason| self.ending(reason, self.chain_2005(&image.calls(&machine)));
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

    fn command_2005(&self, units: &[Unit]) -> Result<Option<Entry>, Error> {
        let Some(command) = &self.command else { return Ok(None) };
        let commands =
            units.iter().enumerate().filter(|(_, unit)| !unit.is_runtime).flat_map(|(index, unit)| {
                unit.module
                    .commands
                    .iter()
                    .map(move |(name, id)| (format!("{}.{name}", unit.module.name), (index, *id)))
            });
        let (known, entries): (Vec<_>, Vec<_>) = commands.unzip();
        match known.iter().position(|name| *name == command.name) {
            Some(index) => Ok(Some(entries[index])),
            None => Err(self.link_error(LinkError::UnknownCommand { command: command.name.clone(), known })),
        }
    }

    fn chain_2005(&self, calls: &[ir::Call]) -> Chain {
        let calls = calls.iter().map(|ir::Call { module, procedure, offset }| {
            let module = &self.modules.list[*module];
            call(&module.link_name(), procedure, &module.path, module.source().map(|it| it.position(*offset)))
        });
        Chain { calls: calls.collect(), complete: true, ..Chain::default() }
    }
}

fn reworded(mut ending: Ending, stop: &Stop) -> Ending {
    if let Ending::Trapped(message) | Ending::Stopped(message) = &mut ending {
        message.reword(stop.to_string());
    }
    ending
}
