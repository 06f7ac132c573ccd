//! Cutting and copying the blocks of a function.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Block, BlockData, Function, Graph, Instruction, Location, Op, Symbol, Terminator, Value};

impl Function {
    /// Cuts a block at an instruction, which it returns with a new block for all that follows.
    /// The new block's parameter takes the place of the instruction's value.
    pub fn cut_at(&mut self, block: Block, index: usize) -> (Instruction, Block) {
        let after = self.add_block();
        self.blocks[after].body = self.blocks[block].body.split_off(index + 1);
        self.blocks[after].terminator = std::mem::take(&mut self.blocks[block].terminator);
        let value = self.blocks[block].body.pop().expect("the index is in the block");
        let (instruction, result) = (self.values[value].clone(), self.add_parameter(after));
        self.replace(value, result);
        (instruction, after)
    }

    /// Appends a copy of some block's instructions to a block, with arguments for its parameters,
    /// and returns its terminator as the copy would have it.
    pub fn append_copy(&mut self, block: Block, original: &BlockData, args: &[Value]) -> Terminator {
        let mut copies = FxHashMap::from_iter(original.parameters.iter().copied().zip(args.iter().copied()));
        for &value in &original.body {
            let mut instruction = self.values[value].clone();
            instruction.args.iter_mut().for_each(|arg| *arg = *copies.get(arg).unwrap_or(arg));
            copies.insert(value, self.append(block, instruction.op, &instruction.args, instruction.location));
        }
        let mut terminator = original.terminator.clone();
        terminator.uses_mut().for_each(|arg| *arg = *copies.get(arg).unwrap_or(arg));
        terminator
    }

    /// Puts a new block on an edge, and returns it.
    pub fn split_edge(&mut self, from: Block, index: usize) -> Block {
        let middle = self.add_block();
        let terminator = &mut self.blocks[from].terminator;
        let edge = std::mem::replace(&mut terminator.edges[index], middle.into());
        self.blocks[middle].terminator = Terminator::jump(edge, terminator.location);
        middle
    }

    /// Adds copies of the blocks that can be reached in another function, with their values and
    /// slots. Returns them in reverse postorder.
    pub fn absorb(&mut self, other: &Self, relocate: impl Fn(Location) -> Location) -> Vec<Block> {
        let order = Graph::order_of(other);
        let mut copier = Copier { other, values: other.value_map(None) };
        let mut blocks = other.block_map(Self::ENTRY);
        order.iter().for_each(|&original| blocks[original] = self.add_block());
        for &original in &order {
            let (data, copy) = (&other.blocks[original], blocks[original]);
            data.parameters.iter().for_each(|&it| copier.values[it] = Some(self.add_parameter(copy)));
            self.blocks[copy].body.reserve_exact(data.body.len());
            for &value in &data.body {
                let Instruction { op, args, location } = &other.values[value];
                let args = SmallVec::<[Value; 4]>::from_iter(args.iter().map(|&arg| copier.value(self, arg)));
                copier.values[value] = Some(self.append(copy, *op, &args, relocate(*location)));
            }
            let mut terminator =
                Terminator { location: relocate(data.terminator.location), ..data.terminator.clone() };
            terminator.uses_mut().for_each(|value| *value = copier.value(self, *value));
            terminator.edges.iter_mut().for_each(|edge| edge.target = blocks[edge.target]);
            self.blocks[copy].terminator = terminator;
        }
        order.into_iter().map(|original| blocks[original]).collect()
    }

    /// The same function without the values, blocks and slots that passes have left behind.
    pub fn compacted(&self) -> Self {
        let mut copy = Self::new(&self.name, 0, self.location.offset);
        (copy.kind, copy.inlined, copy.extents) = (self.kind, self.inlined.clone(), self.extents.clone());
        copy.blocks.clear();
        copy.blocks.reserve(self.blocks.len());
        copy.values.reserve(self.values.len());
        copy.absorb(self, |location| location);
        copy
    }
}

/// What stands in one function for each value of another.
struct Copier<'a> {
    other: &'a Function,
    values: SecondaryMap<Value, Option<Value>>,
}

impl Copier<'_> {
    /// A definition comes before its uses, so only a floating value can be new here.
    fn value(&mut self, function: &mut Function, value: Value) -> Value {
        *self.values[value].get_or_insert_with(|| match self.other.op(value) {
            Op::Address(Symbol::Slot(slot)) => {
                let copy = function.slots.push(self.other.slots[slot].clone());
                function.address(Symbol::Slot(copy))
            }
            op => function.add(op, &[], Location::default()),
        })
    }
}
