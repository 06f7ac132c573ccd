//! Decides what a function keeps on the stack, and on which paths it needs a frame at all.
//!
//! From the stack pointer up, a frame holds outgoing arguments, slots, spilled values, the
//! registers that an interrupt handler saves, and the return address.

use risc5_isa::{Instruction, Register};

use super::allocate::{Allocation, Move, Place, Step};
use super::machine::{Action, Selection, Shape, Target};
use super::{Context, refusal};
use crate::Diagnostic;
use crate::ir::{Block, Function, FunctionId, FunctionKind, Op, Symbol};

/// The runtime leaves room below the stack's limit for frames up to this size.
pub const LARGEST_UNCHECKED: u32 = 256;
/// Holds the return address where a trap or a jump table would overwrite R15.
const SECOND_LINK: Register = Register::new(13);

pub struct Frame {
    /// In bytes.
    pub size: u32,
    /// The block that makes the frame. Those that it dominates have one; no other does.
    pub start: Option<Block>,
    /// Whether making it compares the stack pointer with its limit.
    pub is_checked: bool,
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
    /// Whether this is the body of a stand-alone module, which nothing calls.
    pub is_bare: bool,
    spills_offset: u32,
}

impl Frame {
    pub fn covers(&self, shape: &Shape, block: Block) -> bool {
        self.start.is_some_and(|start| shape.graph.dominates(start, block))
    }

    /// A word's offset from the stack pointer.
    pub fn offset(&self, place: Place) -> i32 {
        match place {
            Place::Spill(index) => (self.spills_offset + 4 * index) as i32,
            Place::Incoming(index) => (self.size + 4 * index) as i32,
            Place::Register(_) | Place::Floating(_) => unreachable!("{place:?} is not in memory"),
        }
    }
}

/// What a step asks of the frame.
#[derive(Clone, Copy, Default)]
struct Needs {
    memory: bool,
    spare: bool,
    call: bool,
    tail_call: bool,
    indirect_call: bool,
    overwrites_link: bool,
}

impl Needs {
    fn of(steps: &[Step]) -> Self {
        let in_memory =
            |place| matches!(place, Place::Spill(_) | Place::Incoming(_) | Place::Register(Register::STACK));
        let mut needs = Self::default();
        for step in steps {
            match step {
                Step::Spill { .. } => needs.memory = true,
                Step::Shuffle(moves, _) => {
                    for &Move { to, from, .. } in moves {
                        needs.memory |= in_memory(to) || in_memory(from);
                        needs.spare |= in_memory(to) && moves.len() > 1;
                        needs.overwrites_link |=
                            matches!(from, Place::Floating(Op::Address(Symbol::Function(_))));
                    }
                }
                Step::Do { instruction, operands, .. } => {
                    needs.memory |= operands.contains(&Register::STACK);
                    match &instruction.action {
                        Action::Call(call) if matches!(call.target, Target::Tail(_)) => {
                            needs.tail_call = true
                        }
                        Action::Call(call) => {
                            needs.call = true;
                            needs.indirect_call |=
                                matches!(call.target, Target::Operand | Target::OnStack(_));
                        }
                        Action::Check(..) | Action::Trap(_) | Action::Switch => needs.overwrites_link = true,
                        _ => {}
                    }
                }
            }
        }
        needs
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
    let needs =
        Vec::from_iter(shape.graph.order.iter().map(|&block| (block, Needs::of(&allocation.blocks[block]))));
    let is_handler = function.kind == FunctionKind::Interrupt;
    let is_bare = context.module.standalone && context.module.body == Some(id);
    let is_rigid = is_handler || is_bare || shape.is_machine_level;

    let mut saved = Vec::new();
    if is_handler {
        saved.extend(allocation.clobbers.iter().chain([SECOND_LINK, Register::LINK]));
    }
    let spares = u32::from(needs.iter().any(|(_, it)| it.spare));
    let size = selection.slots_size + 4 * (u64::from(allocation.spills + spares) + saved.len() as u64);
    let largest = *Instruction::MEMORY_OFFSETS.end() as u64 - 4 * function.parameters().len() as u64 - 4;
    if size > largest {
        let message =
            format!("{} needs {size} bytes of stack, and a frame can have {largest}", function.name);
        return Err(refusal(function.location.offset, message));
    }
    let is_large = size as u32 > LARGEST_UNCHECKED;

    let framed = needs.iter().filter(|(_, it)| it.memory || it.call).map(|&(block, _)| block);
    let start = match framed.reduce(|a, b| shape.graph.common_dominator(a, b)) {
        Some(latest) if !is_rigid && !is_large => Some(latest_start(shape, latest)),
        None if !is_rigid => None,
        _ => Some(Function::ENTRY),
    };
    let covers = |block: Block| start.is_some_and(|start| shape.graph.dominates(start, block));
    let calls = needs.iter().any(|&(block, it)| it.call || (it.tail_call && covers(block)));
    let overwrites =
        |inside: bool| needs.iter().any(|&(block, it)| it.overwrites_link && covers(block) == inside);
    let saves_link = !is_handler && !is_bare && (calls || (shape.is_machine_level && overwrites(true)));

    // Imports form no cycle, so recursion through other modules takes a procedure variable.
    let can_recurse = context.calls.is_recursive(id) || needs.iter().any(|(_, it)| it.indirect_call);
    let is_checked = (is_large || (can_recurse && calls)) && !is_rigid && !context.module.standalone;
    let is_endangered = overwrites(false) || (!saves_link && overwrites(true)) || (is_checked && is_large);
    let (link, scratch) = match is_endangered && !is_rigid {
        true => (SECOND_LINK, Register::LINK),
        false => (Register::LINK, SECOND_LINK),
    };
    Ok(Frame {
        size: size as u32 + 4 * u32::from(saves_link),
        start,
        is_checked,
        link,
        saves_link,
        scratch,
        saved,
        spare: Place::Spill(allocation.spills),
        is_bare,
        spills_offset: selection.slots_size as u32,
    })
}

/// Where to make a frame that is first needed at `block`: there or earlier, outside all loops, and
/// at the entry unless paths without the frame are frequent and few edges must take it down again.
fn latest_start(shape: &Shape, mut block: Block) -> Block {
    while shape.loops.innermost[block].is_some() {
        block = shape.graph.dominator(block).expect("the entry is in no loop");
    }
    let inside = shape.graph.order.iter().filter(|&&it| shape.graph.dominates(block, it));
    let targets = inside.flat_map(|&it| shape.function.blocks[it].terminator.targets());
    let ways_out = targets.filter(|&target| !shape.graph.dominates(block, target)).count();
    if shape.loops.irreducible || ways_out > 1 || shape.frequency[block] > 0.9 {
        Function::ENTRY
    } else {
        block
    }
}
