//! Expressions. Each can stand as a factor, and none is constant, since a constant must not overflow.

use super::places::Use;
use super::types::Type;
use super::{Generator, Trap, number};
use crate::draft::{optional, replaceable};
use crate::generate::oberon::RELATIONS;

/// A way to make an expression from operands of at most this depth.
type Form<'a> = fn(&mut Generator<'a>, usize) -> String;

impl<'a> Generator<'a> {
    pub fn string(&self, length: i32) -> String {
        format!("\"{}\"", String::from_iter((0..length).map(|_| self.dice.pick(&['a', 'a', 'a', 'b', 'z']))))
    }

    /// A value that can be assigned to this type, if that is not an array. It may be constant.
    pub fn value(&mut self, of: &Type, depth: usize) -> String {
        let dice = self.dice;
        match of {
            Type::Integer if dice.percent(15) => number(self.dice.constant()),
            Type::Byte if dice.percent(15) => dice.between(0, 255).to_string(),
            Type::Char if dice.percent(30) => format!("0{:X}X", dice.pick(&[0, 1, 97, 98, 127, 128, 255])),
            Type::Boolean if dice.percent(15) => dice.pick(&["TRUE", "FALSE"]).into(),
            Type::Real if dice.percent(30) => dice
                .pick(&[
                    "0.0",
                    "1.0",
                    "2.0",
                    "(-1.0)",
                    "0.1",
                    "3.75",
                    "1.0E6",
                    "(-2.5E-3)",
                    "1.0E37",
                    "1.0E-37",
                ])
                .into(),
            Type::Set if dice.percent(30) => dice
                .pick(&["{}", "{0}", "{31}", "{0..31}", "{0..7}", "{1, 4..15}", "{16..31}", "{3, 20}"])
                .into(),
            Type::Procedure(index) if dice.percent(60) && !self.signatures[*index].members.is_empty() => {
                let members = &self.signatures[*index].members;
                dice.pick(members)
            }
            _ => self.expression(of, depth),
        }
    }

    pub fn expression(&mut self, of: &Type, depth: usize) -> String {
        let (table, simplest): (&[(usize, Form<'a>)], _) = match of {
            Type::Integer | Type::Byte => (Self::INTEGERS, "1"),
            Type::Boolean => (Self::BOOLEANS, "TRUE"),
            Type::Char => (Self::CHARACTERS, "1X"),
            Type::Real => (Self::REALS, "1.0"),
            Type::Set => (Self::SETS, "{1}"),
            Type::Pointer(base) => {
                let wanted =
                    |this: &Generator, it: &Type| matches!(it, Type::Pointer(it) if this.extends(*it, *base));
                return self.place_or_new(&wanted, of, Use::Read, depth).name;
            }
            _ => return self.place_or_new(&|this, it| this.fits(it, of), of, Use::Read, depth).name,
        };
        let text = if depth > 0
            && self.dice.weighted(&[(12, false), (1, true)])
            && let Some(call) = self.function_call(of, depth - 1)
        {
            call
        } else if *of == Type::Boolean && self.dice.percent(85) || depth > 0 && self.dice.percent(80) {
            self.dice.weighted(table)(self, depth.saturating_sub(1))
        } else {
            self.leaf(of, depth)
        };
        replaceable(text, simplest)
    }

    pub fn integer(&mut self, depth: usize) -> String {
        self.expression(&Type::Integer, depth)
    }

    pub fn condition(&mut self, depth: usize) -> String {
        self.expression(&Type::Boolean, depth)
    }

    fn leaf(&mut self, of: &Type, depth: usize) -> String {
        if !matches!(of, Type::Integer | Type::Byte) {
            return self.place(of, Use::Read, depth);
        }
        // Unlike most variables, the checksum takes any value, so sums with it overflow.
        if self.dice.percent(10) {
            return self.scope().checksum.clone();
        }
        match self.dice.any(&self.counters).filter(|it| it.is_read && self.dice.percent(35)) {
            Some(counter) => counter.name.clone(),
            None => {
                self.place_or_new(&|_, it| matches!(it, Type::Integer | Type::Byte), of, Use::Read, depth)
                    .name
            }
        }
    }

    fn operands(&mut self, of: &Type, depth: usize) -> (String, String) {
        let variable = self.expression(of, depth);
        let other = match of {
            Type::Integer if self.dice.percent(35) => number(self.dice.constant()),
            _ => self.value(of, depth),
        };
        if self.dice.percent(75) { (variable, other) } else { (other, variable) }
    }

    fn binary(&mut self, of: &Type, operators: &[&str], depth: usize) -> String {
        let ((left, right), operator) = (self.operands(of, depth), self.dice.pick(operators));
        match self.dice.percent(50) {
            true => format!("({left}{})", optional(format!(" {operator} {right}"))),
            false => format!("({}{right})", optional(format!("{left} {operator} "))),
        }
    }

    fn relation(&mut self, of: &Type, relations: &[&str], depth: usize) -> String {
        let (left, right) = self.operands(of, depth);
        format!("({left} {} {right})", self.dice.pick(relations))
    }

    fn division(&mut self, depth: usize) -> String {
        let dice = self.dice;
        let divisor = match dice.below(10) {
            _ if self.risks(Trap::Division) => format!("({} MOD 5 - {})", self.integer(depth), dice.below(2)),
            0 | 1 => format!("({} MOD {} + 1)", self.integer(depth), dice.pick(&[2, 7, 256, i32::MAX])),
            2..5 => (1 << dice.between(0, 30)).to_string(),
            5..8 => dice.between(1, 12).to_string(),
            _ => self.dice.constant().saturating_abs().max(1).to_string(),
        };
        format!("({} {} {divisor})", self.integer(depth), dice.pick(&["DIV", "MOD"]))
    }

    fn shift(&mut self, depth: usize) -> String {
        let count =
            if self.dice.percent(75) { self.dice.between(0, 31).to_string() } else { self.integer(depth) };
        format!("{}({}, {count})", self.dice.pick(&["LSL", "ASR", "ROR"]), self.integer(depth))
    }

    /// Two operations of which the second undoes the first, unless that overflows or the constants differ.
    fn near_inverse(&mut self, depth: usize) -> String {
        let (dice, value) = (self.dice, self.integer(depth));
        let first = dice.between(1, 30);
        let second = dice.pick(&[first, first, dice.between(1, 30)]);
        let (shifts, operators) = (["LSL", "ASR", "ROR"], ["*", "DIV", "MOD", "+", "-"]);
        let (a, b) = if dice.percent(50) { (first, second) } else { (1 << first, 1 << second) };
        match dice.percent(40) {
            true => format!("{}({}({value}, {first}), {second})", dice.pick(&shifts), dice.pick(&shifts)),
            false => format!("(({value} {} {a}) {} {b})", dice.pick(&operators), dice.pick(&operators)),
        }
    }

    pub fn element(&mut self, depth: usize) -> String {
        match self.dice.below(4) {
            0 => self.dice.between(0, 31).to_string(),
            1 => self.integer(depth),
            _ => format!("{} MOD 32", self.integer(depth)),
        }
    }

    /// Compares a counter with a value near one of its ends, where a wrong range would show.
    fn counter_relation(&mut self, depth: usize) -> String {
        let dice = self.dice;
        let Some(counter) = dice.any(self.counters.iter().filter(|it| it.is_read)) else {
            return self.relation(&Type::Integer, &RELATIONS, depth);
        };
        let offset = dice.pick(&[0, 0, 1, -1, self.dice.constant()]);
        let end =
            dice.pick(&[counter.low, counter.high]).wrapping_add(offset).wrapping_add(dice.between(-1, 1));
        format!("({} + {} {} {})", counter.name, number(offset), dice.pick(&RELATIONS), number(end))
    }

    /// Two comparisons of the same values, of which the first may or may not settle the second.
    fn related_relations(&mut self, _: usize) -> String {
        let dice = self.dice;
        let (left, constant) = (self.leaf(&Type::Integer, 0), self.dice.constant());
        let right = dice.percent(50).then(|| self.leaf(&Type::Integer, 0));
        let [first, second] = [0, dice.between(-1, 1)].map(|offset| {
            let right = right.clone().unwrap_or(number(constant.wrapping_add(dice.between(-1, 1))));
            format!("({left} + {} {} {right})", number(offset), dice.pick(&RELATIONS))
        });
        format!("({first} {} {second})", dice.pick(&["&", "OR"]))
    }

    fn text_relation(&mut self, depth: usize) -> String {
        let left = self.expression(&Type::Text(None), depth);
        let right = match self.dice.percent(50) {
            true => self.string(self.dice.between(0, 5)),
            false => self.expression(&Type::Text(None), depth),
        };
        format!("({left} {} {right})", self.dice.pick(&RELATIONS))
    }

    fn pointer_test(&mut self, depth: usize) -> String {
        let Some(record) = self.any_record() else { return format!("ODD({})", self.integer(depth)) };
        let (pointer, root) = (self.place(&Type::Pointer(record), Use::Read, depth), self.root(record));
        match self.dice.below(5) {
            0 => format!("({pointer}.next = NIL)"),
            1 => format!("({pointer}.next IS {})", self.spell(&Type::Pointer(self.extension(root)))),
            2 => format!("({pointer} # {})", self.expression(&Type::Pointer(record), depth)),
            _ => format!("({pointer} IS {})", self.spell(&Type::Pointer(self.extension(record)))),
        }
    }

    const INTEGERS: &'a [(usize, Form<'a>)] = &[
        (12, |this, depth| this.binary(&Type::Integer, &["+", "-"], depth)),
        (4, |this, depth| this.binary(&Type::Integer, &["*"], depth)),
        (2, |this, depth| format!("({} * {})", this.integer(depth), number(this.dice.between(-20, 130)))),
        (5, Self::division),
        (2, Self::near_inverse),
        (3, Self::shift),
        (1, |this, depth| format!("(-{})", this.integer(depth))),
        (1, |this, depth| format!("ABS({})", this.integer(depth))),
        (1, |this, depth| format!("(zero + ORD({}))", this.condition(depth))),
        (1, |this, depth| format!("ORD({})", this.expression(&Type::Set, depth))),
        (1, |this, depth| format!("ORD({})", this.expression(&Type::Real, depth))),
        (1, |this, depth| format!("ORD({})", this.relation(&Type::Integer, &RELATIONS, depth))),
        (1, |this, depth| format!("ORD({})", this.expression(&Type::Char, depth))),
        (1, |this, depth| format!("FLOOR({})", this.expression(&Type::Real, depth))),
    ];

    const BOOLEANS: &'a [(usize, Form<'a>)] = &[
        (10, |this, depth| this.relation(&Type::Integer, &RELATIONS, depth)),
        (3, |this, depth| format!("({} {} 0)", this.integer(depth), this.dice.pick(&RELATIONS))),
        (2, |this, depth| {
            let (left, right) = (this.scope().checksum.clone(), this.integer(depth));
            let (operator, relation) = (this.dice.pick(&["+", "-"]), this.dice.pick(&RELATIONS));
            format!("({left} {operator} ROR({right}, 3) {relation} 0)")
        }),
        (4, Self::counter_relation),
        (3, Self::related_relations),
        (4, |this, depth| match depth {
            0 => format!("ODD({})", this.integer(0)),
            _ => this.binary(&Type::Boolean, &["&", "&", "OR", "OR", "=", "#"], depth),
        }),
        (1, |this, depth| format!("(~{})", this.condition(depth))),
        (2, |this, depth| format!("ODD({})", this.integer(depth))),
        (1, |this, depth| this.relation(&Type::Char, &RELATIONS, depth)),
        (1, |this, depth| this.relation(&Type::Real, &RELATIONS, depth)),
        (1, |this, depth| this.relation(&Type::Set, &["=", "#"], depth)),
        (1, |this, depth| format!("({} IN {})", this.element(depth), this.expression(&Type::Set, depth))),
        (1, Self::text_relation),
        (2, Self::pointer_test),
    ];

    const CHARACTERS: &'a [(usize, Form<'a>)] = &[
        (1, |this, depth| format!("CHR({})", this.integer(depth))),
        (1, |this, depth| format!("CHR({} MOD 26 + 97)", this.integer(depth))),
    ];

    const REALS: &'a [(usize, Form<'a>)] = &[
        (6, |this, depth| this.binary(&Type::Real, &["+", "-", "*"], depth)),
        (3, |this, depth| {
            let power = this.dice.pick(&["2.0", "0.5", "4.0", "(-2.0)", "0.125", "65536.0"]);
            format!("({} {} {power})", this.expression(&Type::Real, depth), this.dice.pick(&["*", "/"]))
        }),
        (2, |this, depth| format!("FLT({})", this.integer(depth))),
        (1, |this, depth| format!("(-{})", this.expression(&Type::Real, depth))),
        (1, |this, depth| format!("ABS({})", this.expression(&Type::Real, depth))),
        (2, |this, depth| {
            format!(
                "({} / (ABS({}) + 0.5))",
                this.expression(&Type::Real, depth),
                this.value(&Type::Real, depth)
            )
        }),
    ];

    const SETS: &'a [(usize, Form<'a>)] = &[
        (6, |this, depth| this.binary(&Type::Set, &["+", "-", "*", "/"], depth)),
        (1, |this, depth| format!("(-{})", this.expression(&Type::Set, depth))),
        (2, |this, depth| format!("{{{}, {}}}", this.integer(depth), this.element(depth))),
        (1, |this, depth| format!("{{{} MOD 32 .. {}}}", this.integer(depth), this.element(depth))),
        (1, |this, depth| format!("{{{} .. {} MOD 32}}", this.element(depth), this.integer(depth))),
        (1, |this, depth| format!("SYSTEM.VAL(SET, {} + 1)", this.integer(depth))),
    ];
}
