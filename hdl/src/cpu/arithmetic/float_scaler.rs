//! The rest of FML and FDV, around the product or quotient of the mantissas: sign, exponent and rounding.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct FloatScaler {
    pub clock: Signal<In, Clock>,
    pub divide: Signal<In, Bit>,
    /// The operands must come at least a cycle before the result.
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    /// Either has its leading one in bit 25 or 24.
    pub product: Signal<In, Bits<26>>,
    pub quotient: Signal<In, Bits<26>>,
    pub result: Signal<Out, Bits<32>>,
    sign: DFF<Bit>,
    /// Right if the leading one is in bit 24. From 256 up it has overflowed, from 384 up it counts as negative.
    exponent: DFF<Bits<9>>,
    zero: DFF<Bit>,
    infinite: DFF<Bit>,
    left_exponent: Signal<Local, Bits<9>>,
    right_exponent: Signal<Local, Bits<9>>,
    mantissa: Signal<Local, Bits<26>>,
    /// The fraction, with the bit to round by below it.
    fraction: Signal<Local, Bits<24>>,
    normal_exponent: Signal<Local, Bits<9>>,
    /// Exponent and fraction as one number, so that rounding carries from one into the other.
    rounded: Signal<Local, Bits<33>>,
    magnitude: Signal<Local, Bits<32>>,
    underflows: Signal<Local, Bit>,
}

impl Logic for FloatScaler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sign, exponent, zero, infinite);

        self.left_exponent.next = bit_cast::<9, 8>(self.left.val().get_bits::<8>(23));
        self.right_exponent.next = bit_cast::<9, 8>(self.right.val().get_bits::<8>(23));
        self.sign.d.next = self.left.val().get_bit(31) ^ self.right.val().get_bit(31);
        self.zero.d.next =
            self.left_exponent.val() == 0 || (self.right_exponent.val() == 0 && !self.divide.val());
        self.infinite.d.next = self.right_exponent.val() == 0;
        if self.divide.val() {
            self.exponent.d.next = self.left_exponent.val() - self.right_exponent.val() + 126;
            self.mantissa.next = self.quotient.val();
        } else {
            self.exponent.d.next = self.left_exponent.val() + self.right_exponent.val() - 127;
            self.mantissa.next = self.product.val();
        }

        if self.mantissa.val().get_bit(25) {
            self.fraction.next = self.mantissa.val().get_bits::<24>(1);
            self.normal_exponent.next = self.exponent.q.val() + 1;
        } else {
            self.fraction.next = self.mantissa.val().get_bits::<24>(0);
            self.normal_exponent.next = self.exponent.q.val();
        }
        self.rounded.next = ((bit_cast::<33, 9>(self.normal_exponent.val()) << 24)
            | bit_cast::<33, 24>(self.fraction.val()))
            + 1;

        if self.infinite.q.val() {
            self.magnitude.next = 0x7F80_0000.into();
        } else if !self.rounded.val().get_bit(32) {
            self.magnitude.next = bit_cast::<32, 31>(self.rounded.val().get_bits::<31>(1));
        } else if self.divide.val() {
            // A quotient that overflows is not rounded.
            self.magnitude.next = bit_cast::<32, 23>(self.fraction.val().get_bits::<23>(1)) | 0x7F80_0000;
        } else {
            self.magnitude.next = bit_cast::<32, 23>(self.rounded.val().get_bits::<23>(1)) | 0x7F80_0000;
        }
        // Rounding can carry out of an underflow, but not into one.
        self.underflows.next =
            self.normal_exponent.val().get_bits::<2>(7) == 3 && self.rounded.val().get_bit(32);
        if self.zero.q.val() || (self.underflows.val() && !self.infinite.q.val()) {
            self.result.next = 0.into();
        } else {
            self.result.next = (self.sign.q.val().to_bits::<32>() << 31) | self.magnitude.val();
        }
    }
}
