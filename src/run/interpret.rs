//! Running a program's IR. The interpreter supplies NEW and traps, so the runtime's kernel stays out.

use risc5_compiler::ir::{self, FunctionId, Interpreter, Stop};
use risc5_emulator::{Serial, SerialPort};
use risc5_isa::memory::{SERIAL_DATA, SERIAL_STATUS, TIMER};
use risc5_loader::{LinkError, layout};

use super::report::{Chain, Reason, call};
use super::{Ending, Host, Run, RunOptions};
use crate::build::Module;
use crate::{Error, Program};

/// The memory that the interpreter leaves to its host.
const ARGUMENTS: std::ops::Range<u32> = 0xF_0000..0x10_0000;

impl Program {
    pub(super) fn interpret(&self, options: &RunOptions, host: &mut Host) -> Result<Run, Error> {
        self.interpret_modules(&Vec::from_iter(&self.ir_modules()?), false, options, host)
    }

    /// A strict run must keep to the memory model.
    pub(crate) fn interpret_modules(
        &self,
        modules: &[&ir::Module],
        is_strict: bool,
        options: &RunOptions,
        host: &mut Host,
    ) -> Result<Run, Error> {
        let bodies = modules.iter().enumerate().filter_map(|(index, module)| Some((index, module.body?)));
        let calls: Vec<_> = bodies.chain(self.ir_command()?).collect();
        let mut interpreter =
            if is_strict { Interpreter::strict } else { Interpreter::new }(modules.iter().copied())
                .map_err(|cause| Error::input(&self.path, cause))?;
        interpreter.limit = options.max_instructions.unwrap_or(u64::MAX);
        interpreter.write_words(layout::ARGUMENTS, &[ARGUMENTS.start]);
        interpreter.write_words(ARGUMENTS.start, &self.argument_words()?);

        let mut devices = Devices { host, port: SerialPort::default(), milliseconds: 0 };
        let result = calls
            .into_iter()
            .try_for_each(|(module, id)| interpreter.call(module, id, &mut devices).map(drop));
        let ending = match result {
            Ok(()) => Ending::Done,
            Err(Stop::Trap(kind, calls)) => self.ending(Reason::Trap(kind), self.chain(&calls)),
            Err(Stop::Limit(calls)) => self.ending(Reason::Limit(interpreter.limit), self.chain(&calls)),
            Err(Stop::Finished(_)) if host.message().is_some() => Ending::Done,
            Err(Stop::Finished(calls)) => self.ending(Reason::Interrupt, self.chain(&calls)),
            Err(Stop::Violation(cause, calls)) => {
                let ir::Call { module, procedure, offset } = &calls[0];
                let module = &self.modules.list[*module];
                let line = module.source().map_or(0, |source| source.position(*offset).line);
                return Err(Error::input(
                    &module.path,
                    format!("{procedure} breaks the memory model in line {line}: {cause}"),
                ));
            }
            Err(cause @ Stop::Unsupported(_)) => return Err(Error::input(&self.path, cause)),
        };
        Ok(Run { ending, instructions: interpreter.instructions, cycles: None })
    }

    pub(crate) fn ir_modules(&self) -> Result<Vec<ir::Module>, Error> {
        let no_source =
            |path| Error::input(path, "the IR interpreter needs the source, and this file is compiled");
        if self.image.is_some() {
            return Err(no_source(&self.path));
        }
        let mut modules = Vec::new();
        for module in &self.modules.list {
            let mut ir = module.ir.clone().ok_or_else(|| no_source(&module.path))?;
            self.modules.rename(module, &mut ir.name, ir.imports.iter_mut().map(|import| &mut import.name));
            modules.push(ir);
        }
        Ok(modules)
    }

    /// The command's function, with the index of its module.
    pub(super) fn ir_command(&self) -> Result<Option<(usize, FunctionId)>, Error> {
        let Some(command) = &self.command else { return Ok(None) };
        let mut known = Vec::new();
        for (index, module) in self.modules.list.iter().enumerate().filter(|(_, it)| !it.is_runtime) {
            for (name, id) in module.ir.iter().flat_map(|ir| &ir.commands) {
                known.push(format!("{}.{name}", module.name));
                if known.last() == Some(&command.name) {
                    return Ok(Some((index, *id)));
                }
            }
        }
        Err(self.link_error(LinkError::UnknownCommand { command: command.name.clone(), known }))
    }

    fn argument_words(&self) -> Result<Vec<u32>, Error> {
        let text = self.command.as_ref().map_or("", |command| &command.arguments);
        if text.len() >= ARGUMENTS.len() {
            return Err(Error::input(&self.path, "the IR interpreter takes at most 64 KB of arguments"));
        }
        let padded = [text.as_bytes(), &[0; 4]].concat();
        Ok(padded.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
    }

    pub(super) fn chain(&self, calls: &[ir::Call]) -> Chain {
        let calls = calls.iter().map(|ir::Call { module, procedure, offset }| {
            let module: &Module = &self.modules.list[*module];
            call(&module.link_name(), procedure, &module.path, module.source().map(|it| it.position(*offset)))
        });
        Chain { calls: calls.collect(), complete: true, ..Chain::default() }
    }
}

struct Devices<'a, 'b> {
    host: &'a mut Host<'b>,
    port: SerialPort,
    /// The IR has no clock. This one moves on when it is read, so that a wait for it ends.
    milliseconds: u32,
}

impl ir::Devices for Devices<'_, '_> {
    fn read(&mut self, address: u32) -> u32 {
        match address {
            SERIAL_DATA => self.port.take().into(),
            SERIAL_STATUS => self.port.poll(self.host),
            TIMER => {
                self.milliseconds = self.milliseconds.wrapping_add(1);
                self.milliseconds
            }
            _ => 0,
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        if address == SERIAL_DATA {
            self.port.send(self.host, value as u8);
        }
    }

    fn finished(&self) -> bool {
        self.host.finished()
    }
}
