//! The program counter.
//!
//! `pc` is the address of the word that memory is delivering. A word that the pipeline cannot take is simply
//! fetched again, so no buffer holds it, and while an instruction executes `pc` is the address after it.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Fetch {
    pub clock: Signal<In, Clock>,
    /// The word at `pc` moves on to execution.
    pub advance: Signal<In, Bit>,
    /// The executing instruction, `branch_word`, is a branch that is taken. Its target is fetched at once.
    pub branch: Signal<In, Bit>,
    pub branch_word: Signal<In, Bits<32>>,
    pub branch_register: Signal<In, Bits<32>>,
    /// Continues at `restart_address`. This takes a cycle more than a branch, to keep rare cases off the path
    /// to memory.
    pub restart: Signal<In, Bit>,
    pub restart_address: Signal<In, Bits<22>>,
    /// The word address for memory.
    pub address: Signal<Out, Bits<22>>,
    pub pc: Signal<Out, Bits<22>>,
    pub following_pc: Signal<Out, Bits<22>>,
    /// Memory was asked for `pc` in the last cycle.
    pub requested: Signal<Out, Bit>,
    counter: DFF<Bits<22>>,
    asked: DFF<Bit>,
}

impl Logic for Fetch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, counter, asked);
        self.pc.next = self.counter.q.val();
        self.following_pc.next = self.counter.q.val() + 1;
        self.requested.next = self.asked.q.val();

        if self.branch.val() {
            if self.branch_word.val().get_bit(29) {
                self.address.next = self.pc.val() + self.branch_word.val().get_bits::<22>(0);
            } else {
                self.address.next = self.branch_register.val().get_bits::<22>(2);
            }
        } else if self.advance.val() {
            self.address.next = self.following_pc.val();
        } else {
            self.address.next = self.pc.val();
        }

        self.asked.d.next = !self.restart.val();
        if self.restart.val() {
            self.counter.d.next = self.restart_address.val();
        } else {
            self.counter.d.next = self.address.val();
        }
    }
}
