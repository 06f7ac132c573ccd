//! How front ends write a function, one instruction after another.

use std::ops::RangeInclusive;

use risc5_isa::TrapKind;
use smallvec::SmallVec;

use super::{
    Access, Binary, Block, Callee, Condition, Edge, Exit, Function, Intrinsic, Location, Op, SlotData,
    Symbol, Terminator, Unary, Value,
};
use crate::limits;

/// A jump table pays from this many labels on, if at least one of every `SPARSEST` entries is used.
const FEWEST_FOR_TABLE: usize = 5;
const SPARSEST: i64 = 3;
/// A table must fit between two links of a fixup chain.
const LARGEST_TABLE: i64 = 1024;
/// Longer copies are loops.
const LONGEST_UNROLLED_COPY: i32 = 4;

/// Appends to the current block of a function.
///
/// After a terminator, what follows goes to a block that nothing reaches, until [`Builder::enter`]
/// names another. Arithmetic on constants is folded; all else is left to the optimizer.
///
/// A function that has grown past [`limits::PROCEDURE_SIZE`] will be refused, so it grows no further.
pub struct Builder {
    function: Function,
    current: Option<Block>,
    location: Location,
    /// What stands for every new block and value once the function is too large.
    overflow: Option<(Block, Value)>,
}

impl Builder {
    /// Starts at the entry of a function from [`Function::new`].
    pub fn new(function: Function) -> Self {
        Self { location: function.location, function, current: Some(Function::ENTRY), overflow: None }
    }

    /// The function. A block that was given no terminator returns nothing.
    pub fn finish(mut self) -> Function {
        if self.current.is_some() {
            self.return_from(None);
        }
        self.function
    }

    /// Sets the source offset of what follows: the place that a trap names.
    pub fn at(&mut self, offset: u32) -> &mut Self {
        self.location.offset = offset;
        self
    }

    /// The word that the caller passes at this index. One that never changes needs no slot.
    pub fn parameter(&self, index: usize) -> Value {
        self.function.parameters()[index]
    }

    /// As [`Builder::parameter`], for an address at which so many bytes are certain to lie.
    pub fn reference(&mut self, index: usize, bytes: u32) -> Value {
        self.function.extents.resize(self.function.parameters().len(), None);
        self.function.extents[index] = Some(bytes);
        self.parameter(index)
    }

    /// The address of new memory in the frame.
    pub fn slot(&mut self, name: impl Into<String>, size: u32) -> Value {
        let slot =
            self.function.slots.push(SlotData { name: name.into(), size, offset: self.location.offset });
        self.address(Symbol::Slot(slot))
    }

    /// A number.
    pub fn constant(&mut self, number: i32) -> Value {
        self.function.constant(number)
    }

    /// A value's number, if it is a constant.
    pub fn as_constant(&self, value: Value) -> Option<i32> {
        self.function.as_constant(value)
    }

    /// The address of a symbol.
    pub fn address(&mut self, symbol: Symbol) -> Value {
        self.function.address(symbol)
    }

    /// A conversion.
    pub fn unary(&mut self, unary: Unary, operand: Value) -> Value {
        self.append(Op::Unary(unary), &[operand])
    }

    /// Arithmetic.
    pub fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        match (self.as_constant(left), binary, self.as_constant(right)) {
            (_, Binary::Add, Some(0)) | (_, Binary::Multiply, Some(1)) => left,
            (Some(a), _, Some(b)) if let Some(result) = binary.evaluate(a, b) => self.constant(result),
            (_, _, Some(b)) if let Some((cheaper, number)) = binary.by_power_of_two(b) => {
                self.immediate(cheaper, left, number)
            }
            _ => self.append(Op::Binary(binary), &[left, right]),
        }
    }

    /// Arithmetic with a number on the right.
    pub fn immediate(&mut self, binary: Binary, left: Value, right: i32) -> Value {
        let right = self.constant(right);
        self.binary(binary, left, right)
    }

    /// A quotient rounded toward zero, for any divisor. It traps if that is 0.
    pub fn truncating_divide(&mut self, dividend: Value, divisor: Value) -> Value {
        let zero = self.constant(0);
        self.check(Condition::Equal, divisor, zero, TrapKind::Division);
        // The machine floors, and needs a positive divisor. The most negative divisor has no
        // opposite, and goes only into itself.
        let (usual, extreme, done) = (self.block(), self.block(), self.block());
        let most_negative = self.constant(i32::MIN);
        self.branch(Condition::NotEqual, divisor, most_negative, usual, extreme);

        self.enter(extreme);
        let quotient = self.compare(Condition::Equal, dividend, most_negative);
        self.jump_with(done, &[quotient]);

        self.enter(usual);
        let divisor_sign = self.immediate(Binary::ShiftRight, divisor, 31);
        let magnitude = self.negate_if(divisor, divisor_sign);
        let dividend_sign = self.immediate(Binary::ShiftRight, dividend, 31);
        let almost = self.immediate(Binary::Add, magnitude, -1);
        let bias = self.binary(Binary::And, almost, dividend_sign);
        let biased = self.binary(Binary::Add, dividend, bias);
        let quotient = self.binary(Binary::Divide, biased, magnitude);
        let quotient = self.negate_if(quotient, divisor_sign);
        self.jump_with(done, &[quotient]);

        self.enter(done);
        self.block_parameter(done)
    }

    /// The magnitude of an integer.
    pub fn absolute(&mut self, value: Value) -> Value {
        let sign = self.immediate(Binary::ShiftRight, value, 31);
        self.negate_if(value, sign)
    }

    /// `-value` if the mask is all ones, and `value` if it is 0.
    fn negate_if(&mut self, value: Value, mask: Value) -> Value {
        let flipped = self.binary(Binary::Xor, value, mask);
        self.binary(Binary::Subtract, flipped, mask)
    }

    /// 1 if a relation between integers holds, else 0.
    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        let (yes, no) = (self.block(), self.block());
        self.branch(condition, left, right, yes, no);
        self.truth(yes, no)
    }

    /// Joins two empty blocks in a new current one, and gives 1 if control came by `yes`, else 0.
    pub fn truth(&mut self, yes: Block, no: Block) -> Value {
        let done = self.block();
        for (block, number) in [(yes, 1), (no, 0)] {
            self.enter(block);
            let number = self.constant(number);
            self.jump_with(done, &[number]);
        }
        self.enter(done);
        self.block_parameter(done)
    }

    /// Reads memory.
    pub fn load(&mut self, access: Access, address: Value) -> Value {
        self.append(Op::Load(access), &[address])
    }

    /// Writes memory.
    pub fn store(&mut self, access: Access, address: Value, value: Value) {
        self.append(Op::Store(access), &[address, value]);
    }

    /// Copies words, lowest first. Their count must be at least 1, unless it is a constant.
    pub fn copy_words(&mut self, access: Access, to: Value, from: Value, count: Value) {
        if let Some(count @ ..=LONGEST_UNROLLED_COPY) = self.as_constant(count) {
            for offset in (0..4 * count).step_by(4) {
                let [to, from] = [to, from].map(|base| self.immediate(Binary::Add, base, offset));
                let word = self.load(access, from);
                self.store(access, to, word);
            }
            return;
        }
        let (again, done) = (self.block(), self.block());
        self.jump_with(again, &[to, from, count]);
        self.enter(again);
        let [to, from, count] = [(); 3].map(|()| self.block_parameter(again));
        let word = self.load(access, from);
        self.store(access, to, word);
        let next =
            [(to, 4), (from, 4), (count, -1)].map(|(value, step)| self.immediate(Binary::Add, value, step));
        let zero = self.constant(0);
        let repeat = Edge { target: again, args: next[..].into() };
        self.terminate(Exit::Branch(Condition::NotEqual), &[next[2], zero], [repeat, done.into()]);
        self.enter(done);
    }

    /// Traps if the relation holds.
    pub fn check(&mut self, condition: Condition, left: Value, right: Value, trap: TrapKind) {
        match (self.as_constant(left), self.as_constant(right)) {
            (Some(a), Some(b)) if !condition.holds(a, b) => {}
            _ => _ = self.append(Op::Check(condition, trap), &[left, right]),
        }
    }

    /// Calls a procedure. For [`Callee::Indirect`] its address follows the arguments.
    pub fn call(&mut self, callee: Callee, args: &[Value]) -> Value {
        self.append(Op::Call(callee), args)
    }

    /// A pointer to a new record of the type whose descriptor is at this address.
    pub fn allocate(&mut self, descriptor: Value) -> Value {
        self.append(Op::New, &[descriptor])
    }

    /// An operation on the processor's state.
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, args: &[Value]) -> Value {
        self.append(Op::Intrinsic(intrinsic), args)
    }

    /// A new, empty block.
    pub fn block(&mut self) -> Block {
        self.overflow().map_or_else(|| self.function.add_block(), |(block, _)| block)
    }

    /// Gives a block one more parameter, which every [`Builder::jump_with`] to it must supply.
    pub fn block_parameter(&mut self, block: Block) -> Value {
        self.overflow().map_or_else(|| self.function.add_parameter(block), |(_, value)| value)
    }

    /// Goes on in another block. If the current one has no terminator, it jumps there.
    pub fn enter(&mut self, block: Block) {
        if self.current.is_some() {
            self.jump(block);
        }
        self.current = Some(block);
    }

    /// Ends the block with a jump.
    pub fn jump(&mut self, target: Block) {
        self.jump_with(target, &[]);
    }

    /// Ends the block with a jump that supplies the target's parameters.
    pub fn jump_with(&mut self, target: Block, args: &[Value]) {
        self.terminate(Exit::Jump, &[], [Edge { target, args: args.into() }]);
    }

    /// Ends the block with a choice between two.
    pub fn branch(&mut self, condition: Condition, left: Value, right: Value, yes: Block, no: Block) {
        match (self.as_constant(left), self.as_constant(right)) {
            (Some(a), Some(b)) => self.jump(if condition.holds(a, b) { yes } else { no }),
            _ => self.terminate(Exit::Branch(condition), &[left, right], [yes.into(), no.into()]),
        }
    }

    /// Ends the block with a choice by value, among ranges that are sorted and do not overlap:
    /// a jump table where they are dense, and a binary search elsewhere.
    pub fn switch(&mut self, value: Value, cases: &[(RangeInclusive<i32>, Block)], otherwise: Block) {
        let (Some((first, _)), Some((last, _))) = (cases.first(), cases.last()) else {
            return self.jump(otherwise);
        };
        let (low, high) = (*first.start(), *last.end());
        let width = i64::from(high) - i64::from(low) + 1;
        if cases.len() >= FEWEST_FOR_TABLE && width <= LARGEST_TABLE.min(SPARSEST * cases.len() as i64) {
            let table = self.block();
            let index = self.branch_if_within(value, low..=high, table, otherwise);
            let mut edges = vec![Edge::from(otherwise); width as usize];
            for (range, target) in cases {
                range.clone().for_each(|label| edges[(label - low) as usize].target = *target);
            }
            self.enter(table);
            self.terminate(Exit::Switch, &[index], edges);
        } else if cases.len() >= FEWEST_FOR_TABLE {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let (below, above, middle) = (self.block(), self.block(), self.constant(*upper[0].0.start()));
            self.branch(Condition::Less, value, middle, below, above);
            for (block, half) in [(below, lower), (above, upper)] {
                self.enter(block);
                self.switch(value, half, otherwise);
            }
        } else {
            for (range, target) in cases {
                let next = self.block();
                self.branch_if_within(value, range.clone(), *target, next);
                self.enter(next);
            }
            self.jump(otherwise);
        }
    }

    /// Returns the value's distance from the start of a range that holds several numbers.
    fn branch_if_within(&mut self, value: Value, range: RangeInclusive<i32>, yes: Block, no: Block) -> Value {
        let (low, high) = range.into_inner();
        if low == high {
            let label = self.constant(low);
            self.branch(Condition::Equal, value, label, yes, no);
            return value;
        }
        let distance = self.immediate(Binary::Add, value, low.wrapping_neg());
        let furthest = self.constant(high.wrapping_sub(low));
        self.branch(Condition::BelowOrEqual, distance, furthest, yes, no);
        distance
    }

    /// Ends the block by leaving the function.
    pub fn return_from(&mut self, result: Option<Value>) {
        self.terminate(Exit::Return, result.as_slice(), []);
    }

    /// Ends the block by stopping the program.
    pub fn trap(&mut self, trap: TrapKind) {
        self.terminate(Exit::Trap(trap), &[], []);
    }

    fn overflow(&mut self) -> Option<(Block, Value)> {
        if self.overflow.is_none() && self.function.size() > limits::PROCEDURE_SIZE {
            let block = self.function.add_block();
            self.overflow = Some((block, self.function.add_parameter(block)));
        }
        self.overflow
    }

    fn append(&mut self, op: Op, args: &[Value]) -> Value {
        if let Some((_, value)) = self.overflow() {
            return value;
        }
        let block = *self.current.get_or_insert_with(|| self.function.add_block());
        self.function.append(block, op, args, self.location)
    }

    fn terminate(&mut self, exit: Exit, args: &[Value], edges: impl IntoIterator<Item = Edge>) {
        if let Some(block) = self.current.take() {
            let edges = SmallVec::from_iter(edges);
            self.function.blocks[block].terminator =
                Terminator { exit, args: args.into(), edges, location: self.location };
        }
    }
}
