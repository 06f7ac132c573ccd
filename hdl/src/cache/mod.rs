//! The memory of the workstation: two caches and a store buffer in front of the SDRAM, which the screen reads too.
//!
//! ```text
//!  fetch ◄── code cache ◄──┬───────── bursts ◄──┐
//!                ▲         │            │       │
//!  load ◄─── data cache ◄──┘  screen ◄──┘     SDRAM
//!                ▲                              ▲
//!  store ────────┴──────────► store buffer ─────┘
//! ```
//!
//! Each word has a tag of its own. So a miss, which fills eight words from the missing one on, ends when the first
//! has arrived; and a stored word enters the data cache without a fill.
//!
//! The caches never differ from memory, and so need no flush, because of three rules:
//!
//! 1. A store changes each cache that has its word, in the cycle in which it ends, and enters the buffer.
//! 2. A fill starts only when no store is under way or in the buffer, so it reads what they wrote.
//! 3. No store ends during a fill, so no word that is on its way can be out of date.

mod bursts;
mod tags;
#[cfg(test)]
mod tests;
mod words;

use self::bursts::{Bursts, Reader};
use self::tags::Tags;
use self::words::{Cache, Store};
use crate::cpu::{CodeResponder, DataResponder};
use crate::memory::Fifo;
use crate::prelude::*;
use crate::sdram::{Controller, SdramPins};
use crate::video::ScreenResponder;

/// What happens in a cycle, for a test bench to count. Synthesis drops it.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Activity {
    pub fetch_misses: Bit,
    pub load_misses: Bit,
    pub fetch_meets_write: Bit,
    pub load_meets_write: Bit,
    pub store_waits: Bit,
    pub store_into_code: Bit,
    pub word_store_misses: Bit,
    pub byte_store_hits: Bit,
    pub byte_store_misses: Bit,
    pub fill_waits: Bit,
    pub code_evicted: Bit,
    pub data_evicted: Bit,
    pub buffer_full: Bit,
    pub screen_burst: Bit,
    pub refresh: Bit,
}

#[derive(LogicBlock, Default)]
pub struct CachedMemory {
    pub clock: Signal<In, Clock>,
    /// The clock is not yet steady. There is no other reset, since memory outlasts one.
    pub starting: Signal<In, Bit>,
    pub code: CodeResponder,
    pub data: DataResponder,
    pub screen: ScreenResponder,
    pub sdram: SdramPins,
    pub activity: Signal<Out, Activity>,
    code_cache: Cache,
    data_cache: Cache,
    /// A copy of the code cache's tags, in which stores look while the CPU goes on fetching.
    code_tags: Tags,
    buffer: Fifo<Store>,
    bursts: Bursts,
    controller: Controller,
    /// The bits of a word address that the SDRAM has. The others must not reach the tags, since memory repeats.
    address_bits: Parameter<Bits<22>>,

    /// The load or store under way. Its address is `data_cache.held`.
    loading: DFF<Bit>,
    lanes: DFF<Bits<4>>,
    value: DFF<Bits<32>>,
    /// The last fetch missed too. One miss alone is often the word behind a branch, which nobody needs.
    fetch_missed: DFF<Bit>,

    filling: Signal<Local, Bit>,
    stores: Signal<Local, Bit>,
    load_misses: Signal<Local, Bit>,
    fetch_misses: Signal<Local, Bit>,
    may_fill: Signal<Local, Bit>,
    data_address: Signal<Local, Bits<22>>,
    stored: Signal<Local, Store>,
    /// What the caches may take: a word of a fill, or else the store.
    incoming: Signal<Local, Store>,
    code_arrives: Signal<Local, Bit>,
    data_arrives: Signal<Local, Bit>,
}

impl CachedMemory {
    /// Memory that repeats at the next power of two of `ram_bytes`.
    pub fn new(ram_bytes: u32, controller: Controller) -> Self {
        let address_bits = Parameter::new((ram_bytes.next_power_of_two() / 4 - 1).to_bits());
        Self {
            code_cache: Cache::new(),
            data_cache: Cache::new(),
            controller,
            address_bits,
            ..Self::default()
        }
    }
}

impl Logic for CachedMemory {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, loading, lanes, value, fetch_missed);
        clock!(self, clock, code_cache, data_cache, code_tags, buffer, bursts, controller);
        self.filling.next =
            self.bursts.reader.val() == Reader::CodeCache || self.bursts.reader.val() == Reader::DataCache;

        // Fetches.
        self.code_cache.address.next = self.code.address.val() & self.address_bits.val();
        self.code.word.next = self.code_cache.word.val();
        self.code.valid.next = self.code_cache.hit.val();
        self.fetch_missed.d.next = !self.code_cache.hit.val() && !self.code_cache.unsure.val();
        self.fetch_misses.next = self.fetch_missed.q.val() && self.fetch_missed.d.val();

        // Loads and stores. One that cannot end is looked up again.
        self.load_misses.next =
            self.loading.q.val() && !self.data_cache.hit.val() && !self.data_cache.unsure.val();
        self.stores.next = self.lanes.q.val().any()
            && !self.filling.val()
            && !self.buffer.full.val()
            && !self.data_cache.unsure.val()
            && !self.code_tags.unsure.val();
        self.data.read_data.next = self.data_cache.word.val();
        self.data.busy.next = (self.loading.q.val() && !self.data_cache.hit.val())
            || (self.lanes.q.val().any() && !self.stores.val());
        if self.data.busy.val() {
            self.data_address.next = self.data_cache.held.val();
        } else {
            self.data_address.next = self.data.address.val().get_bits::<22>(2) & self.address_bits.val();
            self.value.d.next = self.data.write_data.val();
            if self.data.address.val().get_bits::<18>(6).all() {
                // A device.
                self.loading.d.next = false;
                self.lanes.d.next = 0.into();
            } else {
                self.loading.d.next = self.data.read.val();
                self.lanes.d.next = self.data.write.val();
            }
        }
        self.data_cache.address.next = self.data_address.val();
        self.code_tags.address.next = self.data_address.val();

        // What goes into the caches and the buffer.
        self.stored.next.address = self.data_cache.held.val();
        self.stored.next.lanes = self.lanes.q.val();
        self.stored.next.value = self.value.q.val();
        if self.filling.val() {
            self.incoming.next.address = self.bursts.arriving.val();
            self.incoming.next.lanes = 15.into();
            self.incoming.next.value = self.controller.read_data.val();
        } else {
            self.incoming.next = self.stored.val();
        }
        self.code_arrives.next =
            self.controller.arrives.val() && self.bursts.reader.val() == Reader::CodeCache;
        self.data_arrives.next =
            self.controller.arrives.val() && self.bursts.reader.val() == Reader::DataCache;
        self.code_cache.store.next = self.incoming.val();
        self.code_cache.write.next =
            self.code_arrives.val() || (self.stores.val() && self.code_tags.hit.val());
        self.code_tags.write_address.next = self.bursts.arriving.val();
        self.code_tags.write.next = self.code_arrives.val();
        self.data_cache.store.next = self.incoming.val();
        self.data_cache.write.next = self.data_arrives.val()
            || (self.stores.val() && (self.lanes.q.val().all() || self.data_cache.hit.val()));
        self.buffer.clear.next = false;
        self.buffer.put.next = self.stores.val();
        self.buffer.newest.next = self.stored.val();

        // Who reads next. The screen cannot wait, and a load is older than a fetch.
        self.may_fill.next = self.buffer.empty.val() && !self.lanes.q.val().any();
        if self.screen.wanted.val() {
            self.bursts.wanted_by.next = Reader::Screen;
            self.bursts.first.next = self.screen.address.val();
        } else if self.may_fill.val() && self.load_misses.val() {
            self.bursts.wanted_by.next = Reader::DataCache;
            self.bursts.first.next = self.data_cache.held.val();
        } else {
            if self.may_fill.val() && self.fetch_misses.val() {
                self.bursts.wanted_by.next = Reader::CodeCache;
            } else {
                self.bursts.wanted_by.next = Reader::Nobody;
            }
            self.bursts.first.next = self.code_cache.held.val();
        }
        self.screen.arrives.next =
            self.controller.arrives.val() && self.bursts.reader.val() == Reader::Screen;
        self.screen.word.next = self.controller.read_data.val();

        // The SDRAM serves a burst, or else the buffer.
        self.controller.starting.next = self.starting.val();
        self.controller.request.next = self.bursts.request.val() || !self.buffer.empty.val();
        self.controller.write_data.next = self.buffer.oldest.val().value;
        if self.bursts.request.val() {
            self.controller.address.next = self.bursts.address.val();
            self.controller.lanes.next = 0.into();
        } else {
            self.controller.address.next = self.buffer.oldest.val().address;
            self.controller.lanes.next = self.buffer.oldest.val().lanes;
        }
        self.buffer.take.next = self.controller.accepted.val() && !self.bursts.request.val();
        self.bursts.accepted.next = self.controller.accepted.val();
        self.bursts.arrives.next = self.controller.arrives.val();
        SdramPins::link(&mut self.sdram, &mut self.controller.pins);

        self.activity.next.fetch_misses = self.fetch_misses.val();
        self.activity.next.load_misses = self.load_misses.val();
        self.activity.next.fetch_meets_write = self.code_cache.unsure.val();
        self.activity.next.load_meets_write = self.loading.q.val() && self.data_cache.unsure.val();
        self.activity.next.store_waits = self.lanes.q.val().any() && !self.stores.val();
        self.activity.next.store_into_code = self.stores.val() && self.code_tags.hit.val();
        self.activity.next.word_store_misses =
            self.stores.val() && self.lanes.q.val().all() && !self.data_cache.hit.val();
        self.activity.next.byte_store_hits =
            self.stores.val() && !self.lanes.q.val().all() && self.data_cache.hit.val();
        self.activity.next.byte_store_misses =
            self.stores.val() && !self.lanes.q.val().all() && !self.data_cache.hit.val();
        self.activity.next.fill_waits =
            !self.may_fill.val() && (self.load_misses.val() || self.fetch_misses.val());
        self.activity.next.code_evicted = self.fetch_misses.val() && self.code_cache.occupied.val();
        self.activity.next.data_evicted = self.load_misses.val() && self.data_cache.occupied.val();
        self.activity.next.buffer_full = self.buffer.full.val();
        self.activity.next.screen_burst = self.bursts.reader.val() == Reader::Screen;
        self.activity.next.refresh = self.sdram.command.val() == 0b001;
    }
}
