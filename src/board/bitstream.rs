//! Building a bitstream, and flashing it.

use std::path::{Path, PathBuf};

use risc5_fpga::{Board, Design, Destination, Programmer};

use super::{boot_roms, failure, find};
use crate::{Error, Program, files};

/// What to build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The name of one of the [`boards`](super::boards), or the path of a `.toml` file that describes one.
    pub board: String,
    /// What goes on it.
    pub system: System,
    /// The size of RAM, if it is not to be all that the board can have.
    pub memory_bytes: Option<u32>,
    /// The placer's seed.
    pub seed: u32,
    /// Where the sources, the logs and the bitstream go, if not to `build/BOARD`.
    pub folder: Option<PathBuf>,
    /// Where in the flash memory [`flash`] writes. Without it, that writes at the start unless it finds a bootloader.
    pub flash_offset: Option<u32>,
}

/// What is built around the CPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum System {
    /// On-chip RAM, the serial port, LEDs and SPI
    #[default]
    BlockRam,
    /// Project Oberon's machine: SDRAM with caches, a screen, a keyboard, a mouse and an SD card
    Workstation,
}

impl BuildOptions {
    /// The defaults for a board.
    pub fn new(board: impl Into<String>) -> Self {
        Self {
            board: board.into(),
            system: System::BlockRam,
            memory_bytes: None,
            seed: 1,
            folder: None,
            flash_offset: None,
        }
    }
}

/// A bitstream that meets its timing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bitstream {
    /// The file.
    pub path: PathBuf,
    /// The name of its board.
    pub board: &'static str,
    /// The size of RAM.
    pub memory_bytes: u32,
    /// The CPU's clock.
    pub clock_mhz: f64,
    /// The fastest clock that the CPU would work with.
    pub fmax_mhz: f64,
    /// Every clock that logic runs on. The CPU's comes first.
    pub clocks: Vec<Clock>,
    /// What it takes of the chip.
    pub resources: Vec<Resource>,
}

/// A clock in a bitstream.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clock {
    /// Which it is, such as `cpu` or `pixel`.
    pub name: String,
    /// Its rate.
    pub mhz: f64,
    /// The fastest rate that its logic would work with.
    pub fmax_mhz: f64,
}

/// A kind of cell in an FPGA.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resource {
    /// Its name for programs, such as `luts`.
    pub key: &'static str,
    /// Its name for people.
    pub title: &'static str,
    /// How many the design takes.
    pub used: u64,
    /// How many the chip has.
    pub available: u64,
}

/// Builds a bitstream, unless the folder has it already. With a `program`, the board starts that at power-up.
/// `progress` is told of each step as it begins, and of what to beware of in lines that start with `warning: `.
pub fn build(
    options: &BuildOptions,
    program: Option<&Program>,
    progress: &mut dyn FnMut(&str),
) -> Result<Bitstream, Error> {
    build_for(&find(&options.board)?, options, program, progress)
}

fn build_for(
    board: &Board,
    options: &BuildOptions,
    program: Option<&Program>,
    progress: &mut dyn FnMut(&str),
) -> Result<Bitstream, Error> {
    let design = match (options.system, options.memory_bytes) {
        (System::BlockRam, memory_bytes) => Design::new(board, memory_bytes),
        (System::Workstation, None) => Design::workstation(board),
        (System::Workstation, Some(_)) => {
            return Err(Error::Engine(
                "the workstation has all of the board's SDRAM: leave out --memory".into(),
            ));
        }
    };
    let mut design = design.map_err(failure)?;
    if let Some(program) = program {
        design.set_program(program.image(design.memory_bytes())?.words).map_err(failure)?;
    }
    let folder = options.folder.clone().unwrap_or_else(|| Path::new("build").join(&board.name));
    design.outputs().iter().try_for_each(|name| files::claim(&folder.join(name)))?;
    let (disk_rom, serial_rom) = boot_roms();
    let report = design.build(&disk_rom, &serial_rom, options.seed, &folder, progress).map_err(failure)?;
    design.caveat().iter().for_each(|line| progress(line));
    let fmax_mhz = report.clocks[0].fmax_mhz;
    let (clocks, resources) = (report.clocks.into_iter(), report.resources.into_iter());
    Ok(Bitstream {
        path: report.bitstream,
        // The field promises a name that lasts, and one from a file is a few bytes for a build of minutes.
        board: board.name.clone().leak(),
        memory_bytes: design.memory_bytes(),
        clock_mhz: design.clock_mhz(),
        fmax_mhz,
        clocks: clocks.map(|it| Clock { name: it.name, mhz: it.mhz, fmax_mhz: it.fmax_mhz }).collect(),
        resources: resources
            .map(|it| Resource { key: it.key, title: it.title, used: it.used, available: it.available })
            .collect(),
    })
}

/// Does what [`build`] does, then writes the bitstream to the board's flash memory with openFPGALoader.
/// With `volatile` it goes only into the FPGA, and lasts until the power is off.
pub fn flash(
    options: &BuildOptions,
    program: Option<&Program>,
    volatile: bool,
    progress: &mut dyn FnMut(&str),
) -> Result<Bitstream, Error> {
    let board = find(&options.board)?;
    let destination = if volatile { Destination::Fpga } else { Destination::Flash(options.flash_offset) };
    let programmer = Programmer::new(&board, destination).map_err(failure)?;
    let bitstream = build_for(&board, options, program, progress)?;
    programmer.flash(&bitstream.path, progress).map_err(failure)?;
    Ok(bitstream)
}
