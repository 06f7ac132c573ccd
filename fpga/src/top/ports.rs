//! The ports of a top level, from which come both its header and its constraints.

use std::fmt;

use self::Direction::{In, InOut, Out};
use crate::board::{Pin, Pins, SdramPins, Site, Workstation};
use crate::family::Pads;

pub struct Port {
    pub name: &'static str,
    pub direction: Direction,
    /// Whether it is declared with a range, even if it has one bit.
    is_vector: bool,
    /// A bit has no site if the tools know it by the port's name.
    bits: Vec<(Option<Site>, Pull)>,
    standard: Standard,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

/// The level that an input takes when nothing drives it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pull {
    None,
    Up,
    Down,
}

/// What a pin is driven like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    Plain,
    Sdram,
    Video,
}

impl fmt::Display for Pull {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Pull::None => "NONE",
            Pull::Up => "UP",
            Pull::Down => "DOWN",
        })
    }
}

impl Port {
    pub fn width(&self) -> usize {
        self.bits.len()
    }

    pub fn declaration(&self) -> String {
        let direction = match self.direction {
            In => "input",
            Out => "output",
            InOut => "inout",
        };
        let range = if self.is_vector { format!("[{}:0] ", self.width() - 1) } else { String::new() };
        format!("{direction} {range}{}", self.name)
    }

    /// The bits that need a constraint, under nextpnr's names: to that, a vector of one bit is a plain wire.
    pub fn pins(&self) -> impl Iterator<Item = (String, &str, Pull, Standard)> {
        self.bits.iter().enumerate().filter_map(|(bit, (site, pull))| {
            let name = if self.width() == 1 { self.name.into() } else { format!("{}[{bit}]", self.name) };
            Some((name, site.as_deref()?, *pull, self.standard))
        })
    }
}

fn wire(name: &'static str, direction: Direction, site: &Site, pull: Pull) -> Port {
    Port { is_vector: false, ..vector(name, direction, [(site, pull)]) }
}

fn vector<'a>(
    name: &'static str,
    direction: Direction,
    bits: impl IntoIterator<Item = (&'a Site, Pull)>,
) -> Port {
    let bits = bits.into_iter().map(|(site, pull)| (Some(site.clone()), pull)).collect();
    Port { name, direction, is_vector: true, bits, standard: Standard::Plain }
}

fn outputs<'a>(name: &'static str, sites: impl IntoIterator<Item = &'a Site>) -> Port {
    vector(name, Out, sites.into_iter().map(|site| (site, Pull::None)))
}

/// Those of both systems.
pub fn common(pins: &Pins, also_held_high: &[Site]) -> Vec<Port> {
    let idle = |pin: &Pin| if pin.is_active_low { Pull::Up } else { Pull::Down };
    let inputs = |name, pins: &[Pin]| vector(name, In, pins.iter().map(|pin| (&pin.site, idle(pin))));
    let ports = [
        wire("oscillator", In, &pins.oscillator, Pull::None),
        wire("reset_button", In, &pins.reset.site, idle(&pins.reset)),
        outputs("leds", pins.leds.iter().map(|pin| &pin.site)),
        inputs("switches", &pins.switches),
        inputs("buttons", &pins.buttons),
        outputs("held_high", pins.held_high.iter().chain(also_held_high)),
        wire("serial_in", In, &pins.serial_in, Pull::Up),
        wire("spi_miso", In, &pins.spi_miso, Pull::Up),
        wire("serial_out", Out, &pins.serial_out, Pull::None),
        wire("spi_clock", Out, &pins.spi_clock, Pull::None),
        wire("spi_mosi", Out, &pins.spi_mosi, Pull::None),
        wire("spi_select", Out, &pins.spi_select, Pull::None),
        outputs("held_low", &pins.held_low),
    ];
    ports.into_iter().filter(|port| port.width() > 0).collect()
}

/// Those that the workstation adds.
pub fn workstation(workstation: &Workstation, pads: &dyn Pads) -> Vec<Port> {
    let Workstation { keyboard, mouse, video, sdram, .. } = workstation;
    let lanes = |name, side: usize| Port {
        standard: Standard::Video,
        ..outputs(name, video.lanes.iter().map(|pair| &pair[side]))
    };
    let mut ports = vec![
        wire("keyboard_clock", In, &keyboard[0], Pull::Up),
        wire("keyboard_data", In, &keyboard[1], Pull::Up),
        wire("mouse_clock", InOut, &mouse[0], Pull::Up),
        wire("mouse_data", InOut, &mouse[1], Pull::Up),
        lanes("tmds", 0),
    ];
    ports.extend(pads.names_negative_pins().then(|| lanes("tmds_n", 1)));

    // Gowin's tools know an SDRAM in the package by these names.
    let sdram_port = |name, direction, width: u32, site: fn(&SdramPins, usize) -> &Site| {
        let bit = |bit| (sdram.pins.as_ref().map(|pins| site(pins, bit).clone()), Pull::None);
        let bits = (0..width as usize).map(bit).collect();
        Port { name, direction, is_vector: width > 1, bits, standard: Standard::Sdram }
    };
    ports.extend([
        sdram_port("O_sdram_clk", Out, 1, |pins, _| &pins.clock),
        sdram_port("O_sdram_cke", Out, 1, |pins, _| &pins.clock_enable),
        sdram_port("O_sdram_cs_n", Out, 1, |pins, _| &pins.select),
        sdram_port("O_sdram_ras_n", Out, 1, |pins, _| &pins.row_strobe),
        sdram_port("O_sdram_cas_n", Out, 1, |pins, _| &pins.column_strobe),
        sdram_port("O_sdram_wen_n", Out, 1, |pins, _| &pins.write_enable),
        sdram_port("O_sdram_dqm", Out, sdram.geometry.data_bits / 8, |pins, bit| &pins.mask[bit]),
        sdram_port("O_sdram_addr", Out, sdram.geometry.row_bits, |pins, bit| &pins.address[bit]),
        sdram_port("O_sdram_ba", Out, 2, |pins, bit| &pins.bank[bit]),
        sdram_port("IO_sdram_dq", InOut, sdram.geometry.data_bits, |pins, bit| &pins.data[bit]),
    ]);
    ports
}
