//! Building a bitstream, and flashing it.

use std::path::{Path, PathBuf};

use risc5_fpga::{Board, Design, Programmer, Step};

use super::{boot_rom, failure};
use crate::{Error, Program, files};

/// What to build.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The name of one of the [`boards`](super::boards).
    pub board: String,
    /// The size of RAM, if it is not to be all that the board can have.
    pub memory_bytes: Option<u32>,
    /// The placer's seed.
    pub seed: u32,
    /// Where the sources, the logs and the bitstream go, if not to `build/BOARD`.
    pub folder: Option<PathBuf>,
}

impl BuildOptions {
    /// The defaults for a board.
    pub fn new(board: impl Into<String>) -> Self {
        Self { board: board.into(), memory_bytes: None, seed: 1, folder: None }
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
    /// The fastest clock that it would work with.
    pub fmax_mhz: f64,
    /// What it takes of the chip.
    pub resources: Vec<Resource>,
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
/// `progress` is told of each step as it begins.
pub fn build(
    options: &BuildOptions,
    program: Option<&Program>,
    progress: &mut dyn FnMut(&str),
) -> Result<Bitstream, Error> {
    let board = Board::named(&options.board).map_err(failure)?;
    let mut design = Design::new(board, options.memory_bytes).map_err(failure)?;
    if let Some(program) = program {
        design.set_program(program.image(design.memory_bytes())?.words).map_err(failure)?;
    }
    let folder = options.folder.clone().unwrap_or_else(|| Path::new("build").join(board.name));
    design.outputs().iter().try_for_each(|name| files::claim(&folder.join(name)))?;
    let report =
        design.build(&boot_rom(), options.seed, &folder, &mut in_words(progress)).map_err(failure)?;
    let resources = report.resources.into_iter();
    Ok(Bitstream {
        path: report.bitstream,
        board: board.name,
        memory_bytes: design.memory_bytes(),
        clock_mhz: design.clock_mhz(),
        fmax_mhz: report.fmax_mhz,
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
    let programmer =
        Programmer::new(Board::named(&options.board).map_err(failure)?, volatile).map_err(failure)?;
    let bitstream = build(options, program, progress)?;
    programmer.flash(&bitstream.path, &mut in_words(progress)).map_err(failure)?;
    Ok(bitstream)
}

fn in_words(progress: &mut dyn FnMut(&str)) -> impl FnMut(Step) {
    |Step { doing, tool }| progress(&format!("{doing} with {tool}"))
}
