//! A function: blocks of instructions, joined by edges.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use risc5_isa::TrapKind;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Binary, Condition, FunctionId, Instruction, Location, Op, Symbol, Width};

/// Names an instruction, and the word that it computes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);
entity_impl!(Value, "v");

/// Names a basic block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// Names a piece of a function's frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);
entity_impl!(Slot, "slot");

/// A procedure or a module's body.
#[derive(Clone, Debug)]
pub struct Function {
    /// Its name in the source, for traps and profiles.
    pub name: String,
    /// How it is entered and left.
    pub kind: FunctionKind,
    /// Its heading, which a stack overflow names.
    pub location: Location,
    /// Every instruction that it has had. Those in no block are floating or dead.
    pub values: PrimaryMap<Value, Instruction>,
    /// Every block that it has had. Those that cannot be reached are dead.
    pub blocks: PrimaryMap<Block, BlockData>,
    /// For each parameter that is certain to be an address, how many bytes are certain to lie there.
    /// Nothing is known of the parameters past its end.
    pub extents: Vec<Option<u32>>,
    /// Its memory. A slot's contents are arbitrary until they are written.
    pub slots: PrimaryMap<Slot, SlotData>,
    /// The calls that were replaced by their callees' code: who was called, and where.
    pub inlined: Vec<(FunctionId, Location)>,
    floating: FxHashMap<Op, Value>,
}

/// How a function is entered and left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// By a call.
    Procedure,
    /// By an interrupt, so it must keep every register.
    Interrupt,
    /// Not at all. Only its name is left, for the code that was inlined from it.
    Removed,
}

/// A piece of a frame, aligned to a word.
#[derive(Clone, Debug)]
pub struct SlotData {
    /// For readers of the IR.
    pub name: String,
    /// In bytes.
    pub size: u32,
    /// Where the source declares or needs it, for the symbol table. 0 if a pass has made it.
    pub offset: u32,
}

/// Instructions that run from the first to the last.
#[derive(Clone, Debug, Default, Hash)]
pub struct BlockData {
    /// The values that each edge to this block supplies. The entry's are the function's parameters.
    pub parameters: Vec<Value>,
    /// Its instructions, in order.
    pub body: Vec<Value>,
    /// Where control goes next.
    pub terminator: Terminator,
}

/// The end of a block.
#[derive(Clone, Debug, Default, Hash)]
pub struct Terminator {
    /// How it chooses an edge.
    pub exit: Exit,
    /// Its operands, as [`Exit`] lists them.
    pub args: SmallVec<[Value; 4]>,
    /// Where it can go.
    pub edges: SmallVec<[Edge; 2]>,
    /// What it was made from.
    pub location: Location,
}

/// The ways to leave a block. The brackets list the operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Exit {
    /// `[]`: takes the only edge.
    Jump,
    /// `[left, right]`: takes the first edge if the condition holds, else the second.
    Branch(Condition),
    /// `[index]`: takes that edge. The index must be in range.
    Switch,
    /// `[]` or `[result]`
    #[default]
    Return,
    /// `[]`: stops the program.
    Trap(TrapKind),
}

/// A transfer of control. No edge leads to the entry block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// Where it leads.
    pub target: Block,
    /// One value for each of the target's parameters.
    pub args: SmallVec<[Value; 4]>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Self {
        Self { target, args: SmallVec::new() }
    }
}

impl Terminator {
    /// A jump along one edge.
    pub fn jump(edge: impl Into<Edge>, location: Location) -> Self {
        Self { exit: Exit::Jump, args: SmallVec::new(), edges: smallvec![edge.into()], location }
    }

    /// The blocks that it can go to, once for each edge.
    pub fn targets(&self) -> impl DoubleEndedIterator<Item = Block> + '_ {
        self.edges.iter().map(|edge| edge.target)
    }

    /// Its operands and the arguments of its edges.
    pub fn uses(&self) -> impl Iterator<Item = Value> + '_ {
        self.args.iter().chain(self.edges.iter().flat_map(|edge| &edge.args)).copied()
    }

    /// As [`Terminator::uses`], to change them.
    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.args.iter_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}

impl Function {
    /// The block where every function starts.
    pub const ENTRY: Block = Block(0);

    /// A function with so many parameters that returns at once. `offset` is its heading's.
    pub fn new(name: impl Into<String>, parameters: usize, offset: u32) -> Self {
        let mut function = Self {
            name: name.into(),
            kind: FunctionKind::Procedure,
            location: Location { offset, inlined: None },
            values: PrimaryMap::new(),
            blocks: PrimaryMap::new(),
            extents: Vec::new(),
            slots: PrimaryMap::new(),
            inlined: Vec::new(),
            floating: FxHashMap::default(),
        };
        let entry = function.add_block();
        for _ in 0..parameters {
            function.add_parameter(entry);
        }
        function
    }

    /// The words that a caller passes.
    pub fn parameters(&self) -> &[Value] {
        &self.blocks[Self::ENTRY].parameters
    }

    /// Adds an empty block that returns.
    pub fn add_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    /// Gives a block one more parameter.
    pub fn add_parameter(&mut self, block: Block) -> Value {
        let value = self.add(Op::Parameter, &[], self.location);
        self.blocks[block].parameters.push(value);
        value
    }

    /// Makes an instruction, which is in no block yet.
    pub fn add(&mut self, op: Op, args: &[Value], location: Location) -> Value {
        if let Some(&value) = op.is_floating().then(|| self.floating.get(&op)).flatten() {
            return value;
        }
        let value = self.values.push(Instruction { op, args: args.into(), location });
        if op.is_floating() {
            self.floating.insert(op, value);
        }
        value
    }

    /// Makes an instruction at the end of a block.
    pub fn append(&mut self, block: Block, op: Op, args: &[Value], location: Location) -> Value {
        let value = self.add(op, args, location);
        self.blocks[block].body.push(value);
        value
    }

    /// What a load would give back after a store of a value. It may add to the end of a block.
    pub fn truncated(&mut self, block: Block, width: Width, value: Value, location: Location) -> Value {
        match self.op(value) {
            _ if width == Width::Word => value,
            Op::Load(access) if access.width == Width::Byte => value,
            Op::Constant(number) => self.constant(width.truncate(number)),
            _ => {
                let mask = self.constant(0xFF);
                self.append(block, Op::Binary(Binary::And), &[value, mask], location)
            }
        }
    }

    /// The one value that stands for a number.
    pub fn constant(&mut self, number: i32) -> Value {
        self.add(Op::Constant(number), &[], Location::default())
    }

    /// The one value that stands for a symbol's address.
    pub fn address(&mut self, symbol: Symbol) -> Value {
        self.add(Op::Address(symbol), &[], Location::default())
    }

    /// What defines a value.
    pub fn op(&self, value: Value) -> Op {
        self.values[value].op
    }

    /// A value's number, if it is a constant.
    pub fn as_constant(&self, value: Value) -> Option<i32> {
        match self.op(value) {
            Op::Constant(number) => Some(number),
            _ => None,
        }
    }

    /// A value's operands, if this operation computes it.
    pub fn as_binary(&self, value: Value, binary: Binary) -> Option<(Value, Value)> {
        let Instruction { op, args, .. } = &self.values[value];
        matches!(*op, Op::Binary(this) if this == binary)
            .then(|| (self.resolve(args[0]), self.resolve(args[1])))
    }

    /// A value's operands, if this operation computes it and the right one is a constant.
    pub fn with_constant(&self, value: Value, binary: Binary) -> Option<(Value, i32)> {
        let (left, right) = self.as_binary(value, binary)?;
        Some((left, self.as_constant(right)?))
    }

    /// A value as the sum of another and a constant, which may be 0.
    pub fn split_offset(&self, value: Value) -> (Value, i32) {
        self.with_constant(value, Binary::Add).unwrap_or((value, 0))
    }

    /// Makes one value stand for another. [`Function::resolve_aliases`] then redirects its uses.
    pub fn replace(&mut self, value: Value, with: Value) {
        let with = self.resolve(with);
        let instruction = &mut self.values[value];
        (instruction.op, instruction.args) = (Op::Alias, smallvec![with]);
    }

    /// The value that this one stands for.
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Op::Alias = self.op(value) {
            value = self.values[value].args[0];
        }
        value
    }

    /// Redirects the operands of one instruction.
    pub fn resolve_args(&mut self, value: Value) {
        for index in 0..self.values[value].args.len() {
            self.values[value].args[index] = self.resolve(self.values[value].args[index]);
        }
    }

    /// Redirects every use of a replaced value, and drops the replaced instructions.
    pub fn resolve_aliases(&mut self) {
        let mut blocks = std::mem::take(&mut self.blocks);
        for data in blocks.values_mut() {
            data.body.retain(|&value| !matches!(self.op(value), Op::Alias));
            data.body.iter().for_each(|&value| self.resolve_args(value));
            data.terminator.uses_mut().for_each(|value| *value = self.resolve(*value));
        }
        self.blocks = blocks;
    }

    /// A table with room for every value so far.
    pub fn value_map<T: Clone>(&self, default: T) -> SecondaryMap<Value, T> {
        let mut map = SecondaryMap::with_default(default);
        map.resize(self.values.len());
        map
    }

    /// A table with room for every block so far.
    pub fn block_map<T: Clone>(&self, default: T) -> SecondaryMap<Block, T> {
        let mut map = SecondaryMap::with_default(default);
        map.resize(self.blocks.len());
        map
    }

    /// How often each value is used.
    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = self.value_map(0);
        self.uses().for_each(|value| counts[value] += 1);
        counts
    }

    /// The block that defines each value. A floating value has none.
    pub fn homes(&self) -> SecondaryMap<Value, Option<Block>> {
        let mut homes = self.value_map(None);
        for (block, data) in &self.blocks {
            data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = Some(block));
        }
        homes
    }

    /// The instructions of all blocks. Dead blocks count until a pass has emptied them.
    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.body).map(|&value| &self.values[value])
    }

    /// Every use of a value by an instruction or a terminator.
    pub fn uses(&self) -> impl Iterator<Item = Value> + '_ {
        let operands = self.instructions().flat_map(|instruction| instruction.args.iter().copied());
        operands.chain(self.blocks.values().flat_map(|block| block.terminator.uses()))
    }

    /// The functions of its module that it calls by name, once for each call.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> + '_ {
        self.instructions().filter_map(|instruction| instruction.op.local_callee())
    }

    /// The symbols whose addresses it uses, once for each use.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.uses()
            .filter_map(|value| if let Op::Address(symbol) = self.op(value) { Some(symbol) } else { None })
    }

    /// The functions of its module whose addresses it uses.
    pub fn procedure_values(&self) -> impl Iterator<Item = FunctionId> + '_ {
        self.symbols().filter_map(|symbol| if let Symbol::Function(id) = symbol { Some(id) } else { None })
    }

    /// The bytes of the slots that it uses.
    pub fn slots_size(&self) -> u64 {
        let mut sizes = SecondaryMap::<Slot, u64>::new();
        for symbol in self.symbols() {
            if let Symbol::Slot(slot) = symbol {
                sizes[slot] = self.slots[slot].size.max(1).into();
            }
        }
        sizes.values().sum()
    }

    /// Whether it is [`FunctionKind::Removed`].
    pub fn is_removed(&self) -> bool {
        self.kind == FunctionKind::Removed
    }

    /// Whether it depends on the processor's state, so that it must be compiled as it is written.
    pub fn is_machine_level(&self) -> bool {
        use super::Intrinsic::SetInterrupts;
        self.instructions()
            .any(|it| matches!(it.op, Op::Intrinsic(which) if !matches!(which, SetInterrupts(_))))
    }
}
