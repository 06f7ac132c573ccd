//! The workstation as one Verilog file for all boards, and its boot ROM.

use risc5_isa::{Condition, Instruction, Operation, Register, Width};

use super::Workstation;
use crate::export::{self, Parameters};
use crate::sdram::Controller;
use crate::system::{Peripherals, rom_file};
use crate::video::{Serializer, Video};
use crate::{Error, File};

/// The file of the modules `risc5_workstation`, `risc5_video` and `risc5_serializer`.
pub const FILE: &str = "risc5_workstation.v";
/// The name of the file with the words of its boot ROM.
pub const BOOT_ROM_FILE: &str = "risc5_workstation_rom.hex";

/// The Verilog of the workstation, and the file from which it reads its boot ROM. Both programs must run at any
/// address.
pub fn files(disk_rom: &[u32], serial_rom: &[u32]) -> Result<[File; 2], Error> {
    let boot_rom = [&choice(disk_rom.len())[..], disk_rom, serial_rom].concat();
    Ok([File::new(FILE, verilog()?), rom_file(BOOT_ROM_FILE, &boot_rom)?])
}

/// Code that skips the next words if bit 1 of the device word -8 is set.
fn choice(words: usize) -> [u32; 4] {
    let r0 = Register::new(0);
    [
        Instruction::copy(r0, 0),
        Instruction::Load { width: Width::Word, destination: r0, base: r0, offset: -8 },
        Instruction::compute(Operation::And, r0, r0, 2),
        Instruction::branch(Condition::NotEqual, words as i32),
    ]
    .map(Instruction::encode)
}

fn verilog() -> Result<String, Error> {
    const TOP: &str = "risc5_workstation";
    let (clock_hz, ram_bytes, sdram_bits) = (50_000_000, 15 << 20, 16);
    let text = export::verilog(Workstation::new(clock_hz, ram_bytes, sdram_bits)?, TOP);
    let text = text.replace("board$", "").replace("sdram$", "sdram_").replace("retire$", "retire_");
    let defaults = [("CLOCK_HZ", clock_hz), ("RAM_BYTES", ram_bytes), ("SDRAM_BITS", sdram_bits)]
        .map(|(name, value)| (name, value.to_string()));
    let address_bits = ("address_bits", "(1 << $clog2(RAM_BYTES / 4)) - 1".into());
    let workstation = Parameters::new(text, TOP, &defaults, vec![("ram_bytes", "RAM_BYTES".into())])
        .pass("peripherals", &["CLOCK_HZ"], Peripherals::constants())
        .pass("memory", &["CLOCK_HZ", "RAM_BYTES", "SDRAM_BITS"], vec![address_bits])
        .pass("memory_controller", &["CLOCK_HZ", "SDRAM_BITS"], Controller::constants());
    let video = export::modules(Video::default(), "risc5_video");
    Ok(workstation.text + &video + &export::modules(Serializer::default(), "risc5_serializer"))
}
