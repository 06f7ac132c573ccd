//! The rest of FML and FDV, around the product or quotient of the mantissas: sign, exponent and rounding.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct FloatScaler {
    pub clock: Signal<In, Clock>,
    pub divide: Signal<In, Bit>,
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    /// Either has its leading one in bit 25 or 24, and comes at least a cycle after the operands.
    pub product: Signal<In, Bits<26>>,
    pub quotient: Signal<In, Bits<26>>,
    /// One cycle after the product or quotient.
    pub result: Signal<Out, Bits<32>>,
    sign: DFF<Bit>,
    left_exponent: DFF<Bits<9>>,
    right_exponent: DFF<Bits<9>>,
    /// Right if the leading one is in bit 24. From 256 up it has overflowed, from 384 up it counts as negative.
    exponent: DFF<Bits<9>>,
    greater_exponent: DFF<Bits<9>>,
    zero: DFF<Bit>,
    infinite: DFF<Bit>,
    mantissa: DFF<Bits<26>>,
    /// The fraction, with the bit to round by below it.
    fraction: Signal<Local, Bits<24>>,
    rounded: Signal<Local, Bits<24>>,
    final_exponent: Signal<Local, Bits<9>>,
    magnitude: Signal<Local, Bits<32>>,
}

impl Logic for FloatScaler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sign, left_exponent, right_exponent);
        clock!(self, clock, exponent, greater_exponent, zero, infinite, mantissa);

        self.sign.d.next = self.left.val().get_bit(31) ^ self.right.val().get_bit(31);
        self.left_exponent.d.next = bit_cast::<9, 8>(self.left.val().get_bits::<8>(23));
        self.right_exponent.d.next = bit_cast::<9, 8>(self.right.val().get_bits::<8>(23));

        self.zero.d.next =
            self.left_exponent.q.val() == 0 || (self.right_exponent.q.val() == 0 && !self.divide.val());
        self.infinite.d.next = self.right_exponent.q.val() == 0;
        if self.divide.val() {
            self.exponent.d.next = self.left_exponent.q.val() - self.right_exponent.q.val() + 126;
            self.greater_exponent.d.next = self.left_exponent.q.val() - self.right_exponent.q.val() + 127;
            self.mantissa.d.next = self.quotient.val();
        } else {
            self.exponent.d.next = self.left_exponent.q.val() + self.right_exponent.q.val() - 127;
            self.greater_exponent.d.next = self.left_exponent.q.val() + self.right_exponent.q.val() - 126;
            self.mantissa.d.next = self.product.val();
        }

        // Rounding can carry out of the fraction only if the leading one is in bit 24, so the exponent grows by
        // one at most.
        if self.mantissa.q.val().get_bit(25) {
            self.fraction.next = self.mantissa.q.val().get_bits::<24>(1);
            self.final_exponent.next = self.greater_exponent.q.val();
        } else {
            self.fraction.next = self.mantissa.q.val().get_bits::<24>(0);
            if self.fraction.val().all() {
                self.final_exponent.next = self.greater_exponent.q.val();
            } else {
                self.final_exponent.next = self.exponent.q.val();
            }
        }
        self.rounded.next = self.fraction.val() + 1;

        if self.infinite.q.val() {
            self.magnitude.next = 0x7F80_0000.into();
        } else if !self.final_exponent.val().get_bit(8) {
            self.magnitude.next = (bit_cast::<32, 8>(self.final_exponent.val().get_bits::<8>(0)) << 23)
                | bit_cast::<32, 23>(self.rounded.val().get_bits::<23>(1));
        } else if self.divide.val() {
            // A quotient that overflows is not rounded.
            self.magnitude.next = bit_cast::<32, 23>(self.fraction.val().get_bits::<23>(1)) | 0x7F80_0000;
        } else {
            self.magnitude.next = bit_cast::<32, 23>(self.rounded.val().get_bits::<23>(1)) | 0x7F80_0000;
        }
        if self.zero.q.val() || (self.final_exponent.val().get_bits::<2>(7).all() && !self.infinite.q.val()) {
            self.result.next = 0.into();
        } else {
            self.result.next = (self.sign.q.val().to_bits::<32>() << 31) | self.magnitude.val();
        }
    }
}
