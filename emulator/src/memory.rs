//! RAM and the boot ROM.

use risc5_isa::memory::{ADDRESS_MASK, RAM_BYTES, ROM_WINDOW, ROM_WORDS};

/// The machine's RAM and boot ROM. Both repeat, so that every address means something.
#[derive(Clone)]
pub struct Memory {
    /// Its length is a power of two.
    ram: Box<[u32]>,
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
        Self::with_size(RAM_BYTES, image, rom)
    }

    /// The same with more RAM than the usual: `bytes`, rounded up to a power of two that addresses can reach.
    pub fn with_size(bytes: u32, image: &[u32], rom: &[u32]) -> Result<Self, TooLarge> {
        let words = bytes.clamp(RAM_BYTES, ADDRESS_MASK).next_power_of_two() as usize / 4;
        let rom = padded(rom, ROM_WORDS, "boot ROM")?.try_into().expect("it has the length of the array");
        Ok(Self { ram: padded(image, words, "RAM")?, rom })
    }

    /// All of RAM.
    pub fn words(&self) -> &[u32] {
        &self.ram
    }

    /// All of RAM, to be written.
    pub(crate) fn words_mut(&mut self) -> &mut [u32] {
        &mut self.ram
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
        self.ram[self.index(address)]
    }

    /// That word, to be written.
    #[inline]
    pub fn word_mut(&mut self, address: u32) -> &mut u32 {
        &mut self.ram[self.index(address)]
    }

    #[inline]
    fn index(&self, address: u32) -> usize {
        (address as usize / 4) & (self.ram.len() - 1)
    }
}

fn padded(words: &[u32], length: usize, memory: &'static str) -> Result<Box<[u32]>, TooLarge> {
    let too_large = TooLarge { memory, bytes: 4 * words.len(), capacity: 4 * length };
    let mut padded = vec![0; length];
    padded.get_mut(..words.len()).ok_or(too_large)?.copy_from_slice(words);
    Ok(padded.into())
}
