//! Refuses IR that would take the later steps too much time or memory.

use super::{Function, Module};
use crate::{Diagnostic, Span, limits};

impl Function {
    /// Its operations, dead or alive. A value counts as one, and a block, which takes more memory and time, as five.
    pub(crate) fn size(&self) -> usize {
        self.values.len() + 5 * self.blocks.len()
    }
}

impl Module {
    /// Names the first function with which a front end's output goes past a limit.
    pub(crate) fn check_size(&self) -> Result<(), Diagnostic> {
        let mut total = 0;
        for function in self.functions.values() {
            total += function.size();
            let (name, words) = (&function.name, function.parameters().len());
            let message = if function.size() > limits::PROCEDURE_SIZE {
                format!("{name} is larger than the limit of {} operations: split it", limits::PROCEDURE_SIZE)
            } else if words > limits::PARAMETER_WORDS {
                format!(
                    "the parameters of {name} take {words} words, and the limit is {}",
                    limits::PARAMETER_WORDS
                )
            } else if total > limits::MODULE_SIZE {
                format!(
                    "with {name} the module is larger than the limit of {} operations",
                    limits::MODULE_SIZE
                )
            } else {
                continue;
            };
            let start = function.location.offset;
            return Err(Diagnostic::error(Span { start, end: start }, message));
        }
        Ok(())
    }
}
