//! Putting a bitstream on a board, without harm to a bootloader that it may have.

use std::fs;
use std::path::{self, Path};

use crate::board::Flashing;
use crate::tool::{Executable, Tool};
use crate::{Board, Error, WARNING};

pub(crate) const FLASH_LOG: &str = "flash.log";
/// A flash memory is erased in parts of up to this size.
pub(crate) const SECTOR_BYTES: u32 = 64 << 10;
const OPEN_FPGA_LOADER: Tool = Tool {
    names: &["openFPGALoader"],
    advice: "install it with `apt install openfpgaloader` or `brew install openfpgaloader`",
};
/// What it prints when it may not write.
const PROTECTED: &str = "block protection is set";

/// Where a bitstream goes.
#[derive(Clone, Copy)]
pub enum Destination {
    /// Into the FPGA alone.
    Fpga,
    /// Into the flash memory: at this offset, or else at the start if no bootloader is there.
    Flash(Option<u32>),
}

/// openFPGALoader, set up for a board.
pub struct Programmer<'a> {
    tool: Executable,
    board: &'a Board,
    destination: Destination,
}

impl<'a> Programmer<'a> {
    /// It is made apart from its use, so that what is missing is known before a long build.
    pub fn new(board: &'a Board, destination: Destination) -> Result<Self, Error> {
        let bootloader_bytes = board.flashing.bootloader_bytes;
        match destination {
            Destination::Fpga if !board.flashing.has_jtag => Err(Error::OnlyFlash(board.name.clone())),
            Destination::Flash(Some(offset @ 1..)) if Some(offset) != bootloader_bytes => {
                let other = bootloader_bytes
                    .map(|bytes| format!(", or {}K for the bootloader to start it", bytes >> 10));
                Err(Error::Offset { other: other.unwrap_or_default() })
            }
            _ => Ok(Programmer { tool: OPEN_FPGA_LOADER.find(false)?, board, destination }),
        }
    }

    /// Writes the bitstream, and leaves a log beside it.
    pub fn flash(&self, bitstream: &Path, progress: &mut dyn FnMut(&str)) -> Result<(), Error> {
        let bitstream = path::absolute(bitstream).map_err(Error::file(bitstream, "read"))?;
        let name = bitstream.file_name().unwrap_or_default().to_string_lossy();
        let folder = bitstream.parent().unwrap_or(&bitstream);
        let log = folder.join(FLASH_LOG);
        if let (Destination::Flash(None), Some(bytes)) =
            (self.destination, self.board.flashing.bootloader_bytes)
        {
            progress(&match self.has_bootloader(folder, &log) {
                Some(true) => return Err(Error::Bootloader { bytes }),
                Some(false) => "The flash memory has no bootloader".into(),
                None => format!(
                    "{WARNING}cannot read whether the flash memory has a bootloader. If it has, this overwrites it; \
                     --offset {}K would keep it",
                    bytes >> 10
                ),
            });
        }
        if matches!(self.destination, Destination::Flash(Some(1..)))
            && self.has_bootloader(folder, &log) == Some(false)
        {
            progress(&format!(
                "{WARNING}no bootloader was found, and without one nothing starts a bitstream at this offset"
            ));
        }
        progress(&format!("Flashing with {}", self.tool.name));
        let arguments = match self.destination {
            Destination::Fpga => format!("-m {name}"),
            Destination::Flash(None | Some(0)) => format!("-f {name}"),
            Destination::Flash(Some(offset)) => format!("-f {name} --offset {offset}"),
        };
        self.run(&arguments, folder, &log).map_err(|error| self.explain(error, &log))
    }

    /// None if the flash memory cannot be read. openFPGALoader's status does not always tell that.
    fn has_bootloader(&self, folder: &Path, log: &Path) -> Option<bool> {
        const BYTES: usize = 4096;
        let scratch = tempfile::tempdir_in(folder).ok()?;
        self.run(&format!("--dump-flash --file-size {BYTES} start.bin"), scratch.path(), log).ok()?;
        let start = fs::read(scratch.path().join("start.bin")).ok().filter(|start| start.len() == BYTES)?;
        Some(self.board.chip.family.bootloader_test()?(&start))
    }

    fn run(&self, arguments: &str, folder: &Path, log: &Path) -> Result<(), Error> {
        let words = ["-b", &self.board.flashing.board].into_iter().chain(arguments.split(' '));
        self.tool.run(&Vec::from_iter(words.map(String::from)), folder, log)
    }

    fn explain(&self, error: Error, log: &Path) -> Error {
        let Error::Tool { last_lines, .. } = error else { return error };
        let Flashing { board, bootloader_bytes, advice, .. } = &self.board.flashing;
        if !fs::read(log).is_ok_and(|log| String::from_utf8_lossy(&log).contains(PROTECTED)) {
            let advice = if advice.is_empty() { String::new() } else { format!(" {advice}") };
            return Error::Flash { title: self.board.title.clone(), last_lines, advice };
        }
        let offer = match (self.destination, bootloader_bytes) {
            (Destination::Flash(None | Some(0)), Some(bytes)) => format!(
                " That is how a bootloader is kept safe: give --offset {}K to write after it, or --volatile.",
                bytes >> 10
            ),
            _ => String::new(),
        };
        Error::Protected { board: board.clone(), offer }
    }
}
