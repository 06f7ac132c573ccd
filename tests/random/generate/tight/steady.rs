//! Integers of a known range that nothing changes while they are in scope: counters, some
//! parameters, and temporaries. A guard on one still holds when the access is made.

use super::habits::Habit;
use super::places::Need;
use super::variables::Type;
use super::{Generator, Language};
use crate::draft::tied;

#[derive(Clone)]
pub struct Steady {
    pub text: String,
    /// Both ends are included.
    pub low: i32,
    pub high: i32,
}

impl Generator<'_> {
    /// A constant that the optimizer cannot know.
    pub fn veiled(&self, value: i32) -> String {
        if value == 0 { "zero".into() } else { format!("(zero + {})", self.language.number(value)) }
    }

    pub fn perhaps_veiled(&self, value: i32) -> String {
        if self.tends(Habit::Veiled) { self.veiled(value) } else { self.language.number(value) }
    }

    /// Where a range starts.
    pub fn origin(&self) -> i32 {
        match self.tends(Habit::Far) {
            true => self.dice.pick(&[100, 2000, 70_000, 1 << 20, -30, -5000]),
            false => self.dice.pick(&[0, 0, 0, 1]),
        }
    }

    pub fn constant_within(&self, low: i32, high: i32) -> Steady {
        let value = self.dice.pick(&[low, high, self.dice.between(low, high)]);
        Steady { text: self.language.number(value), low: value, high: value }
    }

    /// A sum of those in scope if one fits, and else a constant.
    pub fn steady_within(&self, low: i32, high: i32) -> Steady {
        let dice = self.dice;
        let mut sum: Option<Steady> = None;
        for term in self.steadies.iter().rev().filter(|_| self.tends(Habit::Terms)) {
            let Steady { text, low: least, high: most } = term.clone();
            let term = match dice.below(12) {
                0 => Steady { text: format!("(0 - {text})"), low: -most, high: -least },
                1 => Steady { text: format!("2 * {text}"), low: 2 * least, high: 2 * most },
                _ => term.clone(),
            };
            let longer = sum.as_ref().map_or(term.clone(), |sum| Steady {
                text: format!("{} + {}", term.text, sum.text),
                low: term.low + sum.low,
                high: term.high + sum.high,
            });
            if longer.high - longer.low <= high - low {
                sum = Some(longer);
            }
        }
        sum.map_or(self.constant_within(low, high), |sum| self.shifted(sum, low, high))
    }

    /// The remainder of any expression.
    pub fn computed_within(&mut self, low: i32, high: i32) -> Steady {
        let (language, value, count) = (self.language, self.unguarded(Self::leaf), high - low + 1);
        let text = if language == Language::Oberon {
            self.bind(&format!("{value} MOD {count}"))
        } else {
            // Their division rounds toward zero, so the remainder may be negative.
            let name = self.bind(&value);
            let (head, tail) = self.branch(&language.compare(&name, "<", "0"), "");
            let remainder = language.assign(&name, &format!("{name} - {name} / {count} * {count}"));
            let raised = language.assign(&name, &format!("{name} + {count}"));
            self.needs.push(Need::Statement(tied(&name, remainder + &head + &raised + &tail)));
            name
        };
        self.shifted(Steady { text, low: 0, high: count - 1 }, low, high)
    }

    fn shifted(&self, steady: Steady, low: i32, high: i32) -> Steady {
        let (least, most) = (low - steady.low, high - steady.high);
        if (least..=most).contains(&0) && self.dice.percent(80) {
            return steady;
        }
        let offset = self.dice.pick(&[least, most]);
        let text = format!("{} {} {}", steady.text, if offset < 0 { '-' } else { '+' }, offset.abs());
        Steady { text, low: steady.low + offset, high: steady.high + offset }
    }

    /// A temporary that gets this value before the statement.
    pub fn bind(&mut self, value: &str) -> String {
        let name = self.temporary("k", &Type::Integer);
        self.needs.push(Need::Statement(tied(&name, self.language.assign(&name, value))));
        name
    }
}
