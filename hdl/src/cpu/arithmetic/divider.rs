//! The divider of DIV and FDV: restoring division, two bits a cycle.
//!
//! The dividend leaves `shifting` at the top, into `partial`, while the quotient enters at the bottom.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Divider {
    pub clock: Signal<In, Clock>,
    /// Takes the operands.
    pub start: Signal<In, Bit>,
    /// Divides the mantissas of the operands.
    pub is_float: Signal<In, Bit>,
    pub is_unsigned: Signal<In, Bit>,
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    /// Rounded down. This and the remainder hold in the 18th cycle after `start`.
    pub quotient: Signal<Out, Bits<32>>,
    pub remainder: Signal<Out, Bits<32>>,
    /// The quotient of mantissas, times 2^25, in the 14th cycle after `start`.
    pub mantissa: Signal<Out, Bits<26>>,
    partial: DFF<Bits<32>>,
    shifting: DFF<Bits<32>>,
    /// Kept inverted, as the carry chains that subtract it want it.
    inverted_divisor: DFF<Bits<32>>,
    negative: DFF<Bit>,
    floored_quotient: DFF<Bits<32>>,
    floored_remainder: DFF<Bits<32>>,
    negates: Signal<Local, Bit>,
    magnitude: Signal<Local, Bits<32>>,
    next_partial: Signal<Local, Bits<32>>,
    next_shifting: Signal<Local, Bits<32>>,
    trial: Signal<Local, Bits<32>>,
    exact: Signal<Local, Bit>,
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, partial, shifting, inverted_divisor, negative);
        clock!(self, clock, floored_quotient, floored_remainder);

        self.next_partial.next = self.partial.q.val();
        self.next_shifting.next = self.shifting.q.val();
        for _round in 0..2 {
            self.next_partial.next = (self.next_partial.val() << 1) | (self.next_shifting.val() >> 31);
            self.next_shifting.next = self.next_shifting.val() << 1;
            self.trial.next = self.next_partial.val() - !self.inverted_divisor.q.val();
            if !self.trial.val().get_bit(31) {
                self.next_partial.next = self.trial.val();
                self.next_shifting.next = self.next_shifting.val() | 1;
            }
        }

        // Here and below, -x is formed as !(x - 1), which takes one LUT a bit.
        self.negates.next = self.left.val().get_bit(31) && !self.is_unsigned.val();
        self.magnitude.next = self.left.val();
        if self.negates.val() {
            self.magnitude.next = !(self.left.val() - 1);
        }
        if !self.start.val() {
            self.partial.d.next = self.next_partial.val();
            self.shifting.d.next = self.next_shifting.val();
        } else if self.is_float.val() {
            self.partial.d.next = ((self.left.val() & 0x7F_FFFF) | 0x80_0000) >> 1;
            self.shifting.d.next = self.left.val() << 31;
            self.inverted_divisor.d.next = !((self.right.val() & 0x7F_FFFF) | 0x80_0000);
        } else {
            self.partial.d.next = 0.into();
            self.shifting.d.next = self.magnitude.val();
            self.inverted_divisor.d.next = !self.right.val();
            self.negative.d.next = self.negates.val();
        }

        self.mantissa.next = self.shifting.q.val().get_bits::<26>(0);
        self.quotient.next = self.floored_quotient.q.val();
        self.remainder.next = self.floored_remainder.q.val();
        self.exact.next = self.partial.q.val() == 0;
        if self.negative.q.val() {
            self.floored_quotient.d.next = !(self.shifting.q.val() - self.exact.val().to_bits::<32>());
        } else {
            self.floored_quotient.d.next = self.shifting.q.val();
        }
        if self.negative.q.val() && !self.exact.val() {
            self.floored_remainder.d.next = !(self.inverted_divisor.q.val() + self.partial.q.val());
        } else {
            self.floored_remainder.d.next = self.partial.q.val();
        }
    }
}
