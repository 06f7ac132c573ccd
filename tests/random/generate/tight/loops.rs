//! Loops of a few rounds, each with a counter of its own that makes it end.

use super::habits::Habit;
use super::steady::Steady;
use super::variables::Type;
use super::{Generator, Language};
use crate::draft::optional;

impl Generator<'_> {
    pub fn counted_loop(&mut self, depth: usize) -> String {
        let (dice, language, name) = (self.dice, self.language, self.temporary("i", &Type::Integer));
        let (origin, span) = (self.origin(), dice.between(1, 3));
        let (bottom, top) = (self.bound(origin, origin + 1), self.bound(origin + span, origin + span + 1));
        let (low, high, step) = (bottom.low, top.high, dice.pick(&[1, 1, 1, 1, 1, -1, -1, 2]));
        let (first, relation, last) = if step > 0 { (bottom, "<=", top) } else { (top, ">=", bottom) };

        let outer_rounds = self.scope.rounds;
        self.scope.rounds *= (high - low + 1) as usize;
        self.steadies.push(Steady { text: name.clone(), low, high });
        let mut body = match depth > 0 && self.tends(Habit::Nested) {
            true => optional(self.with_needs(|this| this.counted_loop(depth - 1))),
            false => self.block(depth),
        };
        if !self.tends(Habit::Terse) && self.dice.percent(30) {
            body += &self.statement(0);
        }
        body += &self.stir();
        if outer_rounds == 1
            && self.tends(Habit::Litter)
            && let Some(litter) = self.litter()
        {
            body += &optional(litter);
        }
        self.steadies.pop();
        self.scope.rounds = outer_rounds;

        let form = dice.weighted(&[(3, "WHILE"), (3, "REPEAT"), (4, "FOR")]);
        if form == "FOR" && language == Language::Oberon {
            return format!("FOR {name} := {} TO {} BY {step} DO\n{body}END;\n", first.text, last.text);
        }
        body += &language.assign(&name, &format!("{name} + {}", language.number(step)));
        let test = language.compare(&name, relation, &last.text);
        let rounds =
            if form == "REPEAT" { self.repeat_loop(&test, &body) } else { self.while_loop(&test, &body) };
        language.assign(&name, &first.text) + &rounds
    }

    /// One end of a counter's course.
    fn bound(&mut self, low: i32, high: i32) -> Steady {
        if self.tends(Habit::Computed) {
            return self.computed_within(low, high);
        }
        if self.dice.percent(25) {
            return self.steady_within(low, high);
        }
        let constant = self.constant_within(low, high);
        Steady { text: self.perhaps_veiled(constant.low), ..constant }
    }
}
