use risc5_isa::memory::ROM_WORDS;

/// Why a system cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The program does not fit.
    #[error("the image has {image_bytes} bytes, but the RAM holds only {ram_bytes}")]
    ImageTooBig { image_bytes: usize, ram_bytes: usize },
    /// The boot ROM does not fit.
    #[error("the boot ROM has {0} words, but there is room for only {ROM_WORDS}")]
    RomTooBig(usize),
}
