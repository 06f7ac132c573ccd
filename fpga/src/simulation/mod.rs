//! A board's unchanged top level under Verilator, with a checking model on each group of its pins.
//!
//! The models are in C++, in `fpga/simulation/`. `main.cpp` there describes what travels through the pipes.

mod link;
mod slices;
mod sources;

use std::path::PathBuf;

use self::link::{Link, Order};
pub use self::sources::Sources;
use crate::Design;

/// The words of [`Simulation::screen`].
pub const SCREEN_WORDS: usize = 1024 / 32 * 768;

/// An SD card in SPI mode, a byte at a time.
pub trait Card {
    /// What it will send during the next byte. Its first bit is on the pin before any of the host's has come.
    fn answer(&self) -> u8;
    /// Eight clocks have passed, in which it has sent its answer and received this.
    fn receive(&mut self, byte: u8);
    /// Its select line has gone high.
    fn deselect(&mut self);
    /// Whether it has finished its initialization, and so may be clocked above 400 kHz.
    fn is_started(&self) -> bool;
}

/// An empty socket.
pub struct NoCard;

impl Card for NoCard {
    fn answer(&self) -> u8 {
        0xFF
    }

    fn receive(&mut self, _: u8) {}

    fn deselect(&mut self) {}

    fn is_started(&self) -> bool {
        false
    }
}

/// A kind of PS/2 mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mouse {
    /// It sends packets of three bytes.
    Plain = 1,
    /// It sends a fourth byte if the host asks for that.
    Wheel,
}

/// The delays between the FPGA and the SDRAM, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delays {
    /// How much later than a command the clock reaches the chip. It may be negative.
    pub clock: f64,
    /// From the FPGA's output registers to the chip, and back to its input registers.
    pub data: f64,
}

/// What is attached to the board.
#[derive(Clone, Debug)]
pub struct Options {
    /// The mouse at power-up.
    pub mouse: Option<Mouse>,
    /// Those of the pads and tracks.
    pub delays: Delays,
    /// Arguments such as `+fault=1`, for the Verilog's `$value$plusargs`.
    pub arguments: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { mouse: Some(Mouse::Wheel), delays: Delays { clock: 0.0, data: 4.0 }, arguments: Vec::new() }
    }
}

/// The work done since power-up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Instructions that have retired.
    pub instructions: u64,
    /// Cycles of the CPU's clock.
    pub cycles: u64,
    /// Those of them in which the card was selected.
    pub card_cycles: u64,
}

/// Why a run has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stop {
    /// It has had its cycles.
    #[default]
    Limit,
    /// The instruction at this address has retired.
    Breakpoint(u32),
    /// See [`Simulation::run_until_idle`].
    Idle,
    /// The CPU is in a branch to itself. Only [`Simulation::run_until_idle`] stops for that.
    Halted,
}

/// The board at the end of a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Why it has ended.
    pub stop: Stop,
    /// The work done since power-up.
    pub counts: Counts,
    /// The address of the last instruction that has retired.
    pub pc: u32,
    /// The last value written to each register.
    pub registers: [u32; 16],
    /// What the program has written to the LEDs. A board may show fewer than eight.
    pub leds: u8,
    /// Whether the keyboard or the mouse has more to send.
    pub sending: bool,
    /// Whether the host has told the mouse to report. Until then movements wait.
    pub mouse_started: bool,
}

/// A command that the SDRAM has taken.
#[derive(Clone, Copy, Debug)]
pub struct SdramCommand {
    /// Counts the rising edges of its clock.
    pub edge: u32,
    /// The levels of RAS, CAS and WE, from bit 2 down.
    pub code: u32,
    /// The levels of the bank pins.
    pub bank: u32,
    /// The levels of the address pins.
    pub address: u32,
}

/// Why a simulation cannot start or go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The design has broken the rules of a part that is attached to it.
    #[error("the simulated {part} objects after {microseconds:.3} us: {complaint}")]
    Complaint { part: String, microseconds: f64, complaint: String },
    /// The design is the block-RAM system.
    #[error("only the workstation can be simulated at its pins")]
    NoWorkstation,
    /// The design cannot be generated.
    #[error(transparent)]
    Design(#[from] crate::Error),
    /// The simulator cannot be built, or has ended.
    #[error(transparent)]
    Simulator(#[from] risc5_cosim::Error),
}

/// A workstation whose power has been switched on.
pub struct Simulation {
    link: Link,
}

impl Simulation {
    /// Builds the simulator for a workstation, unless the user's cache has it. The ROMs are no part of it.
    pub fn start(
        design: &Design,
        disk_rom: &[u32],
        serial_rom: &[u32],
        options: &Options,
    ) -> Result<Self, Error> {
        Self::of(&Sources::new(design, disk_rom, serial_rom)?, options)
    }

    /// The same for sources that may have been changed.
    pub fn of(sources: &Sources, options: &Options) -> Result<Self, Error> {
        let mut simulation = Self { link: Link::start(sources, options)? };
        simulation.plug_mouse(options.mouse);
        Ok(simulation)
    }

    /// Runs for so many cycles, or to a breakpoint.
    pub fn run(&mut self, cycles: u64, card: &mut dyn Card) -> Result<Status, Error> {
        Ok(link::status(&self.link.run(Order::Run, cycles, card)?))
    }

    /// Also stops if the CPU halts, or Oberon is idle. It is idle if, within this run and after the last key or
    /// packet was sent, it has read the mouse 64 times with no work between. While a button is held, any 64 reads do.
    pub fn run_until_idle(&mut self, cycles: u64, card: &mut dyn Card) -> Result<Status, Error> {
        Ok(link::status(&self.link.run(Order::RunUntilIdle, cycles, card)?))
    }

    /// Runs to the end of the next whole frame, past any breakpoint, and gives the picture on the TMDS pins.
    /// It has the layout of the framebuffer: the bottom line first, bit 0 leftmost, and 1 for white.
    pub fn screen(&mut self, card: &mut dyn Card) -> Result<Vec<u32>, Error> {
        Ok(link::words(&self.link.run(Order::Watch, 0, card)?))
    }

    /// The first megabyte of the SDRAM's cells. The CPU's last few stores may not have reached them.
    pub fn memory(&mut self) -> Result<Vec<u32>, Error> {
        self.memory_at(0, 1 << 18)
    }

    /// So many words of the SDRAM's cells, from the address of a byte.
    pub fn memory_at(&mut self, address: u32, words: usize) -> Result<Vec<u32>, Error> {
        Ok(link::words(&self.link.ask(Order::Memory, [(address / 4).into(), words as i64, 0])?))
    }

    /// The first 10,000 commands that the SDRAM has taken, with any to which it has objected.
    pub fn sdram_commands(&mut self) -> Result<Vec<SdramCommand>, Error> {
        let words = link::words(&self.link.ask(Order::Log, [0; 3])?);
        let command = |&[edge, code, bank, address]: &[u32; 4]| SdramCommand { edge, code, bank, address };
        Ok(words.as_chunks().0.iter().map(command).collect())
    }

    /// From now on a run stops when the instruction at one of these addresses has retired.
    pub fn set_breakpoints(&mut self, addresses: &[u32]) {
        self.link.order(Order::ClearBreakpoints, [0; 3]);
        addresses.iter().for_each(|&address| self.link.order(Order::Breakpoint, [address.into(), 0, 0]));
    }

    /// Has the keyboard send these bytes, about one a millisecond, whether or not Oberon takes them.
    pub fn send_codes(&mut self, codes: &[u8]) {
        codes.iter().for_each(|&code| self.link.order(Order::Key, [code.into(), -1, 0]));
    }

    /// Has the keyboard send a byte, of whose eleven clock pulses this one gets lost, and then pause.
    pub fn send_damaged_code(&mut self, code: u8, lost_pulse: u8) {
        self.link.order(Order::Key, [code.into(), lost_pulse.into(), 0]);
    }

    /// Has the mouse move right and up, in as many packets as that takes. The last has the new buttons,
    /// as Oberon numbers them: 4 is left, 2 middle and 1 right. The mouse does not wait for the keyboard.
    pub fn move_mouse(&mut self, right: i32, up: i32, buttons: u8) {
        self.link.order(Order::Move, [right.into(), up.into(), buttons.into()]);
    }

    /// Pulls the mouse out, and plugs in another if there is one.
    pub fn plug_mouse(&mut self, mouse: Option<Mouse>) {
        self.link.order(Order::Plug, [mouse.map_or(0, |kind| kind as i64), 0, 0]);
    }

    /// Holds the reset button down for the next 30 ms. It bounces as it closes and as it opens.
    pub fn press_reset(&mut self) {
        self.link.order(Order::Reset, [0; 3]);
    }

    /// Puts the serial line behind a new pseudo-terminal, and gives its path. Linux only.
    pub fn open_terminal(&mut self) -> Result<PathBuf, Error> {
        Ok(String::from_utf8_lossy(&self.link.ask(Order::Terminal, [0; 3])?).into_owned().into())
    }
}
