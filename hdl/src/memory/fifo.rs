use super::Array;
use crate::prelude::*;

/// Up to sixteen entries, first in, first out. To put into a full one, or take from an empty one, does nothing.
#[derive(LogicBlock, Default)]
pub struct Fifo<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub put: Signal<In, Bit>,
    pub newest: Signal<In, T>,
    pub take: Signal<In, Bit>,
    pub oldest: Signal<Out, T>,
    pub empty: Signal<Out, Bit>,
    pub half_empty: Signal<Out, Bit>,
    pub full: Signal<Out, Bit>,
    entries: Array<T, 4, false>,
    head: DFF<Bits<4>>,
    tail: DFF<Bits<4>>,
    count: DFF<Bits<5>>,
    puts: Signal<Local, Bit>,
    takes: Signal<Local, Bit>,
}

impl<T: Synth> Logic for Fifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, count);
        clock!(self, clock, entries);
        self.empty.next = self.count.q.val() == 0;
        self.half_empty.next = self.count.q.val().get_bits::<2>(3) == 0 || self.count.q.val() == 8;
        self.full.next = self.count.q.val().get_bit(4);
        self.puts.next = self.put.val() && !self.full.val();
        self.takes.next = self.take.val() && !self.empty.val();

        self.entries.write.next = self.puts.val();
        self.entries.write_address.next = self.tail.q.val();
        self.entries.write_data.next = self.newest.val();
        self.entries.read_address.next = self.head.q.val();
        self.oldest.next = self.entries.read_data.val();

        if self.puts.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }
        if self.takes.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.puts.val() && !self.takes.val() {
            self.count.d.next = self.count.q.val() + 1;
        } else if self.takes.val() && !self.puts.val() {
            self.count.d.next = self.count.q.val() - 1;
        }
        if self.clear.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.count.d.next = 0.into();
        }
    }
}
