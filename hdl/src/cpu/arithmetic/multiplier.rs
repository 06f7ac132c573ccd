//! The multiplier of MUL and FML: four products of 16 by 16 bits, one for each DSP block, then their sum.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Multiplier {
    pub clock: Signal<In, Clock>,
    /// Multiplies the mantissas of the operands.
    pub is_float: Signal<In, Bit>,
    pub is_unsigned: Signal<In, Bit>,
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    /// The product of integers, one cycle after the operands.
    pub low: Signal<Out, Bits<32>>,
    pub high: Signal<Out, Bits<32>>,
    /// The top 26 bits of the product of mantissas, at the same time.
    pub mantissa: Signal<Out, Bits<26>>,
    low_low: DFF<Bits<32>>,
    low_high: DFF<Bits<32>>,
    high_low: DFF<Bits<32>>,
    high_high: DFF<Bits<32>>,
    /// By how much the high word of the unsigned product exceeds that of the signed one.
    excess: DFF<Bits<32>>,
    left_high: Signal<Local, Bits<16>>,
    right_high: Signal<Local, Bits<16>>,
    left_excess: Signal<Local, Bits<32>>,
    right_excess: Signal<Local, Bits<32>>,
    middle: Signal<Local, Bits<33>>,
    outer: Signal<Local, Bits<48>>,
    /// Bits 63 to 16 of the product.
    upper: Signal<Local, Bits<48>>,
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, low_low, low_high, high_low, high_high, excess);

        self.left_high.next = self.left.val().get_bits::<16>(16);
        self.right_high.next = self.right.val().get_bits::<16>(16);
        if self.is_float.val() {
            self.left_high.next = (self.left_high.val() & 0x7F) | 0x80;
            self.right_high.next = (self.right_high.val() & 0x7F) | 0x80;
        }
        self.low_low.d.next = self.left.val().get_bits::<16>(0) * self.right.val().get_bits::<16>(0);
        self.low_high.d.next = self.left.val().get_bits::<16>(0) * self.right_high.val();
        self.high_low.d.next = self.left_high.val() * self.right.val().get_bits::<16>(0);
        self.high_high.d.next = self.left_high.val() * self.right_high.val();

        // Read as unsigned, a negative factor is 2^32 too great.
        self.left_excess.next = 0.into();
        self.right_excess.next = 0.into();
        if self.left.val().get_bit(31) {
            self.left_excess.next = self.right.val();
        }
        if self.right.val().get_bit(31) {
            self.right_excess.next = self.left.val();
        }
        if self.is_float.val() || self.is_unsigned.val() {
            self.excess.d.next = 0.into();
        } else {
            self.excess.d.next = self.left_excess.val() + self.right_excess.val();
        }

        self.middle.next =
            bit_cast::<33, 32>(self.low_high.q.val()) + bit_cast::<33, 32>(self.high_low.q.val());
        self.outer.next =
            ((bit_cast::<48, 32>(self.high_high.q.val()) - bit_cast::<48, 32>(self.excess.q.val())) << 16)
                | bit_cast::<48, 16>(self.low_low.q.val().get_bits::<16>(16));
        self.upper.next = self.outer.val() + bit_cast::<48, 33>(self.middle.val());
        self.low.next = (self.upper.val().get_bits::<32>(0) << 16) | (self.low_low.q.val() & 0xFFFF);
        self.high.next = self.upper.val().get_bits::<32>(16);
        self.mantissa.next = self.upper.val().get_bits::<26>(6);
    }
}
