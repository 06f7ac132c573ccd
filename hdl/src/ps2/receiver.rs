use crate::prelude::*;

/// Takes frames from a device. A damaged frame is dropped, and a pause in the clock begins a new one, so a lost
/// edge costs one byte.
#[derive(LogicBlock, Default)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Low while the host sends.
    pub listen: Signal<In, Bit>,
    pub clock_line: Signal<In, Bit>,
    pub data_line: Signal<In, Bit>,
    /// A pulse for each falling edge of the clock line.
    pub falls: Signal<Out, Bit>,
    /// A pulse: `data` is a byte that has just ended.
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<8>>,
    /// A pulse: a frame has been dropped.
    pub damaged: Signal<Out, Bit>,
    /// The last two levels of each line. The newest, in bit 0, may be metastable.
    clock_levels: DFF<Bits<2>>,
    data_levels: DFF<Bits<2>>,
    /// The clock line without its glitches: it follows a change that has lasted 16 cycles.
    high: DFF<Bit>,
    differing: DFF<Bits<4>>,
    frame: DFF<Bits<11>>,
    bits: DFF<Bits<4>>,
    odd: DFF<Bit>,
    quiet_ticks: DFF<Bits<3>>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, clock_levels, data_levels, high, differing, frame, bits, odd, quiet_ticks);
        self.clock_levels.d.next = (self.clock_levels.q.val() << 1) | self.clock_line.val().to_bits::<2>();
        self.data_levels.d.next = (self.data_levels.q.val() << 1) | self.data_line.val().to_bits::<2>();
        self.differing.d.next = 0.into();
        if self.clock_levels.q.val().get_bit(1) != self.high.q.val() {
            self.differing.d.next = self.differing.q.val() + 1;
            if self.differing.q.val().all() {
                self.high.d.next = !self.high.q.val();
            }
        }
        self.falls.next = self.high.q.val() && !self.high.d.val();

        // With the parity bit and the stop bit, a sound frame has an even number of ones.
        self.data.next = self.frame.q.val().get_bits::<8>(1);
        self.valid.next = self.bits.q.val() == 11
            && !self.frame.q.val().get_bit(0)
            && self.frame.q.val().get_bit(10)
            && !self.odd.q.val();
        self.damaged.next = (self.bits.q.val() == 11 && !self.valid.val()) || self.quiet_ticks.q.val() == 6;

        if self.falls.val() && self.listen.val() {
            self.frame.d.next =
                (self.data_levels.q.val().get_bit(1).to_bits::<11>() << 10) | (self.frame.q.val() >> 1);
            self.odd.d.next = self.odd.q.val() != self.data_levels.q.val().get_bit(1);
            self.bits.d.next = self.bits.q.val() + 1;
            self.quiet_ticks.d.next = 0.into();
        } else if self.bits.q.val() == 11 || self.quiet_ticks.q.val() == 6 || !self.listen.val() {
            self.odd.d.next = false;
            self.bits.d.next = 0.into();
            self.quiet_ticks.d.next = 0.into();
        } else if self.tick.val() && self.bits.q.val().any() {
            self.quiet_ticks.d.next = self.quiet_ticks.q.val() + 1;
        }
    }
}
