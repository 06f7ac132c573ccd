//! The host's end of the serial boot protocol. `runtime/oberon/SerialBoot.Mod` is the board's.
//!
//! The original's ROM stores blocks of words and never answers. But a block may be stored into the serial
//! port, so any ROM can be made to send a byte, or to change its bit rate. Ours also answers two questions.

mod parcel;

use risc5_isa::memory::{ADDRESS_MASK, SERIAL_DATA};

pub use parcel::Parcel;

/// The rate after a reset.
pub const SLOW_BAUD: u32 = 19_200;
/// The rate that [`set_control`] can choose.
pub const FAST_BAUD: u32 = 115_200;
/// A zero byte at this rate is a break, which resets our boards. Unlike a true break, any serial port can send it.
pub const BREAK_BAUD: u32 = 2_400;

/// For [`set_control`]: the higher bit rate.
pub const FAST: u32 = 1;
/// For [`set_control`]: the port is to send receipts for its input.
pub const RECEIPTS: u32 = 2;

/// The answer to a block or setting that has arrived.
pub const ACKNOWLEDGE: u8 = 6;
/// Ends the blocks, and so starts the program.
pub const START: [u8; 4] = [0; 4];

/// The Tang Nano's USB bridge takes these bytes for the start of an escape.
pub const BRIDGE_ESCAPE: [u8; 2] = [0x18, 0x03];

/// Our ROM looks for these addresses as negative numbers.
const PORT: u32 = SERIAL_DATA | !ADDRESS_MASK;
const ASK_SUM: u32 = -12_i32 as u32;
const ASK_SIZE: u32 = -8_i32 as u32;
const SIZE_UNIT: u32 = 16 << 10;
/// An answer in the larger units has this bit, which one from an older ROM lacks.
const IS_LARGE: u8 = 0x80;
const LARGE_UNIT: u32 = 128 << 10;
/// The two bytes around a size, which is at most 64.
const FIRST_GREETING: u8 = 0xA0;
const END_OF_GREETING: u8 = 0x9E;

/// The kind of boot ROM that a board has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    /// Ours.
    Ours {
        /// The size of the board's RAM.
        memory_bytes: u32,
    },
    /// One that knows the original's protocol and no more.
    Original,
}

fn block(address: u32, words: &[u32]) -> Vec<u8> {
    [4 * words.len() as u32, address].iter().chain(words).flat_map(|word| word.to_le_bytes()).collect()
}

fn is_harmless(words: &[u32]) -> bool {
    !Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()))
        .windows(2)
        .any(|two| two == BRIDGE_ESCAPE)
}

fn echo(byte: u8) -> Vec<u8> {
    block(PORT, &[byte.into()])
}

/// Asks what ROM there is. Each `attempt` has an answer of its own, since that to an earlier one may come late.
pub fn greeting(attempt: u8) -> Vec<u8> {
    [echo(FIRST_GREETING + attempt), block(ASK_SIZE, &[0]), echo(END_OF_GREETING)].concat()
}

/// Sets the serial port's control register, just after an [`ACKNOWLEDGE`] at the old rate.
pub fn set_control(bits: u32) -> Vec<u8> {
    block(PORT, &[ACKNOWLEDGE.into(), bits])
}

impl Rom {
    /// The ROM whose answer to [`greeting`] these bytes end with.
    pub fn from_answer(received: &[u8], attempt: u8) -> Option<Rom> {
        let first = FIRST_GREETING + attempt;
        match *received {
            [.., byte, END_OF_GREETING] if byte == first => Some(Rom::Original),
            [.., byte, units @ 1..=64, END_OF_GREETING] if byte == first => {
                Some(Rom::Ours { memory_bytes: u32::from(units) * SIZE_UNIT })
            }
            _ => None,
        }
    }

    /// The answer to [`greeting`] ends at a megabyte. If there may be more, this asks for it.
    pub fn size_question(self) -> Option<Vec<u8>> {
        (self == Rom::Ours { memory_bytes: 64 * SIZE_UNIT }).then(|| block(ASK_SIZE, &[1]))
    }

    /// The ROM, with what its answer to [`Rom::size_question`] has added.
    pub fn with_size(self, answer: u8) -> Rom {
        match answer.checked_sub(IS_LARGE) {
            Some(units) => Rom::Ours { memory_bytes: u32::from(units) * LARGE_UNIT },
            None => self,
        }
    }

    /// Stores words, and has the ROM answer with [`ACKNOWLEDGE`]. Ours does so only if their checksum is right.
    pub fn store(self, address: u32, words: &[u32]) -> Vec<u8> {
        let add = |sum: u32, (&word, address): (&u32, u32)| {
            sum.wrapping_add(address).rotate_right(1).wrapping_add(word)
        };
        let stores = block(address, words);
        if self == Rom::Original {
            return [stores, echo(ACKNOWLEDGE)].concat();
        }
        // Storing the words once more changes a checksum that cannot be sent.
        let (mut bytes, mut sum) = (Vec::new(), 0);
        while bytes.is_empty() || !is_harmless(&[sum]) {
            bytes.extend(&stores);
            sum = words.iter().zip((address..).step_by(4)).fold(sum, add);
        }
        [bytes, block(ASK_SUM, &[sum])].concat()
    }
}
