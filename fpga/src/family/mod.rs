//! What differs between the families of FPGAs: the PLL, the constraint file, and the tools.

mod ecp5;
mod gowin;
mod ice40;

pub use ecp5::Ecp5;
pub use gowin::Gowin;
pub use ice40::Ice40;

use crate::boards::Pll;
use crate::tool::Tool;

/// A pin of the top level.
pub struct Port {
    pub name: String,
    pub site: &'static str,
    pub pull: Pull,
}

/// The level that an input takes when nothing drives it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pull {
    None,
    Up,
    Down,
}

impl Pull {
    fn keyword(self) -> &'static str {
        match self {
            Pull::None => "NONE",
            Pull::Up => "UP",
            Pull::Down => "DOWN",
        }
    }
}

/// The tools from Verilog to a bitstream. Their arguments are separated by blanks.
pub struct Flow {
    /// Yosys's command.
    pub synthesis: &'static str,
    pub placer: Tool,
    /// Reads `constraints`, and writes what the packer reads.
    pub placer_arguments: &'static str,
    pub constraints: &'static str,
    pub packer: Tool,
    pub packer_arguments: &'static str,
    pub bitstream: &'static str,
    /// The rows of the report: a key for its JSON, a title, and nextpnr's name of the cell.
    pub resources: &'static [(&'static str, &'static str, &'static str)],
}

pub trait Family: Sync {
    /// Verilog that makes `clock` and `locked` from `oscillator`.
    fn pll(&self, oscillator_hz: u32, pll: Pll) -> String;
    fn constraints(&self, oscillator_hz: u32, ports: &[Port]) -> String;
    fn flow(&self) -> Flow;
}

fn megahertz(hz: u32) -> f64 {
    f64::from(hz) / 1e6
}
