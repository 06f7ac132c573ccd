//! Putting a bitstream on a board.

use std::path::{self, Path};

use crate::tool::{Executable, Tool};
use crate::{Board, Error, Step};

pub(crate) const FLASH_LOG: &str = "flash.log";
const OPEN_FPGA_LOADER: Tool = Tool {
    names: &["openFPGALoader"],
    advice: "install it with `apt install openfpgaloader` or `brew install openfpgaloader`",
};

/// openFPGALoader, set up for a board.
pub struct Programmer {
    tool: Executable,
    board: &'static Board,
    volatile: bool,
}

impl Programmer {
    /// One that writes the board's flash memory, or with `volatile` only the FPGA.
    /// It is made apart from its use, so that what is missing is known before a long build.
    pub fn new(board: &'static Board, volatile: bool) -> Result<Programmer, Error> {
        if volatile && !board.has_jtag {
            return Err(Error::OnlyFlash(board.name));
        }
        Ok(Programmer { tool: OPEN_FPGA_LOADER.find(false)?, board, volatile })
    }

    /// Writes the bitstream, and leaves a log beside it.
    pub fn flash(&self, bitstream: &Path, progress: &mut dyn FnMut(Step)) -> Result<(), Error> {
        let Programmer { tool, board, volatile } = self;
        progress(Step { doing: "Flashing", tool: tool.name });
        let bitstream = path::absolute(bitstream).map_err(Error::file(bitstream, "read"))?;
        let name = bitstream.file_name().unwrap_or_default().to_string_lossy();
        let arguments =
            ["-b", board.programmer, if *volatile { "-m" } else { "-f" }, &name].map(String::from);
        let folder = bitstream.parent().unwrap_or(&bitstream);
        tool.run(&arguments, folder, &folder.join(FLASH_LOG)).map_err(|error| match error {
            Error::Tool { last_lines, .. } => {
                Error::Flash { title: board.title, last_lines, advice: board.programmer_advice }
            }
            other => other,
        })
    }
}
