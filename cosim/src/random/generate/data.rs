//! Snippets about values: arithmetic, forwarding and memory.

use risc5_isa::memory::DEVICES;
use risc5_isa::{Instruction, Operation, Register, Target, Width};

use super::{Generator, Unit};

/// The offset that takes an address in the code to a word that no other store reaches.
const PARKING: i32 = 0x1_0000;

impl Generator {
    pub(super) fn any_instruction(&mut self) {
        let unit = if self.dice.percent(60) { Unit::Simple } else { self.unit_without_link() };
        let destination = self.destination();
        let instruction = self.producer(unit, destination);
        self.emit(instruction);
    }

    pub(super) fn any_constant(&mut self) {
        let value = if self.dice.percent(70) { self.dice.integer() } else { self.dice.real() };
        let destination = self.destination();
        self.constant(destination, value);
    }

    /// An operation on fresh operands, since values that are passed around soon grow dull.
    pub(super) fn arithmetic(&mut self) {
        let unit = self.dice.pick(&[
            Unit::Simple,
            Unit::Multiply,
            Unit::Divide,
            Unit::FloatAdd,
            Unit::FloatAdd,
            Unit::FloatMultiply,
            Unit::FloatDivide,
        ]);
        let operation = self.dice.operation(unit);
        let [destination, left, right] = [(); 3].map(|()| self.destination());
        let real = operation.is_float() && self.dice.percent(90);
        let [first, mut second] = [(); 2].map(|()| if real { self.dice.real() } else { self.dice.integer() });
        if real && self.dice.percent(40) {
            second = self.dice.partner(operation, first);
        }
        self.constant(left, first);
        self.constant(right, second);
        self.emit(Instruction::compute(operation, destination, left, right));
    }

    /// A result, its flags or its H, used by one of the next four instructions.
    pub(super) fn dependent_value(&mut self) {
        let (unit, result) = self.unit_and_result();
        let base = self.destination();
        self.small_address(base);
        if base == result {
            return;
        }
        self.reserving(base, |this| {
            let producer = this.producer(unit, result);
            this.emit(producer);
            this.reserving(result, Self::gap);
        });
        let (destination, other) = (self.destination(), self.source());
        let operation = self.dice.pick(Operation::ALL);
        let with_carry = self.dice.pick(&[Operation::AddWithCarry, Operation::SubtractWithBorrow]);
        let consumer = match self.dice.below(8) {
            0 => Instruction::compute(operation, destination, result, other),
            1 => Instruction::compute(operation, destination, other, result),
            2 => Instruction::compute(with_carry, destination, result, result),
            3 => Instruction::Store {
                width: self.dice.width(),
                source: result,
                base,
                offset: self.data_offset(),
            },
            4 => Instruction::MoveFromH { destination },
            5 => Instruction::MoveFromFlags { destination },
            6 => Instruction::copy(destination, result),
            _ => return self.forward_branch(),
        };
        self.emit(consumer);
    }

    /// A result used as the base of a load or store.
    pub(super) fn dependent_address(&mut self) {
        let (unit, base) = self.unit_and_result();
        if unit == Unit::Link {
            self.emit(Instruction::call(Target::Offset(0)));
        } else {
            let address = self.dice.below(16);
            self.address_through(unit, base, address);
        }
        self.reserving(base, Self::gap);
        let offset = self.data_offset();
        self.any_access(base, offset);
    }

    /// Loads and stores of both widths, crowded into two words.
    pub(super) fn store_then_load(&mut self) {
        let base = self.destination();
        self.small_address(base);
        let offset = self.data_offset();
        self.reserving(base, |this| {
            for _ in 0..2 + this.dice.below(4) {
                let near = offset + this.dice.below(4);
                this.any_access(base, near);
                if this.dice.percent(40) {
                    this.gap();
                }
            }
        });
    }

    pub(super) fn device_access(&mut self) {
        let base = self.destination();
        self.constant(base, DEVICES | 0xFF << 24);
        let offset = if self.dice.percent(70) { 4 * self.dice.below(4) } else { self.dice.below(64) };
        self.any_access(base, offset);
    }

    /// Makes `unit` produce an address that is known, by an operation that changes nothing.
    /// Gives the line that holds the address, to which that of a label can be added.
    pub(super) fn address_through(&mut self, unit: Unit, result: Register, address: i32) -> usize {
        let value = self.reserving(result, Self::destination);
        let other = self.reserving(value, Self::destination);
        // The top byte is no part of an address, and here makes it a real number as well.
        // The four bits below it choose one of the images of RAM.
        let image = if self.dice.percent(20) { self.dice.below(16) as u16 } else { 0 };
        self.emit(Instruction::MoveHigh { destination: value, value: 0x4100 | image << 4 });
        let line = self.emit(Instruction::compute(Operation::Or, value, value, address));
        let (operation, identity) = match unit {
            Unit::Load => {
                let (width, base, offset) = (Width::Word, value, PARKING);
                self.emit(Instruction::Store { width, source: value, base, offset });
                self.emit(Instruction::Load { width, destination: result, base, offset });
                return line;
            }
            Unit::Multiply => (Operation::Multiply, 1),
            Unit::Divide => (Operation::Divide, 1),
            Unit::FloatAdd => (Operation::FloatAdd, 0),
            Unit::FloatMultiply => (Operation::FloatMultiply, 1.0_f32.to_bits()),
            Unit::FloatDivide => (Operation::FloatDivide, 1.0_f32.to_bits()),
            _ => (Operation::Add, 0),
        };
        self.constant(other, identity);
        self.emit(Instruction::compute(operation, result, value, other));
        line
    }

    /// A random instruction of a unit. That of [`Unit::Link`] writes R15, whatever the destination.
    pub(super) fn producer(&mut self, unit: Unit, destination: Register) -> Instruction {
        match unit {
            Unit::Link => Instruction::call(Target::Offset(0)),
            Unit::Load => {
                let offset = if self.dice.percent(80) { self.data_offset() } else { self.dice.immediate() };
                Instruction::Load { width: self.dice.width(), destination, base: self.source(), offset }
            }
            Unit::Simple if self.dice.percent(25) => match self.dice.below(5) {
                0 => Instruction::MoveHigh { destination, value: self.dice.immediate() as u16 },
                1 => Instruction::MoveFromH { destination },
                2 => Instruction::MoveFromFlags { destination },
                _ => Instruction::Move { destination, source: self.operand() },
            },
            _ => {
                let operation = self.dice.operation(unit);
                let right = if operation.is_float() { self.source().into() } else { self.operand() };
                Instruction::Compute { operation, destination, left: self.source(), right }
            }
        }
    }

    pub(super) fn constant(&mut self, destination: Register, value: u32) {
        for instruction in Instruction::constant(destination, value as i32) {
            self.emit(instruction);
        }
    }

    pub(super) fn unit_without_link(&mut self) -> Unit {
        self.dice.pick(&Unit::PRODUCERS[..Unit::Link as usize])
    }

    fn unit_and_result(&mut self) -> (Unit, Register) {
        match self.dice.pick(&Unit::PRODUCERS) {
            Unit::Link if self.is_free(Register::LINK) => (Unit::Link, Register::LINK),
            Unit::Link => (Unit::Simple, self.destination()),
            unit => (unit, self.destination()),
        }
    }

    pub(super) fn any_access(&mut self, base: Register, offset: i32) {
        let width = self.dice.width();
        let access = match self.dice.percent(50) {
            true => Instruction::Store { width, source: self.source(), base, offset },
            false => Instruction::Load { width, destination: self.destination(), base, offset },
        };
        self.emit(access);
    }

    pub(super) fn small_address(&mut self, base: Register) {
        let address = self.dice.below(16);
        self.emit(Instruction::copy(base, address));
    }

    pub(super) fn data_offset(&mut self) -> i32 {
        self.data + self.dice.below(16)
    }
}
