//! The choice of instructions. The registers have the roles that Louden's compiler gives them.

use risc5_codegen::{Assembler, Backend, Description, Label, Place};
use risc5_compiler::ir::{Binary, Condition, TrapKind, Width};

use crate::instruction::Operation::{self, *};
use crate::instruction::{Instruction, PC, Register};

const LEFT: Register = 0;
/// Also carries the return address, into a procedure and out of it.
pub const RIGHT: Register = 1;
/// Always 0: the base of the global variables.
const ZERO: Register = 5;
/// Counts words, where a pointer counts bytes.
pub const STACK: Register = 6;

/// As many instructions as the largest `--memory` holds.
const MOST_CODE: usize = 1 << 21;

pub fn description(words: usize) -> Description {
    Description {
        name: "tm",
        memory_bytes: 4 * words as i32,
        memory_text: format!("the machine has {words} words of data, and --memory gives more"),
        code_words: Some(MOST_CODE),
        allocatable: 2..=4,
        // With a larger one the sum might wrap around, which it would not do in words.
        displacements: -(1 << 24)..1 << 24,
        longest_shift: 0,
        has_bytes: false,
        floors: false,
        writes_hex: false,
    }
}

/// The machine has no instruction for a line end, so that is kept beside the code.
pub struct Item {
    pub instruction: Instruction,
    pub ends_line: bool,
}

#[derive(Default)]
pub struct Code(Assembler<Item>);

impl Backend for Code {
    type Instruction = Item;
    const LEFT: Register = LEFT;
    const RIGHT: Register = RIGHT;

    fn assembler(&mut self) -> &mut Assembler<Item> {
        &mut self.0
    }

    /// Word 0 gives the top of the memory. A file holds no data, so the code must store it.
    fn start(&mut self, data: &[u32], margin: i32) {
        self.put(Load, STACK, 0, ZERO);
        self.put(Store, ZERO, 0, ZERO);
        if margin > 0 {
            self.put(LoadAddress, STACK, -margin / 4, STACK);
        }
        for (address, &word) in (0..).zip(data).filter(|it| *it.1 != 0) {
            self.store(Width::Word, Place::Number(word as i32), (Place::Number(address), 0));
        }
    }

    /// A failed check ends in a fault, so that it shows on any simulator.
    fn halt(&mut self, trap: Option<TrapKind>) {
        match trap {
            None => self.registers(Halt, 0, 0, 0),
            Some(TrapKind::Division) => self.registers(Divide, LEFT, ZERO, ZERO),
            Some(_) => self.put(Load, LEFT, -1, ZERO),
        }
    }

    fn jump_if_stack_lacks(&mut self, bytes: i32, label: Label) {
        self.put_labelled(LoadAddress, LEFT, -bytes / 4, STACK, Some(Label::End));
        self.branch(IfLess, LEFT, label);
    }

    fn push_frame(&mut self, bytes: i32) {
        self.put(Store, RIGHT, -bytes / 4, STACK);
        self.put(LoadAddress, STACK, -bytes / 4, STACK);
    }

    fn pop_frame(&mut self, bytes: i32) {
        self.put(Load, RIGHT, 0, STACK);
        self.put(LoadAddress, STACK, bytes / 4, STACK);
    }

    fn return_to_caller(&mut self) {
        self.put(LoadAddress, PC, 0, RIGHT);
    }

    fn call(&mut self, callee: Place) {
        if let Place::Routine(routine) = callee {
            self.put(LoadAddress, RIGHT, 1, PC);
            return self.jump(Label::Routine(routine));
        }
        let address = self.fetch(callee, LEFT);
        self.put(LoadAddress, RIGHT, 1, PC);
        self.put(LoadAddress, PC, 0, address);
    }

    fn copy(&mut self, to: Place, from: Place) {
        match to {
            Place::Register(register) => match self.fetch(from, register) {
                source if source == register => {}
                source => self.put(LoadAddress, register, 0, source),
            },
            Place::Frame(offset) => {
                let source = self.fetch(from, LEFT);
                self.put(Store, source, offset / 4, STACK);
            }
            _ => unreachable!("only a register or the frame can take a value"),
        }
    }

    fn binary(&mut self, binary: Binary, result: Register, left: Place, right: Place) {
        let left = self.fetch(left, LEFT);
        let operation = match (binary, right) {
            (Binary::Add, Place::Number(number)) => return self.put(LoadAddress, result, number, left),
            (Binary::Subtract, Place::Number(number)) => {
                return self.put(LoadAddress, result, number.wrapping_neg(), left);
            }
            (Binary::ShiftRight, Place::Number(31)) => return self.sign(result, left),
            (Binary::Add, _) => Add,
            (Binary::Subtract, _) => Subtract,
            (Binary::Multiply, _) => Multiply,
            (Binary::Divide, _) => Divide,
            (other, _) => unreachable!("{other:?} does not survive lowering"),
        };
        let right = self.fetch(right, RIGHT);
        self.registers(operation, result, left, right);
    }

    fn load(&mut self, _: Width, result: Register, address: (Place, i32)) {
        self.access(Load, result, address);
    }

    fn store(&mut self, _: Width, value: Place, address: (Place, i32)) {
        let value = self.fetch(value, RIGHT);
        self.access(Store, value, address);
    }

    fn jump(&mut self, label: Label) {
        self.branch(LoadAddress, PC, label);
    }

    /// The machine tests only a difference, which can overflow if the signs differ. Then the signs decide.
    fn jump_if(&mut self, condition: Condition, left: Place, right: Place, label: Label) {
        if matches!(left, Place::Number(_)) && !matches!(right, Place::Number(_)) {
            return self.jump_if(condition.swapped(), right, left, label);
        }
        let left = self.fetch(left, LEFT);
        if right == Place::Number(0) {
            return self.branch(test(condition), left, label);
        }
        let (is_order, after) =
            (!matches!(condition, Condition::Equal | Condition::NotEqual), self.0.new_label());
        let [less, greater] =
            [(0, 1), (1, 0)].map(|(a, b)| if condition.holds(a, b) { label } else { after });
        if let Place::Number(number) = right {
            match number {
                _ if !is_order => {}
                1.. => self.branch(IfLess, left, less),
                _ => self.branch(IfGreaterOrEqual, left, greater),
            }
            self.put(LoadAddress, LEFT, number.wrapping_neg(), left);
        } else {
            let right = self.fetch(right, RIGHT);
            if is_order {
                self.put(IfLess, left, 2, PC);
                self.branch(IfLess, right, greater);
                self.put(LoadAddress, PC, 1, PC);
                self.branch(IfGreaterOrEqual, right, less);
            }
            self.registers(Subtract, LEFT, left, right);
        }
        self.branch(test(condition), LEFT, label);
        self.0.define(after);
    }

    fn skip(&mut self, count: Place) {
        let count = self.fetch(count, LEFT);
        self.registers(Add, PC, PC, count);
    }

    fn read(&mut self, result: Register) {
        self.registers(In, result, 0, 0);
    }

    fn write(&mut self, value: Place, _: bool) {
        let value = self.fetch(value, LEFT);
        self.registers(Out, value, 0, 0);
    }

    /// It goes with the `OUT` before it, or else with an instruction that does nothing.
    fn end_line(&mut self) {
        if !self.0.previous().is_some_and(|it| it.instruction.operation == Out && !it.ends_line) {
            self.put(LoadAddress, LEFT, 0, LEFT);
        }
        self.0.previous().expect("an instruction has just been put").ends_line = true;
    }
}

impl Code {
    fn registers(&mut self, operation: Operation, r: Register, s: Register, t: Register) {
        self.0.put(Item { instruction: Instruction { operation, r, s, t, d: 0 }, ends_line: false }, None);
    }

    fn put(&mut self, operation: Operation, r: Register, d: i32, s: Register) {
        self.put_labelled(operation, r, d, s, None);
    }

    fn put_labelled(&mut self, operation: Operation, r: Register, d: i32, s: Register, label: Option<Label>) {
        self.0.put(Item { instruction: Instruction { operation, r, s, t: 0, d }, ends_line: false }, label);
    }

    /// An instruction whose address is that of a label.
    fn branch(&mut self, operation: Operation, r: Register, label: Label) {
        self.put_labelled(operation, r, 0, PC, Some(label));
    }

    /// -1 for a negative number, else 0.
    fn sign(&mut self, result: Register, value: Register) {
        let sign = if result == value { RIGHT } else { result };
        self.put(LoadConstant, sign, -1, 0);
        self.put(IfLess, value, 1, PC);
        self.put(LoadConstant, sign, 0, 0);
        self.copy(Place::Register(result), Place::Register(sign));
    }

    fn access(&mut self, operation: Operation, register: Register, (base, displacement): (Place, i32)) {
        let (base, offset) = match base {
            Place::Number(address) => (ZERO, address),
            Place::FrameAddress(offset) => (STACK, offset / 4),
            _ => (self.fetch(base, LEFT), 0),
        };
        self.put(operation, register, offset + displacement, base);
    }

    /// The register that holds a place's value: its own, or else the spare one.
    fn fetch(&mut self, place: Place, spare: Register) -> Register {
        match place {
            Place::Register(register) => return register,
            Place::Number(0) => return ZERO,
            Place::Number(number) => self.put(LoadConstant, spare, number, 0),
            Place::Frame(offset) => self.put(Load, spare, offset / 4, STACK),
            Place::FrameAddress(offset) => {
                self.put(LoadAddress, spare, offset / 4, STACK);
                (0..2).for_each(|_| self.registers(Add, spare, spare, spare));
            }
            Place::Routine(routine) => self.branch(LoadAddress, spare, Label::Routine(routine)),
        }
        spare
    }
}

/// The jump that holds a register against 0.
fn test(condition: Condition) -> Operation {
    match condition {
        Condition::Equal => IfEqual,
        Condition::NotEqual => IfNotEqual,
        Condition::Less => IfLess,
        Condition::GreaterOrEqual => IfGreaterOrEqual,
        Condition::LessOrEqual => IfLessOrEqual,
        Condition::Greater => IfGreater,
        unsigned => unreachable!("{unsigned:?} does not survive lowering"),
    }
}
