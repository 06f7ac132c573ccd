//! The lines of the assembly, and the words that the generator needs for itself.

use std::mem::take;

use risc5_compiler::francis::columns;
use rustc_hash::FxHashSet;

use super::names::Names;
use super::{Listing, Origin};
use crate::operation::Operation::{self, *};

/// Label, mnemonic, operand and remark.
type Row = Vec<String>;

pub struct Rows<'t> {
    pub names: Names<'t>,
    /// The constants and the generator's words, which come first.
    helpers: Vec<Row>,
    helper_names: FxHashSet<String>,
    code: Vec<Row>,
    origins: Vec<Origin>,
    labels: usize,
    /// What the next row gets.
    label: String,
    pub remark: String,
    pub origin: Origin,
}

impl<'t> Rows<'t> {
    pub fn new(names: Names<'t>) -> Self {
        let (helpers, helper_names, code, origins, labels, label, remark, origin) = Default::default();
        Rows { names, helpers, helper_names, code, origins, labels, label, remark, origin }
    }

    pub fn finish(mut self) -> Listing {
        let origins = self.helpers.iter().map(|_| Origin::default()).chain(self.origins).collect();
        self.helpers.append(&mut self.code);
        Listing { text: columns(&self.helpers, "  "), origins }
    }

    pub fn emit<'s>(&mut self, instructions: impl IntoIterator<Item = (Operation, &'s String)>) {
        instructions.into_iter().for_each(|(operation, operand)| self.push(operation, operand));
    }

    pub fn push(&mut self, operation: Operation, operand: &str) {
        let (label, remark) = (take(&mut self.label), take(&mut self.remark));
        self.code.push(vec![label, operation.mnemonic().into(), operand.into(), remark]);
        self.origins.push(self.origin);
    }

    pub fn new_label(&mut self) -> String {
        self.labels += 1;
        self.names.own(&format!("L{}", self.labels))
    }

    /// Gives the next row a label.
    pub fn place(&mut self, label: String) {
        if !self.label.is_empty() {
            self.push(Nothing, "");
        }
        self.label = label;
    }

    pub fn define(&mut self, name: String, directive: Operation, operand: &str) {
        self.place(name);
        self.push(directive, operand);
    }

    /// A word before the code, defined when it is first needed.
    pub fn helper(&mut self, name: String, directive: Operation, operand: String) -> String {
        if self.helper_names.insert(name.clone()) {
            self.helpers.push(vec![name.clone(), directive.mnemonic().into(), operand, String::new()]);
        }
        name
    }

    pub fn cell(&mut self, name: &str) -> String {
        self.helper(self.names.own(name), Storage, "1".into())
    }

    /// Room for a number of either type, within one quadruple.
    pub fn scratch(&mut self) -> String {
        self.helper(self.names.own("TEMP"), Storage, "2".into())
    }

    pub fn number(&mut self, number: usize) -> String {
        let name =
            ["ZERO", "ONE", "TWO", "THREE"].get(number).map_or(format!("N{number}"), |&word| word.into());
        self.helper(self.names.own(&name), Constant, number.to_string())
    }

    pub fn real_zero(&mut self) -> String {
        self.helper(self.names.own("RZERO"), Constant, "0.0".into())
    }

    /// A word that holds the address of `name`.
    pub fn address_word(&mut self, name: String) -> String {
        self.helper(format!("@{name}"), Argument, name)
    }
}
