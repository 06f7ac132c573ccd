//! A PS/2 keyboard and mouse, as the two device words that Project Oberon reads.
//!
//! A frame is a start bit of 0, eight data bits from the lowest up, odd parity and a stop bit of 1. The device makes
//! the clock, at 10 to 17 kHz. Either side may pull a line down.

mod mouse;
mod receiver;
mod sender;
#[cfg(test)]
mod tests;

use self::mouse::Mouse;
use self::receiver::Receiver;
use crate::memory::Fifo;
use crate::prelude::*;

#[derive(LogicInterface, Default)]
pub struct MousePins {
    /// These two need not be synchronous.
    pub clock_line: Signal<In, Bit>,
    pub data_line: Signal<In, Bit>,
    pub clock_low: Signal<Out, Bit>,
    pub data_low: Signal<Out, Bit>,
}

#[derive(LogicBlock, Default)]
pub struct InputDevices {
    pub clock: Signal<In, Clock>,
    /// Drops the keys that wait. The mouse stays where it is.
    pub reset: Signal<In, Bit>,
    pub cycles_per_millisecond: Signal<In, Bits<20>>,
    pub keyboard_clock: Signal<In, Bit>,
    pub keyboard_data: Signal<In, Bit>,
    pub mouse_pins: MousePins,
    /// The mouse's state, and in bit 28 whether a code waits.
    pub status: Signal<Out, Bits<32>>,
    pub code: Signal<Out, Bits<8>>,
    pub take_code: Signal<In, Bit>,
    keyboard: Receiver,
    codes: Fifo<Bits<8>>,
    mouse: Mouse,
    countdown: DFF<Bits<15>>,
    /// A pulse every 32nd of a millisecond, in which all times here are counted.
    tick: DFF<Bit>,
}

impl Logic for InputDevices {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, keyboard, codes, mouse, countdown, tick);
        self.tick.d.next = self.countdown.q.val() == 0;
        if self.countdown.q.val() == 0 {
            self.countdown.d.next = self.cycles_per_millisecond.val().get_bits::<15>(5);
        } else {
            self.countdown.d.next = self.countdown.q.val() - 1;
        }

        self.keyboard.tick.next = self.tick.q.val();
        self.keyboard.listen.next = true;
        self.keyboard.clock_line.next = self.keyboard_clock.val();
        self.keyboard.data_line.next = self.keyboard_data.val();
        self.codes.clear.next = self.reset.val();
        // AA is no key, but a keyboard's greeting when it gets power.
        self.codes.put.next = self.keyboard.valid.val() && self.keyboard.data.val() != 0xAA;
        self.codes.newest.next = self.keyboard.data.val();
        self.codes.take.next = self.take_code.val();
        self.code.next = self.codes.oldest.val();

        self.mouse.tick.next = self.tick.q.val();
        MousePins::link(&mut self.mouse_pins, &mut self.mouse.pins);
        if self.codes.empty.val() {
            self.status.next = self.mouse.state.val();
        } else {
            self.status.next = self.mouse.state.val() | 0x1000_0000;
        }
    }
}
