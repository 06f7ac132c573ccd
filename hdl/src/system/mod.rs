//! The small system for boards: the core, RAM on the chip, and the peripherals.

mod core;
mod peripherals;
#[cfg(test)]
mod tests;
mod verilog;

pub(crate) use self::core::Core;
pub(crate) use self::peripherals::{BoardPins, Peripherals};
pub(crate) use self::verilog::rom_file;
pub use self::verilog::{BOOT_ROM_FILE, FILE, files, hex};
use crate::Error;
use crate::cpu::{CodePort, DataPort};
use crate::devices::DevicePort;
pub use crate::memory::RamPorts;
use crate::memory::{BlockMemory, Rom};
use crate::prelude::*;

/// RAM may not repeat sooner than the CPU expects when it checks stores against fetched instructions.
pub const LEAST_RAM_BYTES: u32 = 16 << 10;

/// One address bit is enough to keep the devices' stores out of RAM, and there is no time for more.
const DEVICE_BITS: u32 = 1 << 23;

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
    /// Active high. It need not be synchronous.
    pub reset: Signal<In, Bit>,
    pub board: BoardPins,
    core: Core,
    memory: BlockMemory,
    peripherals: Peripherals,
    memory_word: Parameter<Bits<32>>,
}

impl System {
    /// Natively, the boot ROM only jumps to address 0.
    fn new(configuration: Configuration) -> Result<Self, Error> {
        let Configuration { clock_hz, ram_bytes, ram_ports, image } = configuration;
        Ok(Self {
            core: Core::new(Rom::new(&[])?.kept_in(BOOT_ROM_FILE)),
            memory: BlockMemory::new(ram_bytes, ram_ports, DEVICE_BITS, image)?,
            peripherals: Peripherals::new(clock_hz),
            memory_word: Parameter::new((ram_bytes + u32::from(!image.is_empty())).to_bits()),
            ..Self::default()
        })
    }
}

impl Logic for System {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, core, memory, peripherals);
        BoardPins::link(&mut self.board, &mut self.peripherals.board);
        DevicePort::join(&mut self.core.peripherals, &mut self.peripherals.devices);
        CodePort::join(&mut self.core.code, &mut self.memory.code);
        DataPort::join(&mut self.core.data, &mut self.memory.data);
        self.peripherals.reset_request.next = self.reset.val();
        self.core.reset.next = self.peripherals.reset.val();
        self.core.interrupt_request.next = false;
        self.core.memory_word.next = self.memory_word.val();
        self.core.answered_outside.next = false;
        self.core.outside_answer.next = 0.into();
    }
}
