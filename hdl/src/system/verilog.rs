//! The system as one Verilog file for all boards. rust-hdl has no parameters, so they replace its constants.

use risc5_isa::memory::ROM_WORDS;

use super::{Configuration, FAST_BAUD, FAST_SPI_HZ, RamPorts, SLOW_BAUD, SLOW_SPI_HZ, System};
use crate::{Error, File, export};

/// The file of the module `risc5_system`.
pub const FILE: &str = "risc5_system.v";
/// The name of the file with the words of its boot ROM.
pub const BOOT_ROM_FILE: &str = "risc5_boot_rom.hex";

/// The Verilog of the system, and the file from which it reads its boot ROM.
pub fn files(boot_rom: &[u32]) -> Result<[File; 2], Error> {
    if boot_rom.len() > ROM_WORDS - 2 {
        return Err(Error::RomTooBig(boot_rom.len()));
    }
    // With a word of ones and one of zeros, no bit is the same in all words. So synthesis can drop none,
    // and the netlist and its placement do not depend on the ROM's code.
    let mut words = [boot_rom, &[u32::MAX]].concat();
    words.resize(ROM_WORDS, 0);
    Ok([File::new(FILE, verilog()?), File::new(BOOT_ROM_FILE, hex(&words))])
}

/// Words as `$readmemh` reads them.
pub fn hex(words: &[u32]) -> String {
    words.iter().map(|word| format!("{word:08X}\n")).collect()
}

fn verilog() -> Result<String, Error> {
    let (clock_hz, ram_bytes) = (25_000_000, 64 << 10);
    let system = System::new(Configuration { clock_hz, ram_bytes, ram_ports: RamPorts::Dual, image: &[] })?;
    let mut text = export::verilog(system, "risc5_system");

    let nearest_period = |hz: u32| format!("(CLOCK_HZ + {}) / {hz}", hz / 2);
    let spi_time = |hz: u32| format!("(CLOCK_HZ - 1) / {}", 2 * hz);
    for (constant, value) in [
        ("single_ported", "SINGLE_PORT != 0".to_owned()),
        ("cycles_per_millisecond", nearest_period(1000)),
        ("slow_bit_time", nearest_period(SLOW_BAUD) + " - 1"),
        ("fast_bit_time", nearest_period(FAST_BAUD) + " - 1"),
        ("slow_spi_time", spi_time(SLOW_SPI_HZ)),
        ("fast_spi_time", spi_time(FAST_SPI_HZ)),
    ] {
        replace_line(
            &mut text,
            &format!("localparam  {constant} ="),
            &format!("localparam  {constant} = {value};"),
        );
    }
    let parameters =
        format!("parameter CLOCK_HZ = {clock_hz}, RAM_BYTES = {ram_bytes}, SINGLE_PORT = 0, IMAGE = \"\";");
    let ram = "risc5_system_ram #(.BYTES(RAM_BYTES), .SINGLE_PORT(SINGLE_PORT), .IMAGE(IMAGE)) ram(";
    let devices = "risc5_system_devices #(.memory_word(RAM_BYTES + (IMAGE != \"\"))) devices(";
    replace_line(&mut text, "// Constant declarations", &parameters);
    replace_line(&mut text, "risc5_system_ram ram(", ram);
    replace_line(&mut text, "risc5_system_devices devices(", devices);
    replace_line(&mut text, "localparam  memory_word =", "parameter memory_word = 0;");
    Ok(text)
}

/// Replaces the first `start`, with the rest of its line.
fn replace_line(text: &mut String, start: &str, new: &str) {
    let from = text.find(start).unwrap_or_else(|| panic!("the system's Verilog has no `{start}`"));
    let length = text[from..].find('\n').expect("every line ends");
    text.replace_range(from..from + length, new);
}
