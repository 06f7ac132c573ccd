//! Register allocation, in one walk over the blocks in reverse postorder.
//!
//! The allocator knows at each point which value each register holds. When it needs a register
//! and none is free, it takes the one whose value is used furthest ahead (Belady's rule), so a
//! value may live in a register in a loop and in memory around it. Where paths meet, [`joins`]
//! chooses what the registers shall hold, and each edge gets the moves that make it so. [`spills`]
//! then moves the stores to where they cost least.

mod joins;
mod spills;

use cranelift_entity::SecondaryMap;
use risc5_isa::Register;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::liveness::{Liveness, NEVER, PAST_CALL, length};
use super::machine::{Action, Call, GENERAL, Registers, Selected, Selection, Shape, Target};
use crate::ir::{Block, Function, Intrinsic, Location, Op, Value};

/// Where a word comes from or goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(Register),
    /// The word of the frame with this index among those that hold values.
    Spill(u32),
    /// The word that the caller left this many words above its stack pointer.
    Incoming(u32),
    /// A constant or an address, which is made anew.
    Floating(Op),
}

/// `to := from + addend`
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub to: Place,
    pub from: Place,
    pub addend: i32,
}

/// A step of allocated code.
#[derive(Clone, Debug)]
pub enum Step<'a> {
    /// Moves that happen all at once.
    Shuffle(SmallVec<[Move; 2]>, Location),
    /// Stores a value in its home.
    Spill { value: Value, from: Register, to: Place, location: Location },
    /// An instruction with the registers of its operands, and of its result if that is used.
    Do { instruction: &'a Selected, operands: SmallVec<[Register; 2]>, result: Option<Register> },
}

pub struct Allocation<'a> {
    pub blocks: SecondaryMap<Block, Vec<Step<'a>>>,
    /// How many words of the frame hold values.
    pub spills: u32,
    /// The registers that the function or its callees write.
    pub clobbers: Registers,
}

/// What the registers hold. Every other live value is in its home, unless it is floating.
#[derive(Clone, Copy, Debug, Default)]
struct State {
    holds: [Option<Value>; GENERAL],
    /// The registers that hold one.
    occupied: Registers,
    /// The registers whose values are in their homes too.
    stored: Registers,
}

impl State {
    fn find(&self, value: Value) -> Option<Register> {
        self.occupied.iter().find(|register| self.holds[register.index()] == Some(value))
    }

    fn held(&self) -> impl Iterator<Item = (Register, Value)> + use<> {
        let holds = self.holds;
        self.occupied.iter().filter_map(move |register| Some((register, holds[register.index()]?)))
    }

    fn free(&self) -> Registers {
        !self.occupied
    }

    fn set(&mut self, register: Register, value: Option<Value>, stored: bool) {
        self.holds[register.index()] = value;
        let this = Registers::of(register);
        self.occupied = if value.is_some() { self.occupied | this } else { self.occupied & !this };
        self.stored = if stored { self.stored | this } else { self.stored & !this };
    }

    fn is_in_memory(&self, value: Value) -> bool {
        self.find(value).is_none_or(|register| self.stored.contains(register))
    }
}

struct Allocator<'a> {
    shape: &'a Shape,
    selection: &'a Selection,
    liveness: &'a Liveness,
    entries: SecondaryMap<Block, Option<State>>,
    exits: SecondaryMap<Block, Option<State>>,
    /// By web: the register that one of its values had last.
    preferred: SecondaryMap<Value, Option<Register>>,
    homes: FxHashMap<(Value, bool), Place>,
    output: Allocation<'a>,
    // The point that the walk has reached:
    block: Block,
    position: u32,
    location: Location,
    state: State,
    next_use: [u32; GENERAL],
}

pub fn allocate<'a>(shape: &'a Shape, selection: &'a Selection, liveness: &'a Liveness) -> Allocation<'a> {
    let mut allocator = Allocator {
        shape,
        selection,
        liveness,
        entries: shape.function.block_map(None),
        exits: shape.function.block_map(None),
        preferred: shape.function.value_map(None),
        homes: FxHashMap::default(),
        output: Allocation {
            blocks: shape.function.block_map(Vec::new()),
            spills: 0,
            clobbers: Registers::NONE,
        },
        block: Function::ENTRY,
        position: 0,
        location: shape.function.location,
        state: State::default(),
        next_use: [NEVER; GENERAL],
    };
    for (index, &parameter) in shape.function.parameters().iter().enumerate() {
        match index.checked_sub(GENERAL) {
            None => allocator.state.set(Register::new(index as u8), Some(parameter), false),
            Some(index) => {
                _ = allocator.homes.insert(liveness.home(parameter), Place::Incoming(index as u32))
            }
        }
    }
    shape.graph.order.iter().for_each(|&block| allocator.allocate_block(block));
    shape.graph.order.iter().for_each(|&block| allocator.connect(block));
    allocator.place_spills();
    allocator.output
}

impl<'a> Allocator<'a> {
    fn allocate_block(&mut self, block: Block) {
        (self.block, self.position) = (block, 0);
        self.output.blocks[block].reserve(2 * self.selection.blocks[block].len());
        if let Some(&from) = self.shape.graph.predecessors[block].first() {
            let is_jump = self.shape.function.blocks[from].terminator.args.is_empty();
            self.state = if is_jump { self.join(block) } else { self.exits[from].expect("it comes earlier") };
        }
        for (register, value) in self.state.held() {
            self.note_next_use(register, self.liveness.at_entry(block, value));
            self.preferred[self.liveness.web(value)] = Some(register);
        }

        self.entries[block] = Some(self.state);
        for (instruction, next_uses) in
            self.selection.blocks[block].iter().zip(&self.liveness.next_uses[block])
        {
            self.location = instruction.location;
            match &instruction.action {
                Action::Call(call) => self.call(instruction, call, next_uses),
                Action::Return => {
                    let to = Place::Register(Register::new(0));
                    let moves =
                        instruction.operands.iter().map(|&it| Move { to, from: self.place(it), addend: 0 });
                    let moves = SmallVec::from_iter(moves);
                    self.shuffle(moves);
                    self.perform(instruction, SmallVec::new(), None);
                }
                // Its moves must wait until the target's registers are chosen.
                Action::Jump(_) => {}
                _ => self.instruction(instruction, next_uses),
            }
            self.position = self.position.saturating_add(length(instruction));
        }
        self.exits[block] = Some(self.state);
    }

    fn instruction(&mut self, instruction: &'a Selected, next_uses: &[u32]) {
        let mut in_use = self.registers_of(&instruction.operands);
        let mut operands = SmallVec::new();
        for &operand in &instruction.operands {
            let register = self.load(operand, in_use);
            in_use |= Registers::of(register);
            operands.push(register);
        }
        self.note_next_uses(instruction, next_uses);
        if let Action::Intrinsic(Intrinsic::WriteRegister(number @ ..12)) = instruction.action {
            self.evict(Register::new(number));
            self.output.clobbers |= Registers::of(Register::new(number));
        }
        let result = instruction.result.zip(next_uses.last()).filter(|&(_, &next)| next != NEVER);
        let result = result.map(|(value, &next)| {
            let register = self.take_register(value, Registers::NONE);
            self.assign(register, value, next, false);
            register
        });
        self.perform(instruction, operands, result);
    }

    fn call(&mut self, instruction: &'a Selected, call: &Call, next_uses: &[u32]) {
        // An address that several arguments start from is fetched once.
        for (index, &operand) in instruction.operands.iter().enumerate() {
            let is_address = matches!(self.shape.function.op(operand), Op::Address(_));
            let outlives = next_uses[index] != NEVER && call.clobbers != Registers::ALL;
            if is_address && (outlives || instruction.operands[..index].contains(&operand)) {
                self.load(operand, self.registers_of(&instruction.operands));
            }
        }
        let (mut moves, mut written, mut target) = (SmallVec::new(), call.clobbers, SmallVec::new());
        for (index, (&operand, &addend)) in instruction.operands.iter().zip(&call.addends).enumerate() {
            let (from, mut to) = (self.place(operand), Register::new(index as u8));
            if call.target == Target::Operand && index + 1 == instruction.operands.len() {
                to = self.state.find(operand).filter(|&register| register > to && addend == 0).unwrap_or(to);
                target.push(to);
            }
            if from != Place::Register(to) || addend != 0 {
                moves.push(Move { to: Place::Register(to), from, addend });
                written |= Registers::of(to);
            }
        }
        self.note_next_uses(instruction, next_uses);
        let mut refuges = self.state.free() & !written & !Registers::first(instruction.operands.len());
        let mut endangered =
            Vec::from_iter(self.state.held().filter(|&(register, _)| written.contains(register)));
        endangered.sort_by_key(|(register, _)| self.next_use[register.index()]);
        for (register, value) in endangered {
            let is_constant = self.shape.function.as_constant(value).is_some();
            match self.choose(value, refuges).filter(|_| !is_constant && !self.is_past_call(register)) {
                Some(refuge) => {
                    moves.push(Move {
                        to: Place::Register(refuge),
                        from: Place::Register(register),
                        addend: 0,
                    });
                    self.assign(
                        refuge,
                        value,
                        self.next_use[register.index()],
                        self.state.stored.contains(register),
                    );
                    self.state.set(register, None, false);
                    refuges = refuges & !Registers::of(refuge);
                }
                None => self.evict(register),
            }
        }
        self.shuffle(moves);
        self.output.clobbers |= written;
        let result = instruction.result.zip(next_uses.last()).filter(|&(_, &next)| next != NEVER);
        let result = result.map(|(value, &next)| {
            self.assign(Register::new(0), value, next, false);
            Register::new(0)
        });
        self.perform(instruction, target, result);
    }

    /// Brings a value into a register, without disturbing those that are in use.
    fn load(&mut self, value: Value, in_use: Registers) -> Register {
        let from = self.place(value);
        if let Place::Register(register) = from {
            return register;
        }
        let register = self.take_register(value, in_use);
        self.shuffle([Move { to: Place::Register(register), from, addend: 0 }][..].into());
        self.assign(register, value, self.position, true);
        register
    }

    /// A free register for a value. If it must, it makes one free.
    fn take_register(&mut self, value: Value, in_use: Registers) -> Register {
        let web = self.liveness.web(value);
        // The register that a call wants is worth clearing if that call would clear it anyway.
        let in_the_way = self.liveness.wanted[web]
            .filter(|&it| self.preferred[web].is_none() && !in_use.contains(it) && self.is_past_call(it));
        let furthest = || {
            let candidates = self.state.held().filter(|&(register, _)| !in_use.contains(register));
            // What need not be stored is cheaper to give up.
            let merit = |&(register, _): &(Register, Value)| {
                let distance = u64::from(self.next_use[register.index()].saturating_sub(self.position));
                distance * if self.state.stored.contains(register) { 2 } else { 1 }
            };
            candidates
                .max_by_key(merit)
                .expect("an instruction has fewer operands than there are registers")
                .0
        };
        let register = in_the_way.or_else(|| self.choose(value, self.state.free())).unwrap_or_else(furthest);
        self.evict(register);
        register
    }

    /// The best of some registers for a value.
    fn choose(&self, value: Value, free: Registers) -> Option<Register> {
        let web = self.liveness.web(value);
        let safe = free & !self.liveness.avoided[web];
        let safe = if safe == Registers::NONE { free } else { safe };
        let around = self.header_state();
        let mut familiar = self.at_header(value).into_iter().chain(self.preferred[web]);
        (familiar.find(|&register| free.contains(register) && (around.is_some() || safe.contains(register))))
            .or(self.liveness.wanted[web].filter(|&register| safe.contains(register)))
            .or_else(|| (safe & around?.free()).lowest())
            .or(safe.lowest())
    }

    /// What the innermost loop holds at its header, and so will want to hold there again.
    fn header_state(&self) -> Option<State> {
        self.entries[self.shape.loops.all[self.shape.loops.innermost[self.block]?].header]
    }

    /// The register that a value, or the parameter that it will become, has at that header.
    fn at_header(&self, value: Value) -> Option<Register> {
        let header = self.shape.loops.all[self.shape.loops.innermost[self.block]?].header;
        let (state, web) = (self.entries[header]?, self.liveness.web(value));
        let parameters = self.shape.function.blocks[header].parameters.iter();
        state
            .find(value)
            .or_else(|| parameters.filter(|&&it| self.liveness.web(it) == web).find_map(|&it| state.find(it)))
    }

    fn assign(&mut self, register: Register, value: Value, next_use: u32, stored: bool) {
        self.state.set(register, Some(value), stored);
        self.next_use[register.index()] = next_use;
        self.preferred[self.liveness.web(value)] = Some(register);
        self.output.clobbers |= Registers::of(register);
    }

    fn evict(&mut self, register: Register) {
        self.store(register);
        self.state.set(register, None, false);
    }

    /// Makes sure that a register's value can be had without it.
    fn store(&mut self, register: Register) {
        if let Some(value) = self.state.holds[register.index()]
            && !self.state.stored.contains(register)
            && !self.shape.is_floating(value)
        {
            let step = Step::Spill { value, from: register, to: self.home(value), location: self.location };
            self.output.blocks[self.block].push(step);
            self.state.stored |= Registers::of(register);
        }
    }

    fn note_next_uses(&mut self, instruction: &Selected, next_uses: &[u32]) {
        for (&operand, &next) in instruction.operands.iter().zip(next_uses) {
            if let Some(register) = self.state.find(operand) {
                self.note_next_use(register, next);
            }
        }
    }

    fn note_next_use(&mut self, register: Register, next: u32) {
        self.next_use[register.index()] = next;
        if next == NEVER {
            self.state.set(register, None, false);
        }
    }

    /// Whether a register's value is next used after a call, in this block, that keeps no register.
    fn is_past_call(&self, register: Register) -> bool {
        let end = self.liveness.lengths[self.block];
        let calls_ahead = end.saturating_sub(self.position) >= PAST_CALL;
        calls_ahead && self.next_use[register.index()].saturating_sub(self.position) >= PAST_CALL
    }

    fn registers_of(&self, values: &[Value]) -> Registers {
        values
            .iter()
            .filter_map(|&value| self.state.find(value))
            .fold(Registers::NONE, |all, it| all | Registers::of(it))
    }

    /// Where a value can be had now.
    fn place(&mut self, value: Value) -> Place {
        match self.state.find(value) {
            Some(register) => Place::Register(register),
            None if self.shape.is_frame(value) => Place::Register(Register::STACK),
            None if self.shape.is_floating(value) => Place::Floating(self.shape.function.op(value)),
            None => self.home(value),
        }
    }

    fn home(&mut self, value: Value) -> Place {
        *self.homes.entry(self.liveness.home(value)).or_insert_with(|| {
            self.output.spills += 1;
            Place::Spill(self.output.spills - 1)
        })
    }

    fn shuffle(&mut self, mut moves: SmallVec<[Move; 2]>) {
        moves.retain(|it| it.to != it.from || it.addend != 0);
        for step in &moves {
            if let Place::Register(register) = step.to {
                self.output.clobbers |= Registers::of(register);
            }
        }
        if !moves.is_empty() {
            self.output.blocks[self.block].push(Step::Shuffle(moves, self.location));
        }
    }

    fn perform(
        &mut self,
        instruction: &'a Selected,
        operands: SmallVec<[Register; 2]>,
        result: Option<Register>,
    ) {
        self.output.blocks[self.block].push(Step::Do { instruction, operands, result });
    }
}
