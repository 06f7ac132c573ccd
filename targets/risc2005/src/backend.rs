//! The choice of instructions.

use risc5_codegen::{Assembler, Backend, Description, Label, Place};
use risc5_compiler::ir::{Binary, Condition, TrapKind, Width};

use crate::MEMORY_BYTES;
use crate::instruction::Operand::{Number, Register as In};
use crate::instruction::{IMMEDIATES, Instruction, LINK, Operand, Operation, PC, Register, STACK};

/// Always 0: the base of the global variables, and the address at which a return halts.
const ZERO: Register = 0;
const LEFT: Register = 11;
const RIGHT: Register = 12;
/// A move shifts by at most so many bits.
const LONGEST_SHIFT: u8 = 15;

pub fn description() -> Description {
    Description {
        name: "risc2005",
        memory_bytes: MEMORY_BYTES,
        memory_text: format!("the machine has {} KB of memory", MEMORY_BYTES >> 10),
        code_words: None,
        allocatable: 1..=10,
        displacements: IMMEDIATES,
        longest_shift: LONGEST_SHIFT.into(),
        has_bytes: true,
        floors: true,
        writes_hex: true,
    }
}

#[derive(Default)]
pub struct Code(Assembler<Instruction>);

impl Backend for Code {
    type Instruction = Instruction;
    const LEFT: Register = LEFT;
    const RIGHT: Register = RIGHT;

    fn assembler(&mut self) -> &mut Assembler<Instruction> {
        &mut self.0
    }

    /// The data is loaded with the code.
    fn start(&mut self, _data: &[u32], margin: i32) {
        self.load_number(ZERO, 0);
        self.load_number(STACK, MEMORY_BYTES - 4 - margin);
    }

    fn halt(&mut self, _trap: Option<TrapKind>) {
        self.put(Operation::Return, 0, 0, In(ZERO));
    }

    fn jump_if_stack_lacks(&mut self, bytes: i32, label: Label) {
        self.put_address(Operation::Compare, 0, STACK, Label::End, bytes);
        self.branch(Operation::IfLess, label);
    }

    fn push_frame(&mut self, bytes: i32) {
        self.put(Operation::Push, LINK, STACK, Number(bytes));
    }

    fn pop_frame(&mut self, bytes: i32) {
        self.put(Operation::Pop, LINK, STACK, Number(bytes));
    }

    fn return_to_caller(&mut self) {
        self.put(Operation::Return, 0, 0, In(LINK));
    }

    fn call(&mut self, callee: Place) {
        if let Place::Routine(routine) = callee {
            return self.branch(Operation::Call, Label::Routine(routine));
        }
        // BSR has no form with a register.
        let address = self.fetch(callee, LEFT);
        self.put(Operation::Add, LINK, PC, Number(8));
        self.put(Operation::Return, 0, 0, In(address));
    }

    fn copy(&mut self, to: Place, from: Place) {
        match to {
            Place::Register(register) => match self.fetch(from, register) {
                source if source == register => {}
                source => self.put(Operation::Move, register, 0, In(source)),
            },
            Place::Frame(offset) => {
                let source = self.fetch(from, LEFT);
                self.put(Operation::StoreWord, source, STACK, Number(offset));
            }
            _ => unreachable!("only a register or the frame can take a value"),
        }
    }

    fn binary(&mut self, binary: Binary, result: Register, left: Place, right: Place) {
        let operation = match (binary, right) {
            (Binary::ShiftLeft, Place::Number(count)) => {
                let operand = self.operand(left, LEFT);
                return self.put(Operation::Move, result, count as u8, operand);
            }
            (Binary::Add, _) => Operation::Add,
            (Binary::Subtract, _) => Operation::Subtract,
            (Binary::Multiply, _) => Operation::Multiply,
            (Binary::Divide, _) => Operation::Divide,
            (Binary::Modulo, _) => Operation::Modulo,
            (other, _) => unreachable!("{other:?} does not survive lowering"),
        };
        let (left, right) = (self.fetch(left, LEFT), self.operand(right, RIGHT));
        self.put(operation, result, left, right);
    }

    fn load(&mut self, width: Width, result: Register, address: (Place, i32)) {
        self.access(
            if width == Width::Byte { Operation::LoadByte } else { Operation::LoadWord },
            result,
            address,
        );
    }

    fn store(&mut self, width: Width, value: Place, address: (Place, i32)) {
        let value = self.fetch(value, RIGHT);
        self.access(
            if width == Width::Byte { Operation::StoreByte } else { Operation::StoreWord },
            value,
            address,
        );
    }

    fn jump(&mut self, label: Label) {
        self.branch(Operation::Branch, label);
    }

    fn jump_if(&mut self, condition: Condition, left: Place, right: Place, label: Label) {
        let (left, right) = (self.fetch(left, LEFT), self.operand(right, RIGHT));
        self.put(Operation::Compare, 0, left, right);
        let operation = match condition {
            Condition::Equal => Operation::IfEqual,
            Condition::NotEqual => Operation::IfNotEqual,
            Condition::Less => Operation::IfLess,
            Condition::GreaterOrEqual => Operation::IfGreaterOrEqual,
            Condition::LessOrEqual => Operation::IfLessOrEqual,
            Condition::Greater => Operation::IfGreater,
            unsigned => unreachable!("{unsigned:?} does not survive lowering"),
        };
        self.branch(operation, label);
    }

    fn skip(&mut self, count: Place) {
        let (table, count) = (self.0.new_label(), self.operand(count, LEFT));
        self.put(Operation::Move, LEFT, 2, count);
        self.put_address(Operation::Add, LEFT, LEFT, table, 0);
        self.put(Operation::Return, 0, 0, In(LEFT));
        self.0.define(table);
    }

    fn read(&mut self, result: Register) {
        self.put(Operation::Read, result, 0, Number(0));
    }

    fn write(&mut self, value: Place, is_hex: bool) {
        let value = self.fetch(value, LEFT);
        self.put(if is_hex { Operation::WriteHex } else { Operation::Write }, 0, 0, In(value));
    }

    fn end_line(&mut self) {
        self.put(Operation::WriteLine, 0, 0, Number(0));
    }
}

impl Code {
    fn put(&mut self, operation: Operation, a: Register, b: Register, c: Operand) {
        self.0.put(Instruction { operation, a, b, c }, None);
    }

    /// An instruction whose last operand is a label's address plus a number.
    fn put_address(&mut self, operation: Operation, a: Register, b: Register, label: Label, plus: i32) {
        self.0.put(Instruction { operation, a, b, c: Number(plus) }, Some(label));
    }

    fn branch(&mut self, operation: Operation, label: Label) {
        self.put_address(operation, 0, 0, label, 0);
    }

    /// A number that needs more than 18 bits comes in two parts.
    fn load_number(&mut self, register: Register, number: i32) {
        if IMMEDIATES.contains(&number) {
            return self.put(Operation::Move, register, 0, Number(number));
        }
        self.put(Operation::Move, register, LONGEST_SHIFT, Number(number >> LONGEST_SHIFT));
        if let low @ 1.. = number & ((1 << LONGEST_SHIFT) - 1) {
            self.put(Operation::Add, register, register, Number(low));
        }
    }

    /// A load or store, with as much of the address in its displacement as fits.
    fn access(&mut self, operation: Operation, register: Register, (base, displacement): (Place, i32)) {
        let fits = |number: i32| IMMEDIATES.contains(&number.saturating_add(displacement));
        let (base, offset) = match base {
            Place::Number(address) if fits(address) => (ZERO, address),
            Place::FrameAddress(offset) if fits(offset) => (STACK, offset),
            _ => (self.fetch(base, LEFT), 0),
        };
        self.put(operation, register, base, Number(offset + displacement));
    }

    /// A value as the last field of an instruction.
    fn operand(&mut self, place: Place, spare: Register) -> Operand {
        match place {
            Place::Number(number) if IMMEDIATES.contains(&number) => Number(number),
            place => In(self.fetch(place, spare)),
        }
    }

    /// The register that holds a place's value: its own, or else the spare one.
    fn fetch(&mut self, place: Place, spare: Register) -> Register {
        match place {
            Place::Register(register) => return register,
            Place::Number(0) => return ZERO,
            Place::Number(number) => self.load_number(spare, number),
            Place::Frame(offset) => self.put(Operation::LoadWord, spare, STACK, Number(offset)),
            Place::FrameAddress(offset) => self.put(Operation::Add, spare, STACK, Number(offset)),
            Place::Routine(routine) => {
                self.put_address(Operation::Move, spare, 0, Label::Routine(routine), 0)
            }
        }
        spare
    }
}
