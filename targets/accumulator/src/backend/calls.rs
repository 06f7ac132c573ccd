//! Storage and calls, in the book's two ways.
//!
//! A program without recursion gets fixed storage, and `ARG` words after each `JSB`. One with recursion gets
//! activation records: the dynamic link, the return address, the parameters, the variables and the temporaries.

use risc5_compiler::francis::{Class, Entry, Step, Translation, Unit};
use rustc_hash::FxHashMap;

use super::Generator;
use crate::operation::Operation::*;

/// The dynamic link and the return address.
const RECORD_HEAD: usize = 2;

/// What a call names, and what it passes the address of.
#[derive(Clone, Copy)]
pub struct Passed {
    written: Entry,
    place: Entry,
}

/// The arguments of each call, by its row in table 7. A constant is passed in a new temporary, since the
/// subroutine may assign to it.
pub fn arguments(Translation { tables, quadruples, .. }: &mut Translation) -> FxHashMap<usize, Vec<Passed>> {
    let mut calls = FxHashMap::<_, Vec<_>>::default();
    for quadruple in quadruples {
        let Step::Call(_, start) = quadruple.step else { continue };
        for written in Vec::from_iter(tables.arguments(start)) {
            let is_constant = matches!(written, Entry::Integer(_) | Entry::Real(_));
            let place = if is_constant { tables.temporary(tables.type_of(written)) } else { written };
            calls.entry(start).or_default().push(Passed { written, place });
        }
    }
    calls
}

pub fn is_recursive(Translation { quadruples, units, .. }: &Translation) -> bool {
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

impl Generator<'_> {
    /// The storage of a unit, and the code that comes before its first statement.
    pub(super) fn enter(&mut self, unit: &Unit) {
        let mut size = RECORD_HEAD;
        let quadruples = &self.quadruples[unit.quadruples.clone()];
        for (entry, length) in Vec::from_iter(quadruples.iter().flat_map(|it| self.storage(&it.step))) {
            let words = if self.is_parameter(entry) { 1 } else { length * self.words(entry) };
            if self.has_records {
                self.offsets.insert(entry, size);
                size += words;
            } else {
                self.rows.define(self.operand(entry), Storage, &words.to_string());
            }
        }
        let (rows, is_main) = (&mut self.rows, unit.quadruples.start == 0);
        let name = rows.names.of(unit.name);
        if !is_main {
            rows.define(name.clone(), Storage, "1");
        } else if self.has_records {
            let (stack, current) = (rows.address_word(rows.names.own("STACK")), rows.cell("CURACT"));
            rows.emit([(Load, &stack), (Store, &current)]);
        }
        if self.has_records {
            let (current, last, top) = (rows.cell("CURACT"), rows.number(size - 1), rows.cell("TOPSTACK"));
            return rows.emit([(Load, &current), (Add, &last), (Store, &top)]);
        }
        for (index, &row) in unit.parameters.iter().enumerate() {
            rows.emit((index > 0).then_some((Increase, &name)));
            rows.emit([(LoadIndirect, &name), (Store, &rows.names.of(row))]);
        }
    }

    /// What a quadruple brings into being, each with the number of its elements.
    fn storage(&self, step: &Step) -> Vec<(Entry, usize)> {
        match (step, step.fields()[3]) {
            (&Step::Declare(row), _) if self.tables.identifiers[row].class != Class::Label => {
                vec![(Entry::Identifier(row), self.tables.length(row))]
            }
            (Step::Call(_, start), _) => {
                let copies = self.arguments[start].iter().filter(|it| it.place != it.written);
                copies.map(|it| (it.place, 1)).collect()
            }
            (Step::Store(..), _) => vec![],
            (_, Some(result @ Entry::Temporary(_))) => vec![(result, 1)],
            _ => vec![],
        }
    }

    pub(super) fn call(&mut self, callee: usize, start: usize) {
        let arguments = &self.arguments[&start];
        for &Passed { written, place } in arguments.iter().filter(|it| it.place != it.written) {
            self.load(written);
            self.store(place);
        }
        let (name, places) = (self.rows.names.of(callee), arguments.iter().map(|it| it.place));
        if self.has_records {
            self.call_with_record(name, places)
        } else {
            self.call_with_words(name, places)
        }
    }

    fn call_with_words(&mut self, name: String, arguments: impl Iterator<Item = Entry>) {
        let arguments = Vec::from_iter(arguments.map(|argument| (self.rows.new_label(), argument)));
        // What a parameter refers to is known only at run time.
        for (label, argument) in &arguments {
            if self.is_parameter(*argument) {
                self.rows.emit([(Load, &self.operand(*argument)), (Store, label)]);
            }
        }
        self.rows.push(Call, &name);
        for (label, argument) in arguments {
            self.rows.define(label, Argument, &self.operand(argument));
        }
    }

    fn call_with_record(&mut self, name: String, arguments: impl Iterator<Item = Entry>) {
        let rows = &mut self.rows;
        let (top, record, current) = (rows.cell("TOPSTACK"), rows.scratch(), rows.cell("CURACT"));
        let back = rows.new_label();
        let back_address = rows.address_word(back.clone());
        rows.emit([
            (Increase, &top),
            (Load, &top),
            (Store, &record),
            (Load, &current),
            (StoreIndirect, &top),
        ]);
        rows.emit([(Increase, &top), (Load, &back_address), (StoreIndirect, &top)]);
        for argument in arguments {
            self.rows.push(Increase, &top);
            self.load_address(argument);
            self.rows.push(StoreIndirect, &top);
        }
        self.rows.emit([(Load, &record), (Store, &current), (Call, &name)]);
        self.rows.place(back);
    }

    pub(super) fn leave(&mut self, unit: &Unit) {
        let rows = &mut self.rows;
        let name = rows.names.of(unit.name);
        if !self.has_records {
            return rows.emit([(Increase, &name), (Return, &name)]);
        }
        let (top, current, one) = (rows.cell("TOPSTACK"), rows.cell("CURACT"), rows.number(1));
        rows.emit([(Load, &format!("{current}(1)")), (Store, &name)]);
        rows.emit([(Load, &current), (Subtract, &one), (Store, &top)]);
        rows.emit([(Load, &format!("{current}(0)")), (Store, &current), (Return, &name)]);
    }
}
