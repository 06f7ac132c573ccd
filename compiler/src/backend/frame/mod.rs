//! Decides what a function keeps on the stack, and on which paths it needs a frame at all.
//!
//! From the stack pointer up, a frame holds outgoing arguments, slots, spilled values, the
//! registers that an interrupt handler saves, and the return address.

mod extent;
mod limit;
mod needs;

use risc5_isa::stack::UNCHECKED_STACK;
use risc5_isa::{Instruction, Register};

use self::extent::Extent;
pub use self::limit::{Check, Limit};
use self::needs::Needs;
use super::allocate::{Allocation, Place};
use super::machine::{Selection, Shape};
use super::{Context, refusal};
use crate::Diagnostic;
use crate::ir::{FunctionId, FunctionKind};

/// Holds the return address where a trap or a jump table would overwrite R15.
const SECOND_LINK: Register = Register::new(13);

pub struct Frame {
    /// In bytes.
    pub size: u32,
    /// The blocks that have it. The edges to and from them make it and take it down.
    pub extent: Extent,
    pub limit: Limit,
    /// The register that holds the return address while the stack does not.
    pub link: Register,
    /// Whether the frame's top word holds the return address.
    pub saves_link: bool,
    /// The one of R13 and R15 that is not the link.
    pub scratch: Register,
    /// The registers that an interrupt handler saves, from the top down.
    pub saved: Vec<Register>,
    /// A word that holds no value.
    pub spare: Place,
    /// Where an interrupt handler that may change H saves it.
    pub high: Option<Place>,
    /// Whether this is the body of a stand-alone module, which nothing calls.
    pub is_bare: bool,
    spills_offset: u32,
}

impl Frame {
    /// A word's offset from the stack pointer.
    pub fn offset(&self, place: Place) -> i32 {
        match place {
            Place::Spill(index) => (self.spills_offset + 4 * index) as i32,
            Place::Incoming(index) => (self.size + 4 * index) as i32,
            Place::Register(_) | Place::Floating(_) => unreachable!("{place:?} is not in memory"),
        }
    }
}

pub fn plan(
    context: &Context,
    id: FunctionId,
    shape: &Shape,
    selection: &Selection,
    allocation: &Allocation,
) -> Result<Frame, Diagnostic> {
    let function = &shape.function;
    let mut needs = function.block_map(Needs::default());
    shape.graph.order.iter().for_each(|&block| needs[block] = Needs::of(&allocation.blocks[block]));
    let is_handler = function.kind == FunctionKind::Interrupt;
    let is_bare = context.module.standalone && context.module.body == Some(id);
    let is_rigid = is_handler || is_bare || shape.is_machine_level;

    let mut saved = Vec::new();
    if is_handler {
        saved.extend(allocation.clobbers.iter().chain([SECOND_LINK, Register::LINK]));
    }
    let keeps_high = is_handler && needs.values().any(|it| it.call || it.writes_high);
    let spares = if keeps_high { 2 } else { u32::from(needs.values().any(|it| it.spare)) };
    let size = selection.slots_size + 4 * (u64::from(allocation.spills + spares) + saved.len() as u64);
    let largest = *Instruction::MEMORY_OFFSETS.end() as u64 - 4 * function.parameters().len() as u64 - 4;
    if size > largest {
        let message =
            format!("{} needs {size} bytes of stack, and a frame can have {largest}", function.name);
        return Err(refusal(function.location.offset, message));
    }
    let is_large = size as u32 + 4 > UNCHECKED_STACK;

    let extent = if is_rigid || is_large { function.block_map(true) } else { extent::choose(shape, &needs) };
    let calls = needs.iter().any(|(block, it)| it.call || (it.tail_call && extent[block]));
    let overwrites =
        |inside: bool| needs.iter().any(|(block, it)| it.overwrites_link && extent[block] == inside);
    let saves_link = !is_handler && !is_bare && (calls || (shape.is_machine_level && overwrites(true)));

    let size = size as u32 + 4 * u32::from(saves_link);

    let limit = limit::plan(context, id, size, is_large, calls);
    let is_endangered = overwrites(false) || (!saves_link && overwrites(true));
    let (link, scratch) = match limit.check == Check::Before || (is_endangered && !is_rigid) {
        true => (SECOND_LINK, Register::LINK),
        false => (Register::LINK, SECOND_LINK),
    };
    Ok(Frame {
        size,
        extent,
        limit,
        link,
        saves_link,
        scratch,
        saved,
        spare: Place::Spill(allocation.spills),
        high: keeps_high.then_some(Place::Spill(allocation.spills + 1)),
        is_bare,
        spills_offset: selection.slots_size as u32,
    })
}
