//! Everything that register instructions compute, and H.
//!
//! The operands hold still while an instruction executes. So the units that take several cycles are plain
//! pipelines that run all the time, and only this module counts the steps until their result is right.

mod alu;
mod divider;
mod float_adder;
mod float_scaler;
mod multiplier;
mod shifter;

use self::alu::Alu;
use self::divider::Divider;
use self::float_adder::FloatAdder;
use self::float_scaler::FloatScaler;
use self::multiplier::Multiplier;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Arithmetic {
    pub clock: Signal<In, Clock>,
    /// `word` takes several steps, and its operands are ready. Stays high until `done`.
    pub run: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    /// The right operand is the constant in `word`, not `right_register`.
    pub immediate: Signal<In, Bit>,
    pub left: Signal<In, Bits<32>>,
    pub right_register: Signal<In, Bits<32>>,
    pub flags: Signal<In, Bits<4>>,
    /// This is the last step.
    pub done: Signal<Out, Bit>,
    pub result: Signal<Out, Bits<32>>,
    pub carry_overflow: Signal<Out, Bits<2>>,
    pub h: Signal<Out, Bits<32>>,
    alu: Alu,
    multiplier: Multiplier,
    divider: Divider,
    float_adder: FloatAdder,
    float_scaler: FloatScaler,
    step: DFF<Bits<5>>,
    finishing: DFF<Bit>,
    high: DFF<Bits<32>>,
    operation: Signal<Local, Bits<4>>,
    right: Signal<Local, Bits<32>>,
    cycles: Signal<Local, Bits<5>>,
    last_but_one: Signal<Local, Bits<5>>,
}

impl Logic for Arithmetic {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, finishing, high);
        clock!(self, clock, multiplier, divider, float_adder, float_scaler);
        self.operation.next = self.word.val().get_bits::<4>(16);

        if !self.immediate.val() {
            self.right.next = self.right_register.val();
        } else if self.word.val().get_bit(28) {
            self.right.next = self.word.val() | 0xFFFF_0000_u32.to_bits::<32>();
        } else {
            self.right.next = self.word.val() & 0xFFFF;
        }

        self.alu.word.next = self.word.val();
        self.alu.left.next = self.left.val();
        self.alu.right.next = self.right.val();
        self.alu.flags.next = self.flags.val();
        self.alu.h.next = self.high.q.val();

        self.multiplier.is_float.next = self.operation.val().get_bit(2);
        self.multiplier.is_unsigned.next = self.word.val().get_bit(29);
        self.multiplier.left.next = self.left.val();
        self.multiplier.right.next = self.right.val();

        self.divider.start.next = self.step.q.val() == 0;
        self.divider.is_float.next = self.operation.val().get_bit(2);
        self.divider.is_unsigned.next = self.word.val().get_bit(29);
        self.divider.left.next = self.left.val();
        self.divider.right.next = self.right.val();

        self.float_adder.subtract.next = self.operation.val().get_bit(0);
        self.float_adder.integer_in.next = self.word.val().get_bit(29);
        self.float_adder.integer_out.next = self.word.val().get_bit(28);
        self.float_adder.left.next = self.left.val();
        self.float_adder.right.next = self.right_register.val();

        self.float_scaler.divide.next = self.operation.val().get_bit(0);
        self.float_scaler.left.next = self.left.val();
        self.float_scaler.right.next = self.right_register.val();
        self.float_scaler.product.next = self.multiplier.mantissa.val();
        self.float_scaler.quotient.next = self.divider.mantissa.val();

        match self.operation.val().index() {
            10 => {
                self.result.next = self.multiplier.low.val();
                self.cycles.next = 2.into();
            }
            11 => {
                self.result.next = self.divider.quotient.val();
                self.cycles.next = 19.into();
            }
            12 => {
                self.result.next = self.float_adder.result.val();
                self.cycles.next = 4.into();
            }
            13 => {
                self.result.next = self.float_adder.result.val();
                self.cycles.next = 4.into();
            }
            14 => {
                self.result.next = self.float_scaler.result.val();
                self.cycles.next = 3.into();
            }
            15 => {
                self.result.next = self.float_scaler.result.val();
                self.cycles.next = 16.into();
            }
            _ => {
                self.result.next = self.alu.result.val();
                self.cycles.next = 1.into();
            }
        }
        self.carry_overflow.next = self.alu.carry_overflow.val();

        self.last_but_one.next = self.cycles.val() - 2;
        self.done.next = self.finishing.q.val();
        if self.run.val() && !self.done.val() {
            self.step.d.next = self.step.q.val() + 1;
            self.finishing.d.next = self.step.q.val() == self.last_but_one.val();
        } else {
            self.step.d.next = 0.into();
            self.finishing.d.next = false;
        }

        self.h.next = self.high.q.val();
        if self.done.val() && !self.operation.val().get_bit(2) {
            if self.operation.val().get_bit(0) {
                self.high.d.next = self.divider.remainder.val();
            } else {
                self.high.d.next = self.multiplier.high.val();
            }
        }
    }
}
