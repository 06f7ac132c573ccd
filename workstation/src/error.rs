//! What can go wrong. The caller adds the name of the disk.

use std::io;

use risc5_emulator::EngineError;

/// Why a workstation cannot start or go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The image file cannot be read.
    #[error("cannot read it: {0}")]
    Read(io::Error),
    /// The image file cannot be written.
    #[error("cannot save what Oberon has written: {0}")]
    Write(io::Error),
    /// To write would mix two histories of the file system.
    #[error("cannot save what Oberon has written: another program has changed the image since the boot")]
    Changed,
    /// The image has no directory.
    #[error(
        "this is not an Oberon disk: it has no directory, neither at its start nor where an SD card has it"
    )]
    Foreign,
    /// The image has no inner core.
    #[error("this disk cannot be booted: {0}")]
    NoCore(&'static str),
    /// The processor is in a branch to itself.
    #[error("the machine has stopped: {0}")]
    Halted(String),
    /// Oberon has gone on for too long.
    #[error("Oberon is still busy after {instructions} instructions, {place}")]
    Busy {
        /// Since power-up.
        instructions: u64,
        /// Where it is.
        place: String,
    },
    /// Oberon runs, but has no desktop.
    #[error("Oberon has not come up: {0}")]
    NoDesktop(String),
    /// The system draws at the usual address, which is now in its heap.
    #[error("this disk's module Display knows only the usual memory and screen: leave out --mem and --size")]
    FixedDisplay,
    /// A command cannot be run, or not to its end.
    #[error("cannot run {command}: {cause}")]
    Command {
        /// Its name.
        command: String,
        /// Why not.
        cause: String,
    },
    /// The host has no window for us.
    #[error("cannot open a window ({0}); --headless needs none")]
    Window(String),
    /// The engine has failed.
    #[error("{0}")]
    Engine(EngineError),
}
