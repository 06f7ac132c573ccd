//! Loops of a few rounds, each with a counter of its own that makes it end.

use super::steady::Steady;
use super::variables::Type;
use super::{Generator, Language};
use crate::draft::optional;

impl Generator<'_> {
    pub fn counted_loop(&mut self, depth: usize) -> String {
        let (dice, language, name) = (self.dice, self.language, self.temporary("i", &Type::Integer));
        let (origin, span) = (self.origin(), dice.between(1, 4));
        let (bottom, top) =
            (self.bound(origin, origin + span / 2), self.bound(origin + span, origin + span + 1));
        let (low, high, step) = (bottom.low, top.high, dice.pick(&[1, 1, 1, 1, 1, -1, -1, 2]));
        let (first, relation, last) = if step > 0 { (bottom, "<=", top) } else { (top, ">=", bottom) };

        let outer_rounds = self.scope.rounds;
        self.scope.rounds *= (high - low + 1) as usize;
        self.steadies.push(Steady { text: name.clone(), low, high });
        let mut body = self.block(depth) + &self.stir();
        if dice.habit("litter", &[0, 0, 0, 0, 80])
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
        if self.dice.habit("computed", &[0, 20, 70]) {
            return self.computed_within(low, high);
        }
        if self.dice.percent(25) {
            return self.steady_within(low, high);
        }
        let constant = self.constant_within(low, high);
        Steady { text: self.perhaps_veiled(constant.low), ..constant }
    }
}
