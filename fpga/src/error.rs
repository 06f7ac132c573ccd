use std::io;
use std::path::{Path, PathBuf};

/// Why a bitstream cannot be built or flashed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// No board has this name.
    #[error("unknown board {name}: the boards are {known}")]
    UnknownBoard { name: String, known: String },
    /// The board cannot have this much RAM.
    #[error("the memory of {board} must be a multiple of 16K, up to {}K", most >> 10)]
    MemorySize { board: &'static str, most: u32 },
    /// A program was to be built into a RAM that starts empty.
    #[error("a bitstream cannot fill the RAM of {0}: leave out --program, and use `risc5 load`")]
    NoInitialContents(&'static str),
    /// The board's FPGA can be configured only from its flash memory.
    #[error("{0} can be programmed only through its flash memory: leave out --volatile")]
    OnlyFlash(&'static str),
    /// The system cannot be generated.
    #[error(transparent)]
    System(#[from] risc5_hdl::Error),
    /// A tool is not installed.
    #[error("cannot find {names} on the PATH: {advice}")]
    MissingTool { names: String, advice: &'static str },
    /// A tool has failed.
    #[error("{tool} has failed; all its output is in {}\n{last_lines}", log.display())]
    Tool { tool: String, log: PathBuf, last_lines: String },
    /// The placer's report lacks something.
    #[error("{}: nextpnr's report has no {what}", path.display())]
    Report { path: PathBuf, what: &'static str },
    /// The design is too slow for its clock.
    #[error(
        "timing is missed: the design reaches {fmax_mhz:.1} MHz, but its clock runs at {clock_mhz} MHz. \
         Try another --seed or less --memory; the critical path is in {}", log.display()
    )]
    Timing { fmax_mhz: f64, clock_mhz: f64, log: PathBuf },
    /// openFPGALoader has failed.
    #[error(
        "openFPGALoader could not program the board:\n{last_lines}\n\
         Check that the board is plugged in, that it is a {title}, and that you may use its USB device \
         (on Linux, install openFPGALoader's udev rules).{advice}"
    )]
    Flash { title: &'static str, last_lines: String, advice: &'static str },
    /// A file cannot be used.
    #[error("{}: cannot {action} it: {cause}", path.display())]
    File { path: PathBuf, action: &'static str, cause: io::Error },
}

impl Error {
    pub(crate) fn file(path: &Path, action: &'static str) -> impl FnOnce(io::Error) -> Error {
        move |cause| Error::File { path: path.into(), action, cause }
    }
}
