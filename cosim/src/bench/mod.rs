//! The test bench that clocks the CPU: once in Rust around the native model, once in C++ for Verilator.
//! The two report the same events at the same cycles.

mod native;
mod verilator;

use risc5_hdl::simulation::Outputs;
use risc5_isa::{Condition, Instruction, Register, Target};

use crate::disturbance::Driven;
use crate::{Error, Options};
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

    /// The generated Verilog of the simulated machine.
    pub fn verilog() -> Result<String, Error> {
        risc5_hdl::simulation::verilog(&boot_rom()).map_err(|error| Error::Design(error.to_string()))
    }

    pub(crate) fn start(
        &self,
        image: &[u32],
        options: &Options,
        watch: Watch,
    ) -> Result<Box<dyn Bench>, Error> {
        Ok(match self {
            Self::Native => Box::new(native::Native::start(image, options, watch)?),
            Self::Verilator(verilated) => Box::new(verilated.start(image, options, watch)?),
        })
    }
}

/// One instruction that goes to address 0, since registers power up as zero.
fn boot_rom() -> [u32; 1] {
    let target = Target::Register(Register::new(0));
    [Instruction::Branch { condition: Condition::Always, link: false, target }.encode()]
}

/// A CPU with a program in its memory.
pub(crate) trait Bench {
    /// Clocks the CPU up to the next event. Finishing instruction number `limit` is always one.
    fn next_event(&mut self, limit: u64) -> Result<Event, Error>;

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
    /// The program waits for a byte, by the rule of [`risc5_emulator::SerialPort::poll`].
    pub wants_input: bool,
    /// No instruction has finished for [`PATIENCE`] cycles.
    pub stuck: bool,
}
