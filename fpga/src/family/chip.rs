//! What a part number says of an FPGA.

use std::fmt;

use risc5_hdl::system::RamPorts;

use super::{Family, ecp5, gowin, ice40};
use crate::board::Geometry;

#[derive(Clone)]
pub struct Chip {
    pub title: String,
    pub family: &'static dyn Family,
    /// What names it to nextpnr.
    pub device: String,
    pub package: Package,
    /// The most RAM that leaves blocks for the boot ROM and the serial port.
    pub most_kilobytes: u32,
    pub ram_ports: RamPorts,
    /// An SDRAM in its package.
    pub own_sdram: Option<Geometry>,
}

impl Chip {
    pub const PARTS: &str = "an ECP5 such as LFE5U-85F-6BG381, or iCE40UP5K-SG48, or GW2AR-LV18QN88C8/I7";

    pub fn of_part(part: &str) -> Option<Chip> {
        let part = part.to_ascii_uppercase();
        [ecp5::chip, gowin::chip, ice40::chip].into_iter().find_map(|chip| chip(&part))
    }
}

/// How pins are named. Which of them are free for logic, only nextpnr knows.
#[derive(Clone, Copy)]
pub enum Package {
    /// So many, numbered from 1.
    Leads(usize),
    /// So many rows with letters, and as many columns with numbers.
    Balls(usize),
}

impl Package {
    pub fn has(self, pin: &str) -> bool {
        let is_up_to = |digits: &str, most| (1..=most).any(|number: usize| number.to_string() == digits);
        match self {
            Package::Leads(count) => is_up_to(pin, count),
            Package::Balls(side) => {
                rows().take(side).any(|row| pin.strip_prefix(&row).is_some_and(|rest| is_up_to(rest, side)))
            }
        }
    }
}

fn rows() -> impl Iterator<Item = String> {
    let letters = "ABCDEFGHJKLMNPRTUVWY".chars();
    letters.clone().map(String::from).chain(letters.map(|letter| format!("A{letter}")))
}

impl fmt::Display for Package {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Package::Leads(count) => write!(formatter, "the package has 1 to {count}"),
            Package::Balls(side) => {
                let last = rows().take(side).last().unwrap_or_default();
                write!(
                    formatter,
                    "the package has A1 to {last}{side}, without the letters I, O, Q, S, X and Z"
                )
            }
        }
    }
}
