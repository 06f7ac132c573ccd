//! The types of a generated program.

use super::Generator;
use crate::draft::tied;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Integer,
    Byte,
    Char,
    Boolean,
    Real,
    Set,
    /// An array of characters whose last is 0X. It fills whole words, since they are copied whole.
    Text(Option<i32>),
    /// An open array has no length.
    Array(Option<i32>, Box<Type>),
    /// These hold indices into the generator's records, and its signatures.
    Record(usize),
    Pointer(usize),
    Procedure(usize),
}

impl Type {
    pub fn is_basic(&self) -> bool {
        matches!(self, Type::Integer | Type::Byte | Type::Char | Type::Boolean | Type::Real | Type::Set)
    }

    pub fn is_structured(&self) -> bool {
        matches!(self, Type::Text(_) | Type::Array(..) | Type::Record(_))
    }

    pub fn is_open(&self) -> bool {
        matches!(self, Type::Text(None) | Type::Array(None, _))
    }

    pub fn array(length: Option<i32>, element: Type) -> Type {
        Type::Array(length, element.into())
    }
}

/// No array is longer.
pub const LONGEST: i32 = 16;

#[derive(Clone)]
pub struct Record {
    name: String,
    pointer: String,
    /// Itself, then its base, and so on.
    pub lineage: Vec<usize>,
    /// With those of its base. Beside them, `next` points to the last of its lineage, or is NIL.
    pub fields: Vec<(String, Type)>,
}

impl Generator<'_> {
    pub fn basic_type(&self) -> Type {
        use Type::*;
        self.dice.weighted(&[(12, Integer), (2, Byte), (1, Char), (1, Boolean), (1, Real), (1, Set)])
    }

    pub fn length(&self) -> i32 {
        self.dice.pick(&[1, 2, 3, 4, 5, 7, 8, 8, 10, 10, LONGEST])
    }

    pub fn any_record(&self) -> Option<usize> {
        self.dice.any(0..self.records.len())
    }

    pub fn variable_type(&self) -> Type {
        let dice = self.dice;
        let short = || Some(dice.between(1, 4));
        let record = |make: fn(usize) -> Type| self.any_record().map_or(Type::Integer, make);
        dice.weighted(&[
            (10, self.basic_type()),
            (5, Type::array(Some(self.length()), self.basic_type())),
            (2, Type::array(short(), Type::array(Some(dice.between(1, 5)), self.basic_type()))),
            (1, Type::Text(Some(4 * dice.between(1, LONGEST / 4)))),
            (2, record(Type::Record)),
            (3, record(Type::Pointer)),
            (1, Type::array(short(), record(Type::Record))),
            (1, Type::array(short(), record(Type::Pointer))),
        ])
    }

    /// The type with some of its outer dimensions left open.
    pub fn opened(&self, of: Type) -> Type {
        match of {
            Type::Text(_) if self.dice.percent(80) => Type::Text(None),
            Type::Array(_, element) if self.dice.percent(75) => Type::array(None, self.opened(*element)),
            other => other,
        }
    }

    /// A type that a variable can have, and that fits a parameter of this one.
    pub fn closed(&self, of: &Type) -> Type {
        match of {
            Type::Text(None) => Type::Text(Some(LONGEST)),
            Type::Array(None, element) if **element != Type::Integer => {
                Type::array(Some(self.dice.between(1, 5)), self.closed(element))
            }
            Type::Array(None, _) => Type::array(Some(self.length()), Type::Integer),
            other => other.clone(),
        }
    }

    /// Whether a variable can be passed for a VAR parameter.
    pub fn fits(&self, actual: &Type, formal: &Type) -> bool {
        match (actual, formal) {
            (Type::Text(_), Type::Text(None)) => true,
            (Type::Array(_, actual), Type::Array(None, formal)) if formal.is_open() => {
                self.fits(actual, formal)
            }
            (Type::Array(_, actual), Type::Array(None, formal)) => actual == formal && !actual.is_open(),
            (Type::Record(actual), Type::Record(formal)) => self.extends(*actual, *formal),
            _ => actual == formal,
        }
    }

    pub fn extends(&self, record: usize, base: usize) -> bool {
        self.records[record].lineage.contains(&base)
    }

    /// The record itself, or one that extends it.
    pub fn extension(&self, base: usize) -> usize {
        self.dice.any((0..self.records.len()).filter(|&it| self.extends(it, base))).unwrap()
    }

    pub fn root(&self, record: usize) -> usize {
        *self.records[record].lineage.last().unwrap()
    }

    pub fn spell(&self, of: &Type) -> String {
        let array = |length: &Option<i32>| length.map_or("ARRAY OF".into(), |it| format!("ARRAY {it} OF"));
        match of {
            Type::Text(length) => format!("{} CHAR", array(length)),
            Type::Array(length, element) => format!("{} {}", array(length), self.spell(element)),
            Type::Record(index) => self.records[*index].name.clone(),
            Type::Pointer(index) => self.records[*index].pointer.clone(),
            Type::Procedure(index) => self.signatures[*index].type_name.clone(),
            basic => format!("{basic:?}").to_uppercase(),
        }
    }

    pub fn declare_record(&mut self) {
        let (dice, name) = (self.dice, self.name("R"));
        let base = self.any_record().filter(|&it| self.records[it].lineage.len() < 4 && dice.percent(75));
        let mut record = Record {
            name: format!("{}.{name}", self.module),
            pointer: format!("{}.To{name}", self.module),
            lineage: vec![self.records.len()],
            fields: Vec::new(),
        };
        let mut text = format!("To{name}* = POINTER TO {name}; {name}* = RECORD ");
        if let Some(base) = base.map(|it| &self.records[it]) {
            record.lineage.extend(&base.lineage);
            record.fields.clone_from(&base.fields);
            text += &format!("({}) ", base.name);
        } else {
            text += &format!("next*: To{name}; ");
        }
        for index in 0..dice.between(1, 4) {
            let of = match self.any_record().filter(|&it| self.records[it].fields.len() < 3) {
                _ if index == 0 && base.is_none() => Type::Integer,
                Some(inner) if dice.percent(10) => Type::Record(inner),
                _ if dice.percent(20) => Type::array(Some(dice.between(1, 6)), self.basic_type()),
                _ if dice.percent(5) => Type::Text(Some(8)),
                _ => self.basic_type(),
            };
            let field = self.name("f");
            text += &format!("{field}*: {}; ", self.spell(&of));
            record.fields.push((field, of));
        }
        self.types += &tied(&name, text + "END;\n");
        self.records.push(record);
    }
}
