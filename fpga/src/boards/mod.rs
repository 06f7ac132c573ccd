//! The boards. To add one, write a file like the others, and name it in [`BOARDS`].

mod icebreaker;
mod tang_nano_20k;
mod ulx3s;

use risc5_hdl::system::RamPorts;

use crate::Error;
use crate::family::Family;

/// Every board.
pub const BOARDS: &[Board] =
    &[icebreaker::BOARD, tang_nano_20k::BOARD, ulx3s::F12, ulx3s::F25, ulx3s::F45, ulx3s::F85];

/// An FPGA board, and how the system is fitted to it.
#[derive(Clone, Copy)]
pub struct Board {
    /// Its name on the command line.
    pub name: &'static str,
    /// Its maker's name for it.
    pub title: &'static str,
    /// Its FPGA.
    pub chip: &'static str,
    /// The most RAM that it can have, which is also the default.
    pub memory_bytes: u32,
    pub(crate) ram_ports: RamPorts,
    pub(crate) family: &'static dyn Family,
    /// What names the chip to nextpnr.
    pub(crate) device: &'static [&'static str],
    pub(crate) oscillator_hz: u32,
    /// The clock for a RAM of so many bytes.
    pub(crate) pll: fn(u32) -> Pll,
    pub(crate) pins: Pins,
    /// openFPGALoader's name for it.
    pub(crate) programmer: &'static str,
    /// Whether that can configure the FPGA without writing the flash memory.
    pub(crate) has_jtag: bool,
    /// What to add when programming fails.
    pub(crate) programmer_advice: &'static str,
}

impl Board {
    /// The board of this name. Plain `ulx3s` is the largest.
    pub fn named(name: &str) -> Result<&'static Board, Error> {
        let wanted = if name.eq_ignore_ascii_case("ulx3s") { ulx3s::F85.name } else { name };
        BOARDS.iter().find(|board| board.name.eq_ignore_ascii_case(wanted)).ok_or_else(|| {
            let known = BOARDS.iter().map(|board| board.name).collect::<Vec<_>>().join(", ");
            Error::UnknownBoard { name: name.into(), known }
        })
    }

    /// The CPU's clock with so many bytes of RAM.
    pub fn clock_hz(&self, memory_bytes: u32) -> u32 {
        let Pll { multiply, divide } = (self.pll)(memory_bytes);
        self.oscillator_hz / divide * multiply
    }
}

/// The ratio of the CPU's clock to the oscillator's.
#[derive(Clone, Copy)]
pub(crate) struct Pll {
    pub multiply: u32,
    pub divide: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Pins {
    pub oscillator: &'static str,
    pub reset: Pin,
    pub serial_in: &'static str,
    pub serial_out: &'static str,
    /// Up to 8, 8 and 4.
    pub leds: &'static [Pin],
    pub switches: &'static [Pin],
    pub buttons: &'static [Pin],
    pub spi_clock: &'static str,
    pub spi_mosi: &'static str,
    pub spi_miso: &'static str,
    pub spi_select: &'static str,
    /// Pins that the board needs driven high.
    pub held_high: &'static [&'static str],
}

/// A pin, and the level at which it is active.
#[derive(Clone, Copy)]
pub(crate) enum Pin {
    High(&'static str),
    Low(&'static str),
}
