//! The devices in the last sixteen words of the address space. Every engine of the emulator shares them.

mod serial;

use risc5_isa::CYCLES_PER_MILLISECOND;
use risc5_isa::memory::{LEDS, SERIAL_DATA, SERIAL_STATUS, SWITCHES, TIMER};

pub use serial::{BufferedSerial, Serial, SerialPort};

/// The devices as a processor sees them. Addresses are those of [`risc5_isa::memory`].
pub trait DeviceBus {
    /// Reads a device word, which may change the device.
    fn read(&mut self, address: u32) -> u32;
    /// Writes a device word.
    fn write(&mut self, address: u32, value: u32);
}

/// The state of the devices. Time is derived from the cycle count, so that runs repeat exactly.
#[derive(Clone, Debug, Default)]
pub struct Devices {
    /// The switches in bits 0 to 7, and the buttons in bits 8 to 11.
    pub switches: u32,
    /// The eight LEDs.
    pub leds: u8,
    serial: SerialPort,
    /// The cycle of the last tick whose interrupt was taken.
    served_tick: u64,
}

impl Devices {
    /// Whether the timer has ticked since the last interrupt was taken. Ticks do not queue up.
    pub(crate) fn requests_interrupt(&self, cycle: u64) -> bool {
        cycle >= self.served_tick + CYCLES_PER_MILLISECOND
    }

    pub(crate) fn acknowledge_interrupt(&mut self, cycle: u64) {
        self.served_tick = cycle - cycle % CYCLES_PER_MILLISECOND;
    }

    /// The devices at one moment, with the host at the far end of the serial line.
    pub(crate) fn connect<'a>(&'a mut self, host: &'a mut dyn Serial, cycle: u64) -> Connected<'a> {
        Connected { devices: self, host, cycle, finished: false }
    }
}

pub(crate) struct Connected<'a> {
    devices: &'a mut Devices,
    host: &'a mut dyn Serial,
    cycle: u64,
    /// Whether an access has ended the program.
    pub(crate) finished: bool,
}

impl DeviceBus for Connected<'_> {
    fn read(&mut self, address: u32) -> u32 {
        if let Some(devices) = self.host.devices(self.cycle) {
            let value = devices.read(address);
            self.finished = self.host.finished();
            return value;
        }
        match address {
            TIMER => (self.cycle / CYCLES_PER_MILLISECOND) as u32,
            SWITCHES => self.devices.switches,
            SERIAL_DATA => self.devices.serial.take().into(),
            SERIAL_STATUS => {
                let status = self.devices.serial.poll(self.host);
                self.finished = self.host.finished();
                status
            }
            _ => 0,
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        if let Some(devices) = self.host.devices(self.cycle) {
            devices.write(address, value);
            self.finished = self.host.finished();
            return;
        }
        match address {
            LEDS => self.devices.leds = value as u8,
            SERIAL_DATA => {
                self.devices.serial.send(self.host, value as u8);
                self.finished = self.host.finished();
            }
            _ => {}
        }
    }
}
