//! A high-capacity SD card in SPI mode, a byte at a time.

use std::collections::VecDeque;
use std::io;

use crate::Image;
use crate::image::{BLOCK_BYTES, Block};

/// What either side sends when it has nothing to say.
pub(super) const SILENCE: u8 = 0xFF;

// Bits of the first byte of a response.
const IDLE: u8 = 0x01;
const ILLEGAL_COMMAND: u8 = 0x04;
const BAD_CHECKSUM: u8 = 0x08;
const BAD_PARAMETER: u8 = 0x40;

const START_OF_BLOCK: u8 = 0xFE;
const ACCEPTED: u8 = 0xE5;
const BUSY: u8 = 0x00;
const CHECKSUM_BYTES: usize = 2;

/// The card. Like a real one, it does nothing until it has been initialized.
pub struct Card {
    pub(crate) image: Image,
    /// The first failure to read the image file.
    pub(crate) failure: Option<io::Error>,
    stage: Stage,
    expecting: Expecting,
    /// The last command was CMD55, which gives the next its second meaning.
    application: bool,
    received: Vec<u8>,
    response: VecDeque<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    PoweredUp,
    Idle,
    Ready,
}

#[derive(Clone, Copy)]
enum Expecting {
    Command,
    StartOf(u32),
    DataOf(u32),
}

impl Card {
    /// A card that has just been powered up.
    pub fn new(image: Image) -> Self {
        let (failure, application, received, response) = Default::default();
        Self {
            image,
            failure,
            stage: Stage::PoweredUp,
            expecting: Expecting::Command,
            application,
            received,
            response,
        }
    }

    /// Abandons what is under way.
    pub fn deselect(&mut self) {
        self.expecting = Expecting::Command;
        self.received.clear();
        self.response.clear();
    }

    /// Whether it has been initialized.
    pub fn is_started(&self) -> bool {
        self.stage == Stage::Ready
    }

    /// What the next [`Card::exchange`] will give.
    pub fn answer(&self) -> u8 {
        self.response.front().copied().unwrap_or(SILENCE)
    }

    /// Eight clocks: takes a byte, and gives one.
    pub fn exchange(&mut self, byte: u8) -> u8 {
        let answer = self.response.pop_front().unwrap_or(SILENCE);
        match self.expecting {
            Expecting::Command if self.received.is_empty() && byte >> 6 != 0b01 => {}
            Expecting::Command => {
                self.received.push(byte);
                if let [first, a, b, c, d, checksum] = self.received[..] {
                    self.received.clear();
                    self.command(first & 0x3F, u32::from_be_bytes([a, b, c, d]), checksum);
                }
            }
            Expecting::StartOf(block) if byte == START_OF_BLOCK => self.expecting = Expecting::DataOf(block),
            Expecting::StartOf(_) => {}
            Expecting::DataOf(block) => {
                self.received.push(byte);
                if self.received.len() == BLOCK_BYTES + CHECKSUM_BYTES {
                    let bytes: &Block = self.received.first_chunk().expect("a block has come");
                    self.image.write(block, *bytes);
                    self.deselect();
                    self.response.extend([ACCEPTED, BUSY]);
                }
            }
        }
        answer
    }

    fn command(&mut self, number: u8, argument: u32, checksum: u8) {
        let application = std::mem::take(&mut self.application);
        let ready = self.stage == Stage::Ready;
        let mut errors = 0;
        let mut data = Vec::new();
        match number {
            0 if checksum == 0x95 => self.stage = Stage::Idle,
            _ if self.stage == Stage::PoweredUp => return,
            // The voltage and a pattern, to be echoed.
            8 if argument == 0x1AA && checksum != 0x87 => errors = BAD_CHECKSUM,
            8 => data.extend(argument.to_be_bytes()),
            55 => self.application = true,
            // A card of high capacity starts only for a host that says that it can address one.
            41 if application && argument & 1 << 30 != 0 => self.stage = Stage::Ready,
            41 if application => {}
            // The operating conditions: started, high capacity, 2.7 to 3.6 V.
            58 => data.extend([if ready { 0xC0 } else { 0 }, 0xFF, 0x80, 0]),
            16 if ready => {}
            17 if ready => {
                // The checksum is not a true one, since checks are off in SPI mode.
                data.extend([SILENCE, START_OF_BLOCK]);
                data.extend(self.read(argument));
                data.extend([0; CHECKSUM_BYTES]);
            }
            24 if ready && self.image.holds(argument) => self.expecting = Expecting::StartOf(argument),
            24 if ready => errors = BAD_PARAMETER,
            _ => errors = ILLEGAL_COMMAND,
        }
        self.response = [SILENCE, errors | if self.stage == Stage::Idle { IDLE } else { 0 }].into();
        self.response.extend(data);
    }

    fn read(&mut self, block: u32) -> Block {
        self.image.read(block).unwrap_or_else(|failure| {
            self.failure.get_or_insert(failure);
            [0; BLOCK_BYTES]
        })
    }
}
