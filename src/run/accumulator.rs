//! Loading a FRANCIS program into its book's machine.

use risc5_compiler::Language;
use risc5_driver::Machine;

use crate::build::on_large_stack;
use crate::{Error, Message, Program};

impl Program {
    /// The machine gets the text that `show accumulator` prints, so the IR and the optimizer play no part.
    pub(super) fn load_accumulator(&self) -> Result<impl Machine, Error> {
        let index = self.modules.list.len() - 1;
        let module = &self.modules.list[index];
        let language = self.options.language.or(Language::from_path(&self.path));
        let Some(source) = module.source().filter(|_| language == Some(Language::Francis)) else {
            return Err(Error::input(&self.path, "--target accumulator is only for FRANCIS"));
        };
        if self.command.is_some() {
            return Err(Error::input(&self.path, "a FRANCIS program has no commands"));
        }
        on_large_stack(|| risc5_accumulator::load(source, index))
            .map_err(|errors| Error::Source(Message::compiler(source, errors)))
    }
}
