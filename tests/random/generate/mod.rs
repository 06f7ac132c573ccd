//! Makes random, well-typed programs that end and whose results are defined.

mod broad;
mod oberon;
mod scope;
mod tight;

pub use self::tight::Language;
use crate::dice::Dice;
use crate::draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Broad,
    Tight(Language),
}

impl Style {
    /// Tight programs find more, so a long run has few broad ones. The first seeds give a short run enough.
    pub fn of(seed: u64) -> Self {
        match seed % 50 {
            _ if seed < 200 => Style::Broad,
            0 => Style::Broad,
            1..36 => Style::Tight(Language::Oberon),
            36..43 => Style::Tight(Language::CMinus),
            _ => Style::Tight(Language::Francis),
        }
    }
}

pub fn generate(seed: u64) -> Draft {
    let dice = &Dice::new(seed);
    Draft::new(&match Style::of(seed) {
        Style::Broad => broad::program(dice),
        Style::Tight(language) => tight::program(dice, language, false),
    })
}

/// A tight program that the books' machines can express.
pub fn generate_for_books(seed: u64) -> Draft {
    let language = [Language::Oberon, Language::CMinus, Language::Francis][(seed % 3) as usize];
    let mut text = tight::program(&Dice::new(seed), language, true);
    // Any recursion makes the accumulator machine keep all variables in activation records.
    if language == Language::Francis && seed % 2 == 1 {
        text += "SUBROUTINE Again(INTEGER: n);\nCALL Again(n);\nENS;\n";
    }
    Draft::new(&text)
}
