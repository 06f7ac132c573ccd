//! How much memory there is, and where the screen lies in it.

use risc5_emulator::{Memory, TooLarge};
use risc5_isa::memory::FRAMEBUFFER;

/// At the usual screen's address, tells the boot ROM and `Display` that width, height and address follow.
const MOVED: u32 = 0x5369_7A67;

/// The sizes of memory and screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// The screen's first byte. All below it is Oberon's.
    pub(crate) screen: u32,
}

impl Layout {
    /// The real machine: 1 MB, with a screen of 1024 x 768 inside it.
    pub const USUAL: Self = Self { width: 1024, height: 768, screen: FRAMEBUFFER };
    /// The most memory that leaves room for a screen in 24 bits of address.
    pub const MOST_MEGABYTES: u32 = 15;

    /// A machine with its screen above its memory. Each size is brought into its range.
    pub fn enlarged(megabytes: u32, (width, height): (u32, u32)) -> Self {
        let screen = megabytes.clamp(1, Self::MOST_MEGABYTES) << 20;
        Self { width: width.clamp(32, 2048) / 32 * 32, height: height.clamp(32, 2048), screen }
    }

    /// Width and height of the screen.
    pub fn size(self) -> (u32, u32) {
        (self.width, self.height)
    }

    pub(crate) fn screen_bytes(self) -> u32 {
        self.width / 8 * self.height
    }

    /// Memory at power-up.
    pub(crate) fn memory(self, rom: &[u32]) -> Result<Memory, TooLarge> {
        let mut memory = Memory::with_size(self.screen + self.screen_bytes(), &[], rom)?;
        if self != Self::USUAL {
            for (index, word) in (0..).zip([MOVED, self.width, self.height, self.screen]) {
                *memory.word_mut(FRAMEBUFFER + 4 * index) = word;
            }
        }
        Ok(memory)
    }
}
