//! What differs between the families of FPGAs: the PLL, the pads, the constraint file, and the tools.

mod chip;
mod ecp5;
mod gowin;
mod ice40;

use std::path::Path;

use risc5_hdl::File;

pub use self::chip::Chip;
use crate::Error;
use crate::design::Clock;
use crate::pll::{Limits, Pll};
use crate::tool::Tool;
use crate::top::Port;

/// The tools from Verilog to a bitstream. Their arguments are separated by blanks.
pub struct Flow {
    /// Yosys's command.
    pub synthesis: &'static str,
    pub placer: Tool,
    /// Reads the constraints, and writes what the packer reads.
    pub placer_arguments: &'static str,
    pub packer: Tool,
    pub packer_arguments: &'static str,
    pub bitstream: &'static str,
    /// The rows of the report: a key for its JSON, a title, and nextpnr's name of the cell.
    pub resources: &'static [(&'static str, &'static str, &'static str)],
}

pub trait Family: Sync {
    fn pll_limits(&self) -> Limits;
    /// Verilog that makes `clock` and `locked` from `oscillator`, and with a phase also `sdram_clock`.
    fn cpu_pll(&self, pll: Pll, sdram_degrees: Option<f64>) -> String;
    fn constraints(&self, oscillator_hz: u32, ports: &[Port], clocks: &[Clock]) -> Vec<File>;
    fn flow(&self) -> Flow;

    /// None if the workstation does not fit.
    fn pads(&self) -> Option<&dyn Pads> {
        None
    }

    /// Refuses what Yosys has made, if the chip cannot do it.
    fn check_netlist(&self, _netlist: &Path) -> Result<(), Error> {
        Ok(())
    }

    /// What tells from the start of a flash memory whether that has a bootloader.
    fn bootloader_test(&self) -> Option<fn(&[u8]) -> bool> {
        None
    }
}

/// How the workstation's fast signals leave the chip.
pub trait Pads {
    /// The least shift of the SDRAM's clock.
    fn phase_step_degrees(&self, pll: Pll) -> f64;
    /// Verilog from the workstation's `sdram_*` to the pins, with exactly one register in each signal.
    fn sdram(&self) -> &'static str;
    /// Verilog that makes `bit_clock` and `pixel_clock` from `oscillator`.
    fn video_pll(&self, pll: Pll) -> String;
    /// Verilog from `blue` and `red_green` to the pins.
    fn video(&self) -> &'static str;
    /// Whether logic runs on `bit_clock`, and not only the pads.
    fn serializes_in_logic(&self) -> bool;
    /// Whether the negative pins of the video are ports, and not implied by the positive ones.
    fn names_negative_pins(&self) -> bool;

    /// What the open tools cannot do here, for the user to know.
    fn caveat(&self) -> Option<&'static str> {
        None
    }
}

pub fn megahertz(hz: u32) -> f64 {
    f64::from(hz) / 1e6
}
