//! Turns the instructions that the reference retired into a trace.

use risc5_isa::memory::{ADDRESS_MASK, is_device};
use risc5_isa::{Condition, Flags, Instruction, Operand, Operation, Register, Retired, Target};

use super::action::{Kind, Operands, Source};
use super::fuse::{self, Action};
use super::state::State;

const LEAST: u32 = i32::MIN as u32;

/// All traces, one after another. A trace is entered at its first action and left at the first that fails.
#[derive(Default)]
pub struct Code {
    actions: Vec<Action>,
    /// For each action, what follows if it fails.
    exits: Vec<Exit>,
}

/// A path through the program.
#[derive(Clone, Copy)]
pub struct Trace {
    /// The index of its first action.
    pub first: u32,
    /// The counts of the whole path.
    pub instructions: u16,
    pub cycles: u16,
}

/// What a trace has done when it is left, and how the program goes on.
#[derive(Clone, Copy)]
pub struct Exit {
    pub instructions: u16,
    pub cycles: u16,
    pub address: u32,
    pub next: Next,
}

#[derive(Clone, Copy)]
pub enum Next {
    /// At the exit's address.
    Address,
    /// At the exit's address, with an instruction that the reference must run.
    Reference,
    /// At the address in a register.
    Jump(Register),
    /// There too, with the exit's address as the link.
    Call(Register),
}

/// Whether a trace can hold the instruction. Devices and interrupts are left to the reference.
pub fn accepts(retired: &Retired) -> bool {
    let controls_interrupts = matches!(
        Instruction::decode(retired.word),
        Instruction::ReturnFromInterrupt { .. } | Instruction::SetInterrupts { .. }
    );
    !(controls_interrupts
        || retired.interrupted
        || retired.access.is_some_and(|access| is_device(access.address)))
}

impl Code {
    /// Translates instructions that [`accepts`] has passed, each given with the address that followed it.
    pub fn add(&mut self, path: &[(Retired, u32)]) -> Trace {
        let first = self.actions.len() as u32;
        let mut translator = Translator {
            actions: Vec::with_capacity(path.len() + 1),
            exits: &mut self.exits,
            here: Exit { instructions: 0, cycles: 0, address: path[0].0.address, next: Next::Reference },
            last: None,
            subtracted: None,
        };
        for (retired, next) in path {
            translator.instruction(retired, *next);
        }
        let end = Exit { next: Next::Address, ..translator.here };
        translator.push(Kind::Leave, [0; 4], 0, end);
        fuse::fuse(&translator.actions, &mut self.actions);
        Trace { first, instructions: end.instructions, cycles: end.cycles }
    }

    /// Gives the exit that was taken, and the new `last`.
    #[inline(always)]
    pub fn run(&self, trace: Trace, state: &mut State, ram: &mut [u32], last: u32) -> (Exit, u32) {
        let (undone, last) = fuse::run(&self.actions[trace.first as usize..], state, ram, last);
        (self.exits[self.actions.len() - undone], last)
    }
}

struct Translator<'a> {
    actions: Vec<(Kind, Operands)>,
    exits: &'a mut Vec<Exit>,
    /// The exit that leaves the current instruction to the reference.
    here: Exit,
    /// The register that was written last.
    last: Option<Register>,
    /// What this write subtracted, if that is what it did.
    subtracted: Option<Operand>,
}

impl Translator<'_> {
    fn instruction(&mut self, retired: &Retired, next: u32) {
        let instruction = Instruction::decode(retired.word);
        let done = Exit {
            instructions: self.here.instructions + 1,
            cycles: self.here.cycles + instruction.cycles() as u16,
            address: (retired.address + 4) & ADDRESS_MASK,
            next: Next::Address,
        };
        match instruction {
            Instruction::Move { destination, source: Operand::Immediate(value) } => {
                self.constant(destination, value as u32);
            }
            Instruction::Move { destination, source: Operand::Register(source) } => {
                self.write(Kind::Move(Source::Register), destination, [0, source.number(), 0], 0);
            }
            Instruction::MoveHigh { destination, value } => {
                self.constant(destination, u32::from(value) << 16)
            }
            Instruction::MoveFromH { destination } => self.write(Kind::MoveFromH, destination, [0; 3], 0),
            Instruction::MoveFromFlags { destination } => {
                self.write(Kind::MoveFromFlags, destination, [0; 3], 0)
            }
            Instruction::Compute { operation, destination, left, right } => {
                self.compute(operation, destination, left, right);
            }
            Instruction::Load { width, destination, base, offset } => {
                self.write(
                    Kind::Load(width, self.source(base)),
                    destination,
                    [base.number(), 0, 0],
                    offset as u32,
                );
            }
            Instruction::Store { width, source, base, offset } => {
                let fields = [source.number(), base.number(), 0, 0];
                self.push(Kind::Store(width, self.source(source)), fields, offset as u32, self.here);
            }
            Instruction::Branch { condition, link, target } => {
                self.branch(condition, link, target, retired, next, done);
            }
            Instruction::Trap { condition, .. } => {
                self.branch(condition, true, Target::Register(Register::MODULE_TABLE), retired, next, done);
            }
            Instruction::ReturnFromInterrupt { .. } | Instruction::SetInterrupts { .. } => {
                unreachable!("a trace does not accept `{instruction}`")
            }
        }
        self.here = Exit { address: next, next: Next::Reference, ..done };
    }

    fn compute(&mut self, operation: Operation, destination: Register, left: Register, right: Operand) {
        let (source, c, value) = match right {
            Operand::Register(register) => (self.source(register), register.number(), 0),
            Operand::Immediate(value) => (Source::Constant, 0, value as u32),
        };
        let plain = if source == Source::Last { Source::Register } else { source };
        // A handler that takes an operand from `last` comes before one that takes none.
        let kind = [(self.source(left), plain), (Source::Register, source), (Source::Register, plain)]
            .into_iter()
            .map(|(left, right)| Kind::Compute(operation, left, right))
            .filter(|&kind| fuse::has_handler(kind))
            .min_by_key(|kind| *kind == Kind::Compute(operation, Source::Register, plain))
            .unwrap_or(Kind::ComputeAny(plain));
        self.write(kind, destination, [left.number(), c, operation as u8], value);
        self.subtracted = (operation == Operation::Subtract).then_some(right);
    }

    /// Requires that the branch goes the way it went. `done` is the exit to the instruction after it.
    fn branch(
        &mut self,
        condition: Condition,
        link: bool,
        target: Target,
        retired: &Retired,
        next: u32,
        done: Exit,
    ) {
        let taken = if link { retired.write.is_some() } else { condition.holds(retired.flags) };
        let away = match (target, link) {
            (Target::Register(register), false) => Exit { next: Next::Jump(register), ..done },
            (Target::Register(register), true) => Exit { next: Next::Call(register), ..done },
            (Target::Offset(words), false) => {
                Exit { address: done.address.wrapping_add_signed(4 * words) & ADDRESS_MASK, ..done }
            }
            (Target::Offset(_), true) => self.here,
        };
        if !taken {
            return self.require(!condition, away);
        }
        self.require(condition, done);
        if let Target::Register(register) = target {
            self.push(Kind::RequireTarget, [0, 0, register.number(), 0], next, away);
        }
        if link {
            self.constant(Register::LINK, done.address);
        }
    }

    fn require(&mut self, condition: Condition, otherwise: Exit) {
        if condition == Condition::Always {
            return;
        }
        if let Some((first, count)) = self.range(condition) {
            self.push(Kind::RequireRange, count.to_le_bytes(), first, otherwise);
        } else if let Some((bias, fields)) = order(condition).filter(|_| self.subtracted.is_some()) {
            self.push(Kind::RequireOrder, fields, bias, otherwise);
        } else {
            let table = (0..16).map(|bits| u32::from(condition.holds(Flags::from_bits(bits))) << bits).sum();
            self.push(Kind::RequireFlags, [0; 4], table, otherwise);
        }
    }

    /// The values of `last` for which the condition holds, if it depends on nothing else: the first, and
    /// how many follow one another from there, around the circle of 32-bit numbers.
    fn range(&self, condition: Condition) -> Option<(u32, u32)> {
        // `last` is `x - constant`, and x is to lie from `least` up to the constant.
        let below = |least: u32, or_equal: bool| {
            let Operand::Immediate(constant) = self.subtracted? else { return None };
            let constant = constant as u32;
            let count = constant.wrapping_sub(least).checked_add(or_equal.into())?;
            (count > 0).then_some((least.wrapping_sub(constant), count))
        };
        match condition {
            Condition::Minus => Some((LEAST, 1 << 31)),
            Condition::Equal => Some((0, 1)),
            Condition::CarrySet => below(0, false),
            Condition::LowerOrSame => below(0, true),
            Condition::Less => below(LEAST, false),
            Condition::LessOrEqual => below(LEAST, true),
            Condition::OverflowSet | Condition::Always => None,
            _ => {
                self.range(!condition).map(|(first, count)| (first.wrapping_add(count), count.wrapping_neg()))
            }
        }
    }

    fn source(&self, register: Register) -> Source {
        if self.last == Some(register) { Source::Last } else { Source::Register }
    }

    fn constant(&mut self, destination: Register, value: u32) {
        self.write(Kind::Move(Source::Constant), destination, [0; 3], value);
    }

    fn write(&mut self, kind: Kind, destination: Register, [b, c, d]: [u8; 3], value: u32) {
        self.push(kind, [destination.number(), b, c, d], value, self.here);
        (self.last, self.subtracted) = (Some(destination), None);
    }

    fn push(&mut self, kind: Kind, fields: [u8; 4], value: u32, exit: Exit) {
        self.actions.push((kind, Operands { fields, value }));
        self.exits.push(exit);
    }
}

/// The value and the fields with which [`Kind::RequireOrder`] tests a condition, if that is an order.
fn order(condition: Condition) -> Option<(u32, [u8; 4])> {
    let test = |condition, wanted: bool| {
        let (bias, or_equal) = match condition {
            Condition::CarrySet => (0, false),
            Condition::LowerOrSame => (0, true),
            Condition::Less => (LEAST, false),
            Condition::LessOrEqual => (LEAST, true),
            _ => return None,
        };
        Some((bias, [or_equal.into(), wanted.into(), 0, 0]))
    };
    test(condition, true).or(test(!condition, false))
}
