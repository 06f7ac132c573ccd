//! The workstation's memory in the place of the test bench's plain RAM, with an SDRAM behind it and a screen beside.

use risc5_isa::memory::RAM_BYTES;

use super::sdram::Sdram;
use crate::cache::{Activity, CachedMemory};
use crate::cpu::{CodeResponder, DataResponder};
use crate::prelude::*;
use crate::sdram::{Controller, SdramPins};
use crate::video::{Scanout, ScreenPort};
use crate::{Error, export};

/// That of the ULX3S.
const CLOCK_HZ: u32 = 50_000_000;
/// Refreshes come five times as often as on a board, so that they meet more, and the SDRAM starts sooner.
const REFRESH_INTERVAL: u32 = 71;

/// What each bit of the output `memory_activity` says of a cycle, from bit 0. They are the fields of `Activity`.
pub const ACTIVITIES: [&str; 15] = [
    "fetch misses",
    "load misses",
    "fetch meets a write",
    "load meets a write",
    "store waits",
    "store into cached code",
    "word store misses",
    "byte store hits",
    "byte store misses",
    "fill waits for stores",
    "code evicted",
    "data evicted",
    "store buffer full",
    "screen burst",
    "refresh",
];

/// A machine, which is `risc5_simulation`'s text, with caches and an SDRAM of so many bits as its memory.
/// It gains the output `memory_activity`. There is none if the text has no memory to exchange.
pub fn with_sdram(machine: &str, data_bits: u32) -> Result<Option<String>, Error> {
    let changes = [
        (
            "risc5_simulation_memory memory(",
            "risc5_cached memory(.loading(load_enable), .activity(memory_activity),",
        ),
        ("module risc5_simulation(", "module risc5_simulation(memory_activity,"),
        (
            "input wire  load_enable;",
            &format!("input wire  load_enable; output [{}:0] memory_activity;", Activity::BITS - 1),
        ),
    ];
    let change =
        |text: String, (old, new): (&str, &str)| text.contains(old).then(|| text.replacen(old, new, 1));
    let memory = export::verilog(Cached::new(RAM_BYTES, CLOCK_HZ, data_bits)?, "risc5_cached");
    Ok(changes.into_iter().try_fold(machine.to_owned(), change).map(|machine| machine + &memory))
}

#[derive(LogicBlock, Default)]
pub(crate) struct Cached {
    pub clock: Signal<In, Clock>,
    /// Stores go straight to the SDRAM's cells, while its controller waits.
    pub loading: Signal<In, Bit>,
    pub code: CodeResponder,
    pub data: DataResponder,
    pub activity: Signal<Out, Activity>,
    memory: CachedMemory,
    sdram: Sdram,
    scanout: Scanout,
    /// The screen takes a word every 16 cycles, half as often again as on a board, in frames of 4,096 cycles.
    beam: DFF<Bits<12>>,
}

impl Cached {
    pub fn new(ram_bytes: u32, clock_hz: u32, data_bits: u32) -> Result<Self, Error> {
        let controller = Controller::new(clock_hz, data_bits).hurried(REFRESH_INTERVAL);
        let memory = CachedMemory::new(ram_bytes, controller);
        Ok(Self {
            memory,
            sdram: Sdram::new(ram_bytes, data_bits)?,
            scanout: Scanout::new(),
            ..Self::default()
        })
    }
}

impl Logic for Cached {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, memory, sdram, scanout, beam);
        CodeResponder::link(&mut self.code, &mut self.memory.code);
        SdramPins::join(&mut self.memory.sdram, &mut self.sdram.pins);
        ScreenPort::join(&mut self.scanout.memory, &mut self.memory.screen);
        self.activity.next = self.memory.activity.val();

        self.memory.starting.next = self.loading.val();
        self.memory.data.address.next = self.data.address.val();
        self.memory.data.read.next = self.data.read.val();
        if self.loading.val() {
            self.memory.data.write.next = 0.into();
        } else {
            self.memory.data.write.next = self.data.write.val();
        }
        self.memory.data.write_data.next = self.data.write_data.val();
        self.data.read_data.next = self.memory.data.read_data.val();
        self.data.busy.next = self.memory.data.busy.val();
        self.sdram.load.next = self.loading.val();
        self.sdram.load_address.next = self.data.address.val().get_bits::<22>(2);
        self.sdram.load_data.next = self.data.write_data.val();

        self.beam.d.next = self.beam.q.val() + 1;
        self.scanout.invert.next = false;
        self.scanout.taken.next = self.beam.q.val().get_bit(4);
        self.scanout.restart.next = self.beam.q.val().get_bits::<4>(8) == 0;
    }
}
