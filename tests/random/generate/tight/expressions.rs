//! Integers and conditions, of few operators: tight programs are about memory.

use super::habits::Habit;
use super::variables::{Type, Variable};
use super::{Generator, Language};
use crate::draft::{optional, replaceable};
use crate::generate::oberon::RELATIONS;

impl Generator<'_> {
    /// An integer to store. Mistaken for a pointer, many lead to a device, to a module's data or nowhere.
    pub fn datum(&self) -> i32 {
        let dice = self.dice;
        match self.tends(Habit::Addresses) {
            true => dice.pick(&[-56, -56, -56, -60, -64, 4 * dice.between(-20, 2000), 0x7FFF_FFF0]),
            false => dice.constant(),
        }
    }

    pub fn literal(&self, of: &Type) -> String {
        match of {
            Type::Byte => self.dice.between(0, 255).to_string(),
            Type::Char => format!("0{:X}X", self.dice.between(0, 255)),
            _ => self.language.number(self.datum()),
        }
    }

    /// A value for a place of a basic type.
    pub fn value(&mut self, of: &Type) -> String {
        match of {
            _ if self.tends(Habit::Constants) => self.literal(of),
            Type::Char => format!("CHR({})", self.integer()),
            _ => self.integer(),
        }
    }

    /// A factor that is not constant, since a constant expression must not overflow.
    pub fn leaf(&mut self) -> String {
        let dice = self.dice;
        if let Some(steady) = dice.any(&self.steadies).filter(|_| dice.percent(15)) {
            return steady.text.clone();
        }
        if dice.percent(8)
            && let Some(call) = self.function_call()
        {
            return replaceable(call, "zero");
        }
        match self.place(|_, it| it.of.is_basic()) {
            Some(Variable { name, of: Type::Char, .. }) => replaceable(format!("ORD({name})"), "zero"),
            Some(Variable { name, .. }) => replaceable(name, "zero"),
            None => self.scope.checksum.clone(),
        }
    }

    pub fn integer(&mut self) -> String {
        let (dice, left) = (self.dice, self.leaf());
        let quotient = if self.language == Language::Oberon { "DIV" } else { "/" };
        let rest = match dice.below(12) {
            0..3 if !self.tends(Habit::Constants) => {
                format!(" {} {}", dice.pick(&["+", "-", "+", "*"]), self.leaf())
            }
            4 => format!(" {} {}", dice.pick(&["+", "*"]), self.literal(&Type::Integer)),
            3 => format!(" {quotient} {}", dice.between(1, 8)),
            _ => return left,
        };
        format!("({left}{})", optional(rest))
    }

    pub fn condition(&mut self) -> String {
        let dice = self.dice;
        let relation = dice.pick(&RELATIONS);
        let (left, right) = match (dice.below(8), dice.any(&self.steadies).cloned()) {
            (0..3, Some(steady)) => (steady.text, self.perhaps_veiled(dice.between(steady.low, steady.high))),
            (3, _) if let Some(test) = self.pointer_test() => return test,
            (4, _) => (self.leaf(), self.leaf()),
            (5, _) => (self.leaf(), self.literal(&Type::Integer)),
            _ => ("zero".into(), dice.between(0, 2).to_string()),
        };
        self.language.compare(&left, relation, &right)
    }

    /// A condition that always holds, though the optimizer cannot know it.
    pub fn truth(&self) -> String {
        self.language.compare("zero", self.dice.pick(&["<", "#"]), &self.dice.between(1, 99).to_string())
    }
}
