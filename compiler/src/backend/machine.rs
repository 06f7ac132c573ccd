//! The forms that a function takes on its way through the back end.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use cranelift_entity::SecondaryMap;
use risc5_isa::{self as isa, Operation, Register, Width};
use risc5_rsc::Link;
use smallvec::SmallVec;

use crate::ir::{
    Block, Condition, Function, FunctionId, Graph, Imported, Intrinsic, Location, Loops, Op, Slot, Symbol,
    TrapKind, Value,
};

/// R0 to R11 hold values and arguments. R13 and R15 hold the return address and a scratch word.
pub const GENERAL: usize = 12;

/// A set of general registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers(u16);

impl Registers {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self::first(GENERAL);

    pub const fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn of(register: Register) -> Self {
        Self(1 << register.number()) & Self::ALL
    }

    pub fn contains(self, register: Register) -> bool {
        self.0 >> register.number() & 1 != 0
    }

    pub fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || self.lowest().inspect(|_| self.0 &= self.0 - 1))
    }

    pub fn lowest(self) -> Option<Register> {
        (self.0 != 0).then(|| Register::new(self.0.trailing_zeros() as u8))
    }
}

impl BitAnd for Registers {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Registers {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Not for Registers {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0) & Self::ALL
    }
}

/// A function in which only jumps lead to a block with parameters or with several predecessors,
/// so that there is a place for the moves on each edge.
pub struct Shape {
    pub function: Function,
    pub graph: Graph,
    pub loops: Loops,
    pub frequency: SecondaryMap<Block, f32>,
    pub is_machine_level: bool,
}

impl Shape {
    pub fn new(function: &Function) -> Self {
        let mut function = function.compacted();
        let mut incoming = function.block_map(0);
        function
            .blocks
            .values()
            .flat_map(|block| block.terminator.targets())
            .for_each(|to| incoming[to] += 1);
        for block in function.blocks.keys() {
            if function.blocks[block].terminator.args.is_empty() {
                continue;
            }
            let edges = function.blocks[block].terminator.edges.clone();
            for (index, edge) in edges.iter().enumerate() {
                // The entries of a jump table that agree share one block.
                if let Some(twin) = edges[..index].iter().position(|earlier| earlier == edge) {
                    let edges = &mut function.blocks[block].terminator.edges;
                    edges[index] = edges[twin].clone();
                } else if incoming[edge.target] > 1 || !edge.args.is_empty() {
                    function.split_edge(block, index);
                }
            }
        }
        let graph = Graph::new(&function);
        let loops = Loops::new(&graph);
        let frequency = loops.frequencies(&function, &graph);
        Self { is_machine_level: function.is_machine_level(), function, graph, loops, frequency }
    }

    /// Whether a value is the stack pointer, which has a register of its own.
    pub fn is_frame(&self, value: Value) -> bool {
        matches!(self.function.op(value), Op::Address(Symbol::Frame))
    }

    /// Whether a value can be made again at any time, and so is never stored.
    pub fn is_floating(&self, value: Value) -> bool {
        self.function.op(value).is_floating()
    }
}

/// A machine instruction, or a few that stay together, on values that have no registers yet.
#[derive(Clone, Debug)]
pub struct Selected {
    pub action: Action,
    pub result: Option<Value>,
    pub operands: SmallVec<[Value; 4]>,
    pub location: Location,
}

/// What a [`Selected`] does. A number beside an operation or a condition is its right operand.
#[derive(Clone, Debug)]
pub enum Action {
    Compute(Operation, Option<i32>),
    /// `[base]`
    Load(Width, i32),
    /// `[]`
    LoadImported(Width, Imported),
    /// `[base, value]`
    Store(Width, i32),
    Check(Condition, Option<i32>, TrapKind),
    /// Those that are no [`Action::Compute`].
    Intrinsic(Intrinsic),
    Call(Call),
    /// The operands are the edge's arguments.
    Jump(Block),
    Branch(Condition, Option<i32>),
    /// `[4 * index]`
    Switch,
    Return,
    Trap(TrapKind),
}

/// A call whose operands go to R0 upward.
#[derive(Clone, Debug)]
pub struct Call {
    pub target: Target,
    /// What to add to each operand on its way.
    pub addends: SmallVec<[i32; 4]>,
    pub clobbers: Registers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Local(FunctionId),
    Tail(FunctionId),
    Imported(Imported),
    /// The last operand.
    Operand,
    /// The word at this offset from the stack pointer, when the arguments take every register.
    OnStack(i32),
    /// The trap handler, to make a record.
    Allocator,
}

/// A function after selection.
pub struct Selection {
    /// The instructions of each block, and its terminator.
    pub blocks: SecondaryMap<Block, Vec<Selected>>,
    /// The bytes from the stack pointer up that hold outgoing arguments and slots.
    pub slots_size: u64,
    /// Where each slot that is in use lies among them.
    pub slots: Vec<(Slot, i32)>,
}

/// One word of code, or a few that stay together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Plain(isa::Instruction),
    /// A branch to a label of the same function.
    Jump(isa::Condition, Label),
    /// The place of a label. It takes no room.
    Label(Label),
    /// Announces so many words that nothing may come between. It takes no room.
    Table(u32),
    /// A branch to a function of this module.
    Call {
        link: bool,
        function: FunctionId,
    },
    CallImported(Imported),
    /// Changes R15 too.
    FunctionAddress(Register, FunctionId),
    OwnData(Register),
    /// Loads an import's data address into the register, then runs the instruction, in which the
    /// loader puts an entry's offset.
    ImportedData {
        register: Register,
        imported: Imported,
        is_code: bool,
        then: isa::Instruction,
    },
}

/// An index among a function's emitted blocks.
pub type Label = usize;

/// An item with what the debugging tables say of it.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub item: Item,
    pub location: Location,
    /// How far the stack pointer is below its value at entry, before the item runs.
    pub frame_size: u32,
    pub link: Link,
}

/// Straight-line code, before it is known what follows it.
#[derive(Debug)]
pub struct Emitted {
    /// The last one or two may be jumps. Control never runs off the end.
    pub words: Vec<Word>,
    pub frequency: f32,
}

/// A finished function.
pub struct Code {
    pub words: Vec<Word>,
    pub clobbers: Registers,
    /// The stack that it and its callees in the module may take before a check.
    pub unchecked: u32,
    /// What it counts toward [`crate::limits::MODULE_LIVE_VALUES`].
    pub live_values: usize,
}
