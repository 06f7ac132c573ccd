//! What the compiler and the linker agree on about the checks of the stack's limit.

use crate::Condition;

/// The most stack that a chain of calls within one module takes without a check.
pub const UNCHECKED_STACK: u32 = 256;

/// The condition of a `stack` trap that the linker takes out of a program with stacks of its own,
/// which lie below the limit. Only ordinary procedures that recurse or have large frames check there.
pub const OPTIONAL_STACK_CHECK: Condition = Condition::Minus;
