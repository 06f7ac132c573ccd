use risc5_isa::memory::ROM_WORDS;

use crate::system::{CLOCK_RANGE_HZ, RAM_RANGE_BYTES};

/// Why a system cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The program does not fit.
    #[error("the image has {image_bytes} bytes, but the RAM holds only {ram_bytes}")]
    ImageTooBig { image_bytes: usize, ram_bytes: usize },
    /// The boot ROM does not fit.
    #[error("the boot ROM has {0} words, but there is room for only {ROM_WORDS}")]
    RomTooBig(usize),
    /// No RAM of this size can be built.
    #[error("the RAM must have {min} to {max} bytes, in whole words, not {0}",
        min = RAM_RANGE_BYTES.start(), max = RAM_RANGE_BYTES.end())]
    RamSize(u32),
    /// The devices cannot derive their rates from this clock.
    #[error("the clock must run at {min} to {max} Hz, not {0}",
        min = CLOCK_RANGE_HZ.start(), max = CLOCK_RANGE_HZ.end())]
    ClockRate(u32),
}
