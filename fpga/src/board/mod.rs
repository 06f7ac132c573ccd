//! The boards. Each is a TOML file; those in `boards/` are built in.

mod read;
mod table;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use self::table::Fault;
use crate::Error;
use crate::family::Chip;
use crate::pll::Pll;

const FILES: [&str; 6] = [
    include_str!("../../boards/icebreaker.toml"),
    include_str!("../../boards/tangnano20k.toml"),
    include_str!("../../boards/ulx3s-12f.toml"),
    include_str!("../../boards/ulx3s-25f.toml"),
    include_str!("../../boards/ulx3s-45f.toml"),
    include_str!("../../boards/ulx3s-85f.toml"),
];

/// Every built-in board.
pub static BOARDS: LazyLock<[Board; FILES.len()]> =
    LazyLock::new(|| FILES.map(|text| Board::read(text).expect("the built-in boards are correct")));

/// An FPGA board, and how the systems are fitted to it.
#[derive(Clone)]
pub struct Board {
    /// Its name on the command line, and that of its folder.
    pub name: String,
    /// Its maker's name for it.
    pub title: String,
    /// The text that it was read from.
    pub file: String,
    pub(crate) chip: Chip,
    pub(crate) oscillator_hz: u32,
    /// Sizes in bytes, rising, each with the clock for up to so much block RAM. There is at least one.
    pub(crate) block_ram: Vec<(u32, Pll)>,
    pub(crate) pins: Pins,
    pub(crate) flashing: Flashing,
    /// Or the tables that the file lacks for it.
    pub(crate) workstation: Result<Workstation, Vec<&'static str>>,
}

impl Board {
    /// The built-in board of this name. Plain `ulx3s` is the largest.
    pub fn named(name: &str) -> Result<&'static Board, Error> {
        let wanted = if name.eq_ignore_ascii_case("ulx3s") { "ulx3s-85f" } else { name };
        BOARDS.iter().find(|board| board.name.eq_ignore_ascii_case(wanted)).ok_or_else(|| {
            let known = BOARDS.iter().map(|board| &*board.name).collect::<Vec<_>>().join(", ");
            Error::UnknownBoard { name: name.into(), known }
        })
    }

    /// Its FPGA.
    pub fn chip(&self) -> &str {
        &self.chip.title
    }

    /// The most block RAM that it can have, which is also the default.
    pub fn memory_bytes(&self) -> u32 {
        self.block_ram[self.block_ram.len() - 1].0
    }

    /// The CPU's clock with that RAM.
    pub fn clock_hz(&self) -> u32 {
        self.block_ram[self.block_ram.len() - 1].1.hz
    }

    /// Whether it has all that the workstation needs.
    pub fn is_workstation(&self) -> bool {
        self.workstation.is_ok()
    }
}

/// A pin's name in the FPGA's package.
pub(crate) type Site = String;

/// A pin, and the level at which it is active.
#[derive(Clone)]
pub(crate) struct Pin {
    pub site: Site,
    pub is_active_low: bool,
}

/// Those that both systems use.
#[derive(Clone)]
pub(crate) struct Pins {
    pub oscillator: Site,
    pub reset: Pin,
    pub serial_in: Site,
    pub serial_out: Site,
    /// Up to 8, 8 and 4.
    pub leds: Vec<Pin>,
    pub switches: Vec<Pin>,
    pub buttons: Vec<Pin>,
    pub spi_clock: Site,
    pub spi_mosi: Site,
    pub spi_miso: Site,
    pub spi_select: Site,
    pub held_high: Vec<Site>,
    pub held_low: Vec<Site>,
}

#[derive(Clone)]
pub(crate) struct Flashing {
    /// openFPGALoader's name for the board.
    pub board: String,
    /// Whether that can configure the FPGA without writing the flash memory.
    pub has_jtag: bool,
    /// Where a bootloader, if the flash memory has one, looks for the user's bitstream.
    pub bootloader_bytes: Option<u32>,
    /// What to add when programming fails.
    pub advice: String,
}

/// What the workstation needs beyond [`Pins`].
#[derive(Clone)]
pub(crate) struct Workstation {
    pub pll: Pll,
    pub held_high: Vec<Site>,
    pub sdram: Sdram,
    pub video: Video,
    /// The clock, then the data.
    pub keyboard: [Site; 2],
    pub mouse: [Site; 2],
}

#[derive(Clone)]
pub(crate) struct Sdram {
    pub geometry: Geometry,
    /// How far its clock lags behind the CPU's, rounded to what the PLL can do.
    pub phase_degrees: f64,
    /// None if it lies in the FPGA's package.
    pub pins: Option<SdramPins>,
}

/// The shape of an SDRAM, which has four banks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Geometry {
    pub data_bits: u32,
    pub row_bits: u32,
    pub column_bits: u32,
}

#[derive(Clone)]
pub(crate) struct SdramPins {
    pub clock: Site,
    pub clock_enable: Site,
    pub select: Site,
    pub row_strobe: Site,
    pub column_strobe: Site,
    pub write_enable: Site,
    pub bank: Vec<Site>,
    pub mask: Vec<Site>,
    pub address: Vec<Site>,
    pub data: Vec<Site>,
}

#[derive(Clone)]
pub(crate) struct Video {
    /// It makes five times the pixel clock.
    pub pll: Pll,
    /// Blue, green, red and the clock, each with its positive pin first.
    pub lanes: [[Site; 2]; 4],
}
