//! The reasons for which compiled code calls the trap handler.

/// Why a trap was taken. The discriminant is the number in bits 7..4 of the trap instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TrapKind {
    /// No fault: a request to allocate, from which the handler returns.
    New,
    /// An array index is out of range.
    Index,
    /// A type guard failed.
    Guard,
    /// An array or string is longer than its destination.
    Copy,
    /// NIL was dereferenced.
    Nil,
    /// A procedure variable that is NIL was called.
    Procedure,
    /// A divisor is not allowed.
    Division,
    /// An assertion failed.
    Assert,
    /// No label of a CASE matches.
    Case,
    /// The stack is full.
    Stack,
    /// The heap is full.
    Heap,
}

impl TrapKind {
    /// Every kind, in the order of its number.
    pub const ALL: [Self; 11] = {
        use TrapKind::*;
        [New, Index, Guard, Copy, Nil, Procedure, Division, Assert, Case, Stack, Heap]
    };

    /// The kind with this number, if there is one.
    pub fn from_number(number: u32) -> Option<Self> {
        Self::ALL.get(number as usize).copied()
    }

    /// The kind's name in messages and in assembly.
    pub const fn name(self) -> &'static str {
        ["new", "index", "guard", "copy", "nil", "procedure", "division", "assert", "case", "stack", "heap"]
            [self as usize]
    }
}
