//! The serial port: the UART, a queue for its input, and two ways for a host to stay in control.

use super::queue::Queue;
use super::uart::{Receiver, Transmitter};
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct SerialPort {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The length of a bit in cycles, less one.
    pub bit_time: Signal<In, Bits<16>>,
    pub cycles_per_millisecond: Signal<In, Bits<20>>,
    /// Need not be synchronous.
    pub line_in: Signal<In, Bit>,
    pub line_out: Signal<Out, Bit>,
    /// The line has been low for a millisecond, which is twice as long as any byte keeps it so.
    pub line_break: Signal<Out, Bit>,
    pub received_valid: Signal<Out, Bit>,
    pub received: Signal<Out, Bits<8>>,
    pub take: Signal<In, Bit>,
    pub can_send: Signal<Out, Bit>,
    pub send: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// Send the receipt `10 F9` for every 128 bytes taken, so that the host need never overfill the queue.
    pub receipts: Signal<In, Bit>,
    receiver: Receiver,
    transmitter: Transmitter,
    queue: Queue,
    low_cycles: DFF<Bits<20>>,
    broken: DFF<Bit>,
    /// The program's byte waits here while a receipt goes out.
    outgoing: DFF<Bits<8>>,
    outgoing_valid: DFF<Bit>,
    receipt_bytes_left: DFF<Bits<2>>,
}

impl SerialPort {
    pub fn new() -> Self {
        Self { queue: Queue::new(), ..Self::default() }
    }
}

impl Logic for SerialPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low_cycles, broken, outgoing, outgoing_valid, receipt_bytes_left);
        clock!(self, clock, receiver, transmitter, queue);
        self.receiver.bit_time.next = self.bit_time.val();
        self.receiver.line.next = self.line_in.val();
        self.queue.reset.next = self.reset.val();
        self.queue.put.next = self.receiver.valid.val();
        self.queue.newest.next = self.receiver.data.val();
        self.queue.take.next = self.take.val();
        self.received_valid.next = self.queue.valid.val();
        self.received.next = self.queue.oldest.val();

        if self.receiver.level.val() {
            self.low_cycles.d.next = 0.into();
            self.broken.d.next = false;
        } else if self.low_cycles.q.val() == self.cycles_per_millisecond.val() {
            self.broken.d.next = true;
        } else {
            self.low_cycles.d.next = self.low_cycles.q.val() + 1;
        }
        self.line_break.next = self.broken.q.val();

        // A receipt follows what the program has sent so far, and so never splits one of its escapes.
        self.can_send.next = !self.outgoing_valid.q.val() && self.receipt_bytes_left.q.val() == 0;
        self.transmitter.bit_time.next = self.bit_time.val();
        self.transmitter.send.next = self.outgoing_valid.q.val() || self.receipt_bytes_left.q.val().any();
        self.line_out.next = self.transmitter.line.val();
        if self.receipt_bytes_left.q.val() == 1 {
            self.transmitter.data.next = 0xF9.into();
        } else if self.outgoing_valid.q.val() {
            self.transmitter.data.next = self.outgoing.q.val();
        } else {
            self.transmitter.data.next = 0x10.into();
        }
        if self.transmitter.ready.val() {
            if self.outgoing_valid.q.val() && self.receipt_bytes_left.q.val() != 1 {
                self.outgoing_valid.d.next = false;
            } else {
                self.receipt_bytes_left.d.next = self.receipt_bytes_left.q.val() >> 1;
            }
        }
        if self.send.val() {
            self.outgoing.d.next = self.data.val();
            self.outgoing_valid.d.next = true;
        }
        if self.receipts.val() && self.queue.quarter_taken.val() {
            self.receipt_bytes_left.d.next = 2.into();
        }
    }
}
