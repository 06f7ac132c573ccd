//! Procedures and their calls.

use std::mem::{replace, take};

use super::habits::Habit;
use super::places::Need;
use super::steady::Steady;
use super::variables::{Type, Variable};
use super::{Generator, Language, Scope};
use crate::draft::optional;

#[derive(Clone)]
enum Parameter {
    /// The caller keeps it within these ends, and the callee does not change it.
    Steady(i32, i32),
    Value(Type),
    Reference(Type),
}

#[derive(Clone)]
pub struct Procedure {
    name: String,
    parameters: Vec<Parameter>,
    is_function: bool,
    /// How many statements a call may run.
    cost: usize,
    pub is_importable: bool,
}

impl Generator<'_> {
    /// At depth 0 it is small enough to be inlined. Otherwise it has a loop.
    pub fn procedure(&mut self, depth: usize) -> String {
        let (dice, language, name) = (self.dice, self.language, self.name("P"));
        let count = dice.between(0, 2) + i32::from(language == Language::Francis);
        let parameters = Vec::from_iter((0..count).map(|_| self.any_parameter(depth)));
        let is_function = language != Language::Francis && dice.percent(40);
        let is_exported = dice.percent(if depth == 0 { 20 } else { 70 });

        let outer = replace(&mut self.scope, Scope { rounds: 1, budget: 400, ..Scope::default() });
        let globals = self.variables.clone();
        if language == Language::Francis {
            self.variables.clear();
        }
        let first_local = self.variables.len();
        let heading = Vec::from_iter(parameters.iter().map(|it| self.declare_parameter(it)));
        let mut body = self.body(depth, is_function);
        if depth > 0 {
            let own = self.variables[first_local..].iter().filter(|it| !it.is_reference).cloned().collect();
            let crowd = take(&mut self.crowd);
            body += &(self.observe_some(own) + &self.observe_some(crowd));
        }
        let Scope { declarations, setup, checksum, cost, .. } = replace(&mut self.scope, outer);
        self.variables = globals;
        self.steadies.clear();
        let path = format!("{}{name}", self.module);
        // An importer may have no name for a record.
        let has_record = parameters.iter().any(|it| matches!(it, Parameter::Reference(Type::Record(_))));
        let is_importable = is_exported && !has_record;
        self.procedures.push(Procedure { name: path, parameters, is_function, cost, is_importable });

        if is_function {
            body += &format!("{} {checksum}", if language == Language::Oberon { "RETURN" } else { "return" });
            body += if language == Language::Oberon { "\n" } else { ";\n" };
        } else if checksum != "sum" {
            body += &optional(language.assign("sum", &format!("sum * 3 + {checksum}")));
        }
        optional(match language {
            Language::Oberon => {
                let (mark, result) =
                    (if is_exported { "*" } else { "" }, if is_function { ": INTEGER" } else { "" });
                let heading = format!("{name}{mark}({}){result}", heading.join("; "));
                format!("PROCEDURE {heading};\nVAR\n{declarations}BEGIN\n{setup}{body}END {name};\n")
            }
            Language::CMinus => {
                let heading = if heading.is_empty() { "void".into() } else { heading.join(", ") };
                let result = if is_function { "int" } else { "void" };
                format!("{result} {name}({heading}) {{\n{declarations}{setup}{body}}}\n")
            }
            // FRANCIS has no global variables.
            Language::Francis => format!(
                "SUBROUTINE {name}(INTEGER: sum, zero, {});\n{declarations}{setup}{body}ENS;\n",
                heading.join(", ")
            ),
        })
    }

    fn body(&mut self, depth: usize, is_function: bool) -> String {
        let dice = self.dice;
        self.scope.checksum = "sum".into();
        if is_function || depth > 0 && dice.percent(85) {
            self.scope.checksum = self.temporary("check", &Type::Integer);
            self.scope.setup = self.language.assign(&self.scope.checksum, "0");
        }
        if depth == 0 {
            return self.statement(usize::from(dice.percent(25)));
        }
        for _ in 0..if self.tends(Habit::Locals) { dice.between(1, 2) } else { 0 } {
            self.declare(self.variable_type());
        }
        if dice.percent(4) {
            for _ in 0..dice.between(8, 14) {
                self.declare(Type::Integer);
                self.crowd.extend(self.variables.pop());
            }
        }
        let mut body = if dice.percent(25) { self.statement(1) } else { String::new() };
        body += &optional(self.with_needs(|this| this.counted_loop(depth - 1)));
        for _ in 0..dice.pick(&[0, 0, 1, 2]) {
            body += &self.statement(1);
        }
        body
    }

    /// Most are modelled on a variable, so that there is something to pass.
    fn any_parameter(&self, depth: usize) -> Parameter {
        let dice = self.dice;
        if dice.percent(if depth == 0 { 50 } else { 15 }) {
            let origin = self.origin();
            return Parameter::Steady(origin - dice.between(0, 1), origin + dice.between(1, 5));
        }
        match dice.any(&self.variables).map_or(self.variable_type(), |it| it.of.clone()) {
            Type::Array { length, element, .. } if !matches!(*element, Type::Array { .. }) => {
                let is_open = self.language != Language::Oberon || dice.percent(85);
                Parameter::Reference(Type::Array { length, element, is_open })
            }
            Type::Array { .. } => Parameter::Value(Type::Integer),
            Type::Record(record) => {
                let named =
                    self.records[record].lineage.iter().filter(|&&it| self.records[it].name.is_some());
                Parameter::Reference(Type::Record(*dice.any(named).unwrap()))
            }
            Type::Pointer { record, may_be_nil } if dice.percent(85) => Parameter::Value(Type::Pointer {
                record: if self.tends(Habit::BaseTypes) { 0 } else { record },
                may_be_nil,
            }),
            of if self.language == Language::CMinus || dice.percent(25) => Parameter::Value(of),
            of => Parameter::Reference(of),
        }
    }

    fn declare_parameter(&mut self, parameter: &Parameter) -> String {
        let (name, is_reference) = (self.name("a"), matches!(parameter, Parameter::Reference(_)));
        match parameter {
            &Parameter::Steady(low, high) => {
                self.steadies.push(Steady { text: name.clone(), low, high });
                self.parameter(&name, &Type::Integer, false)
            }
            Parameter::Value(of) | Parameter::Reference(of) => {
                self.variables
                    .push(Variable { is_reference, ..Variable::new(name.clone(), of.clone(), true) });
                self.parameter(&name, of, is_reference)
            }
        }
    }

    fn argument(&mut self, parameter: &Parameter) -> String {
        let value = match parameter {
            &Parameter::Steady(low, high) if self.dice.percent(60) => self.constant_within(low, high).text,
            &Parameter::Steady(low, high) => self.steady_within(low, high).text,
            Parameter::Value(of) if of.is_pointer() => self.pointer(of),
            Parameter::Value(of) => self.value(of),
            Parameter::Reference(of) => return self.reference(of),
        };
        // FRANCIS passes only names, and by address.
        if self.language == Language::Francis { self.bind(&value) } else { value }
    }

    fn reference(&mut self, formal: &Type) -> String {
        if let Type::Record(record) = *formal
            && self.dice.percent(40)
        {
            let of = Type::Pointer { record, may_be_nil: false };
            let (pointer, value) = (self.temporary("node", &of), self.pointer(&of));
            self.needs.push(Need::Statement(format!("{pointer} := {value};\n")));
            return pointer + "^";
        }
        let place = self.place(|this, it| {
            let can_be_passed = this.language != Language::Francis || !it.name.contains('(');
            it.is_writable && can_be_passed && this.fits(&it.of, formal)
        });
        let closed = match formal {
            Type::Array { length, element, .. } => Type::array(*length, (**element).clone()),
            other => other.clone(),
        };
        place.unwrap_or_else(|| self.declare(closed)).name
    }

    fn fits(&self, actual: &Type, formal: &Type) -> bool {
        match (actual, formal) {
            (
                Type::Array { length, element, .. },
                Type::Array { length: least, element: of, is_open: true },
            ) => length >= least && element == of,
            (Type::Record(actual), Type::Record(formal)) => self.extends(*actual, *formal),
            _ => actual == formal,
        }
    }

    fn call(&mut self, procedure: &Procedure) -> String {
        self.scope.spend(procedure.cost + 1);
        let arguments = Vec::from_iter(procedure.parameters.iter().map(|it| self.argument(it))).join(", ");
        match self.language {
            Language::Francis => format!("CALL {}(sum, zero, {arguments})", procedure.name),
            _ => format!("{}({arguments})", procedure.name),
        }
    }

    pub fn call_statement(&mut self, procedure: &Procedure) -> String {
        let call = self.call(procedure);
        if procedure.is_function { self.fold(&call) } else { call + ";\n" }
    }

    fn affordable(&self, is_wanted: impl Fn(&Procedure) -> bool) -> Option<Procedure> {
        self.dice
            .any(self.procedures.iter().filter(|it| is_wanted(it) && self.scope.can_afford(it.cost)))
            .cloned()
    }

    pub fn function_call(&mut self) -> Option<String> {
        let procedure = self.affordable(|it| it.is_function)?;
        Some(self.call(&procedure))
    }

    pub fn any_call(&mut self) -> Option<String> {
        let procedure = self.affordable(|_| true)?;
        if self.dice.percent(20) {
            self.seemingly_cold();
        }
        Some(self.call_statement(&procedure))
    }
}
