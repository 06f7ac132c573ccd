//! Booting Project Oberon.
//!
//! ```no_run
//! use risc5::workstation::{BootOptions, Workstation};
//!
//! let mut oberon = Workstation::new("Oberon.dsk".as_ref(), &BootOptions::default())?;
//! oberon.boot()?;
//! oberon.execute("ORP.Compile Hilbert.Mod")?;
//! print!("{}", String::from_utf8_lossy(&oberon.take_log()));
//! # Ok::<(), risc5::Error>(())
//! ```

mod pins;
#[cfg(test)]
mod rom_tests;

use std::path::{Path, PathBuf};

use risc5_compiler::diagnostic::harmless;
use risc5_emulator::fast::Fast;
use risc5_emulator::{Counts, EngineError, Reference};
use risc5_fpga::Design;
use risc5_workstation::board::Board;
use risc5_workstation::{self as inner, Image, Layout, Peripherals};

use self::pins::Pins;
use crate::{Ending, Engine, Error, Message, Run, files};

/// What machine to boot on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BootOptions {
    /// One of the two emulators.
    pub engine: Engine,
    /// Memory besides the screen, from 1 to [`BootOptions::MOST_MEGABYTES`].
    pub megabytes: Option<u32>,
    /// The screen's width and height, each from 32 to 2048. The width is rounded down to a multiple of 32.
    pub screen_size: Option<(u32, u32)>,
    /// Fail after so many instructions from power-up.
    pub max_instructions: Option<u64>,
    /// In place of the engine, simulate this board at its pins: a built-in board's name, or the path of a `.toml`
    /// file. It has the usual memory and screen, and needs Verilator.
    pub board: Option<String>,
}

impl BootOptions {
    /// The most memory that RISC5 can address beside a screen. More counts as this much.
    pub const MOST_MEGABYTES: u32 = Layout::MOST_MEGABYTES;
}

/// An emulated or simulated Oberon workstation with a disk image in it. What Oberon writes reaches the image.
pub struct Workstation {
    disk: PathBuf,
    machine: Machine,
    card_cycles: Option<u64>,
}

enum Machine {
    Emulator(Box<inner::Workstation>),
    Board(Box<Board>),
}

/// Calls a method that both machines have.
macro_rules! either {
    ($machine:expr, $($call:tt)+) => {
        match $machine {
            Machine::Emulator(machine) => machine.$($call)+,
            Machine::Board(machine) => machine.$($call)+,
        }
    };
}

impl Workstation {
    /// A machine at power-up.
    pub fn new(disk: &Path, options: &BootOptions) -> Result<Workstation, Error> {
        let machine = match &options.board {
            Some(board) => Machine::Board(simulate(disk, board, options)?.into()),
            None => Machine::Emulator(emulate(disk, options)?.into()),
        };
        Ok(Workstation { disk: disk.into(), machine, card_cycles: None })
    }

    /// Runs until Oberon is idle, with the mouse at 0,0.
    pub fn boot(&mut self) -> Result<(), Error> {
        either!(&mut self.machine, boot()).map_err(about(&self.disk))
    }

    /// Runs `Module.Command parameters` on a machine that has booted, and then until Oberon is idle again.
    /// The counts are those of the command, with the loading of its module.
    pub fn execute(&mut self, command: &str) -> Result<Run, Error> {
        let inner::Outcome { trapped, counts, card_cycles } =
            either!(&mut self.machine, execute(command)).map_err(about(&self.disk))?;
        self.card_cycles = card_cycles;
        let name = command.split_whitespace().next().unwrap_or_default();
        let trap =
            || Message::error(Some(self.disk.clone()), format!("{name} has trapped; the log says where"));
        let ending = if trapped { Ending::Trapped(trap()) } else { Ending::Done };
        Ok(Run { ending, instructions: counts.instructions, cycles: Some(counts.cycles) })
    }

    /// Shows the machine in a window until that is closed. `report` gets what the user should know meanwhile.
    /// A process can do this once, on its main thread.
    pub fn show(&mut self, report: &mut dyn FnMut(&str)) -> Result<(), Error> {
        let title = format!("Project Oberon: {}", harmless::line(self.disk.display()));
        either!(&mut self.machine, show(&title, report)).map_err(about(&self.disk))
    }

    /// What has been written to `Oberon.Log` since the boot or the last call. Lines end with LF.
    pub fn take_log(&mut self) -> Vec<u8> {
        either!(&mut self.machine, take_log())
    }

    /// A line for each of PCLink's jobs since the last call.
    pub fn take_reports(&mut self) -> Vec<String> {
        match &mut self.machine {
            Machine::Emulator(machine) => machine.take_reports(),
            Machine::Board(_) => Vec::new(),
        }
    }

    /// The screen as a PNG file.
    pub fn screenshot(&self) -> Vec<u8> {
        either!(&self.machine, screen()).png()
    }

    /// The screen's bytes as they lie in memory.
    pub fn framebuffer(&self) -> Vec<u8> {
        either!(&self.machine, screen()).bytes()
    }

    /// The instructions since power-up.
    pub fn instructions(&self) -> u64 {
        either!(&self.machine, counts()).instructions
    }

    /// The cycles since power-up: the original CPU's, or on a board those of its own.
    pub fn cycles(&self) -> u64 {
        either!(&self.machine, counts()).cycles
    }

    /// The clock of those cycles.
    pub fn clock_mhz(&self) -> f64 {
        f64::from(either!(&self.machine, clock_hz())) / 1e6
    }

    /// On a board, those cycles of the last command in which the card was selected.
    pub fn card_cycles(&self) -> Option<u64> {
        self.card_cycles
    }
}

fn emulate(disk: &Path, options: &BootOptions) -> Result<inner::Workstation, Error> {
    let layout = match (options.megabytes, options.screen_size) {
        (None, None) => Layout::USUAL,
        (megabytes, size) => Layout::enlarged(megabytes.unwrap_or(1), size.unwrap_or(Layout::USUAL.size())),
    };
    let start = match options.engine {
        Engine::Emulator => inner::Workstation::new::<Fast>,
        Engine::Reference => inner::Workstation::new::<Reference>,
        _ => return Err(Error::Engine("a workstation needs the engine emulator or reference".into())),
    };
    Ok(start(open(disk)?, &boot_rom(), layout, options.max_instructions))
}

fn simulate(disk: &Path, board: &str, options: &BootOptions) -> Result<Board, Error> {
    if options.megabytes.is_some() || options.screen_size.is_some() {
        return Err(Error::Engine(
            "on a board Oberon has the usual megabyte, and a screen of 1024x768".into(),
        ));
    }
    let design =
        Design::workstation(&crate::board::find(board)?).map_err(|cause| Error::Engine(cause.into()))?;
    let pins = Pins::start(&design, open(disk)?).map_err(about(disk))?;
    Board::new(Box::new(pins), options.max_instructions).map_err(about(disk))
}

fn open(disk: &Path) -> Result<Image, Error> {
    files::protect(disk)?;
    Image::open(disk).map_err(about(disk))
}

/// Boots a disk to the finished desktop on the engine that `start` makes from the boot ROM. The image is not written.
pub(crate) fn boot_on<'a>(
    disk: &Path,
    limit: Option<u64>,
    start: impl FnOnce(&[u32]) -> Result<Box<dyn risc5_emulator::Engine + 'a>, EngineError>,
) -> Result<Counts, Error> {
    let mut peripherals = Peripherals::new(Image::open(disk).map_err(about(disk))?);
    let mut engine = start(&boot_rom()).map_err(Error::Engine)?;
    peripherals.boot(engine.as_mut(), limit).map_err(about(disk))?;
    Ok(engine.counts())
}

fn boot_rom() -> Vec<u32> {
    crate::build::rom::compile(risc5_runtime::DISK_BOOT)
}

fn about(disk: &Path) -> impl FnOnce(inner::Error) -> Error {
    move |error| match error {
        inner::Error::Read(cause) => Error::file(disk, "read")(cause),
        inner::Error::Engine(cause) => Error::Engine(cause),
        inner::Error::Window(_) => Error::Engine(error.into()),
        _ => Error::input(disk, error),
    }
}
