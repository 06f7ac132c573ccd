//! Variables: their types, their first values, and how what they hold reaches the output.

use super::habits::Habit;
use super::{Generator, Language};
use crate::draft::{optional, tied};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Integer,
    Byte,
    Char,
    /// An open array has at least this length.
    Array {
        length: i32,
        element: Box<Type>,
        is_open: bool,
    },
    /// These hold indices into the generator's records.
    Record(usize),
    Pointer {
        record: usize,
        may_be_nil: bool,
    },
}

impl Type {
    pub fn is_basic(&self) -> bool {
        matches!(self, Type::Integer | Type::Byte | Type::Char)
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::Pointer { .. })
    }

    pub fn array(length: i32, element: Type) -> Type {
        Type::Array { length, element: element.into(), is_open: false }
    }
}

/// A variable, or a part of one.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub of: Type,
    pub is_writable: bool,
    /// Whether it is a VAR parameter, whose record may be an extension.
    pub is_reference: bool,
}

impl Variable {
    pub fn new(name: String, of: Type, is_writable: bool) -> Self {
        Self { name, of, is_writable, is_reference: false }
    }
}

impl Generator<'_> {
    pub fn basic_type(&self) -> Type {
        match self.language == Language::Oberon && self.tends(Habit::Narrow) {
            true => self.dice.pick(&[Type::Byte, Type::Char]),
            false => Type::Integer,
        }
    }

    pub fn array_type(&self) -> Type {
        let dice = self.dice;
        let element = match dice.below(20) {
            0 if self.language != Language::CMinus => Type::array(dice.between(1, 3), self.basic_type()),
            1 if !self.records.is_empty() => self.pointer_type(),
            _ => self.basic_type(),
        };
        let is_long = element.is_basic() && self.tends(Habit::LongArrays);
        Type::array(if is_long { dice.pick(&[8, 12, 16]) } else { dice.between(1, 4) }, element)
    }

    pub fn variable_type(&self) -> Type {
        let dice = self.dice;
        if !self.records.is_empty() && self.tends(Habit::Pointers) {
            let named = (0..self.records.len()).filter(|&it| self.records[it].name.is_some());
            return dice.any(named).filter(|_| dice.percent(8)).map_or(self.pointer_type(), Type::Record);
        }
        if self.tends(Habit::Arrays) { self.array_type() } else { self.basic_type() }
    }

    /// A new variable with a value, for all to use.
    pub fn declare(&mut self, of: Type) -> Variable {
        let name = self.temporary("v", &of);
        let setup = self.initialize(&name, &of);
        self.scope.setup += &tied(&name, setup);
        self.variables.push(Variable::new(name, of, true));
        self.variables.last().unwrap().clone()
    }

    /// A new variable that only its maker knows, and sets.
    pub fn temporary(&mut self, prefix: &str, of: &Type) -> String {
        let name = self.name(prefix);
        self.scope.declarations += &tied(&name, self.declaration(&name, of));
        name
    }

    pub fn initialize(&mut self, path: &str, of: &Type) -> String {
        let value = match of {
            Type::Integer if self.dice.percent(50) => self.veiled(self.datum()),
            Type::Integer | Type::Byte | Type::Char => self.literal(of),
            Type::Pointer { may_be_nil: true, .. } if self.dice.percent(30) => "NIL".into(),
            Type::Pointer { record, .. } => {
                let earlier =
                    self.variables.iter().filter(|it| it.is_writable && self.is_assignable(&it.of, of));
                match self.dice.any(earlier).filter(|_| !self.tends(Habit::Fresh)) {
                    Some(earlier) => earlier.name.clone(),
                    None => self.construct(*record),
                }
            }
            Type::Array { length, element, .. } => {
                return self.each_element(path, *length, |this, path| this.initialize(path, element));
            }
            Type::Record(record) => return self.initialize_fields(path, *record, false),
        };
        self.language.assign(path, &value)
    }

    pub fn fold(&self, value: &str) -> String {
        let checksum = &self.scope.checksum;
        self.language.assign(checksum, &format!("{checksum} * 5 + {value}"))
    }

    /// Folds what a variable holds into the checksum, but follows no pointer out of a record.
    pub fn observe(&mut self, path: &str, of: &Type) -> String {
        match of {
            Type::Integer | Type::Byte => self.fold(path),
            Type::Char => self.fold(&format!("ORD({path})")),
            Type::Array { length, element, .. } => {
                self.each_element(path, *length, |this, path| this.observe(path, element))
            }
            Type::Record(record) => self.observe_fields(path, self.records[*record].fields.clone()),
            Type::Pointer { .. } => self.fold(&format!("{}({path})", self.digest)),
        }
    }

    /// A loop takes longer to compile than a few statements.
    fn each_element(
        &mut self,
        path: &str,
        length: i32,
        mut each: impl FnMut(&mut Self, &str) -> String,
    ) -> String {
        let (language, first) = (self.language, self.language.first_index());
        self.scope.spend(length as usize);
        if length <= 4 {
            return (first..first + length)
                .map(|it| each(self, &language.element(path, &it.to_string())))
                .collect();
        }
        let index = self.temporary("i", &Type::Integer);
        let body =
            each(self, &language.element(path, &index)) + &language.assign(&index, &format!("{index} + 1"));
        let test = language.compare(&index, "<", &(first + length).to_string());
        language.assign(&index, &first.to_string()) + &self.while_loop(&test, &body)
    }

    /// Observes some of these variables. One that is left out is dead after its last use.
    pub fn observe_some(&mut self, variables: Vec<Variable>) -> String {
        let mut text = String::new();
        for Variable { name, of, .. } in variables {
            if !of.is_pointer() || self.tends(Habit::Observed) {
                text += &optional(self.observe(&name, &of));
            }
        }
        text
    }
}
