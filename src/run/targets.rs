//! Running a program on one of the books' machines.

use std::io::{BufRead, Write};
use std::sync::Arc;

use risc5_compiler::Source;
use risc5_driver::{MOST_CALLS, Machine, Place, Stop, Streams};
use risc5_isa::TrapKind;

use super::report::{Chain, Reason, call};
use super::{Ending, Engine, Run, RunOptions};
use crate::{Error, Message, Program, Target};

impl Program {
    pub(super) fn run_on_target(
        &self,
        options: &RunOptions,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<Run, Error> {
        let target = self.options.target;
        let is_interpreter = matches!(options.engine, Engine::Emulator | Engine::Reference);
        if !is_interpreter || options.lockstep || options.waveform.is_some() {
            let cause = format!("{} runs only on that machine's own interpreter", target.flag());
            return Err(Error::input(&self.path, cause));
        }
        let streams = &mut Streams { input, output };
        if let Some(text) = &self.text {
            return self.drive_target(&mut *self.assemble(text)?, options, streams);
        }
        if target == Target::Accumulator {
            return self.drive_target(&mut self.load_accumulator()?, options, streams);
        }
        let units = self.modules.units(target)?;
        let arguments = self.command.as_ref().map_or("", |command| &command.arguments);
        let program =
            risc5_codegen::Program { units: &units, command: self.ir_command()?, arguments, others: &[] };
        let refuse = |refusal| self.modules.refuse(refusal);
        let mut machine: Box<dyn Machine> = match target {
            Target::Tm => {
                Box::new(risc5_tm::compile(program, self.options.tm_words()).map_err(refuse)?.load())
            }
            _ => Box::new(risc5_risc2005::compile(program).map_err(refuse)?.load()),
        };
        self.drive_target(&mut *machine, options, streams)
    }

    /// The target's machine, with a program in its own assembly text.
    fn assemble(&self, text: &Arc<Source>) -> Result<Box<dyn Machine>, Error> {
        let refuse = |errors| Error::Source(Message::compiler(text, errors));
        let command = self.command.as_ref().map(|it| (&*it.name, &*it.arguments));
        Ok(match self.options.target {
            Target::Risc2005 => Box::new(risc5_risc2005::assemble(text, command).map_err(refuse)?),
            _ if command.is_some() => {
                Err(Error::input(&self.path, "this machine's assembly text has no commands"))?
            }
            Target::Accumulator => Box::new(risc5_accumulator::assemble(text).map_err(refuse)?),
            Target::Tm => Box::new(risc5_tm::assemble(text, self.options.tm_words()).map_err(refuse)?),
            other => Err(Error::input(&self.path, other.needs_source()))?,
        })
    }

    fn drive_target(
        &self,
        machine: &mut dyn Machine,
        options: &RunOptions,
        streams: &mut Streams,
    ) -> Result<Run, Error> {
        let limit = options.max_instructions.unwrap_or(u64::MAX);
        let (stop, instructions) = risc5_driver::run(machine, streams, limit, &options.interrupt);
        let (reason, text) = match stop {
            Stop::Halt => return Ok(Run { ending: Ending::Done, instructions, cycles: None }),
            Stop::Stream(cause) => return Err(Error::Stream(cause)),
            // A compiled check has no text of the machine's.
            Stop::Trap(TrapKind::Index, text @ Some(_)) => (Reason::BadAddress, text),
            Stop::Trap(kind, text) => (Reason::Trap(kind), text),
            Stop::Fault(text) => (Reason::Fault, Some(text)),
            Stop::Limit => (Reason::Limit(limit), None),
            Stop::Interrupt => (Reason::Interrupt, None),
        };
        let mut ending = self.ending(reason, self.chain_at(machine.place()));
        if let (Ending::Trapped(message) | Ending::Stopped(message), Some(text)) = (&mut ending, text) {
            message.reword(text);
        }
        Ok(Run { ending, instructions, cycles: None })
    }

    fn chain_at(&self, place: Place) -> Chain {
        match place {
            Place::Calls(calls) => Chain { complete: calls.len() != MOST_CALLS, ..self.chain(&calls) },
            Place::Text(offset) => {
                let text = self.text.as_ref().or_else(|| self.modules.list.last()?.source());
                let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
                let calls = vec![call(&name, "", &self.path, text.map(|it| it.position(offset)))];
                Chain { calls, complete: true, ..Chain::default() }
            }
        }
    }
}
