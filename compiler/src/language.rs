//! The languages that have a front end.

use std::fmt;
use std::path::Path;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// Oberon-07 with Project Oberon's additions. It includes Oberon-0.
    Oberon,
    /// The subset of Oberon in Wirth's *Compiler Construction*. What it lacks is refused.
    Oberon0,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] = &[Language::Oberon, Language::Oberon0];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Language::Oberon => "oberon",
            Language::Oberon0 => "oberon0",
        }
    }

    /// How the names of its files end, the usual ending first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Oberon | Language::Oberon0 => &[".Mod", ".Mod.txt", ".obn"],
        }
    }

    /// The language of a name such as `oberon0` or `Oberon-07`.
    pub fn from_name(name: &str) -> Option<Language> {
        match name.to_ascii_lowercase().replace('-', "").as_str() {
            "oberon07" => Some(Language::Oberon),
            name => Language::ALL.iter().copied().find(|language| language.name() == name),
        }
    }

    /// The language that a file's extension stands for, in upper or lower case.
    pub fn from_path(path: &Path) -> Option<Language> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let matches = |extension: &&str| name.ends_with(&extension.to_ascii_lowercase());
        Language::ALL.iter().copied().find(|language| language.extensions().iter().any(matches))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
