//! Makes large Oberon programs that use most of the language.
//!
//! - Every variable gets a value where its procedure or module starts, and no address is ever printed.
//! - Only its own loop changes a counter, and only its own procedure the depth of a recursion.
//! - A procedure calls only itself and earlier ones, even through variables, and within a budget.
//! - Pointer variables are never NIL, and indices are in range, except where a trap is risked on purpose.
//!
//! Every name is unique, and a global one is written with its module until that module is finished.

mod expressions;
mod loops;
mod places;
mod procedures;
mod statements;
mod types;

use self::loops::Counter;
use self::places::Variable;
use self::procedures::{Procedure, Signature};
use self::types::{Record, Type};
use super::oberon::{self, number};
use super::scope::Scope;
use crate::dice::Dice;
use crate::draft::optional;

pub fn program(dice: &Dice) -> String {
    let mut generator = Generator {
        dice,
        names: 0,
        module: String::new(),
        records: Vec::new(),
        signatures: Vec::new(),
        procedures: Vec::new(),
        variables: Vec::new(),
        counters: Vec::new(),
        types: String::new(),
        scopes: Vec::new(),
        risk: None,
    };
    let count = dice.pick(&[1, 1, 1, 2, 2, 3]);
    (0..count).map(|index| generator.module(index, count)).collect()
}

struct Generator<'a> {
    dice: &'a Dice,
    /// How many have been given out.
    names: usize,
    module: String,
    records: Vec<Record>,
    signatures: Vec<Signature>,
    /// Those that can be called here.
    procedures: Vec<Procedure>,
    /// Those that can be used here, apart from counters.
    variables: Vec<Variable>,
    /// Those of the loops around this place.
    counters: Vec<Counter>,
    /// The module's type declarations.
    types: String,
    /// The module, then the procedures around this place.
    scopes: Vec<Scope>,
    /// The trap that some operations here take no care to avoid.
    risk: Option<Trap>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Trap {
    Index,
    Guard,
    Copy,
    Nil,
    Procedure,
    Division,
    Assert,
    Case,
}

impl Generator<'_> {
    fn module(&mut self, index: usize, count: usize) -> String {
        let (dice, name) = (self.dice, format!("M{index}"));
        self.module = name.clone();
        let checksum = format!("{name}.sum");
        self.scopes = vec![Scope { checksum, rounds: 1, budget: 20_000, ..Scope::default() }];
        // The optimizer cannot know that `zero` stays so, and it hides constants from it.
        self.scope().declarations = "sum*, zero*: INTEGER;\n".into();
        for _ in 0..dice.between(0, 4) {
            self.declare_record();
        }
        self.declare(Type::Integer);
        for _ in 0..dice.between(2, 8) {
            self.declare(self.variable_type());
        }

        let (mut procedures, first) = (String::new(), self.procedures.len());
        for _ in 0..dice.between(1, 6 / count as i32) {
            procedures += &self.procedure_or_family();
        }
        let mut body = self.exercise(first);
        if index + 1 == count && dice.percent(55) {
            // A trap ends the run, so the code that risks one comes last.
            let first = self.procedures.len();
            use Trap::*;
            self.risk =
                Some(dice.pick(&[Index, Index, Index, Guard, Copy, Nil, Procedure, Division, Assert, Case]));
            procedures += &self.procedure_or_family();
            self.risk = None;
            body += &self.exercise(first);
        }
        for variable in self.variables.clone() {
            body += &optional(self.observe(&variable.name, &variable.of) + &self.print());
        }

        self.procedures.retain(|it| it.is_exported);
        self.variables.retain(|it| it.is_exported);
        self.variables.iter_mut().for_each(|it| it.is_writable = false);
        oberon::module(
            index,
            count,
            &std::mem::take(&mut self.types),
            self.scopes.remove(0),
            &procedures,
            &body,
        )
    }

    /// Statements for a module's body that call each procedure from `first` on.
    fn exercise(&mut self, first: usize) -> String {
        let mut body = String::new();
        let procedures = self.procedures[first..].to_vec();
        for procedure in procedures {
            for _ in 0..self.dice.between(1, 3) {
                let call = self.call_statement(&procedure);
                body += &optional(if self.dice.percent(30) { self.seemingly_hot(call) } else { call });
                body += &self.print();
            }
            if self.dice.percent(40) {
                body += &self.statement(2);
            }
        }
        body
    }

    fn print(&self) -> String {
        optional(format!("Out.Int({}, 0); Out.Ln;\n", self.scopes.last().unwrap().checksum))
    }

    fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().unwrap()
    }

    fn can_afford(&self, statements: usize) -> bool {
        self.scopes.last().unwrap().can_afford(statements)
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn risks(&self, trap: Trap) -> bool {
        self.risk == Some(trap) && self.dice.percent(if trap == Trap::Index { 30 } else { 60 })
    }
}
