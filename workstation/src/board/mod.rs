//! A workstation that the host cannot reach into. The host watches its memory and the instructions that it
//! finishes, and works it as a person would, with the keyboard and the mouse.

mod command;
mod emulated;
mod typing;

use risc5_emulator::{Counts, Memory};

pub use self::emulated::Emulated;
use self::typing::Typed;
use crate::oberon::{SeenLog, System};
use crate::{Card, Error, Layout, Mouse, Peripherals, Screen};

/// The hardware of a [`Board`]. It has the usual megabyte and screen.
pub trait Computer: Send {
    /// The cycles of its CPU in a second.
    fn clock_hz(&self) -> u32;
    /// Runs for at most so many cycles, and less if there is a reason to [`Stop`].
    fn run(&mut self, cycles: u64, breakpoints: &[u32]) -> Result<Status, Error>;
    /// What memory holds. The last few stores may be missing.
    fn memory(&mut self) -> Result<Memory, Error>;
    /// What a monitor shows, in the framebuffer's layout. The machine may run on meanwhile.
    fn picture(&mut self) -> Result<Vec<u32>, Error>;
    /// Has the keyboard send these bytes.
    fn send_codes(&mut self, codes: &[u8]);
    /// Moves the mouse to a place on the screen, and there sets its buttons.
    fn move_mouse(&mut self, mouse: Mouse);
    /// Presses and releases the reset button.
    fn reset(&mut self);
    /// The card in its socket.
    fn card(&mut self) -> &mut Card;
}

/// Why a [`Computer`] has stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stop {
    /// It has had its cycles.
    #[default]
    Limit,
    /// It has finished the instruction at this address.
    Breakpoint(u32),
    /// It has taken all input, and only polls for more.
    Idle,
    /// It is in a branch to itself.
    Halted,
}

/// A [`Computer`] that has stopped.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Why.
    pub stop: Stop,
    /// The work done since power-up.
    pub counts: Counts,
    /// Those of the cycles in which the card was selected.
    pub card_cycles: u64,
    /// Where the program is.
    pub address: u32,
    /// R0 to R15.
    pub registers: [u32; 16],
    /// What the program has written to the LEDs.
    pub leds: u8,
}

/// Project Oberon on a [`Computer`].
pub struct Board {
    pub(crate) computer: Box<dyn Computer>,
    pub(crate) status: Status,
    /// The most instructions from power-up on.
    limit: Option<u64>,
    picture: Vec<u32>,
    /// What the framebuffer held at power-up.
    noise: Vec<u32>,
    log: SeenLog,
    /// What commands have written to the log, and the caller has not taken.
    output: Vec<u8>,
    /// The command lines that stand in Oberon's texts, the latest last.
    typed: Vec<Typed>,
    /// The bytes in use on the heap when it was last known to hold no garbage.
    clean_heap: u32,
}

impl Board {
    /// A machine at power-up, that may run `limit` instructions.
    pub fn new(mut computer: Box<dyn Computer>, limit: Option<u64>) -> Result<Self, Error> {
        let noise = framebuffer(computer.as_mut())?;
        let picture = vec![0; noise.len()];
        let (status, log, output, typed) = Default::default();
        Ok(Self { computer, status, limit, picture, noise, log, output, typed, clean_heap: 0 })
    }

    /// Runs until the desktop is finished.
    pub fn boot(&mut self) -> Result<(), Error> {
        self.settle()?;
        self.check_desktop()?;
        self.read_log()?;
        self.output.clear();
        self.clean_heap = self.heap_in_use()?;
        self.save()?;
        self.look()
    }

    /// The work done since power-up.
    pub fn counts(&self) -> Counts {
        self.status.counts
    }

    /// The cycles of its CPU in a second.
    pub fn clock_hz(&self) -> u32 {
        self.computer.clock_hz()
    }

    /// The picture at the end of the last boot, command or window.
    pub fn screen(&self) -> Screen<'_> {
        Screen::usual(&self.picture)
    }

    /// What commands have written to the log since the last call, with LF at the end of each line.
    pub fn take_log(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// The cycle that lies so many milliseconds ahead.
    pub(crate) fn after(&self, milliseconds: u64) -> u64 {
        self.status.counts.cycles + milliseconds * u64::from(self.clock_hz()) / 1000
    }

    /// Runs up to a stop that is no fault, or to the cycle `end`.
    pub(crate) fn advance(&mut self, end: u64, breakpoints: &[u32]) -> Result<Stop, Error> {
        self.advance_within(self.limit.unwrap_or(u64::MAX), end, breakpoints)
    }

    /// Runs until Oberon is idle, which must be soon unless the user has set a limit.
    fn settle(&mut self) -> Result<(), Error> {
        self.settle_or_break(&[]).map(drop)
    }

    fn settle_or_break(&mut self, breakpoints: &[u32]) -> Result<Stop, Error> {
        let limit = self.limit.unwrap_or(self.counts().instructions + Peripherals::PATIENCE);
        self.advance_within(limit, u64::MAX, breakpoints)
    }

    fn advance_within(&mut self, limit: u64, end: u64, breakpoints: &[u32]) -> Result<Stop, Error> {
        while self.counts().cycles < end {
            // An instruction takes a cycle or more, so the limit is approached but never passed.
            let left = limit.saturating_sub(self.counts().instructions);
            if left == 0 {
                return Err(self.busy());
            }
            let cycles = left.min(end - self.counts().cycles).min(u32::MAX.into());
            self.status = self.computer.run(cycles, breakpoints)?;
            self.computer.card().failure.take().map_or(Ok(()), |failure| Err(Error::Read(failure)))?;
            let Status { stop, address, leds, .. } = self.status;
            match stop {
                Stop::Limit => {}
                Stop::Halted => return Err(self.inspect(|system| system.halt(address, leds))?),
                stop => return Ok(stop),
            }
        }
        Ok(Stop::Limit)
    }

    pub(crate) fn busy(&mut self) -> Error {
        let Status { address, counts: Counts { instructions, .. }, .. } = self.status;
        self.inspect(|system| Error::Busy { instructions, place: system.place(address) })
            .unwrap_or_else(|it| it)
    }

    pub(crate) fn check_desktop(&mut self) -> Result<(), Error> {
        self.inspect(|system| system.check_desktop())?
    }

    pub(crate) fn save(&mut self) -> Result<(), Error> {
        self.computer.card().image.save()
    }

    /// Takes a picture from the monitor.
    pub(crate) fn look(&mut self) -> Result<(), Error> {
        self.picture = self.computer.picture()?;
        Ok(())
    }

    /// Whether a new picture would differ from the last. Memory tells that at no cost.
    pub(crate) fn has_drawn(&mut self) -> Result<bool, Error> {
        Ok(framebuffer(self.computer.as_mut())? != self.picture)
    }

    /// Whether nothing has been drawn yet.
    pub(crate) fn is_blank(&mut self) -> Result<bool, Error> {
        let words = framebuffer(self.computer.as_mut())?;
        Ok(words == self.noise || Screen::usual(&words).is_blank())
    }

    fn inspect<T>(&mut self, inspect: impl FnOnce(System) -> T) -> Result<T, Error> {
        Ok(inspect(System::new(&self.computer.memory()?)))
    }

    /// The characters of a `Texts.Text`.
    fn characters(&mut self, text: u32) -> Result<Vec<u8>, Error> {
        let memory = self.computer.memory()?;
        Ok(System::new(&memory).characters(text, &self.computer.card().image))
    }

    /// Adds what is new in the log to the output, but for what has been typed there.
    fn read_log(&mut self) -> Result<(), Error> {
        let text = self.inspect(|system| system.log())?;
        let mut log = self.characters(text)?;
        self.typed.retain(|typed| typed.text != text || typed.remove_from(&mut log));
        self.output.extend(self.log.news(log));
        Ok(())
    }
}

fn framebuffer(computer: &mut dyn Computer) -> Result<Vec<u32>, Error> {
    Ok(Screen::new(&computer.memory()?, Layout::USUAL).words.to_vec())
}
