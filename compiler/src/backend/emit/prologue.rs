//! The code that makes a frame, takes it down, and returns.

use risc5_isa::{Condition, Instruction, Operation, Register, Target, Width};
use risc5_rsc::Link;

use super::Emitter;
use crate::backend::allocate::{Move, Place};
use crate::backend::frame::Check;
use crate::ir::{FunctionKind, TrapKind};

const STACK: Register = Register::STACK;
/// The stack's limit is the word at address 28, just below the module table.
const LIMIT_FROM_TABLE: i32 = -4;
/// Where a stand-alone module's stack starts: below the devices, as with Wirth's compiler.
const BARE_STACK: i32 = -64;
/// The largest multiple of 4 that fits an instruction.
const LARGEST_STEP: u32 = 0xFFFC;

impl Emitter<'_> {
    /// The first instructions of a function.
    pub(super) fn enter(&mut self) {
        if self.frame.is_bare {
            self.plain(Instruction::copy(STACK, BARE_STACK));
        } else if self.frame.link != Register::LINK {
            self.plain(Instruction::copy(self.frame.link, Register::LINK));
            self.link = Link::Register(self.frame.link.number());
        }
    }

    pub(super) fn make_frame(&mut self) {
        let frame = self.frame;
        self.location = self.shape.function.location;
        if frame.limit.check == Check::Before {
            self.check_stack(frame.size);
        }
        for step in steps(frame.size) {
            self.plain(Instruction::compute(Operation::Subtract, STACK, STACK, step as i32));
            self.frame_size += step;
        }
        for (source, offset) in self.saved_registers() {
            self.plain(Instruction::Store { width: Width::Word, source, base: STACK, offset });
        }
        if let Some(to) = frame.high {
            self.plain(Instruction::MoveFromH { destination: frame.scratch });
            self.copy(Move { to, from: Place::Register(frame.scratch), addend: 0 });
        }
        self.describe_frame(true);
        if frame.limit.check == Check::After {
            self.check_stack(0);
        }
    }

    fn check_stack(&mut self, needed: u32) {
        let (scratch, base) = (self.frame.scratch, Register::MODULE_TABLE);
        self.plain(Instruction::Load {
            width: Width::Word,
            destination: scratch,
            base,
            offset: LIMIT_FROM_TABLE,
        });
        for step in steps(needed) {
            self.plain(Instruction::compute(Operation::Add, scratch, scratch, step as i32));
        }
        self.plain(Instruction::compute(Operation::Subtract, scratch, STACK, scratch));
        self.trap(self.frame.limit.condition, TrapKind::Stack);
    }

    pub(super) fn drop_frame(&mut self) {
        // The interrupt may have come between a division and the reading of its remainder. No
        // instruction writes H, but this division leaves any remainder there as it was.
        if let Some(from) = self.frame.high {
            let (high, divisor) = (self.frame.scratch, self.frame.link);
            self.copy(Move { to: Place::Register(high), from, addend: 0 });
            Instruction::constant(divisor, i32::MAX).for_each(|it| self.plain(it));
            self.plain(Instruction::compute(Operation::Divide, high, high, divisor));
        }
        for (destination, offset) in self.saved_registers() {
            self.plain(Instruction::Load { width: Width::Word, destination, base: STACK, offset });
        }
        self.link = Link::Register(self.frame.link.number());
        for step in steps(self.frame.size) {
            self.plain(Instruction::compute(Operation::Add, STACK, STACK, step as i32));
            self.frame_size -= step;
        }
    }

    /// The last instructions of a function.
    pub(super) fn leave(&mut self, has_frame: bool) {
        let to = |register| Instruction::Branch {
            condition: Condition::Always,
            link: false,
            target: Target::Register(register),
        };
        if self.frame.is_bare {
            self.plain(Instruction::copy(Register::new(0), 0));
            return self.plain(to(Register::new(0)));
        }
        if has_frame {
            self.drop_frame();
        }
        self.plain(match self.shape.function.kind {
            FunctionKind::Procedure | FunctionKind::Removed => to(self.frame.link),
            FunctionKind::Interrupt => Instruction::RETURN_FROM_INTERRUPT,
        });
    }

    /// Sets what the debugging tables say of the frame from here on.
    pub(super) fn describe_frame(&mut self, has_frame: bool) {
        let frame = self.frame;
        self.frame_size = if has_frame { frame.size } else { 0 };
        self.link = match has_frame && frame.saves_link {
            true => Link::Stack(frame.size - 4),
            false if frame.is_bare || !frame.saved.is_empty() => Link::Unknown,
            false => Link::Register(frame.link.number()),
        };
    }

    fn saved_registers(&self) -> Vec<(Register, i32)> {
        let registers = self
            .frame
            .saves_link
            .then_some(self.frame.link)
            .into_iter()
            .chain(self.frame.saved.iter().copied());
        registers.zip(1..).map(|(register, place)| (register, self.frame.size as i32 - 4 * place)).collect()
    }
}

/// A size as a sum of constants that each fit an instruction.
fn steps(size: u32) -> impl Iterator<Item = u32> {
    (0..size).step_by(LARGEST_STEP as usize).map(move |done| (size - done).min(LARGEST_STEP))
}
