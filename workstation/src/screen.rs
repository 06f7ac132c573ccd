//! The picture in memory.

use risc5_emulator::Memory;

use crate::Layout;

/// A view of the framebuffer: one bit a pixel, the bottom line first, the leftmost pixel in bit 0.
#[derive(Clone, Copy)]
pub struct Screen<'a> {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) words: &'a [u32],
}

impl<'a> Screen<'a> {
    pub(crate) fn new(memory: &'a Memory, layout: Layout) -> Self {
        let words = &memory.words()[layout.screen as usize / 4..][..layout.screen_bytes() as usize / 4];
        Self { width: layout.width as usize, height: layout.height as usize, words }
    }

    pub(crate) fn usual(words: &'a [u32]) -> Self {
        Self { width: Layout::USUAL.width as usize, height: Layout::USUAL.height as usize, words }
    }

    /// The lines, from the top.
    pub(crate) fn lines(self) -> impl Iterator<Item = &'a [u32]> {
        self.words.chunks(self.width / 32).rev()
    }

    pub(crate) fn is_blank(self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// The bytes as they lie in memory.
    pub fn bytes(self) -> Vec<u8> {
        self.words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    /// A PNG file, in which the pixels that are set are white.
    pub fn png(self) -> Vec<u8> {
        let pixels: Vec<u8> =
            self.lines().flatten().flat_map(|word| word.reverse_bits().to_be_bytes()).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_depth(png::BitDepth::One);
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&pixels));
        written.expect("the pixels fill the picture");
        file
    }
}
