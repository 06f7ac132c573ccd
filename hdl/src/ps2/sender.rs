use crate::prelude::*;

/// Sends a byte to a device. It holds the clock line down for over 100 µs, then gives the start bit and lets go.
/// The device clocks the rest out, and acknowledges with an eleventh pulse.
#[derive(LogicBlock, Default)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Begins anew, even if the last byte was never taken.
    pub send: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// A pulse for each falling edge of the clock line.
    pub falls: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    pub clock_low: Signal<Out, Bit>,
    pub data_low: Signal<Out, Bit>,
    /// A one for each tick for which the clock line is still held.
    holding: DFF<Bits<6>>,
    waiting: DFF<Bits<8>>,
    edges_left: DFF<Bits<4>>,
    /// The data so far have an odd number of ones.
    odd: DFF<Bit>,
    pulling: DFF<Bit>,
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, holding, waiting, edges_left, odd, pulling);
        self.busy.next = self.edges_left.q.val().any();
        self.clock_low.next = self.holding.q.val().get_bit(0);
        self.data_low.next = self.pulling.q.val();

        if self.send.val() {
            self.holding.d.next = 0b11_1111.into();
            self.waiting.d.next = self.data.val();
            self.edges_left.d.next = 11.into();
            self.odd.d.next = false;
            self.pulling.d.next = false;
        } else if self.clock_low.val() {
            self.pulling.d.next = self.holding.q.val() == 1;
            if self.tick.val() {
                self.holding.d.next = self.holding.q.val() >> 1;
            }
        } else if self.falls.val() && self.busy.val() {
            self.edges_left.d.next = self.edges_left.q.val() - 1;
            self.waiting.d.next = self.waiting.q.val() >> 1;
            self.odd.d.next = self.odd.q.val() != self.waiting.q.val().get_bit(0);
            if self.edges_left.q.val().get_bits::<2>(2).any() {
                self.pulling.d.next = !self.waiting.q.val().get_bit(0);
            } else {
                // The parity bit, and then the line is free.
                self.pulling.d.next = self.edges_left.q.val() == 3 && self.odd.q.val();
            }
        }
    }
}
