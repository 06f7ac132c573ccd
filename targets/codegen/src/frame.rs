//! A procedure's piece of the stack, which grows downward.
//!
//! ```text
//!  the caller's SP ->  ------------------------
//!                      first argument, second, ...
//!                      arrays, records, and variables whose address is taken
//!                      values without a register
//!                      saved registers
//!               SP ->  return address
//! ```

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{Function, Op, Slot, Symbol, Value};

use crate::allocate::{Home, Homes};
use crate::helper::Helper;
use crate::{Description, Register};

/// All offsets count from the stack pointer.
pub struct Frame<'a> {
    pub homes: &'a Homes,
    pub saved: Vec<(Register, i32)>,
    pub spilled: SecondaryMap<Value, i32>,
    pub slots: SecondaryMap<Slot, i32>,
    pub size: i32,
    /// The bytes below the frame into which its calls write their arguments.
    pub outgoing: i32,
}

/// Where an argument lies, counted from the caller's stack pointer.
pub fn argument_offset(index: usize) -> i32 {
    -4 * (index as i32 + 1)
}

impl<'a> Frame<'a> {
    /// `None` if it is larger than the memory.
    pub fn plan(function: &Function, homes: &'a Homes, machine: &Description) -> Option<Self> {
        let mut size = 4_i32;
        let mut take = |bytes: u32| {
            let end = size.saturating_add_unsigned(bytes.next_multiple_of(4));
            std::mem::replace(&mut size, end)
        };
        let is_used = |register: &Register| homes.values().any(|&home| home == Home::Register(*register));
        let saved = machine.allocatable.clone().filter(is_used).map(|register| (register, take(4))).collect();
        let (mut spilled, mut slots) = (SecondaryMap::new(), SecondaryMap::new());
        homes
            .iter()
            .filter(|(_, home)| **home == Home::Frame)
            .for_each(|(value, _)| spilled[value] = take(4));
        for symbol in function.symbols() {
            if let Symbol::Slot(slot) = symbol
                && slots[slot] == 0
            {
                slots[slot] = take(function.slots[slot].size);
            }
        }
        take(4 * function.parameters().len() as u32);
        let calls = function
            .instructions()
            .filter(|it| matches!(it.op, Op::Call(_)) || Helper::of(it.op, machine).is_some());
        let outgoing = 4 * calls.map(|call| call.args.len()).max().unwrap_or(0) as i32;
        (size.saturating_add(outgoing) < machine.memory_bytes).then_some(Frame {
            homes,
            saved,
            spilled,
            slots,
            size,
            outgoing,
        })
    }
}
