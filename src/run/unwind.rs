//! From a machine's addresses to a chain of calls.

use risc5_compiler::Position;
use risc5_isa::{Instruction, TrapKind};
use risc5_loader::Image;
use risc5_rsc::Link;
use risc5_runtime::protocol::Snapshot;

use super::report::{Chain, call};

/// The position of the instruction at an address, with the inlined calls around it.
pub(super) fn at(image: &Image, address: u32) -> Chain {
    let mut chain = Chain::default();
    chain.push(image, address);
    chain.complete = true;
    chain
}

/// The kind of a trap, and the calls that led to it.
pub(crate) fn trap(image: &Image, snapshot: &Snapshot) -> (TrapKind, Chain) {
    let mut address = snapshot.link.wrapping_sub(4);
    let mut chain = Chain::default();
    let kind = match image.word(address).map(Instruction::decode) {
        Some(Instruction::Trap { kind, position, .. }) => {
            chain.offset = Some(position);
            if kind == TrapKind::New { TrapKind::Heap } else { kind } // NEW gets here only if it has failed
        }
        // No check has failed: a wild jump has run into the handler.
        _ => TrapKind::Procedure,
    };

    let mut stack = snapshot.stack;
    let mut register13 = Some(snapshot.register13);
    let mut slots = snapshot.return_addresses.iter();
    chain.complete = image.code_at(address).is_none();
    while let Some((module, word)) = image.code_at(address) {
        chain.push(image, address);
        let Some(frame) = module.debug.as_ref().and_then(|debug| debug.frame_at(word)) else { break };
        let link = match (frame.link, register13.take()) {
            (Link::Stack(offset), _) => {
                slots.find(|slot| slot.0 == stack.wrapping_add(offset)).map(|slot| slot.1)
            }
            (Link::Register(13), innermost) => innermost,
            _ => None,
        };
        let Some(link) = link else { break };
        (address, stack) = (link.wrapping_sub(4), stack.wrapping_add(frame.size));
        chain.complete = image.code_at(address).is_none(); // the start-up code is in no module
    }
    (kind, chain)
}

impl Chain {
    fn push(&mut self, image: &Image, address: u32) {
        let Some((module, word)) = image.code_at(address) else { return };
        let Some(debug) = &module.debug else {
            self.bare_module = Some((module.name.clone(), word));
            return;
        };
        self.calls.extend(debug.locations(word).into_iter().map(|location| {
            let position = Position { line: location.line, column: location.column };
            call(
                &module.name,
                location.procedure,
                debug.source.as_ref(),
                Some(position).filter(|it| it.line > 0),
            )
        }));
    }
}
