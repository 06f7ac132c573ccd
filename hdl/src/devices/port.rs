//! What runs between the device registers and the peripherals, from both ends.

use crate::prelude::*;

#[derive(LogicInterface, Default)]
#[join = "DeviceResponder"]
pub struct DevicePort {
    /// The rate of the clock, which is a constant.
    pub cycles_per_millisecond: Signal<In, Bits<20>>,
    pub switches: Signal<In, Bits<12>>,
    pub leds: Signal<Out, Bits<8>>,
    /// The value being written, which goes with `send`, `spi_start` or `spi_set_control`.
    pub value: Signal<Out, Bits<32>>,
    pub received_valid: Signal<In, Bit>,
    pub received: Signal<In, Bits<8>>,
    pub take: Signal<Out, Bit>,
    pub can_send: Signal<In, Bit>,
    pub send: Signal<Out, Bit>,
    /// The higher of the two bit rates.
    pub fast_serial: Signal<Out, Bit>,
    /// The serial port is to send receipts for its input.
    pub serial_receipts: Signal<Out, Bit>,
    pub spi_ready: Signal<In, Bit>,
    pub spi_received: Signal<In, Bits<32>>,
    pub spi_start: Signal<Out, Bit>,
    pub spi_set_control: Signal<Out, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "DevicePort"]
pub struct DeviceResponder {
    pub cycles_per_millisecond: Signal<Out, Bits<20>>,
    pub switches: Signal<Out, Bits<12>>,
    pub leds: Signal<In, Bits<8>>,
    pub value: Signal<In, Bits<32>>,
    pub received_valid: Signal<Out, Bit>,
    pub received: Signal<Out, Bits<8>>,
    pub take: Signal<In, Bit>,
    pub can_send: Signal<Out, Bit>,
    pub send: Signal<In, Bit>,
    pub fast_serial: Signal<In, Bit>,
    pub serial_receipts: Signal<In, Bit>,
    pub spi_ready: Signal<Out, Bit>,
    pub spi_received: Signal<Out, Bits<32>>,
    pub spi_start: Signal<In, Bit>,
    pub spi_set_control: Signal<In, Bit>,
}
