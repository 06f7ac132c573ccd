//! Collects instructions, and fills in the addresses that are known only at the end.

use std::collections::HashMap;

use crate::image::{Routine, Site};
use crate::instruction::{IMMEDIATES, Instruction, Operand, Operation, Register};

/// A place in the code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Routine(Routine),
    Local(usize),
    /// After the last instruction: the stack must stay above it.
    End,
}

#[derive(Default)]
pub struct Assembler {
    /// What is recorded with each instruction from now on.
    pub site: Site,
    code: Vec<(Instruction, Option<Label>, Site)>,
    labels: HashMap<Label, usize>,
    local_labels: usize,
}

impl Assembler {
    pub fn len(&self) -> usize {
        self.code.len()
    }

    pub fn new_label(&mut self) -> Label {
        self.local_labels += 1;
        Label::Local(self.local_labels)
    }

    pub fn define(&mut self, label: Label) {
        self.labels.insert(label, self.code.len());
    }

    pub fn put(&mut self, operation: Operation, a: Register, b: Register, c: Operand) {
        self.code.push((Instruction { operation, a, b, c }, None, self.site));
    }

    /// An instruction whose last operand is a label's address plus a number.
    pub fn put_address(&mut self, operation: Operation, a: Register, b: Register, label: Label, plus: i32) {
        self.code.push((Instruction { operation, a, b, c: Operand::Number(plus) }, Some(label), self.site));
    }

    pub fn branch(&mut self, operation: Operation, label: Label) {
        self.put_address(operation, 0, 0, label, 0);
    }

    pub fn call(&mut self, routine: Routine) {
        self.branch(Operation::Call, Label::Routine(routine));
    }

    /// A number that needs more than 18 bits comes in two parts.
    pub fn load_number(&mut self, register: Register, number: i32) {
        const SHIFT: u8 = 15;
        if IMMEDIATES.contains(&number) {
            return self.put(Operation::Move, register, 0, Operand::Number(number));
        }
        self.put(Operation::Move, register, SHIFT, Operand::Number(number >> SHIFT));
        if let low @ 1.. = number & ((1 << SHIFT) - 1) {
            self.put(Operation::Add, register, register, Operand::Number(low));
        }
    }

    /// The words for the address `origin`, where those from the index `start` on come first.
    pub fn finish(mut self, origin: i32, start: usize) -> (Vec<u32>, Vec<Site>) {
        let length = self.code.len();
        self.code.rotate_left(start);
        self.labels.values_mut().for_each(|index| *index += length - start);
        self.labels.insert(Label::End, length);
        let resolve = |(here, (mut instruction, label, site)): (i32, (Instruction, Option<Label>, Site))| {
            if let (Some(label), Operand::Number(number)) = (label, &mut instruction.c) {
                let target = self.labels[&label] as i32;
                *number = match instruction.operation.is_branch() {
                    true => target - here,
                    // Only a limit for the stack can be too large, and no stack meets the largest.
                    false => (origin + 4 * target + *number).min(IMMEDIATES.end - 1),
                };
            }
            (instruction.encode(), site)
        };
        (0..).zip(self.code).map(resolve).unzip()
    }
}
