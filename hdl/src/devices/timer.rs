use crate::prelude::*;

/// Counts the milliseconds since reset.
#[derive(LogicBlock, Default)]
pub struct Timer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A millisecond, in cycles.
    pub period: Signal<In, Bits<20>>,
    pub milliseconds: Signal<Out, Bits<32>>,
    /// High in the cycle before `milliseconds` grows.
    pub tick: Signal<Out, Bit>,
    cycles: DFF<Bits<20>>,
    count: DFF<Bits<32>>,
    last_cycle: Signal<Local, Bits<20>>,
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cycles, count);
        self.last_cycle.next = self.period.val() - 1;
        self.tick.next = self.cycles.q.val() == self.last_cycle.val();
        self.milliseconds.next = self.count.q.val();
        if self.reset.val() {
            self.cycles.d.next = 0.into();
            self.count.d.next = 0.into();
        } else if self.tick.val() {
            self.cycles.d.next = 0.into();
            self.count.d.next = self.count.q.val() + 1;
        } else {
            self.cycles.d.next = self.cycles.q.val() + 1;
        }
    }
}
