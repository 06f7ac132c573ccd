//! The system for boards: the CPU, RAM, the boot ROM, the timer, a UART, LEDs, switches and SPI.

#[cfg(test)]
mod tests;
mod verilog;

pub use self::verilog::{BOOT_ROM_FILE, FILE, files, hex};
use crate::Error;
use crate::cpu::Cpu;
use crate::devices::{Devices, SerialPort, Spi};
pub use crate::memory::RamPorts;
use crate::memory::{Ram, Rom};
use crate::prelude::*;

/// RAM may not repeat sooner than the CPU expects when it checks stores against fetched instructions.
pub const LEAST_RAM_BYTES: u32 = 16 << 10;

const SLOW_BAUD: u32 = 19_200;
const FAST_BAUD: u32 = 115_200;
/// An SD card must be initialized at no more than this.
const SLOW_SPI_HZ: u32 = 400_000;
const FAST_SPI_HZ: u32 = 12_500_000;

/// What differs from board to board. In the Verilog these are parameters.
#[derive(Clone, Copy, Debug)]
struct Configuration<'a> {
    /// The rate of the clock, from which the timer, the UART and SPI derive theirs.
    clock_hz: u32,
    ram_bytes: u32,
    ram_ports: RamPorts,
    /// The first contents of RAM, from address 0.
    image: &'a [u32],
}

#[derive(LogicBlock, Default)]
struct System {
    pub clock: Signal<In, Clock>,
    /// Active high. Like `switches` and `serial_in`, it need not be synchronous.
    pub reset: Signal<In, Bit>,
    /// Switches in bits 0 to 7, buttons in bits 8 to 11.
    pub switches: Signal<In, Bits<12>>,
    pub leds: Signal<Out, Bits<8>>,
    pub serial_in: Signal<In, Bit>,
    pub serial_out: Signal<Out, Bit>,
    pub spi_clock: Signal<Out, Bit>,
    pub spi_mosi: Signal<Out, Bit>,
    pub spi_miso: Signal<In, Bit>,
    /// Active low.
    pub spi_select: Signal<Out, Bits<2>>,
    cpu: Cpu,
    ram: Ram,
    rom: Rom,
    devices: Devices,
    serial: SerialPort,
    spi: Spi,
    single_ported: Parameter<Bit>,
    cycles_per_millisecond: Parameter<Bits<20>>,
    slow_bit_time: Parameter<Bits<16>>,
    fast_bit_time: Parameter<Bits<16>>,
    slow_spi_time: Parameter<Bits<10>>,
    fast_spi_time: Parameter<Bits<10>>,
    sampled_reset: DFF<Bit>,
    steady_reset: DFF<Bit>,
    sampled_switches: DFF<Bits<12>>,
    steady_switches: DFF<Bits<12>>,
    /// The fetch of the last cycle lost the single port to a load or store.
    refused: DFF<Bit>,
    accesses: Signal<Local, Bit>,
}

impl System {
    /// Natively, the boot ROM only jumps to address 0.
    fn new(configuration: Configuration) -> Result<Self, Error> {
        let Configuration { clock_hz, ram_bytes, ram_ports, image } = configuration;
        let nearest_period = |hz: u32| (clock_hz + hz / 2) / hz;
        let spi_time = |hz: u32| Parameter::new((clock_hz.div_ceil(2 * hz) - 1).to_bits());
        Ok(Self {
            ram: Ram::new(ram_bytes, ram_ports, image)?,
            rom: Rom::new(&[])?.kept_in(BOOT_ROM_FILE),
            devices: Devices::new(ram_bytes + u32::from(!image.is_empty())),
            serial: SerialPort::new(),
            single_ported: Parameter::new(ram_ports == RamPorts::Single),
            cycles_per_millisecond: Parameter::new(nearest_period(1000).to_bits()),
            slow_bit_time: Parameter::new((nearest_period(SLOW_BAUD) - 1).to_bits()),
            fast_bit_time: Parameter::new((nearest_period(FAST_BAUD) - 1).to_bits()),
            slow_spi_time: spi_time(SLOW_SPI_HZ),
            fast_spi_time: spi_time(FAST_SPI_HZ),
            ..Self::default()
        })
    }
}

impl Logic for System {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cpu, ram, rom, devices, serial, spi);
        clock!(self, clock, sampled_reset, steady_reset, sampled_switches, steady_switches, refused);
        self.sampled_reset.d.next = self.reset.val();
        self.steady_reset.d.next = self.sampled_reset.q.val() || self.serial.line_break.val();
        self.sampled_switches.d.next = self.switches.val();
        self.steady_switches.d.next = self.sampled_switches.q.val();
        self.cpu.reset.next = self.steady_reset.q.val();
        self.cpu.interrupt_request.next = self.devices.tick.val();

        // With a single port, a load or store goes first, since it is the older instruction.
        self.accesses.next = self.cpu.data.read.val() || self.cpu.data.write.val().any();
        self.refused.d.next = self.single_ported.val() && self.accesses.val();
        if self.single_ported.val() && !self.accesses.val() {
            self.ram.address.next = self.cpu.code.address.val();
        } else {
            self.ram.address.next = self.cpu.data.address.val().get_bits::<22>(2);
        }
        // One address bit is enough to keep the devices' stores out of RAM, and there is no time for more.
        if self.cpu.data.address.val().get_bit(23) {
            self.ram.write.next = 0.into();
        } else {
            self.ram.write.next = self.cpu.data.write.val();
        }
        self.ram.write_data.next = self.cpu.data.write_data.val();
        self.ram.code_address.next = self.cpu.code.address.val();
        self.rom.address.next = self.cpu.code.address.val();
        self.rom.ram_word.next = self.ram.code_word.val();
        self.cpu.code.word.next = self.rom.word.val();
        self.cpu.code.valid.next = !self.refused.q.val();
        self.cpu.data.read_data.next = self.devices.read_data.val();
        self.cpu.data.busy.next = false;

        self.devices.reset.next = self.steady_reset.q.val();
        self.devices.cycles_per_millisecond.next = self.cycles_per_millisecond.val();
        self.devices.address.next = self.cpu.data.address.val();
        self.devices.read.next = self.cpu.data.read.val();
        self.devices.write.next = self.cpu.data.write.val().any();
        self.devices.write_data.next = self.cpu.data.write_data.val();
        self.devices.busy.next = false;
        self.devices.ram_data.next = self.ram.read_data.val();
        self.devices.switches.next = self.steady_switches.q.val();
        self.leds.next = self.devices.leds.val();

        if self.devices.fast_serial.val() {
            self.serial.bit_time.next = self.fast_bit_time.val();
        } else {
            self.serial.bit_time.next = self.slow_bit_time.val();
        }
        self.serial.reset.next = self.steady_reset.q.val();
        self.serial.cycles_per_millisecond.next = self.cycles_per_millisecond.val();
        self.serial.receipts.next = self.devices.serial_receipts.val();
        self.serial.send.next = self.devices.send.val();
        self.serial.data.next = self.devices.value.val().get_bits::<8>(0);
        self.serial.take.next = self.devices.take.val();
        self.serial.line_in.next = self.serial_in.val();
        self.serial_out.next = self.serial.line_out.val();
        self.devices.can_send.next = self.serial.can_send.val();
        self.devices.received_valid.next = self.serial.received_valid.val();
        self.devices.received.next = self.serial.received.val();

        self.spi.reset.next = self.steady_reset.q.val();
        self.spi.slow_time.next = self.slow_spi_time.val();
        self.spi.fast_time.next = self.fast_spi_time.val();
        self.spi.start.next = self.devices.spi_start.val();
        self.spi.set_control.next = self.devices.spi_set_control.val();
        self.spi.value.next = self.devices.value.val();
        self.spi.miso.next = self.spi_miso.val();
        self.devices.spi_ready.next = self.spi.ready.val();
        self.devices.spi_received.next = self.spi.received.val();
        self.spi_clock.next = self.spi.serial_clock.val();
        self.spi_mosi.next = self.spi.mosi.val();
        self.spi_select.next = self.spi.select.val();
    }
}
