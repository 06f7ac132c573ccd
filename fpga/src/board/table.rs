//! The values of a TOML file, each with its place, so that any complaint can point at one.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// What is wrong with a board's file.
#[derive(Debug)]
pub struct Fault {
    /// The bytes at fault.
    pub span: Range<usize>,
    /// Why.
    pub message: String,
    /// Where the same pin was used before.
    pub first_use: Option<Range<usize>>,
}

pub fn parse(text: &str) -> Result<Spanned<DeValue<'_>>, Fault> {
    match DeTable::parse(text) {
        Ok(table) => Ok(Spanned::new(0..0, DeValue::Table(table.into_inner()))),
        Err(error) => Err(Fault {
            span: error.span().unwrap_or(0..0),
            message: format!("this is not TOML: {}", error.message()),
            first_use: None,
        }),
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    /// Empty for the whole file.
    pub key: &'static str,
    pub value: &'a Spanned<DeValue<'a>>,
}

/// A table that has no unknown key.
pub struct Table<'a> {
    pub whole: Value<'a>,
    entries: &'a DeTable<'a>,
}

impl<'a> Value<'a> {
    pub fn span(self) -> Range<usize> {
        self.value.span()
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault { span: self.span(), message: message.into(), first_use: None }
    }

    pub fn must_be(self, what: impl Display) -> Fault {
        self.fault(format!("`{}` must be {what}", self.key))
    }

    pub fn text(self) -> Result<&'a str, Fault> {
        self.value.get_ref().as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn boolean(self) -> Result<bool, Fault> {
        self.value.get_ref().as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    pub fn number(self, range: RangeInclusive<f64>) -> Result<f64, Fault> {
        let number = match self.value.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => self.whole_number().map(f64::from),
        };
        let outside = || self.must_be(format!("a number from {} to {}", range.start(), range.end()));
        number.filter(|number| range.contains(number)).ok_or_else(outside)
    }

    /// A multiple of `step`, from that up to `most`.
    pub fn multiple(self, step: u32, most: u32) -> Result<u32, Fault> {
        let fits = |number: &u32| (step..=most).contains(number) && number.is_multiple_of(step);
        let wrong = || self.must_be(format!("a multiple of {step}, from {step} to {most}"));
        self.whole_number().filter(fits).ok_or_else(wrong)
    }

    pub fn whole_number(self) -> Option<u32> {
        let integer = self.value.get_ref().as_integer()?;
        u32::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    pub fn list(self, lengths: RangeInclusive<usize>) -> Result<Vec<Value<'a>>, Fault> {
        match self.value.get_ref().as_array() {
            Some(items) if lengths.contains(&items.len()) => {
                Ok(items.iter().map(|value| Value { value, ..self }).collect())
            }
            _ => Err(self.must_be(match lengths.into_inner() {
                (0, most) => format!("a list of at most {most}"),
                (least, most) if least == most => format!("a list of {most}"),
                (least, most) => format!("a list of {least} to {most}"),
            })),
        }
    }

    /// `keys` are all that it may have, with blanks between them.
    pub fn table(self, keys: &str) -> Result<Table<'a>, Fault> {
        let listed = keys.replace(' ', ", ");
        let entries = self.value.get_ref().as_table();
        let entries = entries.ok_or_else(|| self.must_be(format!("a table with the keys {listed}")))?;
        let unknown = entries.keys().filter(|key| !keys.split(' ').any(|known| known == key.get_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) => Err(Fault {
                span: key.span(),
                ..self.fault(format!("unknown key `{}`: {} takes {listed}", key.get_ref(), self.name()))
            }),
            None => Ok(Table { whole: self, entries }),
        }
    }

    fn name(self) -> String {
        if self.key.is_empty() { "a board".into() } else { format!("`{}`", self.key) }
    }
}

impl<'a> Table<'a> {
    pub fn optional(&self, key: &'static str) -> Option<Value<'a>> {
        self.entries.get(key).map(|value| Value { key, value })
    }

    pub fn get(&self, key: &'static str) -> Result<Value<'a>, Fault> {
        self.optional(key)
            .ok_or_else(|| self.whole.fault(format!("{} needs the key `{key}`", self.whole.name())))
    }
}
