//! The system as one Verilog file for all boards.

use risc5_isa::memory::ROM_WORDS;

use super::{Configuration, Peripherals, RamPorts, System};
use crate::export::{self, Parameters};
use crate::{Error, File};

/// The file of the module `risc5_system`.
pub const FILE: &str = "risc5_system.v";
/// The name of the file with the words of its boot ROM.
pub const BOOT_ROM_FILE: &str = "risc5_boot_rom.hex";

/// The Verilog of the system, and the file from which it reads its boot ROM.
pub fn files(boot_rom: &[u32]) -> Result<[File; 2], Error> {
    Ok([File::new(FILE, verilog()?), rom_file(BOOT_ROM_FILE, boot_rom)?])
}

pub fn rom_file(name: &str, boot_rom: &[u32]) -> Result<File, Error> {
    if boot_rom.len() > ROM_WORDS - 2 {
        return Err(Error::RomTooBig(boot_rom.len()));
    }
    // With a word of ones and one of zeros, no bit is the same in all words. So synthesis can drop none,
    // and the netlist and its placement do not depend on the ROM's code.
    let mut words = [boot_rom, &[u32::MAX]].concat();
    words.resize(ROM_WORDS, 0);
    Ok(File::new(name, hex(&words)))
}

/// Words as `$readmemh` reads them.
pub fn hex(words: &[u32]) -> String {
    words.iter().map(|word| format!("{word:08X}\n")).collect()
}

fn verilog() -> Result<String, Error> {
    let (clock_hz, ram_bytes) = (25_000_000, 64 << 10);
    let system = System::new(Configuration { clock_hz, ram_bytes, ram_ports: RamPorts::Dual, image: &[] })?;
    let defaults = [
        ("CLOCK_HZ", clock_hz.to_string()),
        ("RAM_BYTES", ram_bytes.to_string()),
        ("SINGLE_PORT", "0".into()),
        ("IMAGE", "\"\"".into()),
    ];
    let memory = ["RAM_BYTES", "SINGLE_PORT", "IMAGE"];
    let text = export::verilog(system, "risc5_system").replace("board$", "");
    Ok(Parameters::new(
        text,
        "risc5_system",
        &defaults,
        vec![("memory_word", "RAM_BYTES + (IMAGE != \"\")".into())],
    )
    .pass("peripherals", &["CLOCK_HZ"], Peripherals::constants())
    .pass("memory", &memory, vec![("single_ported", "SINGLE_PORT != 0".into())])
    .pass_to_declared("memory_ram", &memory)
    .text)
}
