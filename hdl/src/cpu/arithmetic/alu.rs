//! The operations that take one cycle. A new one, on a spare modifier bit, is a branch of the `match` below.

use super::shifter::Shifter;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Alu {
    pub word: Signal<In, Bits<32>>,
    pub left: Signal<In, Bits<32>>,
    pub right: Signal<In, Bits<32>>,
    pub flags: Signal<In, Bits<4>>,
    pub h: Signal<In, Bits<32>>,
    pub result: Signal<Out, Bits<32>>,
    /// C and V after ADD or SUB.
    pub carry_overflow: Signal<Out, Bits<2>>,
    shifter: Shifter,
    u: Signal<Local, Bit>,
    subtract: Signal<Local, Bit>,
    addend: Signal<Local, Bits<32>>,
    carry_in: Signal<Local, Bit>,
    sum: Signal<Local, Bits<33>>,
    carry: Signal<Local, Bit>,
    overflow: Signal<Local, Bit>,
}

impl Logic for Alu {
    #[hdl_gen]
    fn update(&mut self) {
        self.u.next = self.word.val().get_bit(29);

        self.shifter.value.next = self.left.val();
        self.shifter.count.next = self.right.val().get_bits::<5>(0);
        self.shifter.leftward.next = !self.word.val().get_bit(17);
        self.shifter.rotate.next = self.word.val().get_bits::<2>(16) == 3;

        // One adder serves both, with C standing for a borrow when it subtracts.
        self.subtract.next = self.word.val().get_bit(16);
        self.addend.next = self.right.val();
        if self.subtract.val() {
            self.addend.next = !self.right.val();
        }
        self.carry_in.next = (self.u.val() && self.flags.val().get_bit(1)) ^ self.subtract.val();
        self.sum.next = bit_cast::<33, 32>(self.left.val())
            + bit_cast::<33, 32>(self.addend.val())
            + self.carry_in.val().to_bits::<33>();
        self.carry.next = self.sum.val().get_bit(32) ^ self.subtract.val();
        self.overflow.next = (self.left.val().get_bit(31) ^ self.sum.val().get_bit(31))
            && (self.addend.val().get_bit(31) ^ self.sum.val().get_bit(31));
        self.carry_overflow.next =
            (self.carry.val().to_bits::<2>() << 1) | self.overflow.val().to_bits::<2>();

        match self.word.val().get_bits::<4>(16).index() {
            // MOV
            0 => {
                if !self.u.val() {
                    self.result.next = self.right.val();
                } else if self.word.val().get_bit(30) {
                    self.result.next = self.word.val() << 16;
                } else if self.word.val().get_bit(28) {
                    self.result.next = (bit_cast::<32, 4>(self.flags.val()) << 28) | 0x53;
                } else {
                    self.result.next = self.h.val();
                }
            }
            // LSL, ASR, ROR
            1 => self.result.next = self.shifter.result.val(),
            2 => self.result.next = self.shifter.result.val(),
            3 => self.result.next = self.shifter.result.val(),
            // AND, ANN, IOR, XOR
            4 => self.result.next = self.left.val() & self.right.val(),
            5 => self.result.next = self.left.val() & !self.right.val(),
            6 => self.result.next = self.left.val() | self.right.val(),
            7 => self.result.next = self.left.val() ^ self.right.val(),
            // ADD, SUB
            _ => self.result.next = self.sum.val().get_bits::<32>(0),
        }
    }
}
