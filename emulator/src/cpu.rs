//! What each instruction does: the specification that the hardware is checked against.

use risc5_isa::memory::{ADDRESS_MASK, INTERRUPT_VECTOR, is_device};
use risc5_isa::{
    Access, Condition, Direction, Flags, Instruction, Operand, Register, Retired, Target, Width,
};

use crate::{DeviceBus, Memory};

/// The state of the processor. It powers up as all zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cpu {
    /// The byte address of the next instruction: a multiple of 4, in 24 bits.
    pub address: u32,
    /// R0 to R15.
    pub registers: [u32; 16],
    /// The high word of the last product, or the last remainder.
    pub h: u32,
    /// N, Z, C and V.
    pub flags: Flags,
    interrupts_enabled: bool,
    in_handler: bool,
    saved_address: u32,
    saved_flags: Flags,
}

impl Cpu {
    /// A processor that starts at this address.
    pub fn starting_at(address: u32) -> Self {
        Self { address, ..Self::default() }
    }

    /// Whether an interrupt may be taken before the next instruction. Handlers do not nest.
    pub fn accepts_interrupt(&self) -> bool {
        self.interrupts_enabled && !self.in_handler
    }

    /// Runs one instruction. If `interrupt` asks for one and the processor accepts it, that is the
    /// first instruction of the handler.
    #[inline(always)]
    pub fn step(&mut self, memory: &mut Memory, devices: &mut impl DeviceBus, interrupt: bool) -> Retired {
        let interrupted = interrupt && self.accepts_interrupt();
        if interrupted {
            (self.saved_address, self.saved_flags) = (self.address, self.flags);
            self.address = INTERRUPT_VECTOR;
            self.in_handler = true;
        }

        let address = self.address;
        let word = memory.fetch(address);
        self.jump(address + 4);

        let mut access = None;
        let write = match Instruction::decode(word) {
            Instruction::Move { destination, source } => Some((destination, self.read(source))),
            Instruction::MoveHigh { destination, value } => Some((destination, u32::from(value) << 16)),
            Instruction::MoveFromH { destination } => Some((destination, self.h)),
            Instruction::MoveFromFlags { destination } => Some((destination, self.flags.status_word())),
            Instruction::Compute { operation, destination, left, right } => {
                let outcome = operation.apply(self.read(left), self.read(right), self.flags.carry);
                self.h = outcome.h.unwrap_or(self.h);
                if let Some(flags) = outcome.carry_overflow {
                    (self.flags.carry, self.flags.overflow) = flags;
                }
                Some((destination, outcome.value))
            }
            Instruction::Load { width, destination, base, offset } => {
                let address = self.read(base).wrapping_add_signed(offset) & ADDRESS_MASK;
                let value = load(memory, devices, width, address);
                access = Some(Access { direction: Direction::Load, width, address, value });
                Some((destination, value))
            }
            Instruction::Store { width, source, base, offset } => {
                let address = self.read(base).wrapping_add_signed(offset) & ADDRESS_MASK;
                let value = store(memory, devices, width, address, self.read(source));
                access = Some(Access { direction: Direction::Store, width, address, value });
                None
            }
            Instruction::Branch { condition, link, target } => self.branch(condition, link, target),
            Instruction::Trap { condition, .. } => {
                self.branch(condition, true, Target::Register(Register::MODULE_TABLE))
            }
            Instruction::ReturnFromInterrupt { enable } => {
                (self.address, self.flags) = (self.saved_address, self.saved_flags);
                self.in_handler = false;
                self.interrupts_enabled = enable.unwrap_or(self.interrupts_enabled);
                None
            }
            Instruction::SetInterrupts { condition, target } => {
                self.interrupts_enabled = target.number() % 2 == 1;
                self.branch(condition, false, Target::Register(target))
            }
        };

        if let Some((register, value)) = write {
            self.registers[register.index()] = value;
            self.flags = self.flags.after_write(value);
        }
        Retired { address, word, write, flags: self.flags, h: self.h, access, interrupted }
    }

    #[inline]
    fn read(&self, operand: impl Into<Operand>) -> u32 {
        match operand.into() {
            Operand::Register(register) => self.registers[register.index()],
            Operand::Immediate(value) => value as u32,
        }
    }

    /// Branches if the condition holds, and gives the link to be written, if any.
    #[inline]
    fn branch(&mut self, condition: Condition, link: bool, target: Target) -> Option<(Register, u32)> {
        if !condition.holds(self.flags) {
            return None;
        }
        let next = self.address;
        self.jump(match target {
            Target::Register(register) => self.read(register),
            Target::Offset(words) => next.wrapping_add_signed(4 * words),
        });
        link.then_some((Register::LINK, next))
    }

    #[inline]
    fn jump(&mut self, address: u32) {
        self.address = address & ADDRESS_MASK & !3;
    }
}

#[inline]
fn load(memory: &Memory, devices: &mut impl DeviceBus, width: Width, address: u32) -> u32 {
    let word = if is_device(address) { devices.read(address & !3) } else { memory.word(address) };
    let (shift, mask) = lane(width, address);
    word >> shift & mask
}

/// Stores as much of the value as the width takes, and gives that part.
#[inline]
fn store(memory: &mut Memory, devices: &mut impl DeviceBus, width: Width, address: u32, value: u32) -> u32 {
    let (shift, mask) = lane(width, address);
    let value = value & mask;
    if is_device(address) {
        devices.write(address & !3, value << shift);
    } else {
        let word = memory.word_mut(address);
        *word = *word & !(mask << shift) | value << shift;
    }
    value
}

/// Where an access lies in its word, as a shift and a mask. Words are little-endian.
#[inline]
fn lane(width: Width, address: u32) -> (u32, u32) {
    match width {
        Width::Word => (0, u32::MAX),
        Width::Byte => (8 * (address % 4), 0xFF),
    }
}
