//! N, Z, C and V, and the conditions on them.
//!
//! N and Z are derived from a value in the cycle after it was computed or loaded, when it lies in a register.
//! That keeps the test for zero off the ALU's path and off the memory's.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Flags {
    pub clock: Signal<In, Clock>,
    /// An instruction executes whose value `result` will show in the next cycle.
    pub computes: Signal<In, Bit>,
    pub result: Signal<In, Bits<32>>,
    /// A load ends with the value `loaded`.
    pub loads: Signal<In, Bit>,
    pub loaded: Signal<In, Bits<32>>,
    pub set_carry: Signal<In, Bit>,
    pub carry_overflow: Signal<In, Bits<2>>,
    pub restore: Signal<In, Bit>,
    pub saved: Signal<In, Bits<4>>,
    /// Bits 27 to 24 of a branch.
    pub condition: Signal<In, Bits<4>>,
    /// N, Z, C and V, from bit 3 down. N and Z are out of date while a load is under way.
    pub value: Signal<Out, Bits<4>>,
    pub holds: Signal<Out, Bit>,
    held: DFF<Bits<4>>,
    from_result: DFF<Bit>,
    from_loaded: DFF<Bit>,
    last_loaded: DFF<Bits<32>>,
    negative: Signal<Local, Bit>,
    zero: Signal<Local, Bit>,
    carry: Signal<Local, Bit>,
    overflow: Signal<Local, Bit>,
    test: Signal<Local, Bit>,
}

impl Logic for Flags {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, held, from_result, from_loaded, last_loaded);
        self.from_result.d.next = self.computes.val();
        self.from_loaded.d.next = self.loads.val();
        self.last_loaded.d.next = self.loaded.val();

        if self.from_result.q.val() {
            self.negative.next = self.result.val().get_bit(31);
            self.zero.next = self.result.val() == 0;
        } else if self.from_loaded.q.val() {
            self.negative.next = self.last_loaded.q.val().get_bit(31);
            self.zero.next = self.last_loaded.q.val() == 0;
        } else {
            self.negative.next = self.held.q.val().get_bit(3);
            self.zero.next = self.held.q.val().get_bit(2);
        }
        self.carry.next = self.held.q.val().get_bit(1);
        self.overflow.next = self.held.q.val().get_bit(0);
        self.value.next = (self.negative.val().to_bits::<4>() << 3)
            | (self.zero.val().to_bits::<4>() << 2)
            | (self.held.q.val() & 3);

        if self.restore.val() {
            self.held.d.next = self.saved.val();
        } else if self.set_carry.val() {
            self.held.d.next = (self.value.val() & 12) | bit_cast::<4, 2>(self.carry_overflow.val());
        } else {
            self.held.d.next = self.value.val();
        }

        match self.condition.val().get_bits::<3>(0).index() {
            0 => self.test.next = self.negative.val(),
            1 => self.test.next = self.zero.val(),
            2 => self.test.next = self.carry.val(),
            3 => self.test.next = self.overflow.val(),
            4 => self.test.next = self.carry.val() || self.zero.val(),
            5 => self.test.next = self.negative.val() ^ self.overflow.val(),
            6 => self.test.next = (self.negative.val() ^ self.overflow.val()) || self.zero.val(),
            _ => self.test.next = true,
        }
        self.holds.next = self.test.val() ^ self.condition.val().get_bit(3);
    }
}
