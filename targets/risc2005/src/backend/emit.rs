//! Writes the instructions for a lowered function whose values have their homes.

use cranelift_entity::SecondaryMap;
use risc5_compiler::ir::{
    Binary, Block, Condition, Edge, Exit, Function, Op, Symbol, TrapKind, Value, Width,
};

use super::allocate::Home;
use super::assembler::{Assembler, Label};
use super::frame::{Frame, argument_offset};
use super::link::Linker;
use super::lower::callee_symbol;
use super::runtime::{self, Primitive};
use super::{LEFT, RIGHT, STACK, ZERO};
use crate::image::{Routine, Site};
use crate::instruction::Operand::{Number, Register as In};
use crate::instruction::{IMMEDIATES, LINK, Operand, Operation, PC, Register};

/// Where a value is, or how to make it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Register(Register),
    /// The word at this offset from R13.
    Frame(i32),
    /// The address of that word.
    FrameAddress(i32),
    Number(i32),
    Routine(Routine),
}

struct Emitter<'a> {
    function: &'a Function,
    frame: &'a Frame<'a>,
    linker: &'a Linker<'a>,
    code: &'a mut Assembler,
    labels: SecondaryMap<Block, Label>,
    /// The halts that failed checks branch to. They follow the last block.
    traps: Vec<(Label, TrapKind, Site)>,
}

pub fn emit(
    routine: Routine,
    function: &Function,
    order: &[Block],
    frame: &Frame,
    linker: &Linker,
    code: &mut Assembler,
) {
    let mut labels = SecondaryMap::with_default(Label::End);
    order.iter().for_each(|&block| labels[block] = code.new_label());
    code.site = Site { routine: Some(routine), location: function.location, frame: 0, trap: None };
    code.define(Label::Routine(routine));
    let mut emitter = Emitter { function, frame, linker, code, labels, traps: Vec::new() };
    emitter.prologue();
    for (index, &block) in order.iter().enumerate() {
        emitter.code.define(emitter.labels[block]);
        function.blocks[block].body.iter().for_each(|&value| emitter.instruction(value));
        emitter.terminator(block, order.get(index + 1).copied());
    }
    for (label, kind, site) in std::mem::take(&mut emitter.traps) {
        emitter.code.site = site;
        emitter.code.define(label);
        emitter.halt(kind);
    }
}

impl Emitter<'_> {
    fn prologue(&mut self) {
        let Frame { size, outgoing, saved, homes, .. } = self.frame;
        self.code.put_address(Operation::Compare, 0, STACK, Label::End, size + outgoing);
        self.trap_if(Operation::IfLess, TrapKind::Stack);
        self.code.put(Operation::Push, LINK, STACK, Number(*size));
        self.code.site.frame = *size;
        saved
            .iter()
            .for_each(|&(register, offset)| self.copy(Place::Frame(offset), Place::Register(register)));
        for (index, &parameter) in self.function.parameters().iter().enumerate() {
            if homes[parameter] != Home::Nowhere {
                self.copy(self.place(parameter), Place::Frame(size + argument_offset(index)));
            }
        }
    }

    fn epilogue(&mut self) {
        let Frame { size, saved, .. } = self.frame;
        saved
            .iter()
            .for_each(|&(register, offset)| self.copy(Place::Register(register), Place::Frame(offset)));
        self.code.put(Operation::Pop, LINK, STACK, Number(*size));
        self.code.site.frame = 0;
        self.code.put(Operation::Return, 0, 0, In(LINK));
        self.code.site.frame = *size;
    }

    fn instruction(&mut self, value: Value) {
        let instruction = &self.function.values[value];
        let args = &instruction.args[..];
        self.code.site.location = instruction.location;
        let mut result = if let Place::Register(register) = self.place(value) { register } else { LEFT };
        match instruction.op {
            Op::Binary(Binary::And) => {
                self.pass(args);
                self.code.call(Routine::BitwiseAnd);
                result = LEFT;
            }
            Op::Binary(Binary::ShiftLeft) => {
                let operand = self.operand(args[0], LEFT);
                self.code.put(Operation::Move, result, self.number(args[1]) as u8, operand);
            }
            Op::Binary(binary) => {
                let (left, right) = (self.register(args[0], LEFT), self.operand(args[1], RIGHT));
                self.code.put(operation(binary), result, left, right);
            }
            Op::Load(access) => {
                let operation =
                    if access.width == Width::Byte { Operation::LoadByte } else { Operation::LoadWord };
                self.access(operation, result, args[0], self.number(args[1]));
            }
            Op::Store(access) => {
                let operation =
                    if access.width == Width::Byte { Operation::StoreByte } else { Operation::StoreWord };
                let stored = self.register(args[1], RIGHT);
                self.access(operation, stored, args[0], self.number(args[2]));
            }
            Op::Check(condition, kind) => {
                self.compare(args);
                self.trap_if(branch_if(condition), kind);
            }
            Op::Call(callee) => {
                self.call(callee_symbol(callee), args);
                result = LEFT;
            }
            other => unreachable!("{other:?} does not survive lowering"),
        }
        if self.frame.homes[value] != Home::Nowhere {
            self.copy(self.place(value), Place::Register(result));
        }
    }

    /// A load or store, with as much of the address in its displacement as fits.
    fn access(&mut self, operation: Operation, register: Register, base: Value, displacement: i32) {
        let fits = |number: i32| IMMEDIATES.contains(&number.saturating_add(displacement));
        let (base, offset) = match self.place(base) {
            Place::Number(address) if fits(address) => (ZERO, address),
            Place::FrameAddress(offset) if fits(offset) => (STACK, offset),
            _ => (self.register(base, LEFT), 0),
        };
        self.code.put(operation, register, base, Number(offset + displacement));
    }

    fn call(&mut self, callee: Option<Symbol>, args: &[Value]) {
        let Some((unit, Symbol::Function(id))) = callee.map(|symbol| self.linker.resolve(symbol)) else {
            // BSR has no form with a register.
            let (&address, args) = args.split_last().expect("an indirect call has an address");
            self.pass(args);
            let address = self.register(address, LEFT);
            self.code.put(Operation::Add, LINK, PC, Number(8));
            return self.code.put(Operation::Return, 0, 0, In(address));
        };
        match runtime::primitive(&self.linker.units[unit], id) {
            None => {
                self.pass(args);
                self.code.call(Routine::Function(unit, id));
            }
            Some(Primitive::Read) => {
                self.code.put(Operation::Read, RIGHT, 0, Number(0));
                self.access(Operation::StoreWord, RIGHT, args[0], 0);
            }
            Some(write @ (Primitive::Write | Primitive::WriteHex)) => {
                let operation =
                    if write == Primitive::Write { Operation::Write } else { Operation::WriteHex };
                let register = self.register(args[0], LEFT);
                self.code.put(operation, 0, 0, In(register));
            }
            Some(Primitive::WriteCharacter) if self.number(args[0]) == i32::from(b' ') => {}
            Some(Primitive::WriteCharacter | Primitive::WriteLine) => {
                self.code.put(Operation::WriteLine, 0, 0, Number(0))
            }
            Some(Primitive::Nothing) => {}
        }
    }

    fn pass(&mut self, args: &[Value]) {
        for (index, &arg) in args.iter().enumerate() {
            self.copy(Place::Frame(argument_offset(index)), self.place(arg));
        }
    }

    /// `next` is the block that follows, and needs no branch.
    fn terminator(&mut self, block: Block, next: Option<Block>) {
        let terminator = &self.function.blocks[block].terminator;
        let (args, edges) = (&terminator.args[..], &terminator.edges[..]);
        self.code.site.location = terminator.location;
        match terminator.exit {
            Exit::Jump => self.follow(&edges[0], next),
            Exit::Branch(mut condition) => {
                let (mut taken, mut other) = (&edges[0], &edges[1]);
                let awkwardness = |edge| (!self.copies(edge).is_empty(), Some(edge.target) == next);
                if awkwardness(taken) > awkwardness(other) {
                    (condition, taken, other) = (condition.negated(), other, taken);
                }
                self.compare(args);
                if self.copies(taken).is_empty() {
                    self.code.branch(branch_if(condition), self.labels[taken.target]);
                } else {
                    let skip = self.code.new_label();
                    self.code.branch(branch_if(condition.negated()), skip);
                    self.follow(taken, None);
                    self.code.define(skip);
                }
                self.follow(other, next);
            }
            Exit::Switch => {
                // A jump into a table of branches.
                let (table, index) = (self.code.new_label(), self.operand(args[0], LEFT));
                self.code.put(Operation::Move, LEFT, 2, index);
                self.code.put_address(Operation::Add, LEFT, LEFT, table, 0);
                self.code.put(Operation::Return, 0, 0, In(LEFT));
                self.code.define(table);
                let mut detours = Vec::new();
                for edge in edges {
                    let detour = (!self.copies(edge).is_empty()).then(|| self.code.new_label());
                    self.code.branch(Operation::Branch, detour.unwrap_or(self.labels[edge.target]));
                    detours.extend(detour.map(|label| (label, edge)));
                }
                for (label, edge) in detours {
                    self.code.define(label);
                    self.follow(edge, None);
                }
            }
            Exit::Return => {
                args.iter().for_each(|&result| self.copy(Place::Register(LEFT), self.place(result)));
                self.epilogue();
            }
            Exit::Trap(kind) => self.halt(kind),
        }
    }

    /// Gives the target's parameters their values, as if all at once, and goes there.
    fn follow(&mut self, edge: &Edge, next: Option<Block>) {
        let mut copies = self.copies(edge);
        while let Some(&(blocked, _)) = copies.first() {
            match copies.iter().position(|&(to, _)| copies.iter().all(|&(_, from)| from != to)) {
                Some(index) => {
                    let (to, from) = copies.remove(index);
                    self.copy(to, from);
                }
                // Only cycles are left. Setting one value aside opens its cycle.
                None => {
                    self.copy(Place::Register(RIGHT), blocked);
                    copies
                        .iter_mut()
                        .filter(|it| it.1 == blocked)
                        .for_each(|it| it.1 = Place::Register(RIGHT));
                }
            }
        }
        if Some(edge.target) != next {
            self.code.branch(Operation::Branch, self.labels[edge.target]);
        }
    }

    /// The copies that an edge needs: to, and from.
    fn copies(&self, edge: &Edge) -> Vec<(Place, Place)> {
        let pairs = self.function.blocks[edge.target].parameters.iter().zip(&edge.args);
        let used = pairs.filter(|(to, _)| self.frame.homes[**to] != Home::Nowhere);
        used.map(|(&to, &from)| (self.place(to), self.place(from))).filter(|(to, from)| to != from).collect()
    }

    fn compare(&mut self, args: &[Value]) {
        let (left, right) = (self.register(args[0], LEFT), self.operand(args[1], RIGHT));
        self.code.put(Operation::Compare, 0, left, right);
    }

    fn trap_if(&mut self, branch: Operation, kind: TrapKind) {
        let label = self.code.new_label();
        self.code.branch(branch, label);
        self.traps.push((label, kind, self.code.site));
    }

    /// The machine has no traps. It halts, and the address of the halt tells why.
    fn halt(&mut self, kind: TrapKind) {
        self.code.site.trap = Some(kind);
        self.code.put(Operation::Return, 0, 0, In(ZERO));
        self.code.site.trap = None;
    }

    fn place(&self, value: Value) -> Place {
        match (self.function.op(value), self.frame.homes[value]) {
            (Op::Constant(number), _) => Place::Number(number),
            (Op::Address(symbol), _) => match self.linker.resolve(symbol) {
                (_, Symbol::Slot(slot)) => Place::FrameAddress(self.frame.slots[slot]),
                (unit, Symbol::Function(id)) => Place::Routine(Routine::Function(unit, id)),
                _ => unreachable!("the addresses of data are constants by now"),
            },
            (_, Home::Register(register)) => Place::Register(register),
            (_, Home::Frame) => Place::Frame(self.frame.spilled[value]),
            (_, Home::Nowhere) => Place::Register(LEFT),
        }
    }

    fn number(&self, value: Value) -> i32 {
        self.function.as_constant(value).expect("lowering has left a constant here")
    }

    /// A value as the last field of an instruction.
    fn operand(&mut self, value: Value, spare: Register) -> Operand {
        match self.place(value) {
            Place::Number(number) if IMMEDIATES.contains(&number) => Number(number),
            place => In(self.fetch(place, spare)),
        }
    }

    fn register(&mut self, value: Value, spare: Register) -> Register {
        self.fetch(self.place(value), spare)
    }

    /// The register that holds a place's value: its own, or else the spare one.
    fn fetch(&mut self, place: Place, spare: Register) -> Register {
        match place {
            Place::Register(register) => return register,
            Place::Number(0) => return ZERO,
            Place::Number(number) => self.code.load_number(spare, number),
            Place::Frame(offset) => self.code.put(Operation::LoadWord, spare, STACK, Number(offset)),
            Place::FrameAddress(offset) => self.code.put(Operation::Add, spare, STACK, Number(offset)),
            Place::Routine(routine) => {
                self.code.put_address(Operation::Move, spare, 0, Label::Routine(routine), 0)
            }
        }
        spare
    }

    fn copy(&mut self, to: Place, from: Place) {
        match to {
            Place::Register(register) => match self.fetch(from, register) {
                source if source == register => {}
                source => self.code.put(Operation::Move, register, 0, In(source)),
            },
            Place::Frame(offset) => {
                let source = self.fetch(from, LEFT);
                self.code.put(Operation::StoreWord, source, STACK, Number(offset));
            }
            _ => unreachable!("only a register or the frame can take a value"),
        }
    }
}

fn operation(binary: Binary) -> Operation {
    match binary {
        Binary::Add => Operation::Add,
        Binary::Subtract => Operation::Subtract,
        Binary::Multiply => Operation::Multiply,
        Binary::Divide => Operation::Divide,
        Binary::Modulo => Operation::Modulo,
        other => unreachable!("{other:?} does not survive lowering"),
    }
}

fn branch_if(condition: Condition) -> Operation {
    match condition {
        Condition::Equal => Operation::IfEqual,
        Condition::NotEqual => Operation::IfNotEqual,
        Condition::Less => Operation::IfLess,
        Condition::GreaterOrEqual => Operation::IfGreaterOrEqual,
        Condition::LessOrEqual => Operation::IfLessOrEqual,
        Condition::Greater => Operation::IfGreater,
        unsigned => unreachable!("{unsigned:?} does not survive lowering"),
    }
}
