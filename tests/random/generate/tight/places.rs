//! Choosing a variable or a part of one, with the guards under which it exists.

use std::mem::{replace, take};

use super::habits::Habit;
use super::variables::{Type, Variable};
use super::{Generator, Language};
use crate::draft::tied;

pub enum Need {
    Statement(String),
    Guard(String),
}

impl Generator<'_> {
    /// Writes a statement, and around it all that its parts need.
    pub fn with_needs(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = take(&mut self.needs);
        let mut text = write(self);
        for need in replace(&mut self.needs, outer).into_iter().rev() {
            text = match need {
                Need::Statement(statement) => statement + &text,
                // Without its guard, an access is at worst a trap, but not in C-Minus.
                Need::Guard(condition) if self.language != Language::CMinus => {
                    self.when(&condition, &text, "")
                }
                Need::Guard(condition) => {
                    let (head, tail) = self.branch(&condition, "");
                    head + &text + &tail
                }
            };
        }
        text
    }

    /// For the head of a long statement, which a guard that fails would waste.
    pub fn unguarded<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.shuns_guards, true);
        let result = write(self);
        self.shuns_guards = outer;
        result
    }

    /// A conditional statement that the shrinker may replace by its first branch.
    pub fn when(&mut self, condition: &str, then: &str, otherwise: &str) -> String {
        let (key, (head, tail)) = (self.name("if"), self.branch(condition, otherwise));
        tied(&key, head) + then + &tied(&key, tail)
    }

    pub fn guard(&mut self, condition: String) {
        let is_known = self.needs.iter().any(|it| matches!(it, Need::Guard(it) if *it == condition));
        let is_risked = self.language != Language::CMinus && self.tends(Habit::Risk);
        if !is_known && !is_risked {
            self.needs.push(Need::Guard(condition));
        }
    }

    /// Walks from a random variable along random selectors, and starts again after a dead end.
    pub fn place(&mut self, is_wanted: impl Fn(&Self, &Variable) -> bool) -> Option<Variable> {
        let dice = self.dice;
        for _ in 0..8 {
            let needs = self.needs.len();
            let recent = if self.tends(Habit::Recent) { 2 } else { usize::MAX };
            let mut next = dice.any(self.variables.iter().rev().take(recent)).cloned();
            for _ in 0..4 {
                let is_guarded = self.needs[needs..].iter().any(|it| matches!(it, Need::Guard(_)));
                let Some(place) = next.filter(|_| !(is_guarded && self.shuns_guards)) else { break };
                if is_wanted(self, &place) && (!place.of.is_pointer() || dice.percent(65)) {
                    return Some(place);
                }
                next = self.part(place);
            }
            self.needs.truncate(needs);
        }
        None
    }

    /// A place to store an integer or a character, which at worst is the checksum.
    pub fn basic_place(&mut self) -> Variable {
        let place = self.place(|_, it| it.is_writable && it.of.is_basic());
        place.unwrap_or(Variable::new(self.scope.checksum.clone(), Type::Integer, true))
    }

    fn part(&mut self, whole: Variable) -> Option<Variable> {
        let Variable { name, of, is_writable, is_reference } = &whole;
        match of {
            Type::Array { length, element, is_open } => {
                let index = self.index(name, *length, *is_open);
                Some(Variable::new(self.language.element(name, &index), (**element).clone(), *is_writable))
            }
            Type::Record(record) if !is_reference => self.field(name, *record, *is_writable),
            Type::Record(record) | Type::Pointer { record, .. } => {
                self.require_record(&whole);
                let view = self.view(*record, of.is_pointer());
                let name = self.narrowed(&whole, view);
                self.field(&name, view, true)
            }
            _ => None,
        }
    }

    fn field(&self, path: &str, record: usize, is_writable: bool) -> Option<Variable> {
        // The last fields are those that a sibling has in the same place.
        let fields = self.records[record].fields.rchunks(self.dice.between(1, 4) as usize).next()?;
        let (field, of) = self.dice.pick(fields);
        Some(Variable::new(format!("{path}.{field}"), of, is_writable))
    }

    fn index(&mut self, array: &str, length: i32, is_open: bool) -> String {
        let (dice, language) = (self.dice, self.language);
        let (first, end) = (language.first_index(), language.first_index() + length);
        let strays = self.tends(Habit::Strays);
        let (low, high) = match strays {
            true => (first - dice.pick(&[0, 1, 1, 2]), end + dice.pick(&[0, 0, 0, 1, 3])),
            false => (first, end - 1),
        };
        let mut index = match dice.below(12) {
            0 => self.computed_within(low, high),
            1..8 if strays => self.constant_within(low, high),
            _ => self.steady_within(low, high),
        };
        // FRANCIS has no expressions as subscripts, and a constant outside the array is refused.
        let is_outside = index.high < first || index.low >= end;
        if is_outside || language == Language::Francis && !index.text.chars().all(char::is_alphanumeric) {
            index.text = self.bind(&index.text);
        }
        if index.low < first {
            self.guard(language.compare(&index.text, ">=", &self.perhaps_veiled(first)));
        }
        if index.high >= end {
            let asks = is_open && language == Language::Oberon && dice.percent(50);
            let bound = if asks { format!("LEN({array})") } else { self.perhaps_veiled(end) };
            self.guard(language.compare(&index.text, "<", &bound));
        }
        index.text
    }
}
