//! The names of files.

use std::fmt;

/// The room for a name, with the zero byte that ends it.
pub(super) const NAME_BYTES: usize = 32;

/// A name that Oberon's module `Files` accepts. So it is never a path, nor `.` or `..`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(String);

/// Text that is no [`Name`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is no Oberon file name: that is a letter, then up to 30 letters, digits and periods")]
pub struct BadName(String);

impl Name {
    /// Checks a name.
    pub fn new(text: &str) -> Result<Name, BadName> {
        let is_valid = text.len() < NAME_BYTES
            && text.starts_with(|first: char| first.is_ascii_alphabetic())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        if is_valid { Ok(Name(text.into())) } else { Err(BadName(text.into())) }
    }

    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn from_field(field: &[u8]) -> Result<Name, BadName> {
        let end = field.iter().position(|&byte| byte == 0).unwrap_or(field.len());
        Name::new(&String::from_utf8_lossy(&field[..end]))
    }

    pub(super) fn to_field(&self) -> [u8; NAME_BYTES] {
        let mut field = [0; NAME_BYTES];
        field[..self.0.len()].copy_from_slice(self.0.as_bytes());
        field
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
