//! Interrupts. One is taken by letting the pipeline run empty, so that no instruction is ever undone.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Interrupts {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// An instruction executes. The next three say what it does to interrupts.
    pub executes: Signal<In, Bit>,
    pub returns: Signal<In, Bit>,
    pub sets: Signal<In, Bit>,
    pub setting: Signal<In, Bit>,
    /// No instruction is under way, so `pc` and `flags` are the state to come back to.
    pub drained: Signal<In, Bit>,
    pub pc: Signal<In, Bits<22>>,
    pub flags: Signal<In, Bits<4>>,
    /// No further instruction may start.
    pub wanted: Signal<Out, Bit>,
    /// The CPU must continue at the vector.
    pub enter: Signal<Out, Bit>,
    pub saved_pc: Signal<Out, Bits<22>>,
    pub saved_flags: Signal<Out, Bits<4>>,
    pending: DFF<Bit>,
    enabled: DFF<Bit>,
    handling: DFF<Bit>,
    /// Interrupts were allowed both before and after the last instruction. So at least one instruction
    /// runs after a return, and a program gets on however often it is interrupted.
    armed: DFF<Bit>,
    return_pc: DFF<Bits<22>>,
    return_flags: DFF<Bits<4>>,
}

impl Logic for Interrupts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pending, enabled, handling, armed, return_pc, return_flags);
        self.wanted.next = self.pending.q.val() && self.armed.q.val();
        self.enter.next = self.wanted.val() && self.drained.val();
        self.saved_pc.next = self.return_pc.q.val();
        self.saved_flags.next = self.return_flags.q.val();

        if self.request.val() {
            self.pending.d.next = true;
        }
        if self.executes.val() {
            if self.sets.val() {
                self.enabled.d.next = self.setting.val();
            }
            if self.returns.val() {
                self.handling.d.next = false;
            }
            self.armed.d.next =
                self.enabled.q.val() && !self.handling.q.val() && (!self.sets.val() || self.setting.val());
        }
        if self.enter.val() {
            self.pending.d.next = false;
            self.handling.d.next = true;
            self.armed.d.next = false;
            self.return_pc.d.next = self.pc.val();
            self.return_flags.d.next = self.flags.val();
        }
        if self.reset.val() {
            self.pending.d.next = false;
            self.enabled.d.next = false;
            self.handling.d.next = false;
            self.armed.d.next = false;
        }
    }
}
