//! Snippets for a machine with caches and a store buffer.

use risc5_isa::{Condition, Instruction, Operation, Register, Target, Width};

use super::Generator;

/// Addresses that lie so far apart compete for a place in a cache, and are in different rows of the SDRAM.
const CACHE_BYTES: i32 = 16 << 10;

impl Generator {
    /// Loads and stores of words that evict one another.
    pub(super) fn competing_accesses(&mut self) {
        let base = self.destination();
        self.small_address(base);
        let offset = self.data_offset() + 32 * self.dice.below(4);
        self.reserving(base, |this| {
            for _ in 0..2 + this.dice.below(6) {
                let rival = offset + CACHE_BYTES * this.dice.below(3);
                this.any_access(base, rival);
            }
        });
    }

    /// A loop that stores faster than the SDRAM can change rows, then a load of what it has stored last.
    pub(super) fn stream_of_stores(&mut self) {
        let (counter, turns, offset) = (self.destination(), 1 + self.dice.below(12), self.data_offset());
        self.emit(Instruction::copy(counter, turns));
        let top = self.lines.len();
        for row in 0..3 {
            let (width, source) = (self.dice.width(), self.source());
            self.emit(Instruction::Store {
                width,
                source,
                base: counter,
                offset: offset + row * CACHE_BYTES,
            });
        }
        self.emit(Instruction::compute(Operation::Subtract, counter, counter, 1));
        let branch = self.emit(Instruction::branch(Condition::Greater, 0));
        self.lines[branch].target = Some(top);
        let (destination, offset) = (self.destination(), offset + 1 + CACHE_BYTES * self.dice.below(3));
        self.emit(Instruction::Load { width: Width::Word, destination, base: counter, offset });
    }

    /// As a loader does: stores a procedure and calls it, perhaps several times over. It evicts its caller.
    pub(super) fn loaded_code(&mut self) {
        if !self.is_free(Register::LINK) {
            return;
        }
        self.reserving(Register::LINK, |this| {
            let (base, distance) = (this.destination(), CACHE_BYTES * (1 + this.dice.below(2)));
            let address = this.emit(Instruction::copy(base, distance));
            this.land(address);
            this.reserving(base, |this| {
                this.store_instruction(Instruction::RETURN, base, 4);
                for _ in 0..1 + this.dice.below(3) {
                    let (unit, written) = (this.unit_without_link(), this.destination());
                    let body = this.producer(unit, written);
                    this.store_instruction(body, base, 0);
                    this.emit(Instruction::call(Target::Register(base)));
                }
            });
        });
    }

    /// Replaces the first instruction of the interrupt handler, while a request may be waiting.
    pub(super) fn patched_vector(&mut self) {
        let (base, patch) =
            (self.destination(), Instruction::copy(self.handler_register, self.dice.immediate()));
        self.emit(Instruction::copy(base, 0));
        let store = self.reserving(base, |this| this.store_instruction(patch, base, 4));
        self.lines[store - 2].disturbance.interrupt |= 1 << self.dice.below(3);
    }

    /// Gives the line of the store.
    fn store_instruction(&mut self, instruction: Instruction, base: Register, offset: i32) -> usize {
        let source = self.destination();
        self.constant(source, instruction.encode());
        self.emit(Instruction::Store { width: Width::Word, source, base, offset })
    }
}
