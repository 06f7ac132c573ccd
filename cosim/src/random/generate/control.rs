//! Snippets about the flow of control.

use risc5_isa::memory::RAM_BYTES;
use risc5_isa::{Condition, Instruction, Operation, Register, Target, TrapKind, Width};

use super::Generator;

impl Generator {
    /// A branch over instructions that must leave no trace if it is taken.
    pub(super) fn forward_branch(&mut self) {
        let branch = self.relative_branch();
        self.snippets(2);
        self.land(branch);
    }

    /// Branches in a row, which land on one another.
    pub(super) fn branch_chain(&mut self) {
        let branches: Vec<usize> = (0..2 + self.dice.below(4)).map(|_| self.relative_branch()).collect();
        for branch in branches {
            let ahead = self.dice.below((self.lines.len() - branch) as u32) as usize;
            self.lines[branch].target = Some(branch + 1 + ahead);
        }
    }

    /// A branch to a register that has just been written, in each form that such a branch has.
    pub(super) fn computed_branch(&mut self) {
        let traps = self.is_free(Register::MODULE_TABLE) && self.dice.percent(15);
        let target = if traps { Register::MODULE_TABLE } else { self.destination() };
        let (unit, ignored_bits) = (self.unit_without_link(), self.dice.below(4));
        let address = self.address_through(unit, target, ignored_bits);
        self.reserving(target, Self::gap);
        let condition = self.dice.condition();
        let branch = match self.links() || traps && self.is_free(Register::LINK) {
            true if target == Register::MODULE_TABLE => {
                let position = self.dice.immediate() as u16;
                Instruction::Trap { condition, kind: self.dice.pick(&TrapKind::ALL), position }
            }
            false if self.dice.percent(10) => Instruction::SetInterrupts { condition, target },
            link => Instruction::Branch { condition, link, target: Target::Register(target) },
        };
        self.emit(branch);
        self.snippets(1);
        self.land(address);
    }

    /// A call of a procedure so short that the link may still be in the pipeline.
    pub(super) fn call(&mut self) {
        self.call_of(|this| if this.dice.percent(75) { this.gap() } else { this.snippets(2) });
    }

    /// An instruction that is overwritten and then called, or run into when it may have been fetched already.
    pub(super) fn patched_code(&mut self) {
        if !self.is_free(Register::LINK) {
            return;
        }
        let [word, written] = [(); 2].map(|()| self.reserving(Register::LINK, Self::destination));
        let base = self.reserving(word, Self::destination);
        let unit = self.unit_without_link();
        let patch = self.producer(unit, written);
        self.constant(word, patch.encode());
        let address = self.emit(Instruction::copy(base, 0));
        self.emit(Instruction::Store { width: Width::Word, source: word, base, offset: 0 });
        self.gap();
        let patched = |this: &mut Self| {
            this.land(address);
            this.any_instruction();
        };
        if self.dice.percent(50) { self.call_of(patched) } else { patched(self) }
    }

    pub(super) fn counted_loop(&mut self) {
        let (counter, turns) = (self.destination(), 2 + self.dice.below(5));
        self.emit(Instruction::copy(counter, turns));
        let top = self.lines.len();
        self.reserving(counter, |this| this.snippets(5));
        self.emit(Instruction::compute(Operation::Subtract, counter, counter, 1));
        let condition = self.dice.pick(&[Condition::NotEqual, Condition::Greater, Condition::Plus]);
        let branch = self.emit(Instruction::branch(condition, 0));
        self.lines[branch].target = Some(top);
    }

    pub(super) fn set_interrupts(&mut self) {
        if self.dice.percent(50) {
            self.emit(Instruction::set_interrupts(false));
            self.snippets(2);
        }
        self.emit(Instruction::set_interrupts(true));
    }

    fn call_of(&mut self, body: impl FnOnce(&mut Self)) {
        if !self.is_free(Register::LINK) {
            return;
        }
        let call = self.emit(Instruction::call(Target::Offset(0)));
        let over = self.emit(Instruction::branch(Condition::Always, 0));
        self.land(call);
        self.reserving(Register::LINK, body);
        self.emit(Instruction::RETURN);
        self.land(over);
    }

    /// A branch whose target is still to be set. Some go there by way of another image of RAM.
    fn relative_branch(&mut self) -> usize {
        let images = if self.dice.percent(5) { self.dice.below(15) - 7 } else { 0 };
        let target = Target::Offset(images * (RAM_BYTES / 4) as i32);
        let branch = Instruction::Branch { condition: self.dice.condition(), link: self.links(), target };
        self.emit(branch)
    }

    fn links(&mut self) -> bool {
        self.is_free(Register::LINK) && self.dice.percent(35)
    }
}
