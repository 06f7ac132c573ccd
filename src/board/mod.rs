//! Building for an FPGA board, and loading programs into one.
//!
//! [`build`] makes a bitstream, [`flash`] puts it on a board, and [`Program::run_on_board`](crate::Program::run_on_board)
//! then sends programs over the serial line.

mod bitstream;
mod line;
mod load;
mod terminal;

use std::path::PathBuf;

use risc5_fpga::{BOARDS, Design};

pub use self::bitstream::{Bitstream, BuildOptions, Resource, build, flash};
pub use self::load::LoadOptions;
use crate::Error;

/// A board that the CPU can be built for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Board {
    /// Its name in [`BuildOptions`].
    pub name: &'static str,
    /// Its maker's name for it.
    pub title: &'static str,
    /// Its FPGA.
    pub chip: &'static str,
    /// The most RAM that it can have, which is also the default.
    pub memory_bytes: u32,
    /// The CPU's clock with that RAM.
    pub clock_mhz: f64,
}

/// Every board.
pub fn boards() -> Vec<Board> {
    let describe = |board: &risc5_fpga::Board| Board {
        name: board.name,
        title: board.title,
        chip: board.chip,
        memory_bytes: board.memory_bytes,
        clock_mhz: f64::from(board.clock_hz(board.memory_bytes)) / 1e6,
    };
    BOARDS.iter().map(describe).collect()
}

/// The generated Verilog and constraints, with relative paths: what one board needs, or everything.
pub fn verilog_files(board: Option<&str>) -> Result<Vec<(PathBuf, Vec<u8>)>, Error> {
    let (common, boards) = match board {
        Some(name) => {
            let board = risc5_fpga::Board::named(name).map_err(failure)?;
            (risc5_hdl::system::files(&boot_rom()).map(Vec::from), std::slice::from_ref(board))
        }
        None => (risc5_hdl::verilog_files(&boot_rom()), BOARDS),
    };
    let mut files: Vec<_> =
        common.map_err(failure)?.into_iter().map(|it| (it.name.into(), it.text.into())).collect();
    for board in boards {
        let own = Design::new(board, None).map_err(failure)?.files();
        files.extend(own.into_iter().map(|it| (PathBuf::from(board.name).join(it.name), it.text.into())));
    }
    Ok(files)
}

fn boot_rom() -> Vec<u32> {
    crate::build::rom::compile(risc5_runtime::SERIAL_BOOT)
}

fn failure(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Engine(cause.into())
}
