//! The fast engine: the reference interpreter, with its hot paths replayed from translated traces.
//!
//! The reference runs all that is cold or rare: new code, device accesses, interrupts, stores into
//! code. Where it passes often, the instructions that it retires next are recorded as a trace.
//!
//! ```text
//! retired instructions -> translate -> actions -> fuse -> handlers that call one another
//! ```
//!
//! A trace is a straight line with guards where the branches were. At every exit the processor's state
//! and the counts are exactly the reference's, so the two can take turns at any instruction.

mod action;
mod cache;
mod float;
mod fuse;
mod state;
mod translate;

use risc5_isa::memory::is_device;
use risc5_isa::{Direction, Register, Retired};

use self::cache::Cache;
use self::state::State;
use self::translate::Next;
use crate::{Counts, Cpu, Emulator, Engine, EngineError, Memory, Reference, Serial, Stop};

/// How often an address is interpreted before a trace is recorded from it.
const WARM_UP: u8 = 8;
/// A trace this long ends where it meets the start of a trace. Shorter loops are unrolled.
const LONG_ENOUGH: usize = 20;
/// The most instructions in a trace.
const LONGEST: usize = 128;

/// A machine that does just what its [`Reference`] would do, only sooner.
pub struct Fast {
    machine: Reference,
    state: Box<State>,
    cache: Cache,
    warm_up: u8,
    /// Whether the host may have changed the machine's memory since the last run.
    lent: bool,
    replayed: u64,
}

impl Fast {
    /// Takes over a machine in any state.
    pub fn new(machine: Reference) -> Self {
        Self::with_warm_up(machine, WARM_UP)
    }

    /// Like [`Fast::new`], but translates code after so many visits. With 0, tests reach code that has no loop.
    pub fn with_warm_up(machine: Reference, warm_up: u8) -> Self {
        let state = Box::new(State::new(machine.memory.words().len()));
        Self { machine, state, cache: Cache::new(), warm_up, lent: false, replayed: 0 }
    }

    /// The processor, memory and devices.
    pub fn machine(&self) -> &Reference {
        &self.machine
    }

    /// The machine, to be changed in any way. The next run compares all translated code with memory.
    pub fn machine_mut(&mut self) -> &mut Reference {
        self.lent = true;
        &mut self.machine
    }

    /// How many of the instructions so far ran in traces.
    pub fn replayed(&self) -> u64 {
        self.replayed
    }

    /// Runs one trace after another, until the reference has to do the next instruction.
    /// Says whether that instruction is a place to start a trace at.
    fn replay(&mut self, end: u64) -> bool {
        let Reference { cpu, memory, devices, counts, .. } = &mut self.machine;
        if self.cache.trace(cpu.address).is_none() {
            return true;
        }
        let state = &mut *self.state;
        let Some(mut last) = state.load(cpu) else { return false };
        let ram = state::plain_ram(memory);
        let interruptible = cpu.accepts_interrupt();
        let (mut address, Counts { mut instructions, mut cycles }) = (cpu.address, *counts);

        let untranslated = loop {
            let Some(trace) = self.cache.trace(address) else { break true };
            // The reference runs up to a limit or a tick, so that both fall on the very instruction.
            if instructions + u64::from(trace.instructions) > end
                || interruptible && devices.requests_interrupt(cycles + u64::from(trace.cycles))
            {
                break false;
            }
            let exit;
            (exit, last) = self.cache.code().run(trace, state, ram, last);
            instructions += u64::from(exit.instructions);
            cycles += u64::from(exit.cycles);
            address = exit.address;
            match exit.next {
                Next::Address => {}
                Next::Jump(register) => address = state.target(register),
                Next::Call(register) => {
                    (address, last) = (state.target(register), exit.address);
                    state.registers[Register::LINK.index()] = last;
                }
                Next::Reference => break false,
            }
        };

        state.store(cpu, last);
        self.replayed += instructions - counts.instructions;
        (cpu.address, *counts) = (address, Counts { instructions, cycles });
        untranslated
    }

    /// Interprets a stretch of instructions, and keeps them as a trace.
    fn record(&mut self, host: &mut dyn Serial, end: u64) -> Option<Stop> {
        let start = self.machine.cpu.address;
        let mut path = Vec::with_capacity(LONGEST);
        let stop = loop {
            let (retired, stop) = self.step(host);
            let next = self.machine.cpu.address;
            if !translate::accepts(&retired) {
                break stop;
            }
            path.push((retired, next));
            let joins = path.len() >= LONG_ENOUGH && (next == start || self.cache.trace(next).is_some());
            if stop.is_some() || joins || path.len() == LONGEST {
                break stop;
            }
            if self.machine.counts.instructions == end {
                return None; // a trace that ended here would stay short for good
            }
        };
        // The path may have overwritten itself.
        let memory = &self.machine.memory;
        if !path.is_empty() && path.iter().all(|(retired, _)| memory.fetch(retired.address) == retired.word) {
            if self.cache.is_full() {
                self.cache.clear(&mut self.state.translated);
            }
            self.cache.insert(&path, &mut self.state.translated);
        }
        stop
    }

    /// Lets the reference run one instruction.
    #[inline(never)]
    fn step(&mut self, host: &mut dyn Serial) -> (Retired, Option<Stop>) {
        let (retired, stop) = self.machine.step(host);
        if let Some(access) = retired.access
            && access.direction == Direction::Store
            && !is_device(access.address)
        {
            self.notice_store(access.address);
        }
        (retired, stop)
    }

    /// Drops all traces if one was made from this word. Programs seldom overwrite code that has been hot.
    fn notice_store(&mut self, address: u32) {
        if self.state.translated.contains(address) {
            self.cache.clear(&mut self.state.translated);
        }
    }
}

impl Engine for Fast {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        let words = self.machine.memory.words().len();
        if std::mem::take(&mut self.lent)
            && (words != self.state.translated.words() || !self.cache.matches(&self.machine.memory))
        {
            (*self.state, self.cache) = (State::new(words), Cache::new());
        }

        let end = self.machine.counts.instructions.saturating_add(limit);
        while self.machine.counts.instructions < end {
            let untranslated = self.replay(end);
            if self.machine.counts.instructions == end {
                break;
            }
            let hot = untranslated && self.cache.visit(self.machine.cpu.address, self.warm_up);
            if let Some(stop) = if hot { self.record(host, end) } else { self.step(host).1 } {
                return Ok(stop);
            }
        }
        Ok(Stop::Limit)
    }

    fn counts(&self) -> Counts {
        self.machine.counts
    }

    fn address(&self) -> u32 {
        self.machine.cpu.address
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        Some((self.cpu(), self.memory()))
    }
}

impl Emulator for Fast {
    fn start(cpu: Cpu, memory: Memory) -> Self {
        Self::new(Reference::start(cpu, memory))
    }

    fn cpu(&self) -> Cpu {
        self.machine.cpu()
    }

    fn set_cpu(&mut self, cpu: Cpu) {
        self.machine.set_cpu(cpu);
    }

    fn memory(&self) -> &Memory {
        &self.machine.memory
    }

    fn store(&mut self, address: u32, word: u32) {
        self.machine.store(address, word);
        self.notice_store(address);
    }
}
