//! Cuts symbols into pairs of bits for DDR outputs, at five times the pixel clock.
//!
//! Both clocks come from one PLL, but no tool checks the paths between them. So the moment at which a symbol is
//! taken is found at run time: about two cycles after `toggle` is first seen to change, in the middle of the five
//! for which the symbol stands. It is moved only if it is off by more than one cycle. A `toggle` that arrives just
//! at an edge, and is seen now earlier and now later, therefore does no harm.

use crate::prelude::*;

/// The Verilog module `risc5_serializer`.
#[derive(LogicBlock, Default)]
pub struct Serializer {
    pub clock: Signal<In, Clock>,
    /// These three come from [`super::Video`].
    pub toggle: Signal<In, Bit>,
    pub blue: Signal<In, Bits<10>>,
    pub red_green: Signal<In, Bits<10>>,
    /// Bit 0 goes out first.
    pub blue_pair: Signal<Out, Bits<2>>,
    pub red_green_pair: Signal<Out, Bits<2>>,
    pub clock_pair: Signal<Out, Bits<2>>,
    /// The last three levels. The newest, in bit 0, may be metastable.
    toggles: DFF<Bits<3>>,
    /// Bit n: the next symbol is taken in n cycles.
    pub(super) turn: DFF<Bits<5>>,
    out_of_step: DFF<Bit>,
    blue_bits: DFF<Bits<10>>,
    red_green_bits: DFF<Bits<10>>,
    clock_bits: DFF<Bits<2>>,
    goes_round: Signal<Local, Bit>,
    first_is_high: Signal<Local, Bit>,
    second_is_high: Signal<Local, Bit>,
}

impl Logic for Serializer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, toggles, turn, out_of_step, blue_bits, red_green_bits, clock_bits);
        self.toggles.d.next = (self.toggles.q.val() << 1) | self.toggle.val().to_bits::<3>();
        self.out_of_step.d.next = self.toggles.q.val().get_bit(2) != self.toggles.q.val().get_bit(1)
            && (self.turn.q.val() & 0b10011) == 0;
        // Only a lone one goes round, so a second that the PLL's first pulses may have made dies out.
        self.goes_round.next = self.turn.q.val().get_bits::<3>(0) == 1;
        if self.out_of_step.q.val() {
            self.turn.d.next = 0b01000.into();
        } else {
            self.turn.d.next = (self.turn.q.val() >> 1) | (self.goes_round.val().to_bits::<5>() << 4);
        }

        // What is shifted in never goes out. Zeros there would become a reset, too slow a path for this clock.
        if self.turn.q.val().get_bit(0) {
            self.blue_bits.d.next = self.blue.val();
            self.red_green_bits.d.next = self.red_green.val();
        } else {
            self.blue_bits.d.next = (self.blue_bits.q.val() >> 2) | (self.blue.val() & 0x300);
            self.red_green_bits.d.next = (self.red_green_bits.q.val() >> 2) | (self.red_green.val() & 0x300);
        }
        // The clock's symbol is five ones and five zeros.
        self.first_is_high.next = (self.turn.q.val() & 0b11001) != 0;
        self.second_is_high.next = (self.turn.q.val() & 0b10001) != 0;
        self.clock_bits.d.next =
            (self.second_is_high.val().to_bits::<2>() << 1) | self.first_is_high.val().to_bits::<2>();
        self.blue_pair.next = self.blue_bits.q.val().get_bits::<2>(0);
        self.red_green_pair.next = self.red_green_bits.q.val().get_bits::<2>(0);
        self.clock_pair.next = self.clock_bits.q.val();
    }
}
