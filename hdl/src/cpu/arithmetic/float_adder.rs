//! FAD, FSB, FLT and FLOOR, in four cycles: order the operands; align and add; round; normalize.
//!
//! A mantissa is a two's complement number here, with one guard bit.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct FloatAdder {
    pub clock: Signal<In, Clock>,
    pub subtract: Signal<In, Bit>,
    /// FLT: the left operand is an integer.
    pub integer_in: Signal<In, Bit>,
    /// FLOOR: the result is an integer.
    pub integer_out: Signal<In, Bit>,
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    pub result: Signal<Out, Bits<32>>,

    left_is_zero: DFF<Bit>,
    right_is_zero: DFF<Bit>,
    /// The greater exponent, the mantissa that goes with it, the other, and how far that one must shift.
    exponent: DFF<Bits<8>>,
    greater: DFF<Bits<26>>,
    lesser: DFF<Bits<26>>,
    distance: DFF<Bits<8>>,
    sum: DFF<Bits<27>>,
    magnitude: DFF<Bits<25>>,
    leading_zeros: DFF<Bits<5>>,

    right_sign: Signal<Local, Bit>,
    left_exponent: Signal<Local, Bits<8>>,
    right_exponent: Signal<Local, Bits<8>>,
    left_mantissa: Signal<Local, Bits<25>>,
    right_mantissa: Signal<Local, Bits<25>>,
    left_signed: Signal<Local, Bits<26>>,
    right_signed: Signal<Local, Bits<26>>,
    difference: Signal<Local, Bits<9>>,
    augend: Signal<Local, Bits<27>>,
    aligned: Signal<Local, Bits<58>>,
    rounded: Signal<Local, Bits<27>>,
    normal: Signal<Local, Bits<25>>,
    normal_exponent: Signal<Local, Bits<9>>,
}

impl Logic for FloatAdder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, left_is_zero, right_is_zero, exponent, greater, lesser, distance);
        clock!(self, clock, sum, magnitude, leading_zeros);

        // Order the operands. To convert, the program passes 2^23 on the right, of which only the exponent counts.
        self.left_is_zero.d.next = self.left.val().get_bits::<31>(0) == 0;
        self.right_is_zero.d.next = self.right.val().get_bits::<31>(0) == 0;
        self.right_sign.next = self.right.val().get_bit(31) ^ self.subtract.val();
        self.left_exponent.next = self.left.val().get_bits::<8>(23);
        self.right_exponent.next = self.right.val().get_bits::<8>(23);
        self.left_mantissa.next = bit_cast::<25, 24>(self.left.val().get_bits::<24>(0)) << 1;
        self.right_mantissa.next = bit_cast::<25, 23>(self.right.val().get_bits::<23>(0)) << 1;
        if self.integer_in.val() {
            self.left_exponent.next = 150.into();
        } else {
            self.left_mantissa.next = self.left_mantissa.val() | 0x100_0000;
            if !self.integer_out.val() {
                self.right_mantissa.next = self.right_mantissa.val() | 0x100_0000;
            }
            if self.left.val().get_bit(31) {
                self.left_mantissa.next = !(self.left_mantissa.val() - 1);
            }
            if self.right_sign.val() {
                self.right_mantissa.next = !(self.right_mantissa.val() - 1);
            }
        }
        self.left_signed.next = (self.left.val().get_bit(31).to_bits::<26>() << 25)
            | bit_cast::<26, 25>(self.left_mantissa.val());
        self.right_signed.next =
            (self.right_sign.val().to_bits::<26>() << 25) | bit_cast::<26, 25>(self.right_mantissa.val());
        self.difference.next =
            bit_cast::<9, 8>(self.left_exponent.val()) - bit_cast::<9, 8>(self.right_exponent.val());
        if self.difference.val().get_bit(8) {
            self.exponent.d.next = self.right_exponent.val();
            self.greater.d.next = self.right_signed.val();
            self.lesser.d.next = self.left_signed.val();
            self.distance.d.next = self.right_exponent.val() - self.left_exponent.val();
        } else {
            self.exponent.d.next = self.left_exponent.val();
            self.greater.d.next = self.left_signed.val();
            self.lesser.d.next = self.right_signed.val();
            self.distance.d.next = self.difference.val().get_bits::<8>(0);
        }

        // Align and add.
        self.augend.next = bit_cast::<27, 26>(self.greater.q.val());
        if self.greater.q.val().get_bit(25) {
            self.augend.next = self.augend.val() | 0x400_0000;
        }
        self.aligned.next = bit_cast::<58, 26>(self.lesser.q.val());
        if self.lesser.q.val().get_bit(25) {
            self.aligned.next = self.aligned.val() | 0x3FF_FFFF_FC00_0000_u64;
        }
        if self.distance.q.val().get_bits::<3>(5).any() {
            self.aligned.next = self.aligned.val() >> 31;
        } else {
            self.aligned.next = self.aligned.val() >> self.distance.q.val().get_bits::<5>(0);
        }
        self.sum.d.next = self.augend.val() + self.aligned.val().get_bits::<27>(0);

        // Round the magnitude, and find its leading one.
        if self.sum.q.val().get_bit(26) {
            self.rounded.next = !self.sum.q.val() + 2;
        } else {
            self.rounded.next = self.sum.q.val() + 1;
        }
        self.magnitude.d.next = self.rounded.val().get_bits::<25>(1);
        self.leading_zeros.d.next = 24.into();
        for position in 2..26 {
            if self.rounded.val().get_bit(position) {
                self.leading_zeros.d.next = (25 - position).to_bits();
            }
        }

        // Normalize.
        self.normal.next = self.magnitude.q.val() << self.leading_zeros.q.val();
        self.normal_exponent.next =
            bit_cast::<9, 8>(self.exponent.q.val()) + 1 - bit_cast::<9, 5>(self.leading_zeros.q.val());
        if self.integer_out.val() {
            if self.sum.q.val().get_bit(26) {
                self.result.next =
                    bit_cast::<32, 25>(self.sum.q.val().get_bits::<25>(1)) | 0xFE00_0000_u32.to_bits::<32>();
            } else {
                self.result.next = bit_cast::<32, 25>(self.sum.q.val().get_bits::<25>(1));
            }
        } else if self.left_is_zero.q.val() {
            if self.integer_in.val() || self.right_is_zero.q.val() {
                self.result.next = 0.into();
            } else {
                self.result.next =
                    (self.right_sign.val().to_bits::<32>() << 31) | (self.right.val() & 0x7FFF_FFFF);
            }
        } else if self.right_is_zero.q.val() {
            self.result.next = self.left.val();
        } else if self.magnitude.q.val() == 0 || self.normal_exponent.val().get_bit(8) {
            self.result.next = 0.into();
        } else {
            self.result.next = (self.sum.q.val().get_bit(26).to_bits::<32>() << 31)
                | (bit_cast::<32, 8>(self.normal_exponent.val().get_bits::<8>(0)) << 23)
                | bit_cast::<32, 23>(self.normal.val().get_bits::<23>(1));
        }
    }
}
