//! Chooses machine instructions, and folds constants and offsets into them.

use cranelift_entity::SecondaryMap;
use risc5_isa::{self as isa, Operand, Operation, float};
use smallvec::SmallVec;

use super::Context;
use super::defer::deferred_values;
use super::machine::{Action, Call, GENERAL, Registers, Selected, Selection, Shape, Target};
use crate::ir::{
    Binary, Block, Callee, Condition, Exit, Function, Instruction, Intrinsic, Location, Op, Part, Slot,
    Symbol, Unary, Value, Width,
};

pub fn select(context: &Context, shape: &mut Shape) -> Selection {
    let uses = shape.function.use_counts();
    let deferred = deferred_values(shape, &uses);
    let function = &mut shape.function;
    let most_arguments = function.instructions().map(|instruction| instruction.args.len()).max().unwrap_or(0);
    let mut selector = Selector {
        context,
        slots: SecondaryMap::new(),
        slots_size: 4 * most_arguments.saturating_sub(GENERAL) as u64,
        new_record: None,
        sums: function.value_map(None),
        code: Vec::new(),
        location: function.location,
        as_written: shape.is_machine_level,
        function,
        uses,
        deferred,
    };
    let slots = selector.place_slots();
    let mut blocks = selector.function.block_map(Vec::new());
    for &block in &shape.graph.order {
        blocks[block] = selector.block(block);
    }
    Selection { blocks, slots_size: selector.slots_size, slots }
}

/// A value as what a register holds, if one is needed, and a constant that is yet to be added.
type Sum = (Option<Value>, i32);

/// How many instructions back an equal one is looked for.
const WINDOW: usize = 24;

struct Selector<'a> {
    context: &'a Context<'a>,
    function: &'a mut Function,
    as_written: bool,
    uses: SecondaryMap<Value, u32>,
    /// Whether all uses of a value can add a constant at no cost, so that it can stay a [`Sum`].
    deferred: SecondaryMap<Value, bool>,
    sums: SecondaryMap<Value, Option<Sum>>,
    slots: SecondaryMap<Slot, i32>,
    slots_size: u64,
    /// The offset of the word in which the allocator leaves its result.
    new_record: Option<i32>,
    code: Vec<Selected>,
    location: Location,
}

impl Selector<'_> {
    fn place_slots(&mut self) -> Vec<(Slot, i32)> {
        let mut used = Vec::from_iter(self.function.values.iter().filter_map(|(value, it)| match it.op {
            Op::Address(Symbol::Slot(slot)) if self.uses[value] > 0 => Some(slot),
            _ => None,
        }));
        used.sort_by_key(|&slot| self.function.slots[slot].size);
        for &slot in &used {
            self.slots[slot] = self.reserve(self.function.slots[slot].size);
        }
        used.into_iter().map(|slot| (slot, self.slots[slot])).collect()
    }

    /// A frame that is too large for its offsets is refused later.
    fn reserve(&mut self, size: u32) -> i32 {
        let offset = self.slots_size as i32;
        self.slots_size += u64::from(size).next_multiple_of(4);
        offset
    }

    fn block(&mut self, block: Block) -> Vec<Selected> {
        let body = std::mem::take(&mut self.function.blocks[block].body);
        self.code.reserve(body.len() + 1);
        let mut values = body.iter().copied().peekable();
        while let Some(value) = values.next() {
            let Instruction { op, args, location } = self.function.values[value].clone();
            self.location = location;
            if let Op::New = op {
                let store = values.next_if(|&next| {
                    let Instruction { op, args, .. } = &self.function.values[next];
                    matches!(op, Op::Store(it) if it.part != Part::Volatile && it.width == Width::Word)
                        && args[1] == value
                        && args[0] != value
                });
                self.allocate(value, args[0], store.map(|store| self.function.values[store].args[0]));
            } else {
                self.instruction(value, op, &args);
            }
        }
        self.terminator(block);
        std::mem::take(&mut self.code)
    }

    fn instruction(&mut self, value: Value, op: Op, args: &[Value]) {
        let result = match op {
            Op::Binary(Binary::Add) if self.deferred[value] => {
                let ((left, a), (right, b)) = (self.sum(args[0]), self.sum(args[1]));
                let both = left.zip(right).map(|(left, right)| self.compute(Operation::Add, left, right));
                return self.sums[value] = Some((both.or(left).or(right), a.wrapping_add(b)));
            }
            Op::Binary(Binary::ShiftLeft)
                if self.deferred[value]
                    && let Some(count) = self.function.as_constant(args[1]) =>
            {
                let (base, offset) = self.sum(args[0]);
                let shifted = base.map(|base| self.compute(Operation::ShiftLeft, base, args[1]));
                return self.sums[value] = Some((shifted, offset.wrapping_shl(count as u32)));
            }
            Op::Binary(binary) => self.binary(binary, args[0], args[1]),
            Op::Unary(Unary::Expose) if self.deferred[value] => {
                return self.sums[value] = Some(self.sum(args[0]));
            }
            Op::Unary(Unary::Expose) => self.register(args[0]),
            Op::Unary(unary) => {
                let (operand, bias) =
                    (self.register(args[0]), self.function.constant(float::CONVERSION as i32));
                self.compute(
                    if unary == Unary::Float { Operation::Float } else { Operation::Floor },
                    operand,
                    bias,
                )
            }
            Op::Load(access) => self.load(access.width, args[0]),
            Op::Store(access) => {
                let ((base, offset), stored) = (self.address(args[0]), self.register(args[1]));
                return self.push(Action::Store(width(access.width), offset), None, &[base, stored]);
            }
            Op::Check(condition, trap) => {
                let (condition, immediate, operands) = self.relation(condition, args[0], args[1]);
                return self.push(Action::Check(condition, immediate, trap), None, &operands);
            }
            Op::Call(callee) => return self.call(value, callee, args),
            Op::Intrinsic(intrinsic) => self.intrinsic(intrinsic, args),
            _ => unreachable!("{op:?} is not in a block's body"),
        };
        self.sums[value] = Some((Some(result), 0));
    }

    fn binary(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        let exchange = binary.commutes() && self.function.as_constant(left).is_some();
        let (left, right) = if exchange { (right, left) } else { (left, right) };
        let (left, right) = (self.register(left), self.register(right));
        let operation = match binary {
            Binary::Add => Operation::Add,
            Binary::Subtract => Operation::Subtract,
            Binary::Multiply => Operation::Multiply,
            Binary::Divide => Operation::Divide,
            Binary::Modulo => return self.remainder(left, right),
            Binary::And => Operation::And,
            Binary::AndNot => Operation::AndNot,
            Binary::Or => Operation::Or,
            Binary::Xor => Operation::Xor,
            Binary::ShiftLeft => Operation::ShiftLeft,
            Binary::ShiftRight => Operation::ShiftRight,
            Binary::RotateRight => Operation::RotateRight,
            Binary::RealAdd => Operation::FloatAdd,
            Binary::RealSubtract => Operation::FloatSubtract,
            Binary::RealMultiply => Operation::FloatMultiply,
            Binary::RealDivide => Operation::FloatDivide,
        };
        self.compute(operation, left, right)
    }

    /// Reads H right after the division, which may be one that was made for its quotient.
    fn remainder(&mut self, left: Value, right: Value) -> Value {
        let quotient = self.compute(Operation::Divide, left, right);
        let place =
            self.code.iter().rposition(|it| it.result == Some(quotient)).expect("it is in this block");
        let result = self.define(Action::Intrinsic(Intrinsic::ReadHigh), &[]);
        self.code[place + 1..].rotate_right(1);
        result
    }

    fn compute(&mut self, operation: Operation, left: Value, right: Value) -> Value {
        let immediate = self.immediate(right).filter(|_| !operation.is_float());
        let operands = &[left, right][..if immediate.is_some() { 1 } else { 2 }];
        let recent =
            self.code.iter().rev().take(WINDOW).take_while(|it| !matches!(it.action, Action::Call(_)));
        let equal = recent.filter(|_| !self.as_written).find(|it| {
            matches!(it.action, Action::Compute(a, b) if (a, b) == (operation, immediate))
                && it.operands[..] == *operands
        });
        equal
            .and_then(|it| it.result)
            .unwrap_or_else(|| self.define(Action::Compute(operation, immediate), operands))
    }

    fn load(&mut self, size: Width, address: Value) -> Value {
        if let Op::Address(Symbol::ImportedData(imported)) = self.function.op(address) {
            return self.define(Action::LoadImported(width(size), imported), &[]);
        }
        let (base, offset) = self.address(address);
        self.define(Action::Load(width(size), offset), &[base])
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, args: &[Value]) -> Value {
        let args = Vec::from_iter(args.iter().map(|&arg| self.register(arg)));
        match intrinsic {
            Intrinsic::AddWithCarry => self.compute(Operation::AddWithCarry, args[0], args[1]),
            Intrinsic::SubtractWithCarry => self.compute(Operation::SubtractWithBorrow, args[0], args[1]),
            Intrinsic::MultiplyUnsigned => self.compute(Operation::MultiplyUnsigned, args[0], args[1]),
            Intrinsic::SaveFlags => self.define(Action::Intrinsic(Intrinsic::ReadFlags), &[]),
            Intrinsic::RestoreFlags => self.restore_flags(args[0]),
            _ => self.define(Action::Intrinsic(intrinsic), &args),
        }
    }

    /// No instruction writes the flags, which `saved` has as N, Z, C and V from the top. But doubling a
    /// word carries its top bit out and overflows if the next bit differs, and any result sets N and Z.
    fn restore_flags(&mut self, saved: Value) -> Value {
        let [one, two, thirty] = [1, 2, 30].map(|number| self.function.constant(number));
        let carry_first = self.compute(Operation::ShiftLeft, saved, two);
        let carry_second = self.compute(Operation::RotateRight, carry_first, one);
        let half = self.compute(Operation::Xor, carry_first, carry_second);
        self.compute(Operation::Add, half, half);
        let sign_and_zero = self.compute(Operation::ShiftRight, saved, thirty);
        self.compute(Operation::Xor, sign_and_zero, one)
    }

    fn call(&mut self, value: Value, callee: Callee, args: &[Value]) {
        let (in_registers, on_stack) = args.split_at(args.len().min(GENERAL));
        let frame = self.function.address(Symbol::Frame);
        for (offset, &arg) in (0..).step_by(4).zip(on_stack) {
            let arg = self.register(arg);
            self.push(Action::Store(isa::Width::Word, offset), None, &[frame, arg]);
        }
        let (target, clobbers) = match callee {
            Callee::Tail(id) if on_stack.is_empty() => (Target::Tail(id), self.context.clobbers[id]),
            Callee::Local(id) | Callee::Tail(id) => (Target::Local(id), self.context.clobbers[id]),
            Callee::Imported(imported) => (Target::Imported(imported), Registers::ALL),
            Callee::Indirect if on_stack.is_empty() => (Target::Operand, Registers::ALL),
            Callee::Indirect => (Target::OnStack(4 * (on_stack.len() as i32 - 1)), Registers::ALL),
        };
        let sums = Vec::from_iter(in_registers.iter().map(|&arg| self.sum(arg)));
        self.call_with(target, clobbers, &sums, (self.uses[value] > 0).then_some(value));
    }

    fn call_with(&mut self, target: Target, clobbers: Registers, args: &[Sum], result: Option<Value>) {
        let (operands, addends): (SmallVec<[Value; 4]>, _) = (args.iter())
            .map(|&sum| match sum {
                (Some(base), addend) if Operand::immediate(addend).is_some() => (base, addend),
                _ => (self.total(sum), 0),
            })
            .unzip();
        let clobbers = clobbers | Registers::first(usize::from(result.is_some()));
        self.push(Action::Call(Call { target, addends, clobbers }), result, &operands);
    }

    /// The allocator writes to memory: to the pointer's variable if that is there, else to the frame.
    fn allocate(&mut self, value: Value, descriptor: Value, variable: Option<Value>) {
        let place = variable.map(|address| self.sum(address)).unwrap_or_else(|| {
            let offset = self.new_record.unwrap_or_else(|| self.reserve(4));
            self.new_record = Some(offset);
            (Some(self.function.address(Symbol::Frame)), offset)
        });
        let descriptor = self.sum(descriptor);
        self.call_with(Target::Allocator, Registers::ALL, &[place, descriptor], None);
        if self.uses[value] > u32::from(variable.is_some()) {
            let (base, offset) = self.base_and_offset(place);
            self.push(Action::Load(isa::Width::Word, offset), Some(value), &[base]);
        }
    }

    fn terminator(&mut self, block: Block) {
        let terminator = self.function.blocks[block].terminator.clone();
        self.location = terminator.location;
        let args = &terminator.args;
        let (action, operands) = match terminator.exit {
            Exit::Jump => {
                let edge = &terminator.edges[0];
                (Action::Jump(edge.target), edge.args.iter().map(|&arg| self.register(arg)).collect())
            }
            Exit::Branch(condition) => {
                let (condition, immediate, operands) = self.relation(condition, args[0], args[1]);
                (Action::Branch(condition, immediate), operands)
            }
            Exit::Switch => {
                let two = self.function.constant(2);
                (Action::Switch, [self.binary(Binary::ShiftLeft, args[0], two)][..].into())
            }
            Exit::Return => (Action::Return, args.iter().map(|&arg| self.register(arg)).collect()),
            Exit::Trap(trap) => (Action::Trap(trap), SmallVec::new()),
        };
        self.push(action, None, &operands);
    }

    fn relation(
        &mut self,
        condition: Condition,
        left: Value,
        right: Value,
    ) -> (Condition, Option<i32>, SmallVec<[Value; 4]>) {
        match (self.immediate(left), self.immediate(right)) {
            (_, Some(number)) => (condition, Some(number), [self.register(left)][..].into()),
            (Some(_), None) => self.relation(condition.swapped(), right, left),
            (None, None) => (condition, None, [self.register(left), self.register(right)][..].into()),
        }
    }

    fn immediate(&self, value: Value) -> Option<i32> {
        self.function.as_constant(value).filter(|&number| Operand::immediate(number).is_some())
    }

    fn sum(&mut self, value: Value) -> Sum {
        match self.function.op(value) {
            Op::Constant(number) => (None, number),
            Op::Address(Symbol::Slot(slot)) => (Some(self.function.address(Symbol::Frame)), self.slots[slot]),
            Op::Address(Symbol::Global(id)) => {
                let base = (!self.context.module.standalone).then(|| self.function.address(Symbol::Data));
                (base, self.context.data.offsets[id] as i32)
            }
            _ => self.sums[value].unwrap_or((Some(value), 0)),
        }
    }

    /// The value that holds all of this one.
    fn register(&mut self, value: Value) -> Value {
        let sum = self.sum(value);
        self.total(sum)
    }

    fn total(&mut self, (base, offset): Sum) -> Value {
        let constant = self.function.constant(offset);
        match base {
            None => constant,
            Some(base) if offset == 0 => base,
            Some(base) => self.compute(Operation::Add, base, constant),
        }
    }

    fn address(&mut self, value: Value) -> (Value, i32) {
        let sum = self.sum(value);
        self.base_and_offset(sum)
    }

    fn base_and_offset(&mut self, sum: Sum) -> (Value, i32) {
        match sum {
            (_, offset) if !isa::Instruction::MEMORY_OFFSETS.contains(&offset) => {
                // This addition is not the program's, so ADC must not see its carry.
                let flags = self.as_written.then(|| self.intrinsic(Intrinsic::SaveFlags, &[]));
                let address = self.total(sum);
                flags.inspect(|&flags| _ = self.restore_flags(flags));
                (address, 0)
            }
            (Some(base), offset) => (base, offset),
            (None, offset) => (self.function.constant(0), offset),
        }
    }

    fn define(&mut self, action: Action, operands: &[Value]) -> Value {
        let result = self.function.add(Op::Parameter, &[], self.location);
        self.push(action, Some(result), operands);
        result
    }

    fn push(&mut self, action: Action, result: Option<Value>, operands: &[Value]) {
        self.code.push(Selected { action, result, operands: operands.into(), location: self.location });
    }
}

fn width(width: Width) -> isa::Width {
    match width {
        Width::Byte => isa::Width::Byte,
        Width::Word => isa::Width::Word,
    }
}
