use crate::memory::{Ram, RamPorts};
use crate::prelude::*;

/// Up to 511 bytes, first in, first out. A byte that finds it full is lost.
#[derive(LogicBlock, Default)]
pub struct Queue {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub put: Signal<In, Bit>,
    pub newest: Signal<In, Bits<8>>,
    pub take: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub oldest: Signal<Out, Bits<8>>,
    /// A pulse for every 128th byte that is taken.
    pub quarter_taken: Signal<Out, Bit>,
    bytes: Ram,
    tail: DFF<Bits<9>>,
    head: DFF<Bits<9>>,
    /// `head_byte` is up to date. It is a register, so that the block RAM's delay stays off the path of a load.
    head_valid: DFF<Bit>,
    head_byte: DFF<Bits<8>>,
    /// The RAM's output is the byte at `head`.
    read_valid: DFF<Bit>,
    next_tail: Signal<Local, Bits<9>>,
    stores: Signal<Local, Bit>,
    takes: Signal<Local, Bit>,
}

impl Queue {
    pub fn new() -> Self {
        let bytes = Ram::new(4 * 512, RamPorts::Dual, &[]).expect("an empty image fits");
        Self { bytes, ..Self::default() }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tail, head, head_valid, head_byte, read_valid);
        clock!(self, clock, bytes);
        self.next_tail.next = self.tail.q.val() + 1;
        self.stores.next = self.put.val() && self.next_tail.val() != self.head.q.val();
        self.bytes.address.next = bit_cast::<22, 9>(self.tail.q.val());
        self.bytes.write.next = self.stores.val().to_bits::<4>();
        self.bytes.write_data.next = bit_cast::<32, 8>(self.newest.val());
        if self.stores.val() {
            self.tail.d.next = self.next_tail.val();
        }

        self.bytes.code_address.next = bit_cast::<22, 9>(self.head.q.val());
        self.read_valid.d.next = self.head.q.val() != self.tail.q.val();
        self.head_valid.d.next = self.read_valid.q.val();
        if self.read_valid.q.val() {
            self.head_byte.d.next = self.bytes.code_word.val().get_bits::<8>(0);
        }
        self.valid.next = self.head_valid.q.val();
        self.oldest.next = self.head_byte.q.val();
        self.takes.next = self.take.val() && self.head_valid.q.val();
        self.quarter_taken.next = self.takes.val() && self.head.q.val().get_bits::<7>(0).all();
        if self.takes.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.reset.val() {
            self.head.d.next = self.tail.q.val();
        }
        if self.takes.val() || self.reset.val() {
            self.read_valid.d.next = false;
            self.head_valid.d.next = false;
        }
    }
}
