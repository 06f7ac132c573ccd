//! Makes small programs whose short, hot loops work on very few variables, in any of three languages.
//!
//! With so little to choose from, accesses keep meeting: the same cell by two names, a cell and its
//! neighbour, two fields at one offset. That is where an optimizer's reasoning about memory fails.
//!
//! Most of the time for a program goes into compiling the runtime. So a program has several episodes,
//! each with its own variables, types and procedures.
//!
//! A statement picks its places freely, whether they exist or not. Each place says what it needs, such as
//! a test of its index or its pointer, and the statement is put under those guards. Some never hold,
//! but the optimizer cannot tell: their bounds are veiled by adding `zero`, a variable that nothing sets.
//!
//! - Indices are made of steady values, which have a known range and do not change while they are in scope.
//! - Every variable gets a value where its procedure starts, and no address reaches the output.
//! - A procedure calls only earlier ones, within a budget.

mod expressions;
mod habits;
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

use self::habits::{Habit, Habits};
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

const EPISODES: usize = 4;

/// Stands in for the runtime's module, which takes as long to compile as the episodes.
const OUT: &str = "MODULE Out;
IMPORT SYSTEM;
PROCEDURE Char*(ch: CHAR);
BEGIN SYSTEM.PUT(-56, ch)
END Char;
PROCEDURE Octal*(x: INTEGER);
BEGIN
REPEAT
Char(CHR(x MOD 8 + 48)); x := ASR(x, 3) MOD 20000000H
UNTIL x = 0;
Char(0AX)
END Octal;
END Out.
";

/// The books' machines have no serial port, and write only integers.
const INTEGER_OUT: &str = "MODULE Out;
PROCEDURE Octal*(x: INTEGER);
BEGIN Write(x); WriteLn
END Octal;
END Out.
";

/// Those machines have no heap either, so a program for them has no records.
pub fn program(dice: &Dice, language: Language, is_for_books: bool) -> String {
    let mut generator = Generator {
        dice,
        language,
        has_records: language == Language::Oberon && !is_for_books,
        habits: Habits::default(),
        names: 0,
        module: String::new(),
        types: String::new(),
        records: Vec::new(),
        digest: String::new(),
        procedures: Vec::new(),
        variables: Vec::new(),
        steadies: Vec::new(),
        crowd: Vec::new(),
        needs: Vec::new(),
        shuns_guards: false,
        scope: Scope::default(),
    };
    if language != Language::Oberon {
        return generator.module(0, 1);
    } else if is_for_books {
        return INTEGER_OUT.to_owned() + &generator.module(0, 1);
    }
    let count = dice.pick(&[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3]);
    OUT.to_owned() + &String::from_iter((0..count).map(|index| generator.module(index, count)))
}

struct Generator<'a> {
    dice: &'a Dice,
    language: Language,
    has_records: bool,
    habits: Habits,
    /// How many have been given out.
    names: usize,
    /// The qualifier of this module's types and procedures.
    module: String,
    /// The module's type declarations.
    types: String,
    records: Vec<Record>,
    /// The function that folds the fields of any of them into an integer.
    digest: String,
    /// Those that can be called here.
    procedures: Vec<Procedure>,
    /// Those that can be used here.
    variables: Vec<Variable>,
    steadies: Vec<Steady>,
    /// Integers that are only there to take up the registers.
    crowd: Vec<Variable>,
    /// What must come before the statement that is being written.
    needs: Vec<Need>,
    /// Whether only places that need no guard are chosen.
    shuns_guards: bool,
    scope: Scope,
}

impl Generator<'_> {
    fn module(&mut self, index: usize, count: usize) -> String {
        let language = self.language;
        if language == Language::Oberon {
            self.module = format!("M{index}.");
        }
        self.scope = Scope { checksum: "sum".into(), rounds: 1, budget: 2000, ..Scope::default() };
        let (mut procedures, mut body) = (String::new(), String::new());
        // In a program of several modules, one episode goes on through them all.
        for _ in 0..if count > 1 { 1 } else { EPISODES } {
            if count == 1 {
                self.records.clear();
                self.procedures.clear();
            }
            let (declarations, statements) = self.episode(count > 1);
            procedures += &declarations;
            body += &statements;
        }
        self.procedures.retain(|it| it.is_importable);

        let mut scope = take(&mut self.scope);
        let Scope { declarations, setup, .. } = &scope;
        match language {
            Language::Oberon => {
                scope.declarations.insert_str(0, "sum*, zero*: INTEGER;\n");
                body += "Out.Octal(sum);\n";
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

    /// Returns its procedures, and its part of the module's body.
    fn episode(&mut self, spans_modules: bool) -> (String, String) {
        let (dice, mut procedures, mut body) = (self.dice, String::new(), String::new());
        self.habits = Habits::new(dice, self.has_records);
        self.variables.clear();
        if spans_modules || self.tends(Habit::Records) {
            procedures = self.declare_records(spans_modules);
        }
        for _ in 0..dice.pick(&[1, 2, 2, 3]) {
            self.declare(self.variable_type());
        }
        for _ in 0..dice.pick(&[0, 0, 1, 1, 2]) {
            procedures += &self.procedure(0);
        }
        for _ in 0..dice.pick(&[1, 1, 1, 2]) {
            procedures += &self.procedure(dice.pick(&[2, 2, 3]));
            let procedure = self.procedures.last().unwrap().clone();
            for _ in 0..dice.pick(&[1, 1, 2]) {
                body +=
                    &optional(self.with_needs(|this| this.unguarded(|this| this.call_statement(&procedure))));
            }
        }
        if spans_modules {
            body += &self.check_hierarchy();
        }
        for variable in self.variables.clone() {
            body += &optional(self.observe(&variable.name, &variable.of));
        }
        (procedures, body)
    }

    fn tends(&self, habit: Habit) -> bool {
        self.dice.percent(self.habits.chance(habit))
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
