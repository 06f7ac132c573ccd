//! The files from which a simulator is built.

use std::path::PathBuf;
use std::{env, fs};

use risc5_cosim::verilator::cached_simulator;
use risc5_hdl::File;
use tempfile::TempDir;

use super::{Error, slices};
use crate::Design;
use crate::board::Pin;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../simulation/", $name)))),*] };
}

const BENCH: &[(&str, &str)] = &embedded![
    "bench.v",
    "primitives/clock.v",
    "primitives/ecp5.v",
    "primitives/gowin.v",
    "main.cpp",
    "bench.h",
    "models/button.h",
    "models/card.h",
    "models/clocks.h",
    "models/monitor.h",
    "models/mouse.h",
    "models/probe.h",
    "models/ps2.h",
    "models/sdram.h",
    "models/sdram_pins.h",
    "models/terminal.h",
    "models/time.h",
];

const OPTIONS: &[&str] = &["--top-module", "risc5_bench", "slices.vlt"];

/// A workstation, ready to be simulated.
#[derive(Clone)]
pub struct Sources {
    /// Its Verilog: the system, and then the top level without its heading. A test may plant faults here.
    pub verilog: Vec<File>,
    /// Its boot ROM, which is read at run time.
    pub rom: File,
    /// What `bench.v` must know of the board.
    macros: String,
    /// What `main.cpp` must know.
    pub(super) arguments: Vec<String>,
}

impl Sources {
    /// The design must be a workstation.
    pub fn new(design: &Design, disk_rom: &[u32], serial_rom: &[u32]) -> Result<Self, Error> {
        let (parts, pads) = design.parts().ok_or(Error::NoWorkstation)?;
        let (pins, geometry) = (&design.board.pins, parts.sdram.geometry);
        let [system, rom] = design.system_files(disk_rom, serial_rom)?;
        // Boards that differ only in their titles then share a simulator.
        let top_level = design.top_level();
        let code = top_level.split_inclusive('\n').filter(|line| !line.starts_with("//"));

        let (data_bits, cpu_hz) = (geometry.data_bits, design.pll.hz);
        let mut macros = format!("`define SDRAM_BITS {data_bits}\n`define CPU_HZ {cpu_hz}\n");
        macros += &format!("`define RESET_IDLE 1'b{}\n", u8::from(pins.reset.is_active_low));
        let mut other_pins = at_rest("switches", &pins.switches) + &at_rest("buttons", &pins.buttons);
        if pads.names_negative_pins() {
            macros += "`define NEGATIVE_TMDS_PINS\n";
            other_pins += ".tmds_n,";
        }
        macros += &format!("`define OTHER_PINS {other_pins}\n");

        let numbers = [design.board.oscillator_hz, data_bits, geometry.row_bits, geometry.column_bits];
        Ok(Self {
            verilog: vec![system, File::new("risc5_board.v", code.collect())],
            rom,
            macros,
            arguments: numbers.map(|number| number.to_string()).into(),
        })
    }

    pub(super) fn build(&self) -> Result<PathBuf, Error> {
        let design = self.verilog.iter().map(|file| (&*file.name, &*file.text));
        let slices = slices::configuration(&self.verilog[0].text);
        let files =
            BENCH.iter().copied().chain([("board.vh", &*self.macros), ("slices.vlt", &slices)]).chain(design);
        Ok(cached_simulator(&Vec::from_iter(files), OPTIONS)?)
    }

    /// A new folder with what the Verilog reads.
    pub(super) fn data_folder(&self) -> Result<TempDir, Error> {
        let folder = tempfile::tempdir().map_err(crate::Error::file(&env::temp_dir(), "write"))?;
        let path = folder.path().join(&self.rom.name);
        fs::write(&path, &self.rom.text).map_err(crate::Error::file(&path, "write"))?;
        Ok(folder)
    }
}

/// The connection of a port of switches or buttons that are all off.
fn at_rest(port: &str, pins: &[Pin]) -> String {
    let levels: String = pins.iter().rev().map(|pin| if pin.is_active_low { '1' } else { '0' }).collect();
    if pins.is_empty() { levels } else { format!(".{port}({}'b{levels}),", pins.len()) }
}
