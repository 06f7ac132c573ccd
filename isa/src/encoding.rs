//! Instructions as words.
//!
//! ```text
//! 31 30 29 28 27..24 23..20 19..16 15........4 3..0
//!  0  0  u  v   a      b     op                  c     a := b op c
//!  0  1  u  v   a      b     op    immediate.......    a := b op immediate
//!  1  0  u  v   a      b    offset.................    load (u = 0) or store; word (v = 0) or byte
//!  1  1  0  v  cond                              c     branch to register c; link if v
//!  1  1  1  v  cond  offset........................    branch by a word offset; link if v
//! ```

use std::ops::RangeInclusive;

use crate::operation::{U, V};
use crate::{Condition, Instruction, Operand, Operation, Register, Target, TrapKind, Width};

const P: u32 = 1 << 31;
const Q: u32 = 1 << 30;
const RETURNS_FROM_INTERRUPT: u32 = 1 << 4;
const SETS_INTERRUPTS: u32 = 1 << 5;

/// Why an instruction has no word.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EncodeError {
    /// A constant or an offset does not fit its field.
    #[error("{value} is outside the range {} to {}", range.start(), range.end())]
    OutOfRange { value: i32, range: RangeInclusive<i32> },
    /// The operation has no form with a constant.
    #[error("{} takes a register, not a constant", .0.mnemonic())]
    NeedsRegister(Operation),
}

impl Instruction {
    /// The instruction's word.
    ///
    /// # Panics
    /// Where [`Instruction::try_encode`] fails.
    pub fn encode(self) -> u32 {
        self.try_encode().unwrap_or_else(|error| panic!("cannot encode `{self}`: {error}"))
    }

    /// The instruction's word, if its operands fit.
    pub fn try_encode(self) -> Result<u32, EncodeError> {
        let a = |register: Register| u32::from(register.number()) << 24;
        let b = |register: Register| u32::from(register.number()) << 20;
        let c = |register: Register| u32::from(register.number());
        let branch = |condition: Condition| P | Q | (condition as u32) << 24;
        let v_if = |set: bool| if set { V } else { 0 };
        let operand = |operand| match operand {
            Operand::Register(register) => Ok(c(register)),
            Operand::Immediate(value) => Ok(Q | v_if(value < 0) | fit(value, Operand::IMMEDIATES)? & 0xFFFF),
        };
        let access = |width, register, base, offset| {
            let offset = fit(offset, Self::MEMORY_OFFSETS)? & 0xF_FFFF;
            Ok(P | v_if(width == Width::Byte) | a(register) | b(base) | offset)
        };
        Ok(match self {
            Self::Move { destination, source } => a(destination) | operand(source)?,
            Self::MoveHigh { destination, value } => Q | U | a(destination) | u32::from(value),
            Self::MoveFromH { destination } => U | a(destination),
            Self::MoveFromFlags { destination } => U | V | a(destination),
            Self::Compute { operation, right: Operand::Immediate(_), .. } if operation.is_float() => {
                return Err(EncodeError::NeedsRegister(operation));
            }
            Self::Compute { operation, destination, left, right } => {
                operation.bits() | a(destination) | b(left) | operand(right)?
            }
            Self::Load { width, destination, base, offset } => access(width, destination, base, offset)?,
            Self::Store { width, source, base, offset } => U | access(width, source, base, offset)?,
            Self::Branch { condition, link, target: Target::Register(target) } => {
                branch(condition) | v_if(link) | c(target)
            }
            // The CPU reads 22 bits of the offset, but Oberon's tools write and read 24.
            Self::Branch { condition, link, target: Target::Offset(offset) } => {
                branch(condition) | U | v_if(link) | fit(offset, Self::BRANCH_OFFSETS)? & 0xFF_FFFF
            }
            Self::Trap { condition, kind, position } => {
                branch(condition)
                    | V
                    | u32::from(position) << 8
                    | (kind as u32) << 4
                    | c(Register::MODULE_TABLE)
            }
            Self::ReturnFromInterrupt { enable } => {
                let setting = enable.map_or(0, |enable| SETS_INTERRUPTS | u32::from(enable));
                branch(Condition::Always) | RETURNS_FROM_INTERRUPT | setting
            }
            Self::SetInterrupts { condition, target } => branch(condition) | SETS_INTERRUPTS | c(target),
        })
    }

    /// What the CPU makes of a word. Every word means something; bits that the CPU ignores are dropped.
    #[inline]
    pub fn decode(word: u32) -> Self {
        match (word & P != 0, word & Q != 0) {
            (false, _) => decode_register_format(word),
            (true, false) => decode_access(word),
            (true, true) => decode_branch(word),
        }
    }
}

#[inline]
fn decode_register_format(word: u32) -> Instruction {
    let destination = Register::from_bits(word >> 24);
    let (q, u, v) = (word & Q != 0, word & U != 0, word & V != 0);
    let register = Operand::Register(Register::from_bits(word));
    let immediate = Operand::Immediate((word & 0xFFFF) as i32 - if v { 0x1_0000 } else { 0 });
    match Operation::decode(word) {
        Some(operation) => {
            let right = if q && !operation.is_float() { immediate } else { register };
            Instruction::Compute { operation, destination, left: Register::from_bits(word >> 20), right }
        }
        None if !u => Instruction::Move { destination, source: if q { immediate } else { register } },
        None if q => Instruction::MoveHigh { destination, value: word as u16 },
        None if v => Instruction::MoveFromFlags { destination },
        None => Instruction::MoveFromH { destination },
    }
}

#[inline]
fn decode_access(word: u32) -> Instruction {
    let width = if word & V != 0 { Width::Byte } else { Width::Word };
    let (register, base) = (Register::from_bits(word >> 24), Register::from_bits(word >> 20));
    let offset = sign_extend(word, 20);
    if word & U != 0 {
        Instruction::Store { width, source: register, base, offset }
    } else {
        Instruction::Load { width, destination: register, base, offset }
    }
}

#[inline]
fn decode_branch(word: u32) -> Instruction {
    let condition = Condition::from_bits(word >> 24);
    let link = word & V != 0;
    if word & U != 0 {
        return Instruction::Branch { condition, link, target: Target::Offset(sign_extend(word, 22)) };
    }
    let target = Register::from_bits(word);
    let sets_interrupts = word & SETS_INTERRUPTS != 0;
    match TrapKind::from_number(word >> 4 & 15) {
        Some(kind) if link && target == Register::MODULE_TABLE => {
            Instruction::Trap { condition, kind, position: (word >> 8) as u16 }
        }
        _ if !link && word & RETURNS_FROM_INTERRUPT != 0 => {
            Instruction::ReturnFromInterrupt { enable: sets_interrupts.then_some(word & 1 != 0) }
        }
        _ if !link && sets_interrupts => Instruction::SetInterrupts { condition, target },
        _ => Instruction::Branch { condition, link, target: Target::Register(target) },
    }
}

fn sign_extend(word: u32, bits: u32) -> i32 {
    (word << (32 - bits)) as i32 >> (32 - bits)
}

fn fit(value: i32, range: RangeInclusive<i32>) -> Result<u32, EncodeError> {
    if range.contains(&value) { Ok(value as u32) } else { Err(EncodeError::OutOfRange { value, range }) }
}
