use super::tags::Tags;
use crate::memory::{Ram, RamPorts};
use crate::prelude::*;

/// A word, or some of its bytes, on the way to a cache or to the SDRAM.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Store {
    /// Counts words.
    pub address: Bits<22>,
    pub lanes: Bits<4>,
    pub value: Bits<32>,
}

/// A direct-mapped cache of 16 KB, in which each word has a tag of its own.
#[derive(LogicBlock, Default)]
pub struct Cache {
    pub clock: Signal<In, Clock>,
    /// These five are those of [`Tags`].
    pub address: Signal<In, Bits<22>>,
    pub held: Signal<Out, Bits<22>>,
    pub hit: Signal<Out, Bit>,
    pub unsure: Signal<Out, Bit>,
    pub occupied: Signal<Out, Bit>,
    /// Goes with `hit`.
    pub word: Signal<Out, Bits<32>>,
    /// Takes `store`, which must be a whole word unless the cache has the rest.
    pub write: Signal<In, Bit>,
    pub store: Signal<In, Store>,
    tags: Tags,
    words: Ram,
}

impl Cache {
    pub fn new() -> Self {
        Self {
            words: Ram::new(16 << 10, RamPorts::Dual, &[]).expect("an empty image fits"),
            ..Self::default()
        }
    }
}

impl Logic for Cache {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tags, words);
        self.tags.address.next = self.address.val();
        self.words.code_address.next = self.address.val();
        self.held.next = self.tags.held.val();
        self.hit.next = self.tags.hit.val();
        self.unsure.next = self.tags.unsure.val();
        self.occupied.next = self.tags.occupied.val();
        self.word.next = self.words.code_word.val();

        self.tags.write.next = self.write.val();
        self.tags.write_address.next = self.store.val().address;
        self.words.address.next = self.store.val().address;
        self.words.write_data.next = self.store.val().value;
        if self.write.val() {
            self.words.write.next = self.store.val().lanes;
        } else {
            self.words.write.next = 0.into();
        }
    }
}
