//! From a machine's addresses to a chain of calls.

use risc5_compiler::Position;
use risc5_emulator::{Cpu, Memory};
use risc5_isa::{Instruction, Register, TrapKind};
use risc5_loader::Image;
use risc5_rsc::Link;
use risc5_runtime::protocol::Snapshot;

use super::report::{Chain, call};

/// As many as the runtime reports for a trap.
pub(super) const MOST_FRAMES: usize = 1024;

/// The position of the instruction at an address, with the inlined calls around it.
pub(super) fn at(image: &Image, address: u32) -> Chain {
    let mut chain = Chain::default();
    chain.push(image, address);
    chain.complete = true;
    chain
}

/// The kind of a trap, and the calls that led to it.
pub(crate) fn trap(image: &Image, snapshot: &Snapshot) -> (TrapKind, Chain) {
    let address = snapshot.link.wrapping_sub(4);
    let mut chain = Chain::default();
    let kind = match image.word(address).map(Instruction::decode) {
        Some(Instruction::Trap { kind, position, .. }) => {
            chain.offset = Some(position);
            if kind == TrapKind::New { TrapKind::Heap } else { kind } // NEW gets here only if it has failed
        }
        // No check has failed: a wild jump has run into the handler.
        _ => TrapKind::Procedure,
    };

    let mut slots = snapshot.return_addresses.iter();
    // The trap has overwritten R15.
    let register = |number| (number == 13).then_some(snapshot.register13);
    chain.climb(image, address, snapshot.stack, register, |at| {
        slots.find(|slot| slot.0 == at).map(|slot| slot.1)
    });
    (kind, chain)
}

/// The calls that have led a machine to where it is.
pub(super) fn stopped(image: &Image, cpu: &Cpu, memory: &Memory) -> Chain {
    let (mut chain, mut address) = (Chain::default(), cpu.address);
    let register = |number: u8| cpu.registers.get(usize::from(number)).copied();
    // The trap vector is in no module, and on its way to the allocator it keeps R15.
    let caller = cpu.registers[Register::LINK.index()].wrapping_sub(4);
    if image.code_at(address).is_none()
        && matches!(image.word(caller).map(Instruction::decode), Some(Instruction::Trap { .. }))
    {
        address = caller;
    }
    chain.climb(image, address, cpu.registers[Register::STACK.index()], register, |at| Some(memory.word(at)));
    chain
}

impl Chain {
    /// Follows the return addresses, which the debug tables place in a register or on the stack.
    fn climb(
        &mut self,
        image: &Image,
        mut address: u32,
        mut stack: u32,
        register: impl Fn(u8) -> Option<u32>,
        mut read: impl FnMut(u32) -> Option<u32>,
    ) {
        self.complete = image.code_at(address).is_none();
        for depth in 0..=MOST_FRAMES {
            let Some((module, word)) = image.code_at(address) else { break };
            self.push(image, address);
            let Some(frame) = module.debug.as_ref().and_then(|debug| debug.frame_at(word)) else { break };
            let link = match frame.link {
                Link::Stack(offset) => read(stack.wrapping_add(offset)),
                Link::Register(number) if depth == 0 => register(number),
                _ => None,
            };
            let Some(link) = link else { break };
            (address, stack) = (link.wrapping_sub(4), stack.wrapping_add(frame.size));
            self.complete = image.code_at(address).is_none(); // the start-up code is in no module
        }
    }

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
