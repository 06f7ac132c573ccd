//! Loops, each with a counter of its own that makes it end.

use super::places::{Use, length_of};
use super::types::{LONGEST, Type};
use super::{Generator, Trap, number};
use crate::dice::Dice;
use crate::draft::{optional, tied};
use crate::generate::oberon::RELATIONS;

#[derive(Clone)]
pub struct Counter {
    pub name: String,
    /// The values that it takes in the body lie between these.
    pub low: i32,
    pub high: i32,
    /// The length that it stays below, if it runs over an open array.
    below: Option<String>,
    /// Some counters only count, which lets the optimizer do more with them.
    pub is_read: bool,
}

impl Counter {
    /// An index that follows this counter and stays within an array, or leaves it by `slip`.
    pub fn index(&self, dice: &Dice, bound: &str, length: Option<i32>, slip: i32) -> Option<String> {
        let name = &self.name;
        let plus = |offset: i32| if offset == 0 { String::new() } else { format!(" + {}", number(offset)) };
        if self.below.as_deref() == Some(bound) {
            let forward = format!("{name}{}", plus(slip - dice.between(0, self.low)));
            return Some(if dice.percent(75) { forward } else { format!("{bound} - {} - {name}", 1 - slip) });
        }
        let factor = dice.pick(&[1, 1, 1, 1, -1, -1, 2, 3]);
        let span = self.high.checked_sub(self.low)?.checked_mul(i32::abs(factor))?;
        let room = Some(length? - 1 - span).filter(|&room| room >= 0 && self.is_read)?;
        let least = if slip == 0 { dice.pick(&[0, room]) } else { (room + 1).min(slip * (room + 1)).max(-1) };
        let offset = least.wrapping_sub(if factor > 0 { self.low } else { self.high }.wrapping_mul(factor));
        Some(match factor {
            1 => format!("{name}{}", plus(offset)),
            -1 => format!("{} - {name}", number(offset)),
            _ => format!("{factor} * {name}{}", plus(offset)),
        })
    }
}

/// A loop runs while `counter relation limit` holds.
struct Course {
    first: String,
    relation: &'static str,
    limit: String,
    step: i32,
    rounds: usize,
    /// Whether the relation is known to hold at the start, as it must for a REPEAT.
    starts: bool,
}

fn holds(left: i32, relation: &str, right: i32) -> bool {
    let truths = [left == right, left != right, left < right, left <= right, left > right, left >= right];
    truths[RELATIONS.iter().position(|&it| it == relation).unwrap()]
}

impl Generator<'_> {
    pub fn counted_loop(&mut self, depth: usize) -> String {
        let dice = self.dice;
        let name = self.counter_variable();
        let mut counter = Counter { name, low: 0, high: 0, below: None, is_read: dice.percent(75) };
        let mut before = String::new();
        let course = match dice.weighted(&[(5, 0), (5, 1), (2, 2), (2, 3)]) {
            0 => self.known_course(&mut counter),
            1 => self.array_course(&mut counter),
            2 => self.triangular_course(&mut counter),
            _ => self.floating_course(&mut counter, &mut before),
        };
        let Course { first, relation, limit, step, rounds, starts } = course;
        let name = counter.name.clone();
        let after = if dice.percent(20) { optional(self.fold(&name) + "\n") } else { String::new() };
        let outer_rounds = self.scope().rounds;
        self.scope().rounds *= rounds.max(1);
        self.counters.push(counter);
        let mut body = String::new();
        if dice.percent(30) {
            body += &optional(self.light_statement());
        } else {
            body += &self.block(depth);
            if dice.percent(50) {
                body += &optional(self.accumulate(depth));
            }
        }
        let goes_on = dice.percent(25).then(|| self.condition(2));
        let second_arm = dice.percent(10).then(|| (self.condition(1), self.block(depth)));
        self.counters.pop();
        self.scope().rounds = outer_rounds;

        let test = format!("({name} {relation} {limit})");
        let advance = match step {
            ..0 => format!("DEC({name}, {});\n", -step),
            _ => format!("INC({name}, {step});\n"),
        };
        let text = if relation == if step > 0 { "<=" } else { ">=" } && dice.percent(70) {
            format!("FOR {name} := {first} TO {limit} BY {step} DO\n{body}END;\n")
        } else if starts && dice.percent(35) {
            let early = optional(goes_on.map_or(String::new(), |it| format!(" OR ~{it}")));
            format!("{name} := {first};\nREPEAT\n{body}{advance}UNTIL ~{test}{early};\n")
        } else {
            let early = optional(goes_on.map_or(String::new(), |it| format!(" & {it}")));
            let second_arm = optional(second_arm.map_or(String::new(), |(condition, body)| {
                format!("ELSIF {test} & {condition} DO\n{body}{advance}")
            }));
            format!("{name} := {first};\nWHILE {test}{early} DO\n{body}{advance}{second_arm}END;\n")
        };
        before + &text + &after
    }

    /// Runs a statement once, in loops that make the optimizer think it worth unrolling and inlining.
    pub fn seemingly_hot(&mut self, mut statement: String) -> String {
        for _ in 0..3 {
            let name = self.temporary("i", &Type::Integer);
            let (head, key) = (format!("FOR {name} := 0 TO zero DO\n"), format!("hot{name}"));
            statement = tied(&key, head) + &statement + &tied(&key, "END;\n");
        }
        statement
    }

    /// The body of an innermost loop, as short as real ones are.
    fn light_statement(&mut self) -> String {
        self.scope().spend(1);
        let (model, value) = (Type::array(None, Type::Integer), self.integer(0));
        match self.dice.below(4) {
            0 => self.fold(&value) + "\n",
            1 => format!("INC({}, {value});\n", self.place(&Type::Integer, Use::Write, 0)),
            form => {
                let array = self.place_or_new(&|this, it| this.fits(it, &model), &model, Use::Write, 0);
                let Type::Array(length, _) = array.of else { unreachable!() };
                let [to, from] =
                    [(); 2].map(|()| format!("{}[{}]", array.name, self.index(&array.name, length, 0)));
                if form == 2 { format!("{to} := {value};\n") } else { format!("{to} := {from} + {value};\n") }
            }
        }
    }

    /// Now and then a global, unless the loop could be entered again from its own body.
    fn counter_variable(&mut self) -> String {
        if self.scope().is_recursive || self.dice.percent(90) {
            return self.temporary("i", &Type::Integer);
        }
        let name = self.name("i");
        self.scopes[0].declarations += &tied(&name, format!("{name}: INTEGER;\n"));
        name
    }

    /// A constant of which the optimizer knows all, something or nothing.
    fn veiled(&self, value: i32) -> String {
        let value = number(value);
        self.dice.weighted(&[
            (5, value.clone()),
            (2, format!("zero + {value}")),
            (1, format!("zero MOD 4 + {value}")),
            (1, format!("{value} - zero MOD 2")),
        ])
    }

    /// Tries courses until one ends soon, be it by wrapping around.
    fn known_course(&self, counter: &mut Counter) -> Course {
        let dice = self.dice;
        loop {
            let far = dice.percent(if counter.is_read { 15 } else { 60 });
            let step = dice.pick(if far { &[70_000, 1 << 29, 1 << 30][..] } else { &[1, 1, 1, 1, 2, 3, 4] })
                * dice.pick(&[1, 1, -1]);
            let (distance, anchor) = (
                dice.between(0, 9).wrapping_mul(step),
                dice.pick(&[0, self.dice.constant(), if far { dice.bits() as i32 } else { 0 }]),
            );
            let first = if dice.percent(50) { anchor } else { anchor.wrapping_sub(distance) };
            let limit = first.wrapping_add(distance).wrapping_add(dice.between(-1, 1));
            let relation = dice.pick(&RELATIONS[1..]);
            let values = std::iter::successors(Some(first), |it| Some(it.wrapping_add(step)));
            let values = Vec::from_iter(values.take_while(|&it| holds(it, relation, limit)).take(13));
            if values.len() < 13 && (!values.is_empty() || dice.percent(10)) {
                counter.low = *values.iter().min().unwrap_or(&first);
                counter.high = *values.iter().max().unwrap_or(&first);
                let (first, limit, rounds) = (self.veiled(first), self.veiled(limit), values.len());
                return Course { first, relation, limit, step, rounds, starts: rounds > 0 };
            }
        }
    }

    fn array_course(&mut self, counter: &mut Counter) -> Course {
        let dice = self.dice;
        let is_array = |_: &Generator, it: &Type| matches!(it, Type::Array(..) | Type::Text(_));
        let array = self.place_or_new(&is_array, &Type::array(None, Type::Integer), Use::Read, 0);
        let (Type::Array(length, _) | Type::Text(length)) = array.of else { unreachable!() };
        let bound = length.map_or_else(|| length_of(&array.name), |it| it.to_string());
        let (low, step, rounds) =
            (dice.pick(&[0, 0, 0, 1]), dice.pick(&[1, 1, 1, 2]), length.unwrap_or(LONGEST));
        (counter.low, counter.high, counter.is_read) = (low, (rounds - 1).max(low), true);
        counter.below = length.is_none().then(|| bound.clone());
        let last = format!("{bound} - 1");
        let (first, relation, limit, step) = dice.pick(&[
            (low.to_string(), "<=", last.clone(), step),
            (low.to_string(), "<", bound.clone(), step),
            (low.to_string(), "#", bound, 1),
            (last.clone(), ">=", low.to_string(), -step),
            (last, ">", number(low - 1), -step),
        ]);
        Course { first, relation, limit, step, rounds: rounds as usize, starts: low == 0 }
    }

    /// From or up to the counter of an outer loop.
    fn triangular_course(&self, counter: &mut Counter) -> Course {
        let is_small = |it: &&Counter| it.low >= 0 && it.high < LONGEST;
        let Some(outer) = self.dice.any(self.counters.iter().filter(is_small)) else {
            return self.known_course(counter);
        };
        (counter.high, counter.below) = (outer.high, outer.below.clone());
        let name = &outer.name;
        let (first, relation, limit, step) = self.dice.pick(&[
            ("0".into(), "<", name.clone(), 1),
            ("0".into(), "<=", name.clone(), 1),
            (name.clone(), ">=", "0".into(), -1),
            (format!("{name} - 1"), ">=", "0".into(), -1),
            (name.clone(), ">", "0".into(), -1),
        ]);
        Course { first, relation, limit, step, rounds: outer.high as usize + 1, starts: false }
    }

    /// A few rounds up to a limit that is computed, and may be anywhere.
    fn floating_course(&mut self, counter: &mut Counter, before: &mut String) -> Course {
        let (dice, limit) = (self.dice, self.temporary("limit", &Type::Integer));
        let (rounds, value) = (dice.between(1, 8), self.integer(2));
        let (first, relation, step) = if dice.percent(50) {
            *before = format!("{limit} := {value} MOD {};\n", rounds + 1);
            counter.high = rounds - 1;
            ("0".into(), dice.pick(&["<", "#"]), 1)
        } else {
            *before = format!("{limit} := {value};\n");
            (counter.low, counter.high) = (i32::MIN, i32::MAX);
            let (below, above) = (format!("{limit} - {rounds}"), format!("{limit} + {rounds}"));
            dice.pick(&[(below.clone(), "<", 1), (below, "#", 1), (above.clone(), ">", -1), (above, "#", -1)])
        };
        Course { first, relation, limit, step, rounds: rounds as usize, starts: false }
    }

    /// Follows `next` for a few records, since the list may be a ring.
    pub fn list_loop(&mut self, depth: usize) -> String {
        let Some(record) = self.any_record() else { return self.counted_loop(depth) };
        let of = Type::Pointer(self.root(record));
        let (node, count) = (self.temporary("node", &of), self.temporary("i", &Type::Integer));
        let first = self.expression(&of, 1);
        self.scope().rounds *= 4;
        let body = self.block_with(&node, of, depth);
        self.scope().rounds /= 4;
        let test = if self.risks(Trap::Nil) { String::new() } else { format!("({node} # NIL) & ") };
        format!(
            "{node} := {first}; {count} := 0;\nWHILE {test}({count} < 4) DO\n\
             {body}{node} := {node}.next; INC({count});\nEND;\n"
        )
    }
}
