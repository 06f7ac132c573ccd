//! Makes small programs whose short, hot loops work on very few variables, in any of three languages.
//!
//! With so little to choose from, accesses keep meeting: the same cell by two names, a cell and its
//! neighbour, two fields at one offset. That is where an optimizer's reasoning about memory fails.
//!
//! A statement picks its places freely, whether they exist or not. Each place says what it needs, such as
//! a test of its index or its pointer, and the statement is put under those guards. Some never hold,
//! but the optimizer cannot tell: their bounds are veiled by adding `zero`, a variable that nothing sets.
//!
//! - Indices are made of steady values, which have a known range and do not change while they are in scope.
//! - Every variable gets a value where its procedure starts, and no address reaches the output.
//! - A procedure calls only earlier ones, within a budget.

mod expressions;
mod language;
mod loops;
mod places;
mod pointers;
mod procedures;
mod records;
mod statements;
mod steady;
mod variables;

use std::mem::take;

pub use self::language::Language;
use self::places::Need;
use self::procedures::Procedure;
use self::records::Record;
use self::steady::Steady;
use self::variables::Variable;
use super::oberon;
use super::scope::Scope;
use crate::dice::Dice;
use crate::draft::optional;

pub fn program(dice: &Dice, language: Language) -> String {
    let mut generator = Generator {
        dice,
        language,
        names: 0,
        module: String::new(),
        types: String::new(),
        records: Vec::new(),
        procedures: Vec::new(),
        variables: Vec::new(),
        steadies: Vec::new(),
        crowd: Vec::new(),
        needs: Vec::new(),
        scope: Scope::default(),
    };
    let has_records = language == Language::Oberon && dice.percent(70);
    let count = if has_records { dice.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 2, 3]) } else { 1 };
    (0..count).map(|index| generator.module(index, count, has_records)).collect()
}

struct Generator<'a> {
    dice: &'a Dice,
    language: Language,
    /// How many have been given out.
    names: usize,
    /// The qualifier of this module's types and procedures.
    module: String,
    /// The module's type declarations.
    types: String,
    records: Vec<Record>,
    /// Those that can be called here.
    procedures: Vec<Procedure>,
    /// Those that can be used here.
    variables: Vec<Variable>,
    steadies: Vec<Steady>,
    /// Integers that are only there to take up the registers.
    crowd: Vec<Variable>,
    /// What must come before the statement that is being written.
    needs: Vec<Need>,
    scope: Scope,
}

impl Generator<'_> {
    fn module(&mut self, index: usize, count: usize, has_records: bool) -> String {
        let (dice, language, is_last) = (self.dice, self.language, index + 1 == count);
        if language == Language::Oberon {
            self.module = format!("M{index}.");
        }
        self.scope = Scope { checksum: "sum".into(), rounds: 1, budget: 600, ..Scope::default() };
        let mut procedures = String::new();
        if has_records {
            procedures = self.declare_records(count > 1);
        }
        self.variables.clear();
        for _ in 0..if is_last { dice.pick(&[1, 2, 2, 3, 3, 4]) } else { 0 } {
            self.declare(self.variable_type());
        }
        let leaves = dice.pick(&[0, 0, 1, 1, 2]);
        for _ in 0..leaves {
            procedures += &self.procedure(0);
        }
        let mut body = String::new();
        for _ in 0..if is_last { dice.pick(&[1, 1, 1, 2]) } else { 0 } {
            procedures += &self.procedure(dice.pick(&[2, 2, 3]));
            let procedure = self.procedures.last().unwrap().clone();
            for _ in 0..dice.pick(&[1, 1, 2]) {
                body += &optional(self.with_needs(|this| this.call_statement(&procedure)));
            }
        }
        if count > 1 {
            body += &self.check_hierarchy();
        }
        for variable in self.variables.clone() {
            body += &optional(self.observe(&variable.name, &variable.of));
        }
        self.procedures.retain(|it| it.is_importable);

        let mut scope = take(&mut self.scope);
        let Scope { declarations, setup, .. } = &scope;
        match language {
            Language::Oberon => {
                scope.declarations.insert_str(0, "sum*, zero*: INTEGER;\n");
                body += "Out.Int(sum, 0); Out.Ln;\n";
                oberon::module(index, count, &take(&mut self.types), scope, &procedures, &body)
            }
            Language::CMinus => format!(
                "int sum; int zero;\n{declarations}{procedures}void main(void) {{\n{setup}{body}output(sum);\n}}\n"
            ),
            Language::Francis => format!(
                "PROGRAM MAIN;\nVARIABLE INTEGER: sum, zero;\nDIMENSION INTEGER: blank(2);\n{declarations}\
                 zero = blank(2);\n{setup}{body}OUTPUT sum;\nENP;\n{procedures}"
            ),
        }
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        let letter = |digit: u8| char::from(digit - b'0' + b'A');
        match self.language {
            Language::CMinus => prefix.chars().chain(self.names.to_string().bytes().map(letter)).collect(),
            _ => format!("{prefix}{}", self.names),
        }
    }
}
