//! From a board's file to a [`Board`].
//!
//! Text from the file reaches Verilog, constraints, the tools' arguments and a folder's name. So each value is
//! checked against what it may be, here and nowhere else.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use risc5_hdl::system::LEAST_RAM_BYTES;

use super::table::{self, Fault, Table, Value};
use super::{Board, Flashing, Geometry, Pin, Pins, Sdram, SdramPins, Site, Video, Workstation};
use crate::family::{Chip, megahertz};
use crate::pll::Pll;
use crate::programmer::SECTOR_BYTES;

const WORKSTATION_TABLES: [&str; 5] = ["workstation", "sdram", "video", "keyboard", "mouse"];
const LONGEST_NAME: usize = 40;
const MOST_HELD_PINS: usize = 32;
/// The widths of the timer's and the serial port's counters hold these.
const CPU_MHZ: RangeInclusive<f64> = 4.0..=200.0;
/// The SDRAM's controller keeps its timing over these.
const WORKSTATION_MHZ: RangeInclusive<f64> = 25.0..=100.0;
const CPU_TOLERANCE: f64 = 0.01;
/// Two bits leave in each cycle, and a pixel at 65 MHz has ten.
const VIDEO_MHZ: f64 = 325.0;
const VIDEO_TOLERANCE: f64 = 0.005;

impl Board {
    /// The board that a file describes, or the first thing that is wrong with it.
    pub fn read(text: &str) -> Result<Board, Fault> {
        let keys = "name title part oscillator block_ram pins spi programmer";
        let value = table::parse(text)?;
        let file =
            Value { key: "", value: &value }.table(&format!("{keys} {}", WORKSTATION_TABLES.join(" ")))?;
        let (name, title) = (name(file.get("name")?)?, title(file.get("title")?)?);
        let part = file.get("part")?;
        let chip = Chip::of_part(part.text()?).ok_or_else(|| part.must_be(Chip::PARTS))?;
        let oscillator = file.get("oscillator")?.table("pin mhz")?;
        let oscillator_mhz = oscillator.get("mhz")?.number(chip.family.pll_limits().oscillator_mhz)?;
        let oscillator_hz = (oscillator_mhz * 1e6).round() as u32;

        let mut reader = Reader { chip: &chip, oscillator_hz, used: HashMap::new() };
        Ok(Board {
            name,
            title,
            file: text.into(),
            oscillator_hz,
            block_ram: reader.block_ram(file.get("block_ram")?)?,
            pins: reader.common_pins(&file, oscillator.get("pin")?)?,
            flashing: flashing(file.get("programmer")?, &chip)?,
            workstation: reader.workstation(&file)?,
            chip,
        })
    }
}

fn name(value: Value) -> Result<String, Fault> {
    let text = value.text()?;
    let is_plain = text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it));
    if !is_plain || text.len() > LONGEST_NAME {
        let what = format!("1 to {LONGEST_NAME} letters, digits, - and _, with a letter or digit first");
        return Err(value.must_be(what));
    }
    Ok(text.into())
}

fn title(value: Value) -> Result<String, Fault> {
    let text = value.text()?;
    let is_plain = text.chars().all(|it| it.is_alphanumeric() || " -_.,+/()'".contains(it));
    if !is_plain || !(1..=LONGEST_NAME).contains(&text.chars().count()) {
        return Err(value.must_be(format!("1 to {LONGEST_NAME} letters, digits, blanks and -_.,+/()'")));
    }
    Ok(text.into())
}

fn flashing(value: Value, chip: &Chip) -> Result<Flashing, Fault> {
    let table = value.table("board jtag bootloader_kilobytes advice")?;
    let bootloader = |value: Value| match chip.family.bootloader_test() {
        Some(_) => Ok(value.multiple(SECTOR_BYTES >> 10, 8 << 10)? << 10),
        None => Err(value.fault(format!("a bootloader cannot be recognized on the {}", chip.title))),
    };
    Ok(Flashing {
        board: name(table.get("board")?)?,
        has_jtag: table.get("jtag")?.boolean()?,
        bootloader_bytes: table.optional("bootloader_kilobytes").map(bootloader).transpose()?,
        advice: table.optional("advice").map_or(Ok(""), Value::text)?.into(),
    })
}

struct Reader<'a> {
    chip: &'a Chip,
    oscillator_hz: u32,
    /// Each pin so far, with its key and its place.
    used: HashMap<Site, (&'static str, Range<usize>)>,
}

impl Reader<'_> {
    fn block_ram(&self, value: Value) -> Result<Vec<(u32, Pll)>, Fault> {
        let mut sizes: Vec<(u32, Pll)> = Vec::new();
        for item in value.list(1..=8)? {
            let table = item.table("kilobytes clock_mhz")?;
            let size = table.get("kilobytes")?;
            let bytes = size.multiple(LEAST_RAM_BYTES >> 10, self.chip.most_kilobytes)? << 10;
            if sizes.last().is_some_and(|last| last.0 >= bytes) {
                return Err(size.must_be("more than the size before it"));
            }
            sizes.push((bytes, self.cpu_pll(table.get("clock_mhz")?, CPU_MHZ)?));
        }
        Ok(sizes)
    }

    fn cpu_pll(&self, value: Value, range: RangeInclusive<f64>) -> Result<Pll, Fault> {
        self.pll(value, value.number(range)?, CPU_TOLERANCE)
    }

    fn pll(&self, place: Value, mhz: f64, tolerance: f64) -> Result<Pll, Fault> {
        match self.chip.family.pll_limits().nearest(self.oscillator_hz, mhz) {
            Some(pll) if (megahertz(pll.hz) / mhz - 1.0).abs() <= tolerance => Ok(pll),
            other => {
                let (chip, from) = (&self.chip.title, megahertz(self.oscillator_hz));
                let nearest = other.map(|pll| format!(": the nearest is {} MHz", megahertz(pll.hz)));
                let nearest = nearest.unwrap_or_default();
                Err(place
                    .fault(format!("the PLL of the {chip} cannot make {mhz} MHz from {from} MHz{nearest}")))
            }
        }
    }

    fn common_pins(&mut self, file: &Table, oscillator: Value) -> Result<Pins, Fault> {
        let pins =
            file.get("pins")?.table("reset serial_in serial_out leds switches buttons held_high held_low")?;
        let spi = file.get("spi")?.table("clock mosi miso select")?;
        Ok(Pins {
            oscillator: self.site(oscillator)?,
            reset: self.pin(pins.get("reset")?)?,
            serial_in: self.site(pins.get("serial_in")?)?,
            serial_out: self.site(pins.get("serial_out")?)?,
            leds: self.some(pins.optional("leds"), 8, Self::pin)?,
            switches: self.some(pins.optional("switches"), 8, Self::pin)?,
            buttons: self.some(pins.optional("buttons"), 4, Self::pin)?,
            held_high: self.some(pins.optional("held_high"), MOST_HELD_PINS, Self::site)?,
            held_low: self.some(pins.optional("held_low"), MOST_HELD_PINS, Self::site)?,
            spi_clock: self.site(spi.get("clock")?)?,
            spi_mosi: self.site(spi.get("mosi")?)?,
            spi_miso: self.site(spi.get("miso")?)?,
            spi_select: self.site(spi.get("select")?)?,
        })
    }

    /// The tables that are there are checked even if others are missing.
    fn workstation(&mut self, file: &Table) -> Result<Result<Workstation, Vec<&'static str>>, Fault> {
        let tables @ [general, sdram, video, keyboard, mouse] =
            WORKSTATION_TABLES.map(|key| file.optional(key));
        if let (None, Some(table)) = (self.chip.family.pads(), tables.into_iter().flatten().next()) {
            return Err(table.fault(format!("the {} is too small for the workstation", self.chip.title)));
        }
        let general = general.map(|value| {
            let table = value.table("clock_mhz held_high")?;
            let pll = self.cpu_pll(table.get("clock_mhz")?, WORKSTATION_MHZ)?;
            Ok((pll, self.some(table.optional("held_high"), MOST_HELD_PINS, Self::site)?))
        });
        let parts = (
            general.transpose()?,
            sdram.map(|value| self.sdram(value)).transpose()?,
            video.map(|value| self.video(value)).transpose()?,
            keyboard.map(|value| self.ps2(value)).transpose()?,
            mouse.map(|value| self.ps2(value)).transpose()?,
        );
        let (Some((pll, held_high)), Some(mut sdram), Some(video), Some(keyboard), Some(mouse)) = parts
        else {
            return Ok(Err(WORKSTATION_TABLES
                .into_iter()
                .filter(|key| file.optional(key).is_none())
                .collect()));
        };
        if let Some(step) = self.chip.family.pads().map(|pads| pads.phase_step_degrees(pll)) {
            sdram.phase_degrees = (sdram.phase_degrees / step).round() * step % 360.0;
        }
        Ok(Ok(Workstation { pll, held_high, sdram, video, keyboard, mouse }))
    }

    fn sdram(&mut self, value: Value) -> Result<Sdram, Fault> {
        let phase = |table: &Table| table.get("phase_degrees")?.number(0.0..=360.0);
        if let Some(geometry) = self.chip.own_sdram {
            return Ok(Sdram { geometry, phase_degrees: phase(&value.table("phase_degrees")?)?, pins: None });
        }
        let control = "clock clock_enable select row_strobe column_strobe write_enable";
        let table = value.table(&format!("phase_degrees columns {control} bank mask address data"))?;
        let data = table.get("data")?;
        let width =
            data.list(16..=16).or(data.list(32..=32)).map_err(|_| data.must_be("a list of 16 or 32"))?.len();
        // The controller puts 256 words in a row.
        let (columns, least) = (table.get("columns")?, 256 * 32 / width as u32);
        let column_count =
            columns.whole_number().filter(|it| it.is_power_of_two() && (least..=1024).contains(it));
        let column_count = column_count.ok_or_else(|| {
            columns.must_be(format!("a power of two from {least} to 1024, with {width} data pins"))
        })?;
        let pins = SdramPins {
            clock: self.site(table.get("clock")?)?,
            clock_enable: self.site(table.get("clock_enable")?)?,
            select: self.site(table.get("select")?)?,
            row_strobe: self.site(table.get("row_strobe")?)?,
            column_strobe: self.site(table.get("column_strobe")?)?,
            write_enable: self.site(table.get("write_enable")?)?,
            bank: self.sites(table.get("bank")?, 2..=2)?,
            mask: self.sites(table.get("mask")?, width / 8..=width / 8)?,
            address: self.sites(table.get("address")?, 11..=13)?,
            data: self.sites(data, width..=width)?,
        };
        let (data_bits, row_bits) = (width as u32, pins.address.len() as u32);
        let geometry = Geometry { data_bits, row_bits, column_bits: column_count.ilog2() };
        Ok(Sdram { geometry, phase_degrees: phase(&table)?, pins: Some(pins) })
    }

    fn video(&mut self, value: Value) -> Result<Video, Fault> {
        let table = value.table("blue green red clock")?;
        let mut lane = |key| {
            let pair = table.get(key)?.list(2..=2)?;
            Ok([self.site(pair[0])?, self.site(pair[1])?])
        };
        let lanes = [lane("blue")?, lane("green")?, lane("red")?, lane("clock")?];
        Ok(Video { lanes, pll: self.pll(value, VIDEO_MHZ, VIDEO_TOLERANCE)? })
    }

    fn ps2(&mut self, value: Value) -> Result<[Site; 2], Fault> {
        let table = value.table("clock data")?;
        Ok([self.site(table.get("clock")?)?, self.site(table.get("data")?)?])
    }

    /// A list that may be left out.
    fn some<T>(
        &mut self,
        list: Option<Value>,
        most: usize,
        read: fn(&mut Self, Value) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        list.map_or(Ok(Vec::new()), |list| list.list(0..=most))?
            .into_iter()
            .map(|it| read(self, it))
            .collect()
    }

    fn sites(&mut self, list: Value, lengths: RangeInclusive<usize>) -> Result<Vec<Site>, Fault> {
        list.list(lengths)?.into_iter().map(|item| self.site(item)).collect()
    }

    fn site(&mut self, value: Value) -> Result<Site, Fault> {
        match self.pin(value)? {
            Pin { site, is_active_low: false } => Ok(site),
            _ => Err(value.fault("only the reset button, LEDs, switches and buttons can be inverted with !")),
        }
    }

    fn pin(&mut self, value: Value) -> Result<Pin, Fault> {
        let number = value.whole_number().map(|number| number.to_string());
        let text = number.as_deref().map_or_else(|| value.text(), Ok)?;
        let site = text.strip_prefix('!').unwrap_or(text).to_ascii_uppercase();
        if !self.chip.package.has(&site) {
            return Err(value.fault(format!("this is not the name of a pin: {}", self.chip.package)));
        }
        if let Some(other) = self.used.insert(site.clone(), (value.key, value.span())) {
            let mut uses = [other, (value.key, value.span())];
            uses.sort_by_key(|(_, span)| span.start);
            let [(key, first), (_, span)] = uses;
            let message = format!("pin {site} is used twice: it is already given for `{key}`");
            return Err(Fault { span, message, first_use: Some(first) });
        }
        Ok(Pin { site, is_active_low: text.starts_with('!') })
    }
}
