//! The device registers that all systems have, and the peripherals that only boards need.
//!
//! A device is accessed in the cycle after the request, from registers, while RAM is still answering. So the
//! devices add nothing to the path from the address adder.

mod port;
mod queue;
mod serial;
mod spi;
mod timer;
mod uart;

pub use port::{DevicePort, DeviceResponder};
pub use serial::SerialPort;
pub use spi::Spi;
use timer::Timer;

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Devices {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// These six are the CPU's data port.
    pub address: Signal<In, Bits<24>>,
    pub read: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<32>>,
    pub busy: Signal<In, Bit>,
    pub read_data: Signal<Out, Bits<32>>,
    /// The answer of RAM, for addresses that are no device's.
    pub ram_data: Signal<In, Bits<32>>,
    /// A pulse every millisecond.
    pub tick: Signal<Out, Bit>,
    /// These five are described with [`crate::system::Core`].
    pub memory_word: Signal<In, Bits<32>>,
    pub number: Signal<Out, Bits<4>>,
    pub reading: Signal<Out, Bit>,
    pub answered_outside: Signal<In, Bit>,
    pub outside_answer: Signal<In, Bits<32>>,
    pub port: DevicePort,
    timer: Timer,
    held_address: DFF<Bits<22>>,
    held_read: DFF<Bit>,
    held_write: DFF<Bit>,
    held_value: DFF<Bits<32>>,
    lights: DFF<Bits<8>>,
    serial_control: DFF<Bits<2>>,
    selected: Signal<Local, Bit>,
    writing: Signal<Local, Bit>,
    answer: Signal<Local, Bits<32>>,
}

impl Logic for Devices {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held_address, held_read, held_write, held_value, lights, serial_control);
        clock!(self, clock, timer);
        self.timer.reset.next = self.reset.val();
        self.timer.period.next = self.port.cycles_per_millisecond.val();
        self.tick.next = self.timer.tick.val();

        if !self.busy.val() {
            self.held_address.d.next = self.address.val().get_bits::<22>(2);
            self.held_read.d.next = self.read.val();
            self.held_write.d.next = self.write.val();
            self.held_value.d.next = self.write_data.val();
        }
        self.selected.next = self.held_address.q.val().get_bits::<18>(4).all();
        self.number.next = self.held_address.q.val().get_bits::<4>(0);

        match self.number.val().index() {
            0 => self.answer.next = self.timer.milliseconds.val(),
            1 => self.answer.next = bit_cast::<32, 12>(self.port.switches.val()),
            2 => self.answer.next = bit_cast::<32, 8>(self.port.received.val()),
            3 => {
                self.answer.next = (self.port.can_send.val().to_bits::<32>() << 1)
                    | self.port.received_valid.val().to_bits::<32>();
            }
            4 => self.answer.next = self.port.spi_received.val(),
            5 => self.answer.next = self.port.spi_ready.val().to_bits::<32>(),
            14 => self.answer.next = self.memory_word.val(),
            _ => self.answer.next = 0.into(),
        }
        if self.answered_outside.val() {
            self.answer.next = self.outside_answer.val();
        }
        if self.selected.val() {
            self.read_data.next = self.answer.val();
        } else {
            self.read_data.next = self.ram_data.val();
        }
        self.reading.next = self.selected.val() && self.held_read.q.val() && !self.busy.val();
        self.port.take.next = self.reading.val() && self.number.val() == 2;

        self.writing.next = self.selected.val() && self.held_write.q.val() && !self.busy.val();
        self.port.value.next = self.held_value.q.val();
        if self.writing.val() && self.number.val() == 1 {
            self.lights.d.next = self.held_value.q.val().get_bits::<8>(0);
        }
        self.port.send.next = self.writing.val() && self.number.val() == 2;
        if self.writing.val() && self.number.val() == 3 {
            self.serial_control.d.next = self.held_value.q.val().get_bits::<2>(0);
        }
        self.port.spi_start.next = self.writing.val() && self.number.val() == 4;
        self.port.spi_set_control.next = self.writing.val() && self.number.val() == 5;
        if self.reset.val() {
            self.lights.d.next = 0.into();
            self.serial_control.d.next = 0.into();
        }
        self.port.leds.next = self.lights.q.val();
        self.port.fast_serial.next = self.serial_control.q.val().get_bit(0);
        self.port.serial_receipts.next = self.serial_control.q.val().get_bit(1);
    }
}
