//! The serial line: a start bit, eight data bits from the lowest up, and a stop bit.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Transmitter {
    pub clock: Signal<In, Clock>,
    /// The length of a bit in cycles, less one.
    pub bit_time: Signal<In, Bits<16>>,
    /// Ignored unless `ready`.
    pub send: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub ready: Signal<Out, Bit>,
    pub line: Signal<Out, Bit>,
    /// The bits still to send. They are inverted, so that the line is idle at power-up.
    frame: DFF<Bits<9>>,
    bits_left: DFF<Bits<4>>,
    countdown: DFF<Bits<16>>,
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, bits_left, countdown);
        self.ready.next = self.bits_left.q.val() == 0;
        self.line.next = !self.frame.q.val().get_bit(0);

        if self.ready.val() {
            self.countdown.d.next = self.bit_time.val();
            if self.send.val() {
                self.frame.d.next = !(bit_cast::<9, 8>(self.data.val()) << 1);
                self.bits_left.d.next = 10.into();
            }
        } else if self.countdown.q.val() == 0 {
            self.countdown.d.next = self.bit_time.val();
            self.frame.d.next = self.frame.q.val() >> 1;
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }
    }
}

/// Samples each bit in its middle.
#[derive(LogicBlock, Default)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    /// The length of a bit in cycles, less one.
    pub bit_time: Signal<In, Bits<16>>,
    /// Need not be synchronous.
    pub line: Signal<In, Bit>,
    /// `line`, made synchronous.
    pub level: Signal<Out, Bit>,
    /// A pulse: `data` is a byte that has just ended.
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<8>>,
    /// The last three levels of the line. The newest, in bit 0, may be metastable.
    levels: DFF<Bits<3>>,
    bits_left: DFF<Bits<4>>,
    countdown: DFF<Bits<16>>,
    frame: DFF<Bits<8>>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, levels, bits_left, countdown, frame);
        self.levels.d.next = (self.levels.q.val() << 1) | self.line.val().to_bits::<3>();
        self.level.next = self.levels.q.val().get_bit(1);
        // A frame without a stop bit was noise, or a break.
        self.valid.next = self.bits_left.q.val() == 1 && self.countdown.q.val() == 0 && self.level.val();
        self.data.next = self.frame.q.val();

        if self.bits_left.q.val() == 0 {
            self.countdown.d.next = self.bit_time.val() >> 1;
            if self.levels.q.val().get_bit(2) && !self.level.val() {
                self.bits_left.d.next = 10.into();
            }
        } else if self.countdown.q.val() == 0 {
            self.countdown.d.next = self.bit_time.val();
            self.frame.d.next = (self.level.val().to_bits::<8>() << 7) | (self.frame.q.val() >> 1);
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            // A start bit that does not last was noise.
            if self.bits_left.q.val() == 10 && self.level.val() {
                self.bits_left.d.next = 0.into();
            }
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }
    }
}
