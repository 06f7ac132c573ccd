//! What a machine must tell and do to have programs compiled for it.

use std::ops::{Range, RangeInclusive};

use risc5_compiler::ir::{Binary, Condition, TrapKind, Width};

use crate::{Assembler, Label, Routine};

/// A register's number, below 16.
pub type Register = u8;

/// What a machine has. The IR is rewritten to do without the rest.
#[derive(Clone)]
pub struct Description {
    /// Its name in messages.
    pub name: &'static str,
    /// The size of the memory for data.
    pub memory_bytes: i32,
    /// That size, in the words of a message.
    pub memory_text: String,
    /// The size of the memory for instructions, or `None` if they lie among the data.
    pub code_words: Option<usize>,
    /// These hold values. A procedure saves those that it uses.
    pub allocatable: RangeInclusive<Register>,
    /// The bytes that a load or store can add to its base.
    pub displacements: Range<i32>,
    /// By how many bits it can shift to the left.
    pub longest_shift: i32,
    /// Whether its addresses count bytes. If they count words, a pointer still counts bytes until it is used.
    pub has_bytes: bool,
    /// Whether its division floors, and has a remainder. If not, it truncates.
    pub floors: bool,
    /// Whether it can write a number in hexadecimal.
    pub writes_hex: bool,
}

/// Where a value is, or how to make it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// In this register.
    Register(Register),
    /// The word so many bytes above the stack pointer.
    Frame(i32),
    /// The address of that word, in bytes.
    FrameAddress(i32),
    /// A constant.
    Number(i32),
    /// The address of a procedure.
    Routine(Routine),
}

/// Chooses a machine's instructions. Each method may change the registers `LEFT` and `RIGHT`, unless it says otherwise.
pub trait Backend: Default {
    /// One of them.
    type Instruction;
    /// Takes a left operand or a result that has no register, and a function's result.
    const LEFT: Register;
    /// Takes a right operand that has no register.
    const RIGHT: Register;

    /// Where they go.
    fn assembler(&mut self) -> &mut Assembler<Self::Instruction>;

    /// Sets up the data, and a stack that starts `margin` bytes below the top of the memory.
    fn start(&mut self, data: &[u32], margin: i32);
    /// Ends the program. The machines have no traps, so the place of this instruction tells which check has failed.
    fn halt(&mut self, trap: Option<TrapKind>);

    /// Jumps unless the stack can grow by so many bytes.
    fn jump_if_stack_lacks(&mut self, bytes: i32, label: Label);
    /// Makes a frame, with the return address as its lowest word.
    fn push_frame(&mut self, bytes: i32);
    /// Undoes that, and keeps `LEFT`.
    fn pop_frame(&mut self, bytes: i32);
    /// Goes to the return address, and keeps `LEFT`.
    fn return_to_caller(&mut self);
    /// Calls a procedure.
    fn call(&mut self, callee: Place);

    /// Keeps `RIGHT`, unless that is `to`.
    fn copy(&mut self, to: Place, from: Place);
    /// Does one of the operations that lowering leaves.
    fn binary(&mut self, binary: Binary, result: Register, left: Place, right: Place);
    /// The address is a base and a displacement, in the machine's units unless the base is a [`Place::FrameAddress`].
    fn load(&mut self, width: Width, result: Register, address: (Place, i32));
    /// The address is as for a load.
    fn store(&mut self, width: Width, value: Place, address: (Place, i32));

    /// Is one instruction, so that a row of them makes a table.
    fn jump(&mut self, label: Label);
    /// The relation is signed.
    fn jump_if(&mut self, condition: Condition, left: Place, right: Place, label: Label);
    /// Skips so many of the instructions that follow.
    fn skip(&mut self, count: Place);

    /// Reads an integer.
    fn read(&mut self, result: Register);
    /// Writes an integer, set apart from the one before.
    fn write(&mut self, value: Place, is_hex: bool);
    /// Ends a line of the output.
    fn end_line(&mut self);
}
