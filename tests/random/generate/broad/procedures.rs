//! Procedures and their calls.

use super::places::{Use, Variable};
use super::types::Type;
use super::{Generator, Scope, Trap};
use crate::draft::{optional, tied};

#[derive(Clone, Default)]
pub struct Signature {
    /// Each with whether it is a VAR parameter.
    parameters: Vec<(Type, bool)>,
    result: Option<Type>,
    /// If so, one more parameter comes first: how much deeper the recursion may go.
    is_recursive: bool,
    /// If it has a procedure type: its name, the procedures that have it, and the cost of the dearest.
    pub type_name: String,
    pub members: Vec<String>,
    cost: usize,
}

#[derive(Clone)]
pub struct Procedure {
    name: String,
    signature: usize,
    /// How many statements a call may run.
    cost: usize,
    pub is_exported: bool,
}

/// A recursion goes no deeper.
const DEEPEST: usize = 3;

impl Generator<'_> {
    /// One procedure, or several of one type with a variable that holds one of them.
    pub fn procedure_or_family(&mut self) -> String {
        let signature = self.signature();
        if self.dice.percent(80) && self.risk != Some(Trap::Procedure) {
            return self.procedure(signature, self.dice.percent(40), None);
        }
        let text = self.procedure(signature, true, None) + &self.procedure(signature, true, None);
        let (name, members) = (self.name("T"), self.procedures[self.procedures.len() - 2..].to_vec());
        let (heading, _) = self.heading(signature);
        self.types += &tied(&name, format!("{name}* = PROCEDURE {heading};\n"));
        let family = &mut self.signatures[signature];
        family.type_name = format!("{}.{name}", self.module);
        family.cost = members[0].cost.max(members[1].cost);
        family.members = members.into_iter().map(|it| it.name).collect();
        self.declare(Type::Procedure(signature));
        if self.risk != Some(Trap::Procedure) {
            return text;
        }
        let caller = self.signature();
        text + &self.procedure(caller, false, None)
    }

    fn signature(&mut self) -> usize {
        let dice = self.dice;
        let count =
            dice.weighted(&[(8, dice.between(0, 4)), (2, dice.between(5, 9)), (1, dice.between(11, 18))]);
        let mut parameters = Vec::<(Type, bool)>::new();
        for _ in 0..count {
            let family =
                dice.any((0..self.signatures.len()).filter(|&it| !self.signatures[it].members.is_empty()));
            parameters.push(match (parameters.last(), family) {
                // Parameters of one type can be swapped, and can be the same variable.
                (Some(last), _) if dice.percent(35) => last.clone(),
                (_, Some(family)) if dice.percent(10) => (Type::Procedure(family), false),
                _ if dice.percent(40) => (Type::Integer, dice.percent(40)),
                _ => {
                    let of = self.opened(self.variable_type());
                    let is_reference = dice.percent(if of.is_structured() { 70 } else { 30 });
                    (of, is_reference)
                }
            });
        }
        let pointer = self.any_record().filter(|_| dice.percent(10)).map(Type::Pointer);
        let result = dice.percent(60).then(|| pointer.unwrap_or(self.basic_type()));
        self.signatures.push(Signature {
            parameters,
            result,
            is_recursive: dice.percent(25),
            ..Signature::default()
        });
        self.signatures.len() - 1
    }

    fn heading(&mut self, signature: usize) -> (String, Vec<Variable>) {
        let Signature { parameters, result, is_recursive, .. } = self.signatures[signature].clone();
        let (mut sections, mut variables) = (Vec::new(), Vec::new());
        if is_recursive {
            variables.push(Variable::new(self.name("depth"), Type::Integer, false));
        }
        for (of, is_reference) in parameters {
            let is_writable = is_reference || !of.is_structured();
            variables.push(Variable { is_reference, ..Variable::new(self.name("a"), of, is_writable) });
        }
        for Variable { name, of, is_reference, .. } in &variables {
            sections.push(format!("{}{name}: {}", if *is_reference { "VAR " } else { "" }, self.spell(of)));
        }
        let result = result.map_or(String::new(), |it| format!(": {}", self.spell(&it)));
        (format!("({}){result}", sections.join("; ")), variables)
    }

    /// With a partner, its recursion goes through that enclosing procedure of the same signature.
    fn procedure(&mut self, signature: usize, is_exported: bool, partner: Option<&str>) -> String {
        let (dice, name, is_local) = (self.dice, self.name("P"), self.scopes.len() > 1);
        let Signature { result, is_recursive, .. } = self.signatures[signature].clone();
        let (globals, known) = (self.variables.clone(), self.procedures.len());
        let checksum = self.name("check");
        let (declarations, setup) = (format!("{checksum}: INTEGER;\n"), format!("{checksum} := 0;\n"));
        let budget = if is_recursive { 200 } else { 1500 };
        self.scopes.push(Scope { declarations, setup, checksum, rounds: 1, cost: 1, budget, is_recursive });
        let (mut inner, mut again) = (String::new(), partner.unwrap_or(&name).to_owned());
        if is_recursive && partner.is_none() && dice.percent(25) {
            inner = self.procedure(signature, false, Some(&name));
            let Procedure { name, cost, .. } = self.procedures.pop().unwrap();
            (again, self.scope().cost) = (name, cost / 2);
        } else if dice.percent(10) {
            let signature = self.signature();
            inner = self.procedure(signature, false, None);
        }
        // A procedure that touches no global has effects that the optimizer can tell.
        let is_pure = dice.percent(25);
        if is_pure {
            self.variables.clear();
        }
        let (first_local, (heading, parameters)) = (self.variables.len(), self.heading(signature));
        self.variables.extend(parameters.clone());
        let locals = dice.weighted(&[(5, dice.between(1, 3)), (4, 0), (1, dice.between(12, 20))]);
        let is_crowded = locals >= 12;
        for _ in 0..locals {
            self.declare(if is_crowded { Type::Integer } else { self.variable_type() });
        }

        let mut body = String::from_iter(
            (0..if self.risk.is_some() { 4 } else { dice.pick(&[0, 1, 1, 2, 3, 5]) })
                .map(|_| self.statement(3)),
        );
        let has_inner_recursion = is_recursive && dice.percent(40);
        if has_inner_recursion {
            let call = self.recursive_call(&again, &parameters);
            let call = self.use_result(call, result.as_ref());
            body += &optional(format!("IF {} > 0 THEN\n{call}END;\n", parameters[0].name));
            body += &self.block(1);
        }
        let own = self.variables[first_local..].to_vec();
        for Variable { name, of, .. } in own {
            if is_crowded || dice.percent(if of.is_basic() { 70 } else { 35 }) {
                body += &optional(self.observe(&name, &of));
            }
        }
        if !is_pure || result.is_none() {
            body += &optional(format!("sum := sum * 3 + {};\n", self.scope().checksum));
        }
        body += &self.ending(signature, &again, &parameters);

        let Scope { declarations, setup, cost, .. } = self.scopes.pop().unwrap();
        let calls = if has_inner_recursion { 2 << DEEPEST } else { 1 + DEEPEST * usize::from(is_recursive) };
        let cost = calls * (cost + setup.len() / 30);
        let path = if is_local { name.clone() } else { format!("{}.{name}", self.module) };
        self.variables = globals;
        self.procedures.truncate(known);
        self.procedures.push(Procedure { name: path, signature, cost, is_exported });
        let mark = if is_exported { "*" } else { "" };
        optional(format!(
            "PROCEDURE {name}{mark}{heading};\nVAR\n{declarations}{inner}BEGIN\n{setup}{body}END {name};\n"
        ))
    }

    /// The last statements, which are often a tail call, and the RETURN.
    fn ending(&mut self, signature: usize, again: &str, parameters: &[Variable]) -> String {
        let Signature { result, is_recursive, .. } = self.signatures[signature].clone();
        let recursion = is_recursive.then(|| (&parameters[0].name, self.recursive_call(again, parameters)));
        let Some(of) = result else {
            return optional(match recursion {
                Some((depth, call)) => format!("IF {depth} > 0 THEN {call} END;\n"),
                None if self.dice.percent(30) => self.any_call(0),
                None => String::new(),
            });
        };
        let checksum = self.scope().checksum.clone();
        let value = match self.dice.percent(25).then(|| self.function_call(&of, 1)).flatten() {
            Some(call) => call,
            None if matches!(of, Type::Integer | Type::Byte) => format!("{checksum} + {}", self.integer(1)),
            None => self.value(&of, 2),
        };
        let Some((depth, mut call)) = recursion else { return format!("RETURN {value}\n") };
        if of == Type::Integer && self.dice.percent(40) {
            call = format!("{} {} {call}", self.integer(0), self.dice.pick(&["+", "*", "-"]));
        }
        let result = self.temporary("result", &of);
        let (head, end) = (format!("IF {depth} > 0 THEN\n{result} := {call};\nELSE\n"), "END;\n");
        format!("{}{result} := {value};\n{}RETURN {result}\n", tied(depth, head), tied(depth, end))
    }

    fn recursive_call(&mut self, callee: &str, parameters: &[Variable]) -> String {
        let mut arguments = vec![format!("{} - 1", parameters[0].name)];
        for Variable { of, is_reference, .. } in &parameters[1..] {
            let peers = parameters.iter().filter(|it| it.of == *of && (it.is_writable || !is_reference));
            arguments.push(match self.dice.any(peers).filter(|_| self.dice.percent(70)) {
                Some(peer) => peer.name.clone(),
                None => self.argument(of, *is_reference, 1),
            });
        }
        format!("{callee}({})", arguments.join(", "))
    }

    fn argument(&mut self, of: &Type, is_reference: bool, depth: usize) -> String {
        match of {
            Type::Integer
                if is_reference
                    && self.dice.percent(60)
                    && let Some(cell) = self.favourite() =>
            {
                cell
            }
            _ if is_reference => self.place_or_new(&|this, it| this.fits(it, of), of, Use::Write, depth).name,
            Type::Text(None) if self.dice.percent(40) => self.string(self.dice.between(0, 9)),
            _ => self.value(of, depth),
        }
    }

    /// A call of the procedure, or of whatever a variable of its type holds.
    fn call(&mut self, procedure: &Procedure, depth: usize) -> String {
        let Signature { parameters, is_recursive, members, cost, .. } =
            self.signatures[procedure.signature].clone();
        self.scope().spend(procedure.cost.max(cost));
        let callee = match !members.is_empty() && self.dice.percent(60) {
            true => self.place(&Type::Procedure(procedure.signature), Use::Read, 0),
            false => procedure.name.clone(),
        };
        let mut arguments = Vec::new();
        if is_recursive {
            let computed = format!("{} MOD {}", self.integer(0), DEEPEST + 1);
            arguments.push(self.dice.pick(&[computed, DEEPEST.to_string()]));
        }
        for (index, (of, is_reference)) in parameters.iter().enumerate() {
            let is_alias = index > 0 && parameters[index - 1] == parameters[index] && self.dice.percent(30);
            let depth = if parameters.len() > 4 { depth.min(self.dice.below(2)) } else { depth };
            let alias = arguments.last().filter(|_| is_alias && *is_reference).cloned();
            arguments.push(alias.unwrap_or_else(|| self.argument(of, *is_reference, depth)));
        }
        format!("{callee}({})", arguments.join(", "))
    }

    fn affordable(&self, is_wanted: impl Fn(&Signature) -> bool) -> Option<Procedure> {
        let suits = |it: &&Procedure| {
            let signature = &self.signatures[it.signature];
            is_wanted(signature) && self.can_afford(it.cost.max(signature.cost))
        };
        self.dice.any(self.procedures.iter().filter(suits)).cloned()
    }

    pub fn function_call(&mut self, of: &Type, depth: usize) -> Option<String> {
        let procedure = self.affordable(|it| it.result.as_ref() == Some(of))?;
        Some(self.call(&procedure, depth))
    }

    pub fn any_call(&mut self, _: usize) -> String {
        match self.affordable(|_| true) {
            Some(procedure) => self.call_statement(&procedure),
            None => self.accumulate(0),
        }
    }

    pub fn call_statement(&mut self, procedure: &Procedure) -> String {
        let (call, result) = (self.call(procedure, 1), self.signatures[procedure.signature].result.clone());
        self.use_result(call, result.as_ref())
    }

    fn use_result(&mut self, call: String, result: Option<&Type>) -> String {
        match result {
            None => call + ";\n",
            Some(of) if !of.is_basic() || self.dice.percent(30) => {
                format!("{} := {call};\n", self.place(of, Use::Write, 1))
            }
            Some(of) => self.observe(&call, of),
        }
    }
}
