//! RAM and the boot ROM.

use risc5_isa::memory::{ADDRESS_MASK, RAM_BYTES, ROM_WINDOW, ROM_WORDS};

const RAM_WORDS: usize = RAM_BYTES as usize / 4;

/// The machine's RAM and boot ROM. Both repeat, so that every address means something.
#[derive(Clone)]
pub struct Memory {
    ram: Box<[u32; RAM_WORDS]>,
    rom: Box<[u32; ROM_WORDS]>,
}

/// An image does not fit its memory.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an image of {bytes} bytes does not fit the {capacity} bytes of {memory}")]
pub struct TooLarge {
    memory: &'static str,
    bytes: usize,
    capacity: usize,
}

impl Memory {
    /// Memory that holds `image` from address 0, `rom` in the boot ROM, and zeros elsewhere.
    pub fn new(image: &[u32], rom: &[u32]) -> Result<Self, TooLarge> {
        Ok(Self { ram: padded(image, "RAM")?, rom: padded(rom, "boot ROM")? })
    }

    /// The instruction at an address.
    #[inline]
    pub fn fetch(&self, address: u32) -> u32 {
        if address & ADDRESS_MASK >= ROM_WINDOW {
            self.rom[address as usize / 4 % ROM_WORDS]
        } else {
            self.word(address)
        }
    }

    /// The word of RAM that contains an address.
    #[inline]
    pub fn word(&self, address: u32) -> u32 {
        self.ram[address as usize / 4 % RAM_WORDS]
    }

    /// That word, to be written.
    #[inline]
    pub fn word_mut(&mut self, address: u32) -> &mut u32 {
        &mut self.ram[address as usize / 4 % RAM_WORDS]
    }
}

fn padded<const WORDS: usize>(words: &[u32], memory: &'static str) -> Result<Box<[u32; WORDS]>, TooLarge> {
    let too_large = TooLarge { memory, bytes: 4 * words.len(), capacity: 4 * WORDS };
    let mut padded = vec![0; WORDS];
    padded.get_mut(..words.len()).ok_or(too_large)?.copy_from_slice(words);
    Ok(padded.try_into().expect("the vector has the length of the array"))
}
