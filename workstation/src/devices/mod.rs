//! The workstation's devices, and what their use tells about the system that runs.

mod card;
mod clipboard;
mod input;
pub(crate) mod keys;
mod pclink;

use std::time::Instant;

use risc5_emulator::{DeviceBus, Engine, Serial, Stop};
use risc5_isa::CYCLES_PER_MILLISECOND;
use risc5_isa::memory::{
    DEVICES, KEYBOARD, LEDS, MOUSE, SERIAL_DATA, SERIAL_READY, SERIAL_STATUS, SPI_CONTROL, SPI_DATA, TIMER,
};

pub use self::card::Card;
use self::clipboard::Clipboard;
pub use self::input::Mouse;
pub(crate) use self::input::{Event, Input};
use self::pclink::PcLink;
use crate::{Error, Image};

/// -4. Write: the result of a procedure that the host has called.
const RESULT: u32 = DEVICES + 60;

// Bits of the SPI control word.
const SELECT_CARD: u32 = 1;
const WHOLE_WORDS: u32 = 4;

/// Oberon's main loop reads the mouse twice a round, and offers each round to one task.
const IDLE_POLLS: u32 = 64;
/// More cycles than this between two of those reads are work.
const WORK_CYCLES: u64 = 2500;
/// So many reads of the timer, with no work between them, are a delay loop.
const DELAY_POLLS: u32 = 4096;
/// The instructions between two looks for a machine that has stopped.
const SLICE: u64 = 200_000;

/// Why a machine has been paused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// It only polls the mouse, or waits for the host's clock.
    Idle,
    /// A procedure that the host called has returned this.
    Returned(u32),
    /// It is in a branch to itself.
    Halted,
    /// It has run the instructions that it was allowed.
    Limit,
}

/// All the devices. To an engine they are its host.
pub struct Peripherals {
    pub(crate) card: Card,
    pub(crate) input: Input,
    pub(crate) clipboard: Clipboard,
    pub(crate) link: PcLink,
    pub(crate) leds: u8,
    /// If set, the timer follows the host's clock from then on, and not the cycles.
    pub(crate) real_time: Option<Instant>,
    /// Milliseconds that the timer is ahead.
    pub(crate) skipped_time: u32,
    spi_control: u32,
    spi_received: u32,
    cycle: u64,
    /// The cycle of the last SPI transfer, unless the mouse has been read since.
    last_transfer: Option<u64>,
    last_poll: u64,
    mouse_polls: u32,
    timer_polls: u32,
    pub(crate) pause: Option<Pause>,
}

impl Peripherals {
    /// More instructions than a boot takes, even from a full disk.
    pub(crate) const PATIENCE: u64 = 500_000_000;

    /// Devices at power-up, with the mouse at 0,0.
    pub fn new(image: Image) -> Self {
        Self {
            card: Card::new(image),
            input: Input::default(),
            clipboard: Clipboard::default(),
            link: PcLink::default(),
            leds: 0,
            real_time: None,
            skipped_time: 0,
            spi_control: 0,
            spi_received: 0,
            cycle: 0,
            last_transfer: None,
            last_poll: 0,
            mouse_polls: 0,
            timer_polls: 0,
            pause: None,
        }
    }

    /// Runs an engine that starts in the boot ROM until Oberon is idle. The image is never written.
    pub fn boot(&mut self, engine: &mut dyn Engine, limit: Option<u64>) -> Result<(), Error> {
        let pause = self.run(engine, limit.unwrap_or(Self::PATIENCE))?;
        let place = format!("at address {:#X}", engine.address());
        match pause {
            Pause::Idle => Ok(()),
            Pause::Limit => Err(Error::Busy { instructions: engine.counts().instructions, place }),
            _ => Err(Error::Halted(format!("its LEDs show {:#04X}, {place}", self.leds))),
        }
    }

    /// Runs an engine up to a pause, or until its count of instructions is `end`.
    pub(crate) fn run(&mut self, engine: &mut dyn Engine, end: u64) -> Result<Pause, Error> {
        self.forget_polls();
        for slice in [SLICE, 1].into_iter().cycle() {
            let (address, left) = (engine.address(), end.saturating_sub(engine.counts().instructions));
            if left == 0 {
                break;
            }
            let stop = engine.run(self, slice.min(left)).map_err(Error::Engine)?;
            if let Some(failure) = self.card.failure.take() {
                return Err(Error::Read(failure));
            }
            match self.pause {
                Some(pause) => return Ok(pause),
                None if slice == 1 && stop == Stop::Limit && engine.address() == address => {
                    return Ok(Pause::Halted);
                }
                None => {}
            }
        }
        Ok(Pause::Limit)
    }

    /// Starts the wait for a pause anew.
    pub(crate) fn forget_polls(&mut self) {
        (self.mouse_polls, self.timer_polls, self.pause) = (0, 0, None);
    }

    /// Whether Oberon is between two operations on its file system, as of this cycle.
    pub(crate) fn is_disk_at_rest(&self, cycle: u64) -> bool {
        self.last_transfer.is_none_or(|last| cycle - last > 1000 * CYCLES_PER_MILLISECOND)
    }

    fn time(&self) -> u32 {
        let elapsed = match self.real_time {
            Some(start) => start.elapsed().as_millis() as u64,
            None => self.cycle / CYCLES_PER_MILLISECOND,
        };
        self.skipped_time.wrapping_add(elapsed as u32)
    }

    /// Counts a read of the mouse or the timer towards idleness.
    fn poll(&mut self, address: u32) {
        let gap = self.cycle - std::mem::replace(&mut self.last_poll, self.cycle);
        // While a button is held Oberon goes over the text under the mouse again and again, to no effect.
        if gap > WORK_CYCLES && !self.input.is_dragging() {
            (self.mouse_polls, self.timer_polls) = (0, 0);
        }
        if address == MOUSE {
            self.last_transfer = None;
            self.mouse_polls = if self.input.has_events() { 0 } else { self.mouse_polls + 1 };
        } else if self.real_time.is_some() {
            self.timer_polls += 1;
        }
        if self.mouse_polls >= IDLE_POLLS || self.timer_polls >= DELAY_POLLS {
            self.pause = Some(Pause::Idle);
        }
    }

    /// An SPI transfer, which takes no time: a byte, or a word with its lowest byte first.
    fn transfer(&mut self, value: u32) {
        let selected = self.spi_control & SELECT_CARD != 0;
        let mut exchange = |byte| if selected { self.card.exchange(byte) } else { card::SILENCE };
        self.spi_received = match self.spi_control & WHOLE_WORDS {
            0 => exchange(value as u8).into(),
            _ => u32::from_le_bytes(value.to_le_bytes().map(exchange)),
        };
        if selected {
            self.last_transfer = Some(self.cycle);
        }
    }
}

impl DeviceBus for Peripherals {
    fn read(&mut self, address: u32) -> u32 {
        match address {
            TIMER => {
                self.poll(TIMER);
                self.time()
            }
            SERIAL_DATA => {
                self.mouse_polls = 0;
                self.link.take().into()
            }
            SERIAL_STATUS => SERIAL_READY | u32::from(self.link.poll(self.time())),
            SPI_DATA => self.spi_received,
            SPI_CONTROL => 1,
            MOUSE => {
                self.poll(MOUSE);
                self.input.status()
            }
            KEYBOARD => self.input.take_code().into(),
            clipboard::CONTROL => self.clipboard.start_paste(),
            clipboard::DATA => self.clipboard.paste().into(),
            _ => 0,
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        match address {
            LEDS => self.leds = value as u8,
            SERIAL_DATA => self.link.give(value as u8),
            SPI_DATA => self.transfer(value),
            SPI_CONTROL => {
                self.spi_control = value;
                if value & SELECT_CARD == 0 {
                    self.card.deselect();
                }
            }
            clipboard::CONTROL => self.clipboard.start_copy(value),
            clipboard::DATA => self.clipboard.copy(value as u8),
            RESULT => self.pause = Some(Pause::Returned(value)),
            _ => {}
        }
    }
}

/// The serial line, too, is reached through [`Serial::devices`].
impl Serial for Peripherals {
    fn transmit(&mut self, byte: u8) {
        self.link.give(byte);
    }

    fn receive(&mut self) -> Option<u8> {
        self.link.poll(self.time()).then(|| self.link.take())
    }

    fn finished(&self) -> bool {
        self.pause.is_some()
    }

    fn devices(&mut self, cycle: u64) -> Option<&mut dyn DeviceBus> {
        self.cycle = cycle;
        Some(self)
    }
}
