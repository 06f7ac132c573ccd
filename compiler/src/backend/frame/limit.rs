//! Which functions compare the stack pointer with its limit.
//!
//! A check costs four cycles, so most have none. One checks if it can recurse, or if with its
//! unchecked callees it could take more than [`UNCHECKED_STACK`]. The linker leaves that much room
//! below the limit for each module in a chain of imports.

use risc5_isa::stack::{OPTIONAL_STACK_CHECK, UNCHECKED_STACK};
use risc5_isa::{Condition, Register};

use crate::backend::Context;
use crate::ir::{Callee, FunctionId, FunctionKind, Intrinsic, Op};

/// When making a frame checks the limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Check {
    Never,
    /// A large frame could reach far past the limit, and an interrupt would run there.
    Before,
    After,
}

pub struct Limit {
    pub check: Check,
    /// The condition of its trap, which tells the linker whether it is [`OPTIONAL_STACK_CHECK`].
    pub condition: Condition,
    /// The stack that the function and its callees in the module may take before a check.
    pub unchecked: u32,
}

/// `calls` says whether it makes a call while it has its frame of `size` bytes.
pub fn plan(context: &Context, id: FunctionId, size: u32, is_large: bool, calls: bool) -> Limit {
    let function = &context.module.functions[id];
    let (mut by_callee, mut by_tail_callee) = (0, 0);
    let mut can_recurse = context.calls.is_recursive(id);
    let mut owns_registers = function.kind == FunctionKind::Interrupt;
    let mut has_own_stack = context.module.standalone;
    for instruction in function.instructions() {
        match instruction.op {
            Op::Call(Callee::Local(callee)) => by_callee = context.unchecked[callee].max(by_callee),
            Op::Call(Callee::Tail(callee)) => by_tail_callee = context.unchecked[callee].max(by_tail_callee),
            // Imports form no cycle, so recursion through other modules takes a procedure variable.
            Op::Call(Callee::Indirect) => can_recurse = true,
            Op::Intrinsic(Intrinsic::WriteRegister(number)) if number == Register::STACK.number() => {
                has_own_stack = true
            }
            Op::Intrinsic(Intrinsic::ReadRegister(_) | Intrinsic::WriteRegister(_)) => owns_registers = true,
            _ => {}
        }
    }
    let deepest = size + if calls { by_callee.max(by_tail_callee) } else { 0 };
    let is_checked = !has_own_stack && (deepest > UNCHECKED_STACK || (can_recurse && calls));
    let (check, unchecked) = match is_checked {
        false => (Check::Never, deepest),
        // Without a frame the check needs a register, and another for the return address.
        true if is_large && !owns_registers => (Check::Before, 0),
        true => (Check::After, size),
    };
    let is_ordinary = function.kind == FunctionKind::Procedure && !function.is_machine_level();
    let condition =
        if is_ordinary && (is_large || can_recurse) { Condition::Less } else { OPTIONAL_STACK_CHECK };
    Limit { check, condition, unchecked: unchecked.max(by_tail_callee).min(UNCHECKED_STACK) }
}
