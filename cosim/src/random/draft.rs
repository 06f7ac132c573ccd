//! A program whose references are still symbolic, so that lines can be taken out.

use std::ops::Range;

use risc5_isa::{Instruction, Operand, Target};

use crate::{Disturbance, Program};

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub instruction: Instruction,
    /// Bits that the CPU must ignore, to be flipped in the word.
    pub noise: u32,
    /// The line whose distance is added to a branch's offset, or whose address to an immediate.
    pub target: Option<usize>,
    pub disturbance: Disturbance,
}

impl From<Instruction> for Line {
    fn from(instruction: Instruction) -> Self {
        Self { instruction, noise: 0, target: None, disturbance: Disturbance::default() }
    }
}

impl Draft {
    pub fn program(&self) -> Program {
        Program {
            image: self.lines.iter().enumerate().map(|(index, line)| line.word(index)).collect(),
            disturbances: self.lines.iter().map(|line| line.disturbance).collect(),
        }
    }

    /// The draft without some lines. What referred to one of them refers to the line after them.
    pub fn without(&self, cut: Range<usize>) -> Self {
        let mut lines = self.lines.clone();
        lines.drain(cut.clone());
        for target in lines.iter_mut().filter_map(|line| line.target.as_mut()) {
            *target -= (*target).clamp(cut.start, cut.end) - cut.start;
        }
        Self { lines }
    }
}

impl Line {
    fn word(mut self, index: usize) -> u32 {
        use Instruction::{Branch, Compute, Move};
        match (&mut self.instruction, self.target) {
            (_, None) => {}
            (Branch { target: Target::Offset(offset), .. }, Some(target)) => {
                *offset += target as i32 - index as i32 - 1;
            }
            (Move { source: Operand::Immediate(value), .. }, Some(target))
            | (Compute { right: Operand::Immediate(value), .. }, Some(target)) => *value += 4 * target as i32,
            (other, Some(_)) => unreachable!("`{other}` has no place for an address"),
        }
        self.instruction.encode() ^ self.noise
    }
}
