//! The room below the stack's limit, for the procedures that do not check it.
//!
//! Between two checks a chain of calls takes at most [`UNCHECKED_STACK`] bytes in each module. A
//! call of a procedure variable follows a check, so the chain can only go down the imports. NEW
//! can add the allocator's chain to any, and an interrupt a second one.

use std::collections::HashMap;

use risc5_isa::stack::{OPTIONAL_STACK_CHECK, UNCHECKED_STACK};
use risc5_isa::{Instruction, Register, TrapKind};
use risc5_rsc::Module;

use crate::{Hooks, Image};

/// The least margin, which also serves code that has no checks at all.
pub(crate) fn least(memory_bytes: u32) -> u32 {
    (memory_bytes / 128 * 4).max(2048)
}

/// The most stack that `modules`, each after its imports, can take between two checks.
pub(crate) fn needed(modules: &[Module], hooks: &Hooks) -> u32 {
    let mut chains = HashMap::<&str, u32>::new();
    for module in modules {
        let below = module.imports.iter().filter_map(|import| chains.get(&*import.name)).max();
        chains.insert(&module.name, all_frames(module).min(UNCHECKED_STACK) + below.unwrap_or(&0));
    }
    let allocator = hooks.allocate.as_ref().and_then(|entry| chains.get(&*entry.module));
    let longest = chains.values().max().unwrap_or(&0) + allocator.unwrap_or(&0);
    let has_handler = modules.iter().any(|it| it.code.contains(&Instruction::RETURN_FROM_INTERRUPT.encode()));
    if has_handler { 2 * longest } else { longest }
}

/// At least the sum of the frames that a module's debug table describes.
fn all_frames(module: &Module) -> u32 {
    let rows = module.debug.iter().flat_map(|debug| debug.frames.windows(2));
    rows.fold(0, |sum, rows| sum.saturating_add(rows[1].size.saturating_sub(rows[0].size) & !3))
}

/// Whether a module sets the stack pointer, as coroutines do.
pub(crate) fn switches_stacks(module: &Module) -> bool {
    module.code.iter().any(|&word| {
        matches!(
            Instruction::decode(word),
            Instruction::Move { destination: Register::STACK, .. }
                | Instruction::Load { destination: Register::STACK, .. }
        )
    })
}

impl Image {
    /// Lets procedures run on a stack below the limit, unless they recurse or have large frames.
    pub(crate) fn drop_optional_checks(&mut self) {
        for address in Vec::from_iter(self.modules.iter().flat_map(|module| module.code.clone().step_by(4))) {
            if let Some(Instruction::Trap {
                condition: OPTIONAL_STACK_CHECK, kind: TrapKind::Stack, ..
            }) = self.word(address).map(Instruction::decode)
            {
                self.set(address, Instruction::NOTHING.encode());
            }
        }
    }
}
