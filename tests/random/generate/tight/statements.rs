//! Statements that all the languages have, other than loops and calls.

use super::habits::Habit;
use super::places::Need;
use super::variables::{Type, Variable};
use super::{Generator, Language};
use crate::draft::optional;

/// A way to make a statement with blocks of at most this depth.
type Form<'a> = fn(&mut Generator<'a>, usize) -> String;

impl<'a> Generator<'a> {
    const SIMPLE: &'a [(usize, Form<'a>)] = &[
        (6, |this, _| this.accumulate()),
        (8, |this, _| this.update()),
        (6, |this, _| this.assignment()),
        (4, |this, _| this.any_call().unwrap_or_else(|| this.update())),
    ];

    const COMPOUND: &'a [(usize, Form<'a>)] = &[
        (6, Self::counted_loop),
        (3, Self::conditional),
        (2, |this, depth| this.type_case(depth).unwrap_or_else(|| this.conditional(depth))),
    ];

    pub fn block(&mut self, depth: usize) -> String {
        let count = if self.tends(Habit::Terse) { 1 } else { self.dice.pick(&[2, 2, 3, 4]) };
        (0..count).map(|_| self.statement(depth)).collect()
    }

    pub fn statement(&mut self, depth: usize) -> String {
        let dice = self.dice;
        self.scope.spend(1);
        let is_compound = depth > 0 && self.scope.can_afford(8) && self.tends(Habit::Compound);
        let form: Form<'a> = match is_compound {
            true => dice.weighted(Self::COMPOUND),
            false if !self.records.is_empty() && self.tends(Habit::Allocation) => {
                |this, _| this.pointer_statement()
            }
            false => dice.weighted(Self::SIMPLE),
        };
        optional(self.with_needs(|this| form(this, depth.saturating_sub(1))))
    }

    /// Makes the optimizer think that the statement seldom runs, so that it treats the loop as if without it.
    pub fn seemingly_cold(&mut self) {
        for _ in 0..self.dice.between(1, 2) {
            self.needs.push(Need::Guard(self.truth()));
        }
    }

    fn accumulate(&mut self) -> String {
        let value = self.integer();
        self.fold(&value)
    }

    fn assignment(&mut self) -> String {
        let Variable { name, of, .. } = self.basic_place();
        self.language.assign(&name, &self.value(&of))
    }

    fn update(&mut self) -> String {
        let Variable { name, of, .. } = self.basic_place();
        let step = if self.dice.percent(50) || self.tends(Habit::Constants) {
            self.dice.between(1, 3).to_string()
        } else {
            self.leaf()
        };
        match of {
            Type::Char => format!("{name} := CHR(ORD({name}) + {step});\n"),
            _ if self.language == Language::Oberon && self.dice.percent(60) => {
                format!("INC({name}, {step});\n")
            }
            _ => self.language.assign(&name, &format!("{name} + {step}")),
        }
    }

    /// Changes each of the crowd, so that all want a register.
    pub fn stir(&mut self) -> String {
        let (mut text, mut previous) = (String::new(), self.scope.checksum.clone());
        for Variable { name, .. } in &self.crowd {
            text += &optional(self.language.assign(name, &format!("{name} + {previous}")));
            previous.clone_from(name);
        }
        self.scope.spend(text.lines().count());
        text
    }

    fn conditional(&mut self, depth: usize) -> String {
        let (condition, then) = (self.unguarded(Self::condition), self.block(depth));
        let otherwise = if self.dice.percent(35) { self.block(depth) } else { String::new() };
        self.when(&condition, &then, &otherwise)
    }
}
