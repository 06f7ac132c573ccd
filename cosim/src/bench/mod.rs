//! The test bench that clocks the CPU: once in Rust around the native model, once in C++ for Verilator.
//! The two report the same events at the same cycles.

mod native;
pub(crate) mod verilator;

use std::path::Path;

use risc5_emulator::DeviceBus;
use risc5_hdl::simulation::Outputs;
use risc5_isa::{Condition, Instruction, Register, Target};

use crate::disturbance::Driven;
use crate::{Error, Options, verilog};
pub use verilator::Verilated;

/// The cycles without a finished instruction after which the CPU counts as stuck.
pub(crate) const PATIENCE: u64 = 10_000;

/// Which simulator runs the CPU.
#[derive(Debug)]
pub enum Model {
    /// The rust-hdl design itself. It needs no other tool, but is slow.
    Native,
    /// Verilog, compiled by Verilator.
    Verilator(Verilated),
}

impl Model {
    /// The CPU's generated Verilog under Verilator.
    pub fn verilator() -> Result<Self, Error> {
        Ok(Self::from_verilog(Self::verilog()?))
    }

    /// Any Verilog under Verilator that has the top module and the boot ROM of [`Model::verilog`].
    pub fn from_verilog(verilog: String) -> Self {
        Self::Verilator(Verilated::new(verilog))
    }

    /// The text of a file under Verilator: a changed `risc5_simulation.v`, or a changed `risc5_cpu.v`,
    /// which gets the generated machine around it. Verilator's messages name the file by `path`.
    pub fn from_file(path: &Path, text: &str) -> Result<Self, Error> {
        let machine = verilog::machine_from(text, &Self::verilog()?);
        let machine = machine.ok_or_else(|| Error::NoTopModule { path: path.to_owned() })?;
        let name = path.display().to_string().replace(['"', '\\', '\n'], "_");
        Ok(Self::from_verilog(format!("`line 1 \"{name}\" 0\n{machine}")))
    }

    /// The same CPU with the workstation's memory: caches, and an SDRAM of so many bits that the screen reads too.
    pub fn with_sdram(&self, data_bits: u32) -> Result<Self, Error> {
        let Self::Verilator(verilated) = self else { return Err(Error::NoSdram("it needs Verilator")) };
        let machine = risc5_hdl::simulation::with_sdram(verilated.verilog(), data_bits);
        let machine = machine.map_err(|error| Error::Design(error.to_string()))?;
        machine.map(Self::from_verilog).ok_or(Error::NoSdram("the Verilog has a memory of its own"))
    }

    pub(crate) fn has_caches(&self) -> bool {
        matches!(self, Self::Verilator(verilated) if verilated.verilog().contains(verilog::CACHED_MEMORY))
    }

    /// The generated Verilog of the simulated machine.
    pub fn verilog() -> Result<String, Error> {
        verilog::generate(&boot_rom())
    }

    pub(crate) fn start(&self, setup: &Setup) -> Result<Box<dyn Bench>, Error> {
        Ok(match (self, setup.boot_rom) {
            (Self::Native, _) => Box::new(native::Native::start(setup)?),
            (Self::Verilator(verilated), None) => Box::new(verilated.start(setup)?),
            (Self::Verilator(verilated), Some(rom)) => {
                Box::new(Verilated::new(verilog::with_rom(verilated.verilog(), rom)?).start(setup)?)
            }
        })
    }
}

/// How a run starts.
pub(crate) struct Setup<'a> {
    /// The first words of RAM.
    pub image: &'a [u32],
    /// With one, the host plays all devices. Without, the CPU goes to address 0 and has its own.
    pub boot_rom: Option<&'a [u32]>,
    pub options: &'a Options<'a>,
    pub watch: Watch,
}

/// Devices that read as zero.
pub(crate) struct NoDevices;

impl DeviceBus for NoDevices {
    fn read(&mut self, _address: u32) -> u32 {
        0
    }

    fn write(&mut self, _address: u32, _value: u32) {}
}

/// One instruction that goes to address 0, since registers power up as zero.
fn boot_rom() -> [u32; 1] {
    let target = Target::Register(Register::new(0));
    [Instruction::Branch { condition: Condition::Always, link: false, target }.encode()]
}

/// A CPU with a program in its memory.
pub(crate) trait Bench {
    /// Clocks the CPU up to the next event. Finishing instruction number `limit` is always one.
    /// `devices` is used only by a run that has a boot ROM.
    fn next_event(&mut self, limit: u64, devices: &mut dyn DeviceBus) -> Result<Event, Error>;

    /// Answers [`Event::wants_input`] with a byte for the serial port.
    fn offer(&mut self, byte: u8);
}

/// Which cycles are events, besides those in which the host has something to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Watch {
    SerialPort,
    EveryInstruction,
}

/// A cycle that matters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Event {
    pub outputs: Outputs,
    /// The cycles up to and including this one.
    pub cycles: u64,
    /// The instructions finished so far, the boot ROM's too.
    pub instructions: u64,
    /// The disturbances since the last event.
    pub driven: Driven,
    /// A bit for each of [`risc5_hdl::simulation::ACTIVITIES`] that a machine with caches has shown since then.
    pub memory_activity: u32,
    /// The program waits for a byte, by the rule of [`risc5_emulator::SerialPort::poll`].
    pub wants_input: bool,
    /// No instruction has finished for [`PATIENCE`] cycles.
    pub stuck: bool,
}
