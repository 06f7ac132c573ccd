//! Building for an FPGA board, and loading programs into one.
//!
//! [`build`] makes a bitstream, [`flash`] puts it on a board, and [`Program::run_on_board`](crate::Program::run_on_board)
//! then sends programs over the serial line.

mod bitstream;
mod line;
mod load;
mod terminal;

use std::path::{Path, PathBuf};

use risc5_compiler::{Diagnostic, Span};
use risc5_fpga::{BOARDS, Design, Fault};

pub use self::bitstream::{Bitstream, BuildOptions, Clock, Resource, System, build, flash};
pub use self::load::LoadOptions;
use crate::{Error, Message, files};

const LARGEST_BOARD_FILE: usize = 64 << 10;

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

/// Every built-in board.
pub fn boards() -> Vec<Board> {
    let describe = |board: &'static risc5_fpga::Board| Board {
        name: &board.name,
        title: &board.title,
        chip: board.chip(),
        memory_bytes: board.memory_bytes(),
        clock_mhz: f64::from(board.clock_hz()) / 1e6,
    };
    BOARDS.iter().map(describe).collect()
}

/// The TOML that describes a board: a built-in one's, or that of a `.toml` file once it has been checked.
pub fn description(board: &str) -> Result<String, Error> {
    Ok(find(board)?.file)
}

/// What `--board` means: a file if it ends in `.toml`, else the name of a built-in board.
pub(crate) fn find(board: &str) -> Result<risc5_fpga::Board, Error> {
    let path = Path::new(board);
    if !files::has_extension(path, "toml") {
        return risc5_fpga::Board::named(board).cloned().map_err(failure);
    }
    let bytes = files::read(path)?;
    if bytes.len() > LARGEST_BOARD_FILE {
        return Err(Error::input(
            path,
            format!("a board's file may have at most {} KB", LARGEST_BOARD_FILE >> 10),
        ));
    }
    let source = files::decode(path, &bytes)?;
    risc5_fpga::Board::read(source.text()).map_err(|Fault { span, message, first_use }| {
        let place = |bytes: std::ops::Range<usize>| Span { start: bytes.start as u32, end: bytes.end as u32 };
        let error = Diagnostic::error(place(span), message);
        let error =
            first_use.into_iter().fold(error, |error, it| error.with_label(place(it), "first used here"));
        Error::Source(Message::compiler(&source, vec![error]))
    })
}

/// The generated Verilog and constraints, with relative paths: what one board needs, or everything.
pub fn verilog_files(board: Option<&str>) -> Result<Vec<(PathBuf, Vec<u8>)>, Error> {
    let (disk_rom, serial_rom) = boot_roms();
    let (boards, common) = match board {
        Some(board) => (vec![find(board)?], Vec::new()),
        None => (BOARDS.to_vec(), risc5_hdl::verilog_files(&serial_rom).map_err(failure)?),
    };
    let mut files =
        Vec::from_iter(common.into_iter().map(|it| (PathBuf::from(it.name), it.text.into_bytes())));
    for board in boards {
        let mut designs = vec![(Design::new(&board, None), PathBuf::from(&board.name))];
        if board.is_workstation() {
            designs.push((Design::workstation(&board), Path::new(&board.name).join("workstation")));
        }
        for (design, folder) in designs {
            let design = design.map_err(failure)?;
            if !files.iter().any(|(path, _)| path == design.system_file_names()[0]) {
                let system = design.system_files(&disk_rom, &serial_rom).map_err(failure)?;
                files.extend(system.map(|it| (it.name.into(), it.text.into())));
            }
            files.extend(design.files().into_iter().map(|it| (folder.join(it.name), it.text.into())));
        }
    }
    Ok(files)
}

/// The one that boots from the card, and the one that boots over the serial line.
pub(crate) fn boot_roms() -> (Vec<u32>, Vec<u32>) {
    [risc5_runtime::DISK_BOOT, risc5_runtime::SERIAL_BOOT].map(crate::build::rom::compile).into()
}

fn failure(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Engine(cause.into())
}
