//! The instruction set.

use std::fmt;

/// 0 to 7.
pub type Register = u8;
/// The location of the next instruction.
pub const PC: Register = 7;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Operation {
    #[default]
    Halt,
    In,
    Out,
    Add,
    Subtract,
    Multiply,
    Divide,
    Load,
    Store,
    LoadAddress,
    LoadConstant,
    IfLess,
    IfLessOrEqual,
    IfGreater,
    IfGreaterOrEqual,
    IfEqual,
    IfNotEqual,
}

/// In the order of the operations.
#[rustfmt::skip]
pub const MNEMONICS: [(Operation, &str); 17] = {
    use Operation::*;
    [
        (Halt, "HALT"), (In, "IN"), (Out, "OUT"), (Add, "ADD"), (Subtract, "SUB"), (Multiply, "MUL"), (Divide, "DIV"),
        (Load, "LD"), (Store, "ST"), (LoadAddress, "LDA"), (LoadConstant, "LDC"),
        (IfLess, "JLT"), (IfLessOrEqual, "JLE"), (IfGreater, "JGT"), (IfGreaterOrEqual, "JGE"),
        (IfEqual, "JEQ"), (IfNotEqual, "JNE"),
    ]
};

/// `r,s,t` or `r,d(s)`, with Louden's names. A location that nothing has filled holds the default, a `HALT`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Instruction {
    pub operation: Operation,
    pub r: Register,
    pub s: Register,
    pub t: Register,
    pub d: i32,
}

impl Operation {
    /// Whether its operands are `r,s,t`.
    pub fn has_three_registers(self) -> bool {
        self as u8 <= Operation::Divide as u8
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Instruction { operation, r, s, t, d } = *self;
        let mnemonic = MNEMONICS[operation as usize].1;
        match operation.has_three_registers() {
            true => write!(out, "{mnemonic:>4}  {r},{s},{t}"),
            false => write!(out, "{mnemonic:>4}  {r},{d}({s})"),
        }
    }
}
