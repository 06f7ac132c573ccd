//! What a trace is made of: an instruction, decoded, or a guard that stands for a branch.

use risc5_isa::{Operation, Width};

use super::float;
use super::state::State;

/// Where an operand comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Register,
    /// The register that was written last. Its value is still in a register of the host.
    Last,
    Constant,
}

/// The part of an action that a handler is specialized for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `a :=` register c, or the value.
    Move(Source),
    MoveFromH,
    MoveFromFlags,
    /// `a := b operation c`, or with the value for c.
    Compute(Operation, Source, Source),
    /// The same for an operation that has no handler of its own, and is named by its index in d.
    ComputeAny(Source),
    /// `a := memory[b + value]`, with the source of b.
    Load(Width, Source),
    /// `memory[b + value] := a`, with the source of a.
    Store(Width, Source),
    /// Requires that `last` is one of so many numbers from the value up. The four fields hold the count.
    RequireRange,
    /// Compares the operands of the last subtraction, after the value has flipped their sign bits or not.
    /// Requires that "less", or with a = 1 "less or equal", is as true as b says.
    RequireOrder,
    /// Requires that the flags, as a number, select a bit that is set in the value.
    RequireFlags,
    /// Requires that register c holds the value.
    RequireTarget,
    /// Ends the trace.
    Leave,
}

/// The part of an action that a handler reads.
#[derive(Clone, Copy, Debug)]
pub struct Operands {
    /// a, b, c and d. The first three are registers, as in an instruction word.
    pub fields: [u8; 4],
    pub value: u32,
}

impl Kind {
    /// Does the action. If it cannot, or a guard fails, it changes nothing and gives `false`.
    ///
    /// Handlers call this on constants, so each keeps only the few host instructions of its own case.
    #[inline(always)]
    pub fn perform(self, operands: &Operands, state: &mut State, ram: &mut [u32], last: &mut u32) -> bool {
        let (a, b, c, d) = (0, 1, 2, 3);
        let read = |source, field: usize| match source {
            Source::Register => state.registers[usize::from(operands.fields[field])],
            Source::Last => *last,
            Source::Constant => operands.value,
        };
        let result = match self {
            Self::Move(source) => read(source, c),
            Self::MoveFromH => state.h,
            Self::MoveFromFlags => state.flags(*last).status_word(),
            Self::Compute(operation, left, right) => {
                let (left, right) = (read(left, b), read(right, c));
                compute(operation, left, right, state)
            }
            Self::ComputeAny(right) => {
                let (left, right) = (read(Source::Register, b), read(right, c));
                compute(Operation::ALL[usize::from(operands.fields[d])], left, right, state)
            }
            Self::Load(width, base) => {
                let address = read(base, b).wrapping_add(operands.value);
                let Some(&word) = ram.get(address as usize / 4) else { return false };
                match width {
                    Width::Word => word,
                    Width::Byte => word >> (address % 4 * 8) & 0xFF,
                }
            }
            Self::Store(width, source) => {
                let address = read(Source::Register, b).wrapping_add(operands.value);
                let (index, value) = (address as usize / 4, read(source, a));
                let (Some(word), true) = (ram.get_mut(index), state.translated.is_data(index)) else {
                    return false;
                };
                let shift = address % 4 * 8;
                *word = match width {
                    Width::Word => value,
                    Width::Byte => *word & !(0xFF << shift) | (value & 0xFF) << shift,
                };
                return true;
            }
            Self::RequireRange => {
                return last.wrapping_sub(operands.value) < u32::from_le_bytes(operands.fields);
            }
            Self::RequireOrder => {
                let (left, right) = state.subtraction;
                let bound = u64::from(right ^ operands.value) + u64::from(operands.fields[a]);
                return u8::from(u64::from(left ^ operands.value) < bound) == operands.fields[b];
            }
            Self::RequireFlags => return operands.value >> state.flags(*last).bits() & 1 != 0,
            Self::RequireTarget => return read(Source::Register, c) == operands.value,
            Self::Leave => return false,
        };
        state.registers[usize::from(operands.fields[a])] = result;
        *last = result;
        true
    }
}

#[inline(always)]
fn compute(operation: Operation, left: u32, right: u32, state: &mut State) -> u32 {
    let short_cut = match operation {
        Operation::FloatAdd => float::add(left, right),
        Operation::FloatSubtract => float::add(left, right ^ 1 << 31),
        Operation::FloatMultiply => float::multiply(left, right),
        _ => None,
    };
    if let Some(value) = short_cut {
        return value;
    }
    let outcome = operation.apply(left, right, state.flags(0).carry);
    if let Some(h) = outcome.h {
        state.h = h;
    }
    match (operation, outcome.carry_overflow) {
        (Operation::Add, _) => state.subtraction = (outcome.value, right),
        (Operation::Subtract, _) => state.subtraction = (left, right),
        (_, Some((carry, overflow))) => state.set_carry_overflow(carry, overflow),
        (_, None) => {}
    }
    outcome.value
}
