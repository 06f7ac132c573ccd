//! Starts a mouse, and adds up its movements.
//!
//! The start stops any reports, sets the rates 200, 100 and 80, asks what the mouse is, and turns reports on. The
//! three rates wake a wheel mouse's middle button; it then answers with an identity other than 0, and adds a fourth
//! byte to each packet.
//!
//! The start begins again whenever an answer is missing or a packet is damaged or breaks off. A mouse that has just been plugged
//! in sends `AA 00`, which looks like such a packet.

use super::MousePins;
use super::receiver::Receiver;
use super::sender::Sender;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Mouse {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub pins: MousePins,
    /// x in bits 0 to 9, y in 12 to 21, the right, middle and left button in 24 to 26, and "started" in 27.
    pub state: Signal<Out, Bits<32>>,
    receiver: Receiver,
    sender: Sender,
    x: Axis,
    y: Axis,
    /// How far the start has come. 8 waits for the identity, and 10 is the end.
    step: DFF<Bits<4>>,
    /// This step's byte has gone to the sender.
    sent: DFF<Bit>,
    has_wheel: DFF<Bit>,
    /// The ticks since the mouse last said what was expected.
    silence: DFF<Bits<12>>,
    /// How many bytes of a packet have come, and the first two.
    count: DFF<Bits<2>>,
    header: DFF<Bits<8>>,
    sideways: DFF<Bits<8>>,
    buttons: DFF<Bits<3>>,
    started: Signal<Local, Bit>,
    moves: Signal<Local, Bit>,
    lost: Signal<Local, Bit>,
}

impl Logic for Mouse {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, sent, has_wheel, silence, count, header, sideways, buttons);
        clock!(self, clock, receiver, sender, x, y);
        self.receiver.tick.next = self.tick.val();
        self.receiver.listen.next = !self.sender.busy.val();
        self.receiver.clock_line.next = self.pins.clock_line.val();
        self.receiver.data_line.next = self.pins.data_line.val();
        self.sender.tick.next = self.tick.val();
        self.sender.falls.next = self.receiver.falls.val();
        self.pins.clock_low.next = self.sender.clock_low.val();
        self.pins.data_low.next = self.sender.data_low.val();
        self.started.next = self.step.q.val() == 10;
        if self.tick.val() && (!self.started.val() || self.count.q.val().any()) {
            self.silence.d.next = self.silence.q.val() + 1;
        }

        // The start. A byte goes out two ticks or more after the last answer, when that frame's clock has ended.
        match self.step.q.val().index() {
            0 => self.sender.data.next = 0xF5.into(),
            2 => self.sender.data.next = 200.into(),
            4 => self.sender.data.next = 100.into(),
            6 => self.sender.data.next = 80.into(),
            7 => self.sender.data.next = 0xF2.into(),
            9 => self.sender.data.next = 0xF4.into(),
            _ => self.sender.data.next = 0xF3.into(),
        }
        self.sender.send.next =
            !self.started.val() && self.step.q.val() != 8 && !self.sent.q.val() && self.silence.q.val() == 3;
        if self.sender.send.val() {
            self.sent.d.next = true;
        }
        if !self.started.val()
            && self.receiver.valid.val()
            && (self.step.q.val() == 8 || (self.sent.q.val() && self.receiver.data.val() == 0xFA))
        {
            self.step.d.next = self.step.q.val() + 1;
            self.sent.d.next = false;
            self.silence.d.next = 0.into();
            if self.step.q.val() == 8 {
                self.has_wheel.d.next = self.receiver.data.val().any();
            }
        }

        // Packets. The header has the left, right and middle button, a one, and the signs of x and y.
        self.moves.next = self.started.val() && self.receiver.valid.val() && self.count.q.val() == 2;
        if self.started.val() && self.receiver.valid.val() {
            self.silence.d.next = 0.into();
            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val() == 0 {
                self.header.d.next = self.receiver.data.val();
            } else if self.count.q.val() == 1 {
                self.sideways.d.next = self.receiver.data.val();
            }
        }
        if self.moves.val() {
            self.buttons.d.next = (self.header.q.val().get_bit(0).to_bits::<3>() << 2)
                | bit_cast::<3, 2>(self.header.q.val().get_bits::<2>(1));
            if !self.has_wheel.q.val() {
                self.count.d.next = 0.into();
            }
        }
        self.x.moves.next = self.moves.val();
        self.x.backwards.next = self.header.q.val().get_bit(4);
        self.x.distance.next = self.sideways.q.val();
        self.x.last.next = 1023.into();
        self.y.moves.next = self.moves.val();
        self.y.backwards.next = self.header.q.val().get_bit(5);
        self.y.distance.next = self.receiver.data.val();
        self.y.last.next = 767.into();
        self.state.next = (self.started.val().to_bits::<32>() << 27)
            | (bit_cast::<32, 3>(self.buttons.q.val()) << 24)
            | (bit_cast::<32, 10>(self.y.position.val()) << 12)
            | bit_cast::<32, 10>(self.x.position.val());

        // An answer may take 64 ms, and the next byte of a packet 4.
        if self.started.val() {
            self.lost.next = self.silence.q.val().get_bit(7)
                || self.receiver.damaged.val()
                || (self.count.q.val() == 1 && !self.header.q.val().get_bit(3));
        } else {
            self.lost.next = self.silence.q.val().get_bit(11);
        }
        if self.lost.val() {
            self.step.d.next = 0.into();
            self.sent.d.next = false;
            self.silence.d.next = 0.into();
            self.count.d.next = 0.into();
            // To let go of a button could run a command, so that waits until the mouse has failed to answer.
            if !self.started.val() {
                self.buttons.d.next = 0.into();
            }
        }
    }
}

/// A coordinate, which stops at the edges of the screen.
#[derive(LogicBlock, Default)]
struct Axis {
    clock: Signal<In, Clock>,
    moves: Signal<In, Bit>,
    /// The sign bit and the rest of a movement, in two's complement.
    backwards: Signal<In, Bit>,
    distance: Signal<In, Bits<8>>,
    last: Signal<In, Bits<10>>,
    position: Signal<Out, Bits<10>>,
    place: DFF<Bits<10>>,
    target: Signal<Local, Bits<12>>,
    room: Signal<Local, Bits<12>>,
}

impl Logic for Axis {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place);
        self.position.next = self.place.q.val();
        self.target.next = bit_cast::<12, 10>(self.place.q.val()) + bit_cast::<12, 8>(self.distance.val())
            - (self.backwards.val().to_bits::<12>() << 8);
        self.room.next = bit_cast::<12, 10>(self.last.val()) - self.target.val();
        if self.moves.val() {
            if self.target.val().get_bit(11) {
                self.place.d.next = 0.into();
            } else if self.room.val().get_bit(11) {
                self.place.d.next = self.last.val();
            } else {
                self.place.d.next = self.target.val().get_bits::<10>(0);
            }
        }
    }
}
