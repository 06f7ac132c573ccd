//! The traces by address, and the words of memory that they were made from.

use risc5_isa::Retired;
use risc5_isa::memory::ROM_WINDOW;

use super::translate::{Code, Trace};
use crate::Memory;

/// Addresses that lie so many words apart share a slot.
const SLOTS: usize = 1 << 18;
/// The cache starts afresh when it holds so many instructions, which take about 36 bytes each.
const CAPACITY: usize = 1 << 20;

/// A trace's address plus 1, and then its fields. A tuple of zeros is an empty slot that costs no page.
type Slot = (u32, u32, u16, u16);

pub struct Cache {
    code: Code,
    /// By address: the trace that starts there.
    slots: Box<[Slot; SLOTS]>,
    /// By address: how often it was interpreted.
    visits: Box<[u8; SLOTS]>,
    /// The address and the word of every translated instruction.
    sources: Vec<(u32, u32)>,
}

impl Cache {
    pub fn new() -> Self {
        Self { code: Code::default(), slots: zeros(), visits: zeros(), sources: Vec::new() }
    }

    #[inline]
    pub fn trace(&self, address: u32) -> Option<Trace> {
        let (tag, first, instructions, cycles) = self.slots[slot(address)];
        (tag == address + 1).then_some(Trace { first, instructions, cycles })
    }

    #[inline]
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Counts a visit, and says whether `warm_up` others came before it. If so, the count starts again.
    pub fn visit(&mut self, address: u32, warm_up: u8) -> bool {
        let visits = &mut self.visits[slot(address)];
        let hot = *visits >= warm_up;
        *visits = if hot { 0 } else { *visits + 1 };
        hot
    }

    /// Translates a path of instructions, each given with the address that followed it.
    pub fn insert(&mut self, path: &[(Retired, u32)], translated: &mut Translated) {
        let (start, Trace { first, instructions, cycles }) = (path[0].0.address, self.code.add(path));
        self.slots[slot(start)] = (start + 1, first, instructions, cycles);
        for (retired, _) in path {
            self.visits[slot(retired.address)] = 0;
            self.sources.push((retired.address, retired.word));
            translated.set(retired.address, true);
        }
    }

    pub fn is_full(&self) -> bool {
        self.sources.len() >= CAPACITY
    }

    /// Drops every trace, in a time that is less than it took to make them.
    #[cold]
    pub fn clear(&mut self, translated: &mut Translated) {
        self.code = Code::default();
        for (address, _) in self.sources.drain(..) {
            self.slots[slot(address)] = Slot::default();
            translated.set(address, false);
        }
    }

    /// Whether memory still holds the instructions that were translated.
    pub fn matches(&self, memory: &Memory) -> bool {
        self.sources.iter().all(|&(address, word)| memory.fetch(address) == word)
    }
}

fn slot(address: u32) -> usize {
    address as usize / 4 % SLOTS
}

/// The system provides zeroed pages only as they are touched.
fn zeros<T: Clone + Default>() -> Box<[T; SLOTS]> {
    vec![T::default(); SLOTS].try_into().ok().expect("the vector has the length of the array")
}

/// For each word of RAM, whether a trace was made from it. Data right beside code thus costs nothing.
pub struct Translated(Vec<bool>);

impl Translated {
    pub fn new(words: usize) -> Self {
        Self(vec![false; words])
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    /// Whether the word with this index lies in RAM and is free to be written.
    #[inline(always)]
    pub fn is_data(&self, index: usize) -> bool {
        self.0.get(index) == Some(&false)
    }

    /// Whether a store to this address, or to a repetition of it, hits a translated word.
    pub fn contains(&self, address: u32) -> bool {
        self.0[self.index(address)]
    }

    fn set(&mut self, address: u32, translated: bool) {
        if address < ROM_WINDOW {
            let index = self.index(address);
            self.0[index] = translated;
        }
    }

    /// RAM repeats, and its size is a power of two.
    fn index(&self, address: u32) -> usize {
        (address as usize / 4) & (self.words() - 1)
    }
}
