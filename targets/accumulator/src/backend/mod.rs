//! The book's code generator: a few instructions for each quadruple.

mod calls;
mod names;
mod rows;

use risc5_compiler::francis::{Element, Entry, Kind, Quadruple, Step, Tables, Translation, Type, Unit};
use rustc_hash::FxHashMap;

use self::calls::Passed;
use self::names::Names;
use self::rows::Rows;
use crate::operation::Operation::{self, *};
use crate::operation::REAL_INPUT;

/// The assembly of a program.
pub struct Listing {
    /// All that the machine gets.
    pub text: String,
    /// For each line of the text, so that a stop can be told in terms of the source.
    pub origins: Vec<Origin>,
}

/// The place in the source that a line of assembly was made for.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// An index into [`Translation::units`].
    pub unit: usize,
    /// In bytes.
    pub offset: u32,
}

/// Generates the code, which adds temporaries to the tables.
pub fn compile(translation: &mut Translation) -> Listing {
    let arguments = &calls::arguments(translation);
    let Translation { tables, quadruples, units, .. } = &*translation;
    let (rows, has_records) = (Rows::new(Names::new(translation)), calls::is_recursive(translation));
    let (offsets, targets) = Default::default();
    let mut this = Generator { tables, quadruples, arguments, has_records, offsets, targets, rows };

    let integers = (0..tables.integers.len()).map(Entry::Integer);
    for constant in integers.chain((0..tables.reals.len()).map(Entry::Real)) {
        this.rows.helper(this.operand(constant), Constant, tables.text(constant));
    }
    // An `IF` jumps only to its second target, since its first is the next quadruple.
    for target in quadruples.iter().flat_map(|quadruple| quadruple.step.targets().last()) {
        this.targets.entry(target).or_insert_with(|| this.rows.new_label());
    }
    units.iter().enumerate().for_each(|(index, unit)| this.unit(index, unit));
    if has_records {
        this.rows.define(this.rows.names.own("STACK"), Storage, "1");
    }
    this.rows.finish()
}

struct Generator<'t> {
    tables: &'t Tables<'t>,
    quadruples: &'t [Quadruple],
    arguments: &'t FxHashMap<usize, Vec<Passed>>,
    has_records: bool,
    /// Where the variables and temporaries lie in their activation records.
    offsets: FxHashMap<Entry, usize>,
    /// The labels of quadruples.
    targets: FxHashMap<usize, String>,
    rows: Rows<'t>,
}

impl Generator<'_> {
    fn unit(&mut self, number: usize, unit: &Unit) {
        self.rows.origin = Origin { unit: number, offset: unit.span.start };
        self.enter(unit);
        for index in unit.quadruples.clone() {
            let Quadruple { step, span } = &self.quadruples[index];
            if let Some(label) = self.targets.get(&index) {
                self.rows.place(label.clone());
            }
            self.rows.origin = Origin { unit: number, offset: span.start };
            self.rows.remark = format!("({})", step.reading(self.tables));
            self.step(step, unit);
        }
    }

    fn step(&mut self, step: &Step, unit: &Unit) {
        match *step {
            Step::Declare(_) => {}
            Step::Copy { from, to } => {
                self.load_for(from, to);
                self.store(to);
            }
            Step::Operate { operator, left, right, result } => {
                self.operate(operator, left, right);
                self.store(result);
            }
            Step::Load(ref element, to) => {
                let address = self.locate(element);
                self.rows.push(LoadIndirect, &address);
                self.store(to);
            }
            Step::Store(from, ref element) => {
                let address = self.locate(element);
                self.load_for(from, Entry::Identifier(element.array));
                self.rows.push(StoreIndirect, &address);
            }
            Step::If(condition, _, no) => {
                self.load(condition);
                self.rows.push(IfZero, &self.targets[&no]);
            }
            Step::GoTo(target) => self.rows.push(Jump, &self.targets[&target]),
            Step::Call(callee, arguments) => self.call(callee, arguments),
            Step::Input(to) => {
                let type_ = self.tables.type_of(to);
                self.rows.push(Input, if type_ == Type::Real { REAL_INPUT } else { "" });
                if type_ == Type::Boolean {
                    self.truth(IfZero, false);
                }
                self.store(to);
            }
            Step::Output(from) => {
                self.load(from);
                self.rows.push(Output, "");
            }
            Step::End(Kind::Enp) => self.rows.push(End, ""),
            Step::End(_) => self.leave(unit),
        }
    }

    fn operate(&mut self, operator: Kind, left: Option<Entry>, right: Entry) {
        let right = self.direct(right);
        if let Some(left) = left {
            self.load(left);
        } else {
            let zero = self.rows.number(0);
            self.rows.push(Load, &zero);
        }
        let operation = match operator {
            Kind::Plus => Add,
            Kind::Star => Multiply,
            Kind::Slash => Divide,
            Kind::Power => Power,
            Kind::And => And,
            Kind::Or => Or,
            _ => Subtract,
        };
        self.rows.push(operation, &right);
        match operator {
            Kind::Eq | Kind::Ne => self.truth(IfZero, operator == Kind::Eq),
            Kind::Gt | Kind::Le => self.truth(IfPositive, operator == Kind::Gt),
            Kind::Lt | Kind::Ge => self.truth(IfNegative, operator == Kind::Lt),
            _ => {}
        }
    }

    /// Loads `if_taken` as 1 or 0 if the branch is taken, and else its opposite.
    fn truth(&mut self, branch: Operation, if_taken: bool) {
        let rows = &mut self.rows;
        let (taken, done) = (rows.new_label(), rows.new_label());
        let [if_taken, otherwise] = [if_taken, !if_taken].map(|truth| rows.number(truth.into()));
        rows.emit([(branch, &taken), (Load, &otherwise), (Jump, &done)]);
        rows.define(taken, Load, &if_taken);
        rows.place(done);
    }

    /// Computes the address of an element, and gives the word that holds it.
    fn locate(&mut self, element: &Element) -> String {
        let (array, index) = (Entry::Identifier(element.array), self.direct(element.index));
        let (words, address) = (self.words(array), self.rows.scratch());
        self.load_address(array);
        self.rows.emit(vec![(Add, &index); words]);
        let first = self.rows.number(words);
        self.rows.emit([(Subtract, &first), (Store, &address)]);
        address
    }

    fn load(&mut self, entry: Entry) {
        self.rows.push(if self.is_parameter(entry) { LoadIndirect } else { Load }, &self.operand(entry));
    }

    /// Loads a value in the type of `target`. The book has no instruction that converts, but these two do.
    fn load_for(&mut self, value: Entry, target: Entry) {
        self.load(value);
        let (operation, zero) = match (self.tables.type_of(value), self.tables.type_of(target)) {
            (Type::Integer, Type::Real) => (Add, self.rows.real_zero()),
            (Type::Real, Type::Integer) => (Or, self.rows.number(0)),
            _ => return,
        };
        self.rows.push(operation, &zero);
    }

    fn store(&mut self, entry: Entry) {
        self.rows.push(if self.is_parameter(entry) { StoreIndirect } else { Store }, &self.operand(entry));
    }

    /// A word that holds the value. Arithmetic has no indirect form, so a parameter's is copied.
    fn direct(&mut self, entry: Entry) -> String {
        if !self.is_parameter(entry) {
            return self.operand(entry);
        }
        let spare = self.rows.scratch();
        self.load(entry);
        self.rows.push(Store, &spare);
        spare
    }

    fn load_address(&mut self, entry: Entry) {
        if self.is_parameter(entry) {
            self.rows.push(Load, &self.operand(entry));
        } else if let Some(&offset) = self.offsets.get(&entry) {
            let (current, offset) = (self.rows.cell("CURACT"), self.rows.number(offset));
            self.rows.emit([(Load, &current), (Add, &offset)]);
        } else {
            let word = self.rows.address_word(self.operand(entry));
            self.rows.push(Load, &word);
        }
    }

    fn is_parameter(&self, entry: Entry) -> bool {
        matches!(entry, Entry::Identifier(row) if self.tables.identifiers[row].is_parameter)
    }

    fn words(&self, entry: Entry) -> usize {
        if self.tables.type_of(entry) == Type::Real { 2 } else { 1 }
    }

    fn operand(&self, entry: Entry) -> String {
        let names = &self.rows.names;
        match entry {
            _ if let Some(offset) = self.offsets.get(&entry) => format!("{}({offset})", names.own("CURACT")),
            Entry::Identifier(row) => names.of(row),
            Entry::Integer(row) => names.own(&format!("I{}", row + 1)),
            Entry::Real(row) => names.own(&format!("R{}", row + 1)),
            _ => names.own(&self.tables.text(entry)),
        }
    }
}
