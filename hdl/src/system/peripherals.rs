use crate::cycles::Cycles;
use crate::devices::{DeviceResponder, SerialPort, Spi};
use crate::export::Constants;
use crate::prelude::*;

pub const SLOW_BAUD: u32 = 19_200;
pub const FAST_BAUD: u32 = 115_200;

const MILLISECOND: Cycles = Cycles::nearest(1000);
const SLOW_BIT: Cycles = Cycles::nearest(SLOW_BAUD).less_one();
const FAST_BIT: Cycles = Cycles::nearest(FAST_BAUD).less_one();
/// Half a period. An SD card must be initialized at no more than 400 kHz.
const SLOW_SPI: Cycles = Cycles::covering(2 * 400_000).less_one();
const FAST_SPI: Cycles = Cycles::covering(2 * 12_500_000).less_one();

/// The pins that every system on a board has. In the Verilog they go by these names alone.
#[derive(LogicInterface, Default)]
pub struct BoardPins {
    /// Switches in bits 0 to 7, buttons in bits 8 to 11. Like `serial_in`, they need not be synchronous.
    pub switches: Signal<In, Bits<12>>,
    pub leds: Signal<Out, Bits<8>>,
    pub serial_in: Signal<In, Bit>,
    pub serial_out: Signal<Out, Bit>,
    pub spi_clock: Signal<Out, Bit>,
    pub spi_mosi: Signal<Out, Bit>,
    pub spi_miso: Signal<In, Bit>,
    /// Active low.
    pub spi_select: Signal<Out, Bits<2>>,
}

/// What lies between those pins and the device registers: the UART, SPI, and the reset.
#[derive(LogicBlock, Default)]
pub struct Peripherals {
    pub clock: Signal<In, Clock>,
    /// Need not be synchronous.
    pub reset_request: Signal<In, Bit>,
    /// For the whole system: the request, or a break on the serial line.
    pub reset: Signal<Out, Bit>,
    /// Goes with `reset`: its only cause is a break.
    pub reset_by_break: Signal<Out, Bit>,
    pub board: BoardPins,
    pub devices: DeviceResponder,
    serial: SerialPort,
    spi: Spi,
    millisecond: Parameter<Bits<20>>,
    slow_bit_time: Parameter<Bits<16>>,
    fast_bit_time: Parameter<Bits<16>>,
    slow_spi_time: Parameter<Bits<10>>,
    fast_spi_time: Parameter<Bits<10>>,
    sampled_reset: DFF<Bit>,
    steady_reset: DFF<Bit>,
    by_break: DFF<Bit>,
    sampled_switches: DFF<Bits<12>>,
    steady_switches: DFF<Bits<12>>,
}

impl Peripherals {
    pub fn new(clock_hz: u32) -> Self {
        Self {
            serial: SerialPort::new(),
            millisecond: MILLISECOND.at(clock_hz),
            slow_bit_time: SLOW_BIT.at(clock_hz),
            fast_bit_time: FAST_BIT.at(clock_hz),
            slow_spi_time: SLOW_SPI.at(clock_hz),
            fast_spi_time: FAST_SPI.at(clock_hz),
            ..Self::default()
        }
    }

    /// The constants, in terms of the Verilog's `CLOCK_HZ`.
    pub fn constants() -> Constants {
        vec![
            ("millisecond", MILLISECOND.verilog()),
            ("slow_bit_time", SLOW_BIT.verilog()),
            ("fast_bit_time", FAST_BIT.verilog()),
            ("slow_spi_time", SLOW_SPI.verilog()),
            ("fast_spi_time", FAST_SPI.verilog()),
        ]
    }
}

impl Logic for Peripherals {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serial, spi);
        clock!(self, clock, sampled_reset, steady_reset, by_break, sampled_switches, steady_switches);
        self.sampled_reset.d.next = self.reset_request.val();
        self.steady_reset.d.next = self.sampled_reset.q.val() || self.serial.line_break.val();
        self.by_break.d.next = !self.sampled_reset.q.val();
        self.reset.next = self.steady_reset.q.val();
        self.reset_by_break.next = self.by_break.q.val();
        self.sampled_switches.d.next = self.board.switches.val();
        self.steady_switches.d.next = self.sampled_switches.q.val();
        self.devices.switches.next = self.steady_switches.q.val();
        self.devices.cycles_per_millisecond.next = self.millisecond.val();
        self.board.leds.next = self.devices.leds.val();

        if self.devices.fast_serial.val() {
            self.serial.bit_time.next = self.fast_bit_time.val();
        } else {
            self.serial.bit_time.next = self.slow_bit_time.val();
        }
        self.serial.reset.next = self.steady_reset.q.val();
        self.serial.cycles_per_millisecond.next = self.millisecond.val();
        self.serial.receipts.next = self.devices.serial_receipts.val();
        self.serial.send.next = self.devices.send.val();
        self.serial.data.next = self.devices.value.val().get_bits::<8>(0);
        self.serial.take.next = self.devices.take.val();
        self.serial.line_in.next = self.board.serial_in.val();
        self.board.serial_out.next = self.serial.line_out.val();
        self.devices.can_send.next = self.serial.can_send.val();
        self.devices.received_valid.next = self.serial.received_valid.val();
        self.devices.received.next = self.serial.received.val();

        self.spi.reset.next = self.steady_reset.q.val();
        self.spi.slow_time.next = self.slow_spi_time.val();
        self.spi.fast_time.next = self.fast_spi_time.val();
        self.spi.start.next = self.devices.spi_start.val();
        self.spi.set_control.next = self.devices.spi_set_control.val();
        self.spi.value.next = self.devices.value.val();
        self.spi.miso.next = self.board.spi_miso.val();
        self.devices.spi_ready.next = self.spi.ready.val();
        self.devices.spi_received.next = self.spi.received.val();
        self.board.spi_clock.next = self.spi.serial_clock.val();
        self.board.spi_mosi.next = self.spi.mosi.val();
        self.board.spi_select.next = self.spi.select.val();
    }
}
