//! An image as it goes over the line.
//!
//! The Tang Nano's USB bridge takes 18H 03H for the start of an escape, and a ROM can only store words as they come.
//! So such a 03H is sent as 02H, and a few instructions behind the image put it back before the program starts.
//! They also clear long runs of zeros, which are then not sent: a megabyte would take a minute and a half.
//! This needs nothing of the ROM. An image with neither goes as it is.

use std::ops::Range;

use super::{BRIDGE_ESCAPE, Rom, is_harmless};
use crate::startup::jump;

/// At the slow rate, half a second.
const BLOCK_WORDS: usize = 256;
/// A shorter run of zeros takes less than a second and a half.
const SHORTEST_RUN: usize = 4096;
/// The ROM writes some of the first words itself, after the transfer.
const FIXED_WORDS: usize = 8;
/// The ROM's stack is at the top of memory.
const ROM_STACK_BYTES: usize = 256;

/// What is to be stored in a board's memory, so that a jump to address 0 starts an image.
pub struct Parcel {
    words: Vec<u32>,
    /// The words that are not sent.
    runs: Vec<Range<usize>>,
}

impl Parcel {
    /// An image that leaves no room for mending it goes as it is.
    pub fn new(image: &[u32], rom: Rom, memory_bytes: u32) -> Parcel {
        // A ROM that confirms nothing gets every word, as it would from the original's hosts.
        let runs = if rom == Rom::Original { Vec::new() } else { runs_of_zeros(image) };
        let mut bytes = Vec::from_iter(image.iter().flat_map(|word| word.to_le_bytes()));
        let hidden = Vec::from_iter((1..bytes.len()).filter(|&at| bytes[at - 1..=at] == BRIDGE_ESCAPE));
        let unchanged = || Parcel { words: image.into(), runs: Vec::new() };
        if runs.is_empty() && hidden.is_empty() {
            return unchanged();
        }
        hidden.iter().for_each(|&at| bytes[at] = 2);
        let mut words = Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes));

        let code = risc5_isa::assemble(include_str!("mend.s")).expect("the text is correct").words;
        let entry = |length: usize| jump(0, 4 * (length + code.len() - 1) as u32).encode();
        while !is_harmless(&[entry(words.len())]) {
            words.push(0);
        }
        words[0] = entry(words.len());
        let halves = [image[0] & 0xFFFF, image[0] >> 16].map(|half| half as usize);
        let bounds = runs.iter().flat_map(|run| [4 * run.start, 4 * run.end]);
        let table = halves.into_iter().chain(bounds).chain([0]).chain(hidden).chain([0]);
        words.extend(code.iter().copied().chain(table.map(spread)));
        let fits = 4 * words.len() + ROM_STACK_BYTES <= memory_bytes as usize;
        if fits { Parcel { words, runs } } else { unchanged() }
    }

    /// The blocks, each with its address. No length and no address is the bridge's escape.
    pub fn blocks(&self) -> Vec<(u32, &[u32])> {
        let (mut blocks, mut start) = (Vec::new(), 0);
        for run in self.runs.iter().chain([&(self.words.len()..self.words.len())]) {
            while start < run.start {
                let suits = |&end: &usize| can_name(end - start) && (end == run.start || can_name(end));
                let end = (start + 1..=run.start.min(start + BLOCK_WORDS)).rfind(suits);
                let end = end.expect("at most 64 addresses in a row cannot be named");
                blocks.push((4 * start as u32, &self.words[start..end]));
                start = end;
            }
            start = run.end;
        }
        blocks
    }
}

/// Whether a block can have this length or start, in words.
fn can_name(words: usize) -> bool {
    is_harmless(&[4 * words as u32])
}

/// Every other byte gets its top bit set, so that the table never holds the escape.
fn spread(number: usize) -> u32 {
    (0x8000_8000 | number & 0x7FFF | number >> 15 << 16) as u32
}

fn runs_of_zeros(image: &[u32]) -> Vec<Range<usize>> {
    let (mut runs, mut end) = (Vec::new(), 0);
    for words in image.chunk_by(|one, next| *one == 0 && *next == 0) {
        let start = FIXED_WORDS.max(end);
        end += words.len();
        if words.len() >= SHORTEST_RUN {
            runs.extend((start..=end).rfind(|&it| can_name(it)).map(|end| start..end));
        }
    }
    runs
}
