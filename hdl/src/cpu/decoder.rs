//! What the pipeline must know of an instruction. What it computes is up to the arithmetic units.

use crate::prelude::*;

/// The class of an instruction, and what it depends on.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Control {
    /// A register instruction.
    pub computes: Bit,
    /// ADD or SUB, which set C and V.
    pub sets_carry: Bit,
    /// MUL, DIV or floating point.
    pub takes_steps: Bit,
    pub load: Bit,
    pub store: Bit,
    pub branch: Bit,
    /// Returns from an interrupt.
    pub returns: Bit,
    /// Enables or disables interrupts.
    pub sets_interrupts: Bit,
    /// The right operand is a constant in the word.
    pub immediate: Bit,
    /// This and the next two may claim too much for rare instructions, which at worst costs a cycle after a load.
    pub reads_left: Bit,
    pub reads_right: Bit,
    /// Needs N and Z, or replaces them.
    pub reads_flags: Bit,
}

#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub word: Signal<In, Bits<32>>,
    pub control: Signal<Out, Control>,
    /// Register b.
    pub left_number: Signal<Out, Bits<4>>,
    /// Register c, or the register a that a store writes to memory.
    pub right_number: Signal<Out, Bits<4>>,
    p: Signal<Local, Bit>,
    q: Signal<Local, Bit>,
    u: Signal<Local, Bit>,
    v: Signal<Local, Bit>,
    operation: Signal<Local, Bits<4>>,
    is_float: Signal<Local, Bit>,
    is_jump: Signal<Local, Bit>,
    decoded: Signal<Local, Control>,
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.p.next = self.word.val().get_bit(31);
        self.q.next = self.word.val().get_bit(30);
        self.u.next = self.word.val().get_bit(29);
        self.v.next = self.word.val().get_bit(28);
        self.operation.next = self.word.val().get_bits::<4>(16);
        self.is_float.next = self.operation.val().get_bits::<2>(2) == 3;
        // A branch to a register, without link.
        self.is_jump.next = self.word.val().get_bits::<4>(28) == 12;

        self.decoded.next.computes = !self.p.val();
        self.decoded.next.sets_carry = !self.p.val() && self.operation.val().get_bits::<3>(1) == 4;
        self.decoded.next.takes_steps =
            !self.p.val() && (self.operation.val().get_bits::<3>(1) == 5 || self.is_float.val());
        self.decoded.next.load = self.p.val() && !self.q.val() && !self.u.val();
        self.decoded.next.store = self.p.val() && !self.q.val() && self.u.val();
        self.decoded.next.branch = self.p.val() && self.q.val();
        self.decoded.next.returns = self.is_jump.val() && self.word.val().get_bit(4);
        self.decoded.next.sets_interrupts = self.is_jump.val() && self.word.val().get_bit(5);
        self.decoded.next.immediate = !self.p.val() && self.q.val() && !self.is_float.val();

        if !self.p.val() {
            self.decoded.next.reads_left = self.operation.val() != 0;
            self.decoded.next.reads_right = !self.decoded.val().immediate;
            self.decoded.next.reads_flags = !self.q.val() && self.u.val() && self.v.val();
        } else if !self.q.val() {
            self.decoded.next.reads_left = true;
            self.decoded.next.reads_right = self.u.val();
            self.decoded.next.reads_flags = false;
        } else {
            self.decoded.next.reads_left = false;
            self.decoded.next.reads_right = !self.u.val();
            self.decoded.next.reads_flags = self.word.val().get_bits::<3>(24) != 7 || self.is_jump.val();
        }
        self.control.next = self.decoded.val();

        self.left_number.next = self.word.val().get_bits::<4>(20);
        // A load has no right operand, so it may as well be treated like a store.
        if self.p.val() && !self.q.val() {
            self.right_number.next = self.word.val().get_bits::<4>(24);
        } else {
            self.right_number.next = self.word.val().get_bits::<4>(0);
        }
    }
}
