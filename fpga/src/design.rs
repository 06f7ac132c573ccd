//! A board, and what the user has chosen to put on it.

use risc5_hdl::system::{self, LEAST_RAM_BYTES, RamPorts};
use risc5_hdl::{File, workstation};

use crate::board::Workstation;
use crate::family::{Pads, megahertz};
use crate::pll::Pll;
use crate::{Board, Error, top};

pub(crate) const PROGRAM_FILE: &str = "program.hex";
/// The CPU's last megabyte has the boot ROM and the devices.
const MOST_SDRAM_BYTES: u32 = 15 << 20;
/// The controller uses so much of each row, over the four banks.
const ROW_BYTES: u32 = 4 << 10;

/// A system on a board.
pub struct Design {
    pub(crate) board: Board,
    pub(crate) system: System,
    /// That of the CPU.
    pub(crate) pll: Pll,
    memory_bytes: u32,
}

pub(crate) enum System {
    /// With the program that it starts, if any.
    BlockRam(Option<Vec<u32>>),
    Workstation,
}

/// A clock that logic runs on.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    /// Its name in the report.
    pub name: &'static str,
    /// Its name in the top level.
    pub net: &'static str,
    pub hz: u32,
}

impl Design {
    /// The block-RAM system, with so much RAM, or all that the board can have.
    pub fn new(board: &Board, memory_bytes: Option<u32>) -> Result<Design, Error> {
        let memory_bytes = memory_bytes.unwrap_or(board.memory_bytes());
        match board.block_ram.iter().find(|(most, _)| (1..=*most).contains(&memory_bytes)) {
            Some(&(_, pll)) if memory_bytes.is_multiple_of(LEAST_RAM_BYTES) => {
                Ok(Design { board: board.clone(), system: System::BlockRam(None), pll, memory_bytes })
            }
            _ => Err(Error::MemorySize { board: board.name.clone(), most: board.memory_bytes() }),
        }
    }

    /// The workstation, with all of the board's SDRAM that the CPU can address.
    pub fn workstation(board: &Board) -> Result<Design, Error> {
        let parts = board.workstation.as_ref().map_err(|tables| Error::NoWorkstation {
            board: board.name.clone(),
            tables: Vec::from_iter(tables.iter().map(|table| format!("[{table}]"))).join(", "),
        })?;
        let memory_bytes = MOST_SDRAM_BYTES.min(ROW_BYTES << parts.sdram.geometry.row_bits);
        Ok(Design { board: board.clone(), system: System::Workstation, pll: parts.pll, memory_bytes })
    }

    /// The size of RAM.
    pub fn memory_bytes(&self) -> u32 {
        self.memory_bytes
    }

    /// The CPU's clock.
    pub fn clock_mhz(&self) -> f64 {
        megahertz(self.pll.hz)
    }

    /// Has the board start this image, which was linked for its memory, at power-up.
    pub fn set_program(&mut self, image: Vec<u32>) -> Result<(), Error> {
        match &mut self.system {
            System::BlockRam(program) if self.board.chip.ram_ports == RamPorts::Dual => {
                *program = Some(image)
            }
            System::BlockRam(_) => return Err(Error::NoInitialContents(self.board.name.clone())),
            System::Workstation => return Err(Error::NoInitialContents("the workstation".into())),
        }
        Ok(())
    }

    /// The system's Verilog and then its boot ROM, which are the same for every board.
    pub fn system_files(&self, disk_rom: &[u32], serial_rom: &[u32]) -> Result<[File; 2], Error> {
        Ok(match self.system {
            System::BlockRam(_) => system::files(serial_rom)?,
            System::Workstation => workstation::files(disk_rom, serial_rom)?,
        })
    }

    /// Their names.
    pub fn system_file_names(&self) -> [&'static str; 2] {
        match self.system {
            System::BlockRam(_) => [system::FILE, system::BOOT_ROM_FILE],
            System::Workstation => [workstation::FILE, workstation::BOOT_ROM_FILE],
        }
    }

    /// What the design has beside the files of the system: the top level, the constraints, and any program.
    pub fn files(&self) -> Vec<File> {
        let mut files = vec![File::new(format!("{}.v", top::MODULE), self.top_level())];
        files.extend(self.board.chip.family.constraints(
            self.board.oscillator_hz,
            &self.ports(),
            &self.clocks(),
        ));
        if let System::BlockRam(Some(image)) = &self.system {
            files.push(File::new(PROGRAM_FILE, system::hex(image)));
        }
        files
    }

    /// The CPU's comes first.
    pub(crate) fn clocks(&self) -> Vec<Clock> {
        let mut clocks = vec![Clock { name: "cpu", net: "clock", hz: self.pll.hz }];
        if let Some((parts, pads)) = self.parts() {
            let hz = parts.video.pll.hz;
            clocks.push(Clock { name: "pixel", net: "pixel_clock", hz: hz / 5 });
            clocks.extend(pads.serializes_in_logic().then_some(Clock { name: "tmds", net: "bit_clock", hz }));
        }
        clocks
    }

    /// The workstation's parts, if it is one.
    pub(crate) fn parts(&self) -> Option<(&Workstation, &dyn Pads)> {
        let parts =
            self.board.workstation.as_ref().ok().filter(|_| matches!(self.system, System::Workstation));
        parts.zip(self.board.chip.family.pads())
    }
}
