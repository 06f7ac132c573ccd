//! The languages that have a front end.

use std::fmt;
use std::path::Path;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Oberon-07 with Project Oberon's additions. It includes Oberon-0.
    Oberon,
    /// The subset of Oberon in Wirth's *Compiler Construction*. What it lacks is refused.
    Oberon0,
    /// The subset of C in Louden's *Compiler Construction: Principles and Practice*.
    CMinus,
    /// The relative of FORTRAN in *Introduction to Compiler Writing* by Lee, Shen and Chang.
    Francis,
    /// Appel's straight-line programs, as Waite's *Constructing Tree Abstractions from Text* defines them.
    StraightLine,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] =
        &[Language::Oberon, Language::Oberon0, Language::CMinus, Language::Francis, Language::StraightLine];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Language::Oberon => "oberon",
            Language::Oberon0 => "oberon0",
            Language::CMinus => "c-minus",
            Language::Francis => "francis",
            Language::StraightLine => "straight-line",
        }
    }

    /// How the names of its files end, the usual ending first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Oberon | Language::Oberon0 => &[".Mod", ".Mod.txt", ".obn"],
            Language::CMinus => &[".cm", ".c-", ".cminus", ".c"],
            Language::Francis => &[".fra"],
            Language::StraightLine => &[".slp"],
        }
    }

    /// The language of a name such as `oberon0`, `Oberon-07` or `slp`.
    pub fn from_name(name: &str) -> Option<Language> {
        match name.to_ascii_lowercase().replace('-', "").as_str() {
            "oberon07" => Some(Language::Oberon),
            "c" if name.ends_with('-') => Some(Language::CMinus),
            "cm" => Some(Language::CMinus),
            "fra" => Some(Language::Francis),
            "slp" => Some(Language::StraightLine),
            name => Language::ALL.iter().copied().find(|language| language.name().replace('-', "") == name),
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
