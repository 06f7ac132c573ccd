//! The book's code generator, for its machine with one register.
//!
//! A program without recursion gets fixed storage, and `ARG` words after each `JSB`. One with recursion gets
//! activation records: the dynamic link, the return address, the parameters, the variables and the temporaries.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{columns, reading};
use crate::front::francis::ast::{Class, Type};
use crate::front::francis::lexer::Kind;
use crate::front::francis::quadruple::{Element, Step, Translation, Unit};
use crate::front::francis::tables::{Entry, Tables};

pub fn accumulator(translation: &Translation) -> String {
    let Translation { tables, quadruples, units } = translation;
    let mut this = Generator::new(translation);
    for target in quadruples.iter().flat_map(|quadruple| jump_target(&quadruple.step)) {
        if !this.targets.contains_key(&target) {
            let label = this.new_label();
            this.targets.insert(target, label);
        }
    }
    for unit in units {
        this.enter(unit, translation);
        for index in unit.quadruples.clone() {
            let step = &quadruples[index].step;
            if let Some(label) = this.targets.get(&index) {
                this.place(label.clone());
            }
            this.remark = format!("({})", reading(step, tables));
            this.step(step, unit);
        }
    }
    this.remark.clear();
    if this.has_records {
        this.define(this.own("STACK"), "DS", "1");
    }
    let integers = (0..tables.integers.len()).map(Entry::Integer);
    let constants = integers.chain((0..tables.reals.len()).map(Entry::Real));
    let constants =
        constants.map(|entry| vec![this.operand(entry), "DC".into(), tables.text(entry), String::new()]);
    let mut rows: Vec<_> = constants.collect();
    rows.extend(this.helpers.into_iter().chain(this.rows));
    columns(&rows, "  ")
}

/// An `IF` jumps only to its second target, since its first is the next quadruple.
fn jump_target(step: &Step) -> Option<usize> {
    step.targets().last()
}

fn is_recursive(Translation { quadruples, units, .. }: &Translation) -> bool {
    let callees = |unit: &Unit| {
        let steps = quadruples[unit.quadruples.clone()].iter().map(|quadruple| &quadruple.step);
        Vec::from_iter(
            steps.filter_map(|step| if let Step::Call(callee, _) = step { Some(*callee) } else { None }),
        )
    };
    // Units that nothing calls are taken away, one after another. A cycle stays.
    let mut calls: FxHashMap<_, _> = units.iter().map(|unit| (unit.name, callees(unit))).collect();
    let mut callers = FxHashMap::<usize, usize>::default();
    calls.values().flatten().for_each(|&callee| *callers.entry(callee).or_default() += 1);
    let mut uncalled: Vec<_> = calls.keys().copied().filter(|unit| !callers.contains_key(unit)).collect();
    while let Some(unit) = uncalled.pop() {
        for callee in calls.remove(&unit).unwrap_or_default() {
            if *callers.entry(callee).and_modify(|count| *count -= 1).or_default() == 0 {
                uncalled.push(callee);
            }
        }
    }
    !calls.is_empty()
}

struct Generator<'t> {
    tables: &'t Tables<'t>,
    has_records: bool,
    /// For each row of table 5 a name that no other has.
    names: Vec<String>,
    taken: FxHashSet<&'t str>,
    /// Where the variables and temporaries lie in their activation records.
    offsets: FxHashMap<Entry, usize>,
    /// The labels of quadruples, and how many labels there are.
    targets: FxHashMap<usize, String>,
    labels: usize,
    /// Label, operation, operand and remark: of the words that the generator needs for itself, and of the rest.
    helpers: Vec<Vec<String>>,
    rows: Vec<Vec<String>>,
    helper_names: FxHashSet<String>,
    /// What the next row gets.
    label: String,
    remark: String,
}

impl<'t> Generator<'t> {
    fn new(translation: &'t Translation) -> Self {
        let tables = &translation.tables;
        let units = translation.units.iter().map(|unit| tables.identifiers[unit.name].name);
        let mut taken: FxHashSet<_> = units.collect();
        let names = tables.identifiers.iter().map(|identifier| match identifier.subroutine {
            Some(unit) if identifier.class != Class::Label && !taken.insert(identifier.name) => {
                format!("{}.{}", tables.identifiers[unit].name, identifier.name)
            }
            _ => identifier.name.into(),
        });
        let names = names.collect();
        let (offsets, targets, labels, helpers, rows, helper_names, label, remark) = Default::default();
        let has_records = is_recursive(translation);
        Generator {
            tables,
            has_records,
            names,
            taken,
            offsets,
            targets,
            labels,
            helpers,
            rows,
            helper_names,
            label,
            remark,
        }
    }

    /// The storage of a unit, and the code that comes before its first statement.
    fn enter(&mut self, unit: &Unit, translation: &Translation) {
        self.remark.clear();
        let mut size = 2;
        for quadruple in &translation.quadruples[unit.quadruples.clone()] {
            let (entry, length) = match (&quadruple.step, quadruple.step.fields()[3]) {
                (&Step::Declare(row), _) if self.tables.identifiers[row].class == Class::Label => continue,
                (&Step::Declare(row), _) => (Entry::Identifier(row), self.tables.length(row)),
                (Step::Store(..), _) => continue,
                (_, Some(result @ Entry::Temporary(_))) => (result, 1),
                _ => continue,
            };
            let words = if self.is_parameter(entry) { 1 } else { length * self.words(entry) };
            if self.has_records {
                self.offsets.insert(entry, size);
                size += words;
            } else {
                self.define(self.operand(entry), "DS", words.to_string());
            }
        }
        let name = self.names[unit.name].clone();
        if unit.quadruples.start > 0 {
            self.define(name.clone(), "DS", "1");
        } else if self.has_records {
            let (stack, current) = (self.address_word(self.own("STACK")), self.cell("CURACT"));
            self.emit([("LD", &stack), ("ST", &current)]);
        }
        if self.has_records {
            let (current, last, top) = (self.cell("CURACT"), self.number(size - 1), self.cell("TOPSTACK"));
            return self.emit([("LD", &current), ("ADD", &last), ("ST", &top)]);
        }
        for (index, &row) in unit.parameters.iter().enumerate() {
            self.emit((index > 0).then_some(("INC", &name)));
            self.emit([("LDI", &name), ("ST", &self.operand(Entry::Identifier(row)))]);
        }
    }

    fn step(&mut self, step: &Step, unit: &Unit) {
        match *step {
            Step::Declare(_) => {}
            Step::Copy { from, to } => {
                self.load(from);
                self.store(to);
            }
            Step::Operate { operator, left, right, result } => {
                self.operate(operator, left, right);
                self.store(result);
            }
            Step::Load(ref element, to) => {
                let address = self.locate(element);
                self.emit([("LDI", &address)]);
                self.store(to);
            }
            Step::Store(from, ref element) => {
                let address = self.locate(element);
                self.load(from);
                self.emit([("STI", &address)]);
            }
            Step::If(condition, _, no) => {
                self.load(condition);
                self.emit([("BZ", &self.targets[&no].clone())]);
            }
            Step::GoTo(target) => self.emit([("JMP", &self.targets[&target].clone())]),
            Step::Call(callee, arguments) if self.has_records => self.call_with_record(callee, arguments),
            Step::Call(callee, arguments) => self.call(callee, arguments),
            Step::Input(to) => {
                self.emit([("XI", &String::new())]);
                self.store(to);
            }
            Step::Output(from) => {
                self.load(from);
                self.emit([("XP", &String::new())]);
            }
            Step::End(Kind::Enp) => self.emit([("END", &String::new())]),
            Step::End(_) => self.leave(self.names[unit.name].clone()),
        }
    }

    fn operate(&mut self, operator: Kind, left: Option<Entry>, right: Entry) {
        let right = self.direct(right);
        if let Some(left) = left {
            self.load(left);
        } else {
            let zero = self.number(0);
            self.emit([("LD", &zero)]);
        }
        let (branch, if_taken) = match operator {
            Kind::Plus => return self.emit([("ADD", &right)]),
            Kind::Minus => return self.emit([("SUB", &right)]),
            Kind::Star => return self.emit([("MPY", &right)]),
            Kind::Slash => return self.emit([("DIV", &right)]),
            Kind::Power => return self.emit([("EXP", &right)]),
            Kind::And => return self.emit([("AND", &right)]),
            Kind::Or => return self.emit([("OR", &right)]),
            Kind::Eq | Kind::Ne => ("BZ", operator == Kind::Eq),
            Kind::Gt | Kind::Le => ("BP", operator == Kind::Gt),
            _ => ("BN", operator == Kind::Lt),
        };
        let (taken, done) = (self.new_label(), self.new_label());
        let [if_taken, otherwise] = [if_taken, !if_taken].map(|truth| self.number(truth.into()));
        self.emit([("SUB", &right), (branch, &taken), ("LD", &otherwise), ("JMP", &done)]);
        self.place(taken);
        self.emit([("LD", &if_taken)]);
        self.place(done);
    }

    /// Computes the address of an element, and gives the word that holds it.
    fn locate(&mut self, element: &Element) -> String {
        let (array, index) = (Entry::Identifier(element.array), self.direct(element.index));
        let (words, address) = (self.words(array), self.cell("TEMP"));
        self.load_address(array);
        self.emit(vec![("ADD", &index); words]);
        let first = self.number(words);
        self.emit([("SUB", &first), ("ST", &address)]);
        address
    }

    fn call(&mut self, callee: usize, arguments: usize) {
        let arguments: Vec<_> = self.tables.arguments(arguments).map(|it| (self.new_label(), it)).collect();
        // What a parameter refers to is known only at run time.
        for (label, argument) in &arguments {
            if self.is_parameter(*argument) {
                self.emit([("LD", &self.operand(*argument)), ("ST", label)]);
            }
        }
        self.emit([("JSB", &self.names[callee].clone())]);
        for (label, argument) in arguments {
            self.define(label, "ARG", self.operand(argument));
        }
    }

    fn call_with_record(&mut self, callee: usize, arguments: usize) {
        let [top, record, current] = ["TOPSTACK", "TEMP", "CURACT"].map(|name| self.cell(name));
        let back = self.new_label();
        let back_address = self.address_word(back.clone());
        self.emit([("INC", &top), ("LD", &top), ("ST", &record), ("LD", &current), ("STI", &top)]);
        self.emit([("INC", &top), ("LD", &back_address), ("STI", &top)]);
        for argument in self.tables.arguments(arguments) {
            self.emit([("INC", &top)]);
            self.load_address(argument);
            self.emit([("STI", &top)]);
        }
        self.emit([("LD", &record), ("ST", &current), ("JSB", &self.names[callee].clone())]);
        self.place(back);
    }

    fn leave(&mut self, name: String) {
        if !self.has_records {
            return self.emit([("INC", &name), ("RTN", &name)]);
        }
        let (top, current, one) = (self.cell("TOPSTACK"), self.cell("CURACT"), self.number(1));
        self.emit([
            ("LD", &format!("{current}(1)")),
            ("ST", &name),
            ("LD", &current),
            ("SUB", &one),
            ("ST", &top),
        ]);
        self.emit([("LD", &format!("{current}(0)")), ("ST", &current), ("RTN", &name)]);
    }

    fn load(&mut self, entry: Entry) {
        self.emit([(if self.is_parameter(entry) { "LDI" } else { "LD" }, &self.operand(entry))]);
    }

    fn store(&mut self, entry: Entry) {
        self.emit([(if self.is_parameter(entry) { "STI" } else { "ST" }, &self.operand(entry))]);
    }

    /// A word that holds the value. Arithmetic has no indirect form, so a parameter's is copied.
    fn direct(&mut self, entry: Entry) -> String {
        if !self.is_parameter(entry) {
            return self.operand(entry);
        }
        let spare = self.cell("TEMP");
        self.load(entry);
        self.emit([("ST", &spare)]);
        spare
    }

    fn load_address(&mut self, entry: Entry) {
        if self.is_parameter(entry) {
            self.emit([("LD", &self.operand(entry))]);
        } else if let Some(&offset) = self.offsets.get(&entry) {
            let (current, offset) = (self.cell("CURACT"), self.number(offset));
            self.emit([("LD", &current), ("ADD", &offset)]);
        } else {
            let word = self.address_word(self.operand(entry));
            self.emit([("LD", &word)]);
        }
    }

    fn is_parameter(&self, entry: Entry) -> bool {
        matches!(entry, Entry::Identifier(row) if self.tables.identifiers[row].is_parameter)
    }

    fn words(&self, entry: Entry) -> usize {
        if self.tables.type_of(entry) == Type::Real { 2 } else { 1 }
    }

    fn operand(&self, entry: Entry) -> String {
        match entry {
            _ if let Some(offset) = self.offsets.get(&entry) => format!("{}({offset})", self.own("CURACT")),
            Entry::Identifier(row) => self.names[row].clone(),
            Entry::Integer(row) => self.own(&format!("I{}", row + 1)),
            Entry::Real(row) => self.own(&format!("R{}", row + 1)),
            _ => self.own(&self.tables.text(entry)),
        }
    }

    /// A name of the generator's own. It gets a `$` if the program has it too.
    fn own(&self, name: &str) -> String {
        format!("{}{name}", if self.taken.contains(name) { "$" } else { "" })
    }

    fn new_label(&mut self) -> String {
        self.labels += 1;
        self.own(&format!("L{}", self.labels))
    }

    /// A word of the generator's own, defined when it is first needed.
    fn helper(&mut self, name: String, directive: &str, operand: String) -> String {
        if self.helper_names.insert(name.clone()) {
            self.helpers.push(vec![name.clone(), directive.into(), operand, String::new()]);
        }
        name
    }

    fn cell(&mut self, name: &str) -> String {
        self.helper(self.own(name), "DS", if name == "TEMP" { "2" } else { "1" }.into())
    }

    fn number(&mut self, number: usize) -> String {
        let name =
            ["ZERO", "ONE", "TWO", "THREE"].get(number).map_or(format!("N{number}"), |&word| word.into());
        self.helper(self.own(&name), "DC", number.to_string())
    }

    fn address_word(&mut self, name: String) -> String {
        self.helper(format!("@{name}"), "ARG", name)
    }

    fn place(&mut self, label: String) {
        self.emit((!self.label.is_empty()).then_some(("NOP", &String::new())));
        self.label = label;
    }

    fn define(&mut self, name: String, directive: &str, operand: impl Into<String>) {
        self.place(name);
        self.emit([(directive, &operand.into())]);
    }

    fn emit<'s>(&mut self, instructions: impl IntoIterator<Item = (&'s str, &'s String)>) {
        for (operation, operand) in instructions {
            let [label, remark] = [&mut self.label, &mut self.remark].map(std::mem::take);
            self.rows.push(vec![label, operation.into(), operand.clone(), remark]);
        }
    }
}
