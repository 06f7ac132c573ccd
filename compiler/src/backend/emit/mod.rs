//! Turns allocated steps into instructions, block by block.

mod flags;
mod prologue;

use risc5_isa::{self as isa, Instruction, Operand, Operation, Register, Width};
use risc5_rsc::Link;

use self::flags::{Flags, after_subtraction};
use super::allocate::{Allocation, Move, Place, Step};
use super::frame::Frame;
use super::machine::{Action, Emitted, Item, Label, Selected, Shape, Target, Word};
use super::{Context, shuffle};
use crate::ir::{Block, Condition, Function, Imported, Intrinsic, Location, Op, Symbol, TrapKind};

/// The code of each block, under its rank as its label; then the shared epilogue.
pub fn emit(context: &Context, shape: &Shape, allocation: &Allocation, frame: &Frame) -> Vec<Emitted> {
    let mut emitter = Emitter {
        shape,
        frame,
        is_standalone: context.module.standalone,
        block: Function::ENTRY,
        words: Vec::new(),
        flags: Flags::default(),
        location: shape.function.location,
        frame_size: 0,
        link: Link::Register(Register::LINK.number()),
        returns: (0.0, shape.function.location),
        has_left: false,
    };
    let mut flags_after = shape.function.block_map(Flags::default());
    let mut blocks = Vec::with_capacity(shape.graph.order.len() + 1);
    for &block in &shape.graph.order {
        let agreed = shape.graph.predecessors[block].iter().map(|&from| flags_after[from]);
        emitter.flags = agreed.reduce(|a, b| if a == b { a } else { Flags::default() }).unwrap_or_default();
        emitter.block(block, &allocation.blocks[block]);
        flags_after[block] = emitter.flags;
        blocks.push(Emitted { words: std::mem::take(&mut emitter.words), frequency: shape.frequency[block] });
    }
    let frequency;
    (frequency, emitter.location) = emitter.returns;
    emitter.describe_frame(true);
    emitter.leave(true);
    blocks.push(Emitted { words: emitter.words, frequency });
    blocks
}

struct Emitter<'a> {
    shape: &'a Shape,
    frame: &'a Frame,
    is_standalone: bool,
    block: Block,
    words: Vec<Word>,
    flags: Flags,
    location: Location,
    frame_size: u32,
    link: Link,
    /// How often the shared epilogue is reached, and from where last.
    returns: (f32, Location),
    /// Whether a tail call has made the rest of the block needless.
    has_left: bool,
}

impl Emitter<'_> {
    fn block(&mut self, block: Block, steps: &[Step]) {
        (self.block, self.has_left) = (block, false);
        self.words.reserve(2 * steps.len());
        // An edge that is a jump has seen to the frame itself.
        let from = self.shape.graph.predecessors[block].first().copied();
        let is_jump = from.is_some_and(|from| self.shape.function.blocks[from].terminator.args.is_empty());
        let had_frame =
            if is_jump { self.has_frame() } else { from.is_some_and(|from| self.frame.extent[from]) };
        match from {
            None => self.enter(),
            Some(_) => self.describe_frame(had_frame),
        }
        self.change_frame(had_frame, self.has_frame());
        for step in steps {
            match step {
                _ if self.has_left => {}
                Step::Shuffle(moves, location) => {
                    self.location = *location;
                    shuffle::in_sequence(moves, self.frame.scratch, self.frame.spare)
                        .into_iter()
                        .for_each(|it| self.copy(it));
                }
                &Step::Spill { from, to, location, .. } => {
                    self.location = location;
                    self.copy(Move { to, from: Place::Register(from), addend: 0 });
                }
                Step::Do { instruction, operands, result } => {
                    self.location = instruction.location;
                    self.instruction(instruction, operands, result.unwrap_or(self.frame.scratch));
                }
            }
        }
    }

    fn has_frame(&self) -> bool {
        self.frame.extent[self.block]
    }

    fn change_frame(&mut self, has_frame: bool, needs_frame: bool) {
        match (has_frame, needs_frame) {
            (false, true) => self.make_frame(),
            (true, false) => self.drop_frame(),
            _ => {}
        }
    }

    fn copy(&mut self, Move { to, from, addend }: Move) {
        let (width, base) = (Width::Word, Register::STACK);
        let destination = match (to, from) {
            (Place::Register(register), _) => register,
            (_, Place::Register(source)) => {
                return self.plain(Instruction::Store { width, source, base, offset: self.frame.offset(to) });
            }
            _ => unreachable!("a move has a register on one side"),
        };
        let mut source = destination;
        match from {
            Place::Register(register) if addend != 0 => source = register,
            Place::Register(register) => self.plain(Instruction::copy(destination, register)),
            Place::Floating(op) => self.make(destination, op),
            _ => self.plain(Instruction::Load { width, destination, base, offset: self.frame.offset(from) }),
        }
        if addend != 0 {
            self.plain(Instruction::compute(Operation::Add, destination, source, addend));
        }
    }

    fn make(&mut self, register: Register, floating: Op) {
        let add_offset = Instruction::compute(Operation::Add, register, register, 0);
        match floating {
            Op::Constant(number) => Instruction::constant(register, number).for_each(|it| self.plain(it)),
            Op::Address(Symbol::Data) => self.push(Item::OwnData(register)),
            Op::Address(Symbol::Function(id)) => self.push(Item::FunctionAddress(register, id)),
            Op::Address(Symbol::ImportedData(imported)) => {
                self.imported(register, imported, false, add_offset)
            }
            Op::Address(Symbol::ImportedFunction(imported)) => {
                self.imported(register, imported, true, add_offset)
            }
            _ => unreachable!("selection leaves no {floating:?}"),
        }
    }

    fn imported(&mut self, register: Register, imported: Imported, is_code: bool, then: Instruction) {
        self.push(Item::ImportedData { register, imported, is_code, then });
    }

    fn instruction(&mut self, instruction: &Selected, operands: &[Register], destination: Register) {
        let right = |immediate: Option<i32>| immediate.map_or_else(|| operands[1].into(), Operand::Immediate);
        match instruction.action {
            Action::Compute(operation, immediate) => {
                self.plain(Instruction::compute(operation, destination, operands[0], right(immediate)));
            }
            Action::Load(width, offset) => {
                self.plain(Instruction::Load { width, destination, base: operands[0], offset })
            }
            Action::LoadImported(width, imported) => {
                let load = Instruction::Load { width, destination, base: destination, offset: 0 };
                self.imported(destination, imported, false, load);
            }
            Action::Store(width, offset) => {
                self.plain(Instruction::Store { width, source: operands[1], base: operands[0], offset });
            }
            // Without a loader there is no trap handler.
            Action::Check(..) if self.is_standalone => {}
            Action::Check(condition, immediate, trap) => {
                let condition = self.compare(condition, operands[0], right(immediate));
                self.trap(condition, trap);
            }
            Action::Intrinsic(intrinsic) => self.intrinsic(intrinsic, operands, destination),
            Action::Call(ref call) => self.call(call.target, operands),
            Action::Jump(target) => {
                self.change_frame(self.has_frame(), self.frame.extent[target]);
                self.jump(isa::Condition::Always, self.shape.graph.rank(target));
            }
            Action::Branch(condition, immediate) => {
                let condition = self.compare(condition, operands[0], right(immediate));
                self.jump(condition, self.successor(0));
                self.jump(isa::Condition::Always, self.successor(1));
            }
            Action::Switch => self.switch(operands[0]),
            Action::Return if self.has_frame() => {
                self.returns = (self.returns.0 + self.shape.frequency[self.block], self.location);
                self.jump(isa::Condition::Always, self.shape.graph.order.len());
            }
            Action::Return => self.leave(false),
            Action::Trap(_) if self.is_standalone => {
                self.plain(Instruction::branch(isa::Condition::Always, -1))
            }
            Action::Trap(trap) => self.trap(isa::Condition::Always, trap),
        }
    }

    fn successor(&self, edge: usize) -> Label {
        self.shape.graph.rank(self.shape.function.blocks[self.block].terminator.edges[edge].target)
    }

    /// Code can lie anywhere, so a linking branch over the table finds its address.
    fn switch(&mut self, offset: Register) {
        let (link, entries) = (Register::LINK, self.shape.function.blocks[self.block].terminator.edges.len());
        self.push(Item::Table(entries as u32 + 3));
        self.plain(Instruction::call(isa::Target::Offset(entries as i32)));
        (0..entries).for_each(|edge| self.jump(isa::Condition::Always, self.successor(edge)));
        self.plain(Instruction::compute(Operation::Add, link, link, offset));
        self.plain(Instruction::RETURN);
    }

    fn call(&mut self, target: Target, operands: &[Register]) {
        match target {
            Target::Tail(function) if !self.has_frame() => {
                if self.frame.link != Register::LINK {
                    self.plain(Instruction::copy(Register::LINK, self.frame.link));
                }
                self.push(Item::Call { link: false, function });
                self.has_left = true;
            }
            Target::Local(function) | Target::Tail(function) => {
                self.push(Item::Call { link: true, function })
            }
            Target::Imported(imported) => self.push(Item::CallImported(imported)),
            Target::Operand => self.plain(Instruction::call(isa::Target::Register(operands[0]))),
            Target::OnStack(offset) => {
                // The link is saved, so R13 is free. Emulators differ on a linking branch to R15.
                let destination = Register::new(13);
                self.plain(Instruction::Load {
                    width: Width::Word,
                    destination,
                    base: Register::STACK,
                    offset,
                });
                self.plain(Instruction::call(isa::Target::Register(destination)));
            }
            Target::Allocator => self.trap(isa::Condition::Always, TrapKind::New),
        }
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, operands: &[Register], destination: Register) {
        match intrinsic {
            Intrinsic::ReadRegister(number) => {
                self.plain(Instruction::copy(destination, Register::new(number)))
            }
            Intrinsic::WriteRegister(number) => {
                self.plain(Instruction::copy(Register::new(number), operands[0]))
            }
            Intrinsic::ReadHigh => self.plain(Instruction::MoveFromH { destination }),
            Intrinsic::ReadFlags => self.plain(Instruction::MoveFromFlags { destination }),
            Intrinsic::SetInterrupts(enable) => self.plain(Instruction::set_interrupts(enable)),
            Intrinsic::TestFlags(number) => {
                self.push(Item::Table(4));
                self.plain(Instruction::branch(isa::Condition::from_bits(number.into()), 2));
                self.plain(Instruction::copy(destination, 0));
                self.plain(Instruction::branch(isa::Condition::Always, 1));
                self.plain(Instruction::copy(destination, 1));
            }
            _ => unreachable!("{intrinsic:?} is selected as a computation"),
        }
    }

    /// Makes the flags tell whether a relation holds, and returns the condition that says so.
    fn compare(&mut self, condition: Condition, left: Register, right: Operand) -> isa::Condition {
        self.flags.test(condition, left, right).unwrap_or_else(|| {
            self.plain(Instruction::compute(Operation::Subtract, self.frame.scratch, left, right));
            after_subtraction(condition)
        })
    }

    fn trap(&mut self, condition: isa::Condition, kind: TrapKind) {
        self.plain(Instruction::Trap { condition, kind, position: self.location.offset as u16 });
    }

    fn jump(&mut self, condition: isa::Condition, label: Label) {
        self.push(Item::Jump(condition, label));
    }

    fn plain(&mut self, instruction: Instruction) {
        self.push(Item::Plain(instruction));
    }

    fn push(&mut self, item: Item) {
        self.flags = self.flags.after(item);
        self.words.push(Word { item, location: self.location, frame_size: self.frame_size, link: self.link });
    }
}
