//! Runs the reference interpreter, and follows its calls and returns on a stack of its own.

use risc5_emulator::{Counts, Cpu, Engine, EngineError, Memory, Reference, Serial, Stop};
use risc5_isa::memory::{ADDRESS_MASK, RAM_BYTES};
use risc5_isa::{Instruction, Register, Retired, Target};

use super::symbols::Symbols;
use super::tree::{Chain, ROOT, Tree};

/// No more calls than memory has words can ever return.
const DEEPEST: usize = RAM_BYTES as usize / 4;

pub struct Measurements {
    pub total: Counts,
    /// By word of the image.
    pub words: Vec<Counts>,
    /// By name. An inlined call is none.
    pub calls: Vec<u64>,
    pub tree: Tree,
}

pub struct Recorder<'a> {
    machine: Reference,
    symbols: &'a Symbols,
    measured: Measurements,
    frames: Vec<Frame>,
    /// The chain that led to the running procedure.
    caller: Chain,
    /// That chain, then the running procedure and those inlined at the last instruction.
    current: Chain,
    /// The caller and the nest that `current` was made from.
    made_from: (Chain, usize),
}

/// A call that has not returned.
struct Frame {
    link: u32,
    stack: u32,
    /// What [`Recorder::caller`] was before it.
    caller: Chain,
}

impl<'a> Recorder<'a> {
    pub fn new(machine: Reference, symbols: &'a Symbols) -> Self {
        let measured = Measurements {
            total: Counts::default(),
            words: vec![Counts::default(); symbols.words()],
            calls: vec![0; symbols.names.len()],
            tree: Tree::new(),
        };
        Self {
            machine,
            symbols,
            measured,
            frames: Vec::new(),
            caller: ROOT,
            current: ROOT,
            made_from: (ROOT, 0),
        }
    }

    pub fn finish(self) -> Measurements {
        Measurements { total: self.machine.counts(), ..self.measured }
    }

    /// Code that is in no procedure, such as the trap vector, counts as its caller's.
    #[inline]
    fn charge(&mut self, address: u32, cycles: u64) {
        let Measurements { words, tree, .. } = &mut self.measured;
        let nest = self.symbols.place(address).nest;
        if self.made_from != (self.caller, nest) {
            self.made_from = (self.caller, nest);
            self.current =
                self.symbols.nests[nest].iter().fold(self.caller, |chain, &name| tree.enter(chain, name));
        }
        tree.charge(self.current, cycles);
        if let Some(counts) = words.get_mut(address as usize / 4) {
            counts.instructions += 1;
            counts.cycles += cycles;
        }
    }

    /// Follows an instruction that has not led to the next word, or has reached a procedure there.
    fn follow(&mut self, retired: &Retired, target: u32) {
        let (link, indirect) = match Instruction::decode(retired.word) {
            Instruction::Branch { link, target, .. } => (link, matches!(target, Target::Register(_))),
            Instruction::Trap { .. } => (true, true),
            _ => (false, true),
        };
        let entry = self.symbols.place(target).entry;
        if link && let Some((_, link)) = retired.write {
            self.call(link);
        } else if indirect && self.returns_to(target) {
            return;
        } else if entry.is_some() && entry.as_ref() != self.symbols.nests[self.made_from.1].first() {
            // A tail call. The caller stays in the chain, as it does in the source, until the return.
            self.caller = self.current;
        } else {
            return;
        }
        if let Some(name) = entry {
            self.measured.calls[name] += 1;
        }
    }

    fn call(&mut self, link: u32) {
        if self.frames.len() == 2 * DEEPEST {
            self.frames.drain(..DEEPEST);
        }
        self.frames.push(Frame { link, stack: self.stack(), caller: self.caller });
        self.caller = self.current;
    }

    /// Ends the call that a jump returns from, if it does, and all whose frames the program has abandoned.
    fn returns_to(&mut self, target: u32) -> bool {
        let stack = self.stack();
        while let Some(frame) = self.frames.pop_if(|frame| frame.link == target || frame.stack < stack) {
            self.caller = frame.caller;
            if frame.link == target {
                return true;
            }
        }
        false
    }

    fn stack(&self) -> u32 {
        self.machine.cpu.registers[Register::STACK.index()]
    }
}

impl Engine for Recorder<'_> {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        for _ in 0..limit {
            let (address, before) = (self.machine.address(), self.machine.counts().cycles);
            let (retired, stop) = self.machine.step(host);
            if retired.interrupted {
                self.call(address);
            }
            self.charge(retired.address, self.machine.counts().cycles - before);
            // ORP takes a procedure's address with a linking branch to the next word, which is no call.
            let target = self.machine.address();
            if target != (retired.address + 4) & ADDRESS_MASK || self.symbols.place(target).entry.is_some() {
                self.follow(&retired, target);
            }
            if let Some(stop) = stop {
                return Ok(stop);
            }
        }
        Ok(Stop::Limit)
    }

    fn counts(&self) -> Counts {
        self.machine.counts()
    }

    fn address(&self) -> u32 {
        self.machine.address()
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        self.machine.state()
    }
}
