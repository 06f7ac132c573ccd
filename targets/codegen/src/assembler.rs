//! Collects instructions, and finds the places of the labels that they name.

use std::collections::HashMap;

use crate::{Routine, Site};

/// A place in the code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    /// The start of a procedure.
    Routine(Routine),
    /// One from [`Assembler::new_label`].
    Local(usize),
    /// After the last instruction and the last variable: the stack must stay above it.
    End,
}

/// The code so far.
pub struct Assembler<Instruction> {
    /// What is recorded with each instruction from now on.
    pub(crate) site: Site,
    code: Vec<(Instruction, Option<Label>, Site)>,
    labels: HashMap<Label, usize>,
    local_labels: usize,
    /// The position of the latest label.
    labelled: usize,
}

/// An instruction with the label that it names, and that label's index.
pub type Resolved<Instruction> = (Instruction, Option<(Label, usize)>);

impl<Instruction> Default for Assembler<Instruction> {
    fn default() -> Self {
        let (site, code, labels) = Default::default();
        Assembler { site, code, labels, local_labels: 0, labelled: 0 }
    }
}

impl<Instruction> Assembler<Instruction> {
    pub(crate) fn position(&self) -> usize {
        self.code.len()
    }

    /// A label that is still to be defined.
    pub fn new_label(&mut self) -> Label {
        self.local_labels += 1;
        Label::Local(self.local_labels)
    }

    /// Gives a label to the next instruction.
    pub fn define(&mut self, label: Label) {
        self.labelled = self.code.len();
        self.labels.insert(label, self.labelled);
    }

    /// Appends an instruction, which may name a label.
    pub fn put(&mut self, instruction: Instruction, label: Option<Label>) {
        self.code.push((instruction, label, self.site));
    }

    /// The last instruction, unless a label follows it.
    pub fn previous(&mut self) -> Option<&mut Instruction> {
        self.code[self.labelled..].last_mut().map(|it| &mut it.0)
    }

    /// The instructions from the index `start` on come first.
    pub(crate) fn finish(mut self, start: usize) -> (Vec<Resolved<Instruction>>, Vec<Site>) {
        let length = self.code.len();
        self.code.rotate_left(start);
        self.labels.values_mut().for_each(|index| *index += length - start);
        self.labels.insert(Label::End, length);
        let resolve = |label| (label, self.labels[&label]);
        self.code
            .into_iter()
            .map(|(instruction, label, site)| ((instruction, label.map(resolve)), site))
            .unzip()
    }
}
