//! Words that are several symbols, as `aSb`, `TE'` and `ab` are on the blackboard.
//!
//! Each word without a production is cut into the names of the grammar, other capitals and runs of small letters.
//! One that falls cleanly into names and letters shows that the grammar is *compact*: its writer leaves blanks out.
//! That decides for the words that could be either. A reading that stays a guess gets a warning.

use std::collections::{HashMap, HashSet};

use risc5_compiler::Diagnostic;

use super::pieces::{Form, PRIMES, Piece, Rule, all_pieces, is_empty_word};
use super::{Notation, span};
use crate::limits;

/// Terminal symbols that books write as words even between single letters.
const CUSTOMARY: &str = "id num int if then else do while for begin end and or not true false var op add sub mul div \
    mod eof const real char bool float digit number letter other print read write def let in of to case return";
/// A longer name is not looked for inside a word.
const LONGEST_NAME: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Name,
    /// A capital without a production.
    Capital,
    /// Another single character, or a customary word.
    Terminal,
    /// A letter of a run such as `ab`, which is not likely to be a word.
    Letter,
    /// A run such as `pq` or `foo`.
    Unclear,
    Empty,
}

type Parts<'a> = Vec<(Kind, Piece<'a>)>;

struct Style<'a> {
    notation: Notation,
    /// The grammar's names, by their plain spelling.
    names: HashMap<String, &'a str>,
    /// The letters and digits that are symbols somewhere, if they are few.
    alphabet: HashSet<char>,
    /// Whether every name is one letter, with any primes and index.
    has_letter_names: bool,
    /// Whether a blank parts two words somewhere.
    is_spaced: bool,
    is_compact: bool,
    /// Whether a word starts with a digit, which is then a terminal symbol.
    has_digits: bool,
}

/// Takes words apart and gives each name one spelling. It returns a warning for each guess.
pub(super) fn split_words(rules: &mut [Rule], notation: Notation) -> Vec<Diagnostic> {
    let style = Style::new(rules, notation);
    let (mut warnings, mut doubted) = (Vec::new(), HashSet::new());
    for rule in rules {
        rule.name = style.respell(rule.name);
        for word in std::mem::take(&mut rule.body) {
            let parts = style.parts(word);
            let (splits, is_guess) = style.reading(word.text, &parts);
            let is_guess = is_guess || style.has_rival_reading(word.text, &parts, splits);
            if is_guess && warnings.len() < limits::FAULTS && doubted.insert(word.text) {
                warnings.push(guess(word, splits.then_some(&parts)));
            }
            match splits {
                true => rule.body.extend(parts.iter().map(|it| style.respell(it.1))),
                false => rule.body.push(style.respell(word)),
            }
        }
    }
    warnings
}

fn guess(word: Piece, parts: Option<&Parts>) -> Diagnostic {
    let text = word.text;
    let reading = parts.map_or("one terminal symbol".into(), |parts| {
        format!("the symbols `{}`", Vec::from_iter(parts.iter().map(|it| it.1.text)).join(" "))
    });
    Diagnostic::warning(word.span, format!("`{text}` is read as {reading}"))
        .with_note(format!("to leave no doubt, put blanks between symbols, or write \"{text}\" for one"))
}

/// `E′` is `E'`, and `S₁` is `S1`.
fn plain(name: &str) -> String {
    let plain = |character| match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        _ if PRIMES.contains(&character) => '\'',
        _ => character,
    };
    name.replace('″', "''").chars().map(plain).collect()
}

/// The length of the primes and the index that a text starts with: `'`, `₁` or `_1`.
fn marks_length(text: &str) -> usize {
    let is_digit = |it: char| it.is_ascii_digit();
    let index = text.strip_prefix('_').filter(|it| it.starts_with(is_digit));
    let rest = index.map_or(text, |it| it.trim_start_matches(is_digit));
    let is_lowered = |it| matches!(it, '₀'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ');
    text.len() - rest.trim_start_matches(|it| is_lowered(it) || PRIMES.contains(&it)).len()
}

/// As `E`, `E'`, `S₁` and `A2` are.
pub(super) fn is_one_letter(word: &str) -> bool {
    let rest = word
        .strip_prefix(char::is_alphabetic)
        .map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit()));
    rest.is_some_and(|it| marks_length(it) == it.len())
}

fn is_customary(word: &str) -> bool {
    CUSTOMARY.split_whitespace().any(|it| it.eq_ignore_ascii_case(word))
}

/// Books take their symbols from the two ends of the alphabet, and from the digits.
fn is_usual_symbol(character: char) -> bool {
    matches!(character.to_ascii_lowercase(), 'a'..='h' | 'u'..='z' | '0'..='9')
}

fn count(parts: &Parts, kind: Kind) -> usize {
    parts.iter().filter(|it| it.0 == kind).count()
}

impl<'a> Style<'a> {
    fn new(rules: &[Rule<'a>], notation: Notation) -> Self {
        let names = rules.iter().map(|rule| rule.name).filter(|it| it.form == Form::Word);
        let are_apart =
            |two: &[Piece]| two.iter().all(|it| it.form == Form::Word) && !two[0].touches(&two[1]);
        let mut style = Style {
            notation,
            names: names.rev().map(|it| (plain(it.text), it.text)).collect(),
            alphabet: HashSet::new(),
            has_letter_names: notation == Notation::Blackboard
                && rules.iter().all(|it| is_one_letter(it.name.text)),
            is_spaced: rules.iter().any(|rule| rule.body.windows(2).any(are_apart)),
            is_compact: false,
            has_digits: all_pieces(rules).any(|it| it.text.starts_with(|it: char| it.is_ascii_digit())),
        };
        let mut alphabet = HashSet::new();
        for word in all_pieces(rules) {
            let parts = style.parts(*word);
            let is_clear = count(&parts, Kind::Name) > 0 && style.reading(word.text, &parts) == (true, false);
            style.is_compact |= is_clear;
            let symbols = if is_clear { parts.iter().map(|it| it.1.text).collect() } else { vec![word.text] };
            alphabet.extend(symbols.iter().filter_map(|it| it.parse::<char>().ok()));
        }
        // Where all digits or letters are listed, any word could be spelt with them.
        alphabet.retain(|it: &char| it.is_alphanumeric());
        if alphabet.len() >= 10 {
            alphabet.clear();
        }
        Style { alphabet, ..style }
    }

    fn name(&self, text: &str) -> Option<&'a str> {
        self.names.get(&plain(text)).copied()
    }

    fn respell(&self, piece: Piece<'a>) -> Piece<'a> {
        let name = self.name(piece.text).filter(|_| piece.form == Form::Word);
        Piece { text: name.unwrap_or(piece.text), ..piece }
    }

    /// Whether a word is taken apart, and whether that answer is a guess.
    fn reading(&self, word: &str, parts: &Parts) -> (bool, bool) {
        let [names, capitals, letters, unclear, empty] =
            [Kind::Name, Kind::Capital, Kind::Letter, Kind::Unclear, Kind::Empty].map(|it| count(parts, it));
        let has_long_name = parts.iter().any(|(kind, it)| *kind == Kind::Name && !is_one_letter(it.text));
        let lacks_blanks = self.is_compact || self.has_letter_names && !self.is_spaced;
        if parts.len() < 2 || is_customary(word) && (capitals > 0 || names == 0) {
            (false, self.is_compact && unclear > 0 && !is_customary(word))
        } else if unclear > 0 {
            let is_run_on =
                lacks_blanks && names > 0 && capitals == 0 && !word.starts_with(char::is_uppercase);
            let splits = empty > 0 || is_run_on;
            (splits, splits || self.is_compact || self.has_letter_names && names > 0 && capitals == 0)
        } else if empty > 0 {
            (true, letters > 0 && !self.is_compact && !self.has_letter_names)
        } else if capitals > 0 {
            // A capital that has lost its production is warned of by itself. `PLUS` has too many of them.
            let odd =
                parts.iter().filter(|it| it.0 == Kind::Capital && !it.1.text.starts_with(is_usual_symbol));
            let is_likely = (self.has_letter_names || self.is_compact) && odd.count() <= 1;
            let splits = is_likely && (lacks_blanks || word.starts_with(char::is_lowercase));
            (
                splits,
                !splits
                    && (is_likely
                        || self.is_compact
                        || has_long_name && !word.starts_with(char::is_uppercase)),
            )
        } else if names > 0 {
            (true, has_long_name || is_customary(word))
        } else {
            let is_spelt = word.chars().all(|it| self.alphabet.contains(&it));
            let splits = lacks_blanks || self.has_letter_names && is_spelt;
            (splits, !self.is_compact && (self.has_letter_names || is_spelt))
        }
    }

    /// Whether a word that falls cleanly could still be meant otherwise.
    fn has_rival_reading(&self, word: &str, parts: &Parts<'a>, splits: bool) -> bool {
        let is_spelt = word.chars().all(|it| self.alphabet.contains(&it));
        if !splits {
            // `add` beside `aSd`.
            return self.is_compact && !parts.is_empty() && word.len() > 1 && is_spelt;
        }
        let stem = |name: &'a str| name.trim_end_matches(|it: char| it.is_ascii_digit());
        let has_index = |&(kind, it): &(Kind, Piece<'a>)| {
            kind == Kind::Name && stem(it.text) != it.text && self.name(stem(it.text)).is_some()
        };
        let has_sibling = || ('0'..='9').any(|it| self.name(&format!("{}{it}", parts[0].1.text)).is_some());
        let digits = self.alphabet.iter().filter(|it| it.is_ascii_digit()).count();
        // `0S0` beside `S0`; `S2` that has lost its production; `hex`; and the keyword `SET`.
        self.has_digits && parts.iter().any(has_index)
            || is_one_letter(word) && (has_sibling() || digits == 1 && !self.has_digits)
            || count(parts, Kind::Letter) == word.len()
                && word.len() > 2
                && word.chars().filter(|it| !self.alphabet.contains(it)).collect::<HashSet<_>>().len() > 1
                && !word.as_bytes().is_sorted()
            || self.is_spaced && word.len() > 2 && word.chars().all(char::is_uppercase)
    }

    /// What a word would fall into. A name, a string and a sign have no parts.
    fn parts(&self, word: Piece<'a>) -> Parts<'a> {
        let (mut parts, mut rest) = (Parts::new(), word.text);
        let is_whole = word.form != Form::Word || is_empty_word(rest) || self.name(rest).is_some();
        if is_whole || rest.chars().nth(limits::SYMBOL_LENGTH).is_some() {
            return parts;
        }
        let mut take = |kind, length, rest: &mut &'a str| {
            let start = word.span.end as usize - rest.len();
            parts.push((kind, Piece { text: &rest[..length], span: span(start, start + length), ..word }));
            *rest = &rest[length..];
        };
        if rest.contains('-') && rest.split('-').all(|it| self.name(it).is_some()) {
            for name in word.text.split('-') {
                take(Kind::Name, name.len(), &mut rest);
                if !rest.is_empty() {
                    take(Kind::Terminal, 1, &mut rest);
                }
            }
        }
        // In a Greek word an epsilon is a letter like the others.
        let is_empty = |it: char| is_empty_word(it.encode_utf8(&mut [0; 4]));
        let is_greek = rest.chars().any(|it| matches!(it, 'Ά'..='ώ') && !is_empty(it));
        let ends_run = |it: char| it.is_uppercase() || it == '-' || is_empty(it) && !is_greek;
        let symbol_length = |text: &str| {
            let first = text.chars().next().map_or(0, char::len_utf8);
            first + marks_length(&text[first..])
        };
        while let Some(first) = rest.chars().next() {
            let run = &rest[..rest.find(ends_run).unwrap_or(rest.len())];
            match first {
                _ if let Some(length) = self.name_length(rest) => take(Kind::Name, length, &mut rest),
                _ if is_empty(first) && !is_greek => take(Kind::Empty, first.len_utf8(), &mut rest),
                _ if first.is_uppercase() => take(Kind::Capital, symbol_length(rest), &mut rest),
                '-' => take(Kind::Terminal, 1, &mut rest),
                _ if run.len() == symbol_length(run) || is_customary(run) => {
                    take(Kind::Terminal, run.len(), &mut rest)
                }
                _ if self.is_run_of_letters(run) => {
                    let end = rest.len() - run.len();
                    while rest.len() > end {
                        take(Kind::Letter, symbol_length(rest), &mut rest);
                    }
                }
                _ => take(Kind::Unclear, run.len(), &mut rest),
            }
        }
        parts
    }

    /// The longest name with a capital that a text starts with. `E` is not the start of `E'`.
    fn name_length(&self, text: &str) -> Option<usize> {
        if self.notation != Notation::Blackboard || !text.starts_with(char::is_uppercase) {
            return None;
        }
        let ends = text.char_indices().take(LONGEST_NAME).map(|(at, it)| at + it.len_utf8());
        let mut ends =
            ends.filter(|&end| marks_length(&text[end..]) == 0 && self.name(&text[..end]).is_some());
        // Where digits are terminal symbols, `S0` is not `S₀` if it can be `S` and `0`.
        let is_respelt =
            |name: &str| name.ends_with(|it: char| it.is_ascii_digit()) && self.name(name) != Some(name);
        let shortest = ends.next()?;
        ends.filter(|&end| !(self.has_digits && is_respelt(&text[..end]))).last().or(Some(shortest))
    }

    fn is_run_of_letters(&self, run: &str) -> bool {
        let is_symbol = |(at, it): (usize, char)| {
            is_usual_symbol(it)
                || marks_length(&run[at..]) > 0
                || self.has_letter_names && self.name(it.encode_utf8(&mut [0; 4])).is_some()
                || self.is_compact && self.alphabet.contains(&it)
        };
        run.char_indices().all(is_symbol)
    }
}
