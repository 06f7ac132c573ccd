//! Bare terminal symbols that look as if they were meant to be something else.

use std::collections::HashSet;

use risc5_compiler::Diagnostic;

use super::letters::is_one_letter;
use super::pieces::{ARROWS, Form, PRIMES, Piece, Rule, all_pieces, is_empty_word};
use crate::limits;

/// What people type when they cannot find an epsilon.
const LIKE_EPSILON: [&str; 7] = ["∈", "∊", "Є", "є", "€", "Ɛ", "ℇ"];

/// A warning at the first use of each.
pub(super) fn warnings(rules: &[Rule], definer: &str) -> Vec<Diagnostic> {
    let defined: HashSet<_> = rules.iter().map(|rule| rule.name.text).collect();
    let has_capital_names =
        rules.iter().all(|it| it.name.form == Form::Word && it.name.text.starts_with(char::is_uppercase));
    let is_capital = |word: &str| word.starts_with(char::is_uppercase) && is_one_letter(word);
    let has_letter_name = rules.iter().any(|it| it.name.form == Form::Word && is_capital(it.name.text));
    let looks_like_name = |word: &str| {
        let is_capitalized = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        has_capital_names && is_capitalized
            || (has_capital_names || has_letter_name) && is_capital(word)
            || defined.contains(word.trim_end_matches(PRIMES))
    };
    // As `aSb` does beside `<S>`.
    let hides_name = |word: &str| {
        let is_angled = |letter: &str| rules[0].name.form == Form::Angled && defined.contains(letter);
        word.len() <= 5
            && word.matches(char::is_uppercase).any(is_angled)
            && word.contains(char::is_lowercase)
            && (word.len() == 2 || word.chars().skip(1).any(char::is_uppercase))
    };
    let alternatives = || rules.iter().flat_map(|rule| rule.body.split(|it| it.is("|")));
    let has_lone_lambda = alternatives().any(|it| matches!(it, [one] if one.text == "lambda"));
    // As in `L → A | B | C`, where none of them is a name.
    let lists_letters = |rule: &&Rule| {
        let is_letter = |it: &Piece| it.text.parse::<char>().is_ok() && !defined.contains(it.text);
        rule.body.len() >= 5
            && rule
                .body
                .split(|it| it.is("|"))
                .all(|it| matches!(it, [one] if is_letter(one) || one.form == Form::Sign))
    };
    let mut seen = HashSet::new();
    let pieces = rules.iter().filter(|rule| !lists_letters(rule)).flat_map(|rule| &rule.body);
    let bare = pieces.filter(|it| matches!(it.form, Form::Word | Form::Sign) && !defined.contains(it.text));
    let warning = |&Piece { text, span, .. }: &Piece| {
        let (message, advice) = match text {
            _ if ARROWS.contains(&definer) && (text.ends_with(definer) || ["→", "⟶"].contains(&text)) => {
                (
                    "does not follow one name at the start of a line",
                    "if a production starts here, mend its name",
                )
            }
            _ if hides_name(text) => ("has no angle brackets", "put them around the name in it"),
            _ if LIKE_EPSILON.contains(&text) || text == "lambda" && has_lone_lambda => {
                ("is no epsilon", "write ε for the empty sequence")
            }
            _ if looks_like_name(text) && !is_empty_word(text) => ("has no production", "give it one"),
            _ => return None,
        };
        let warning =
            Diagnostic::warning(span, format!("`{text}` {message}, so it is read as a terminal symbol"));
        Some(warning.with_note(format!("{advice}, or write \"{text}\" to leave no doubt")))
    };
    let slips = bare.filter(|it| seen.insert(it.text)).filter_map(warning);
    slips.chain(long_left_sides(rules)).take(limits::FAULTS).collect()
}

/// `CB → BC` and `aB → ab` belong to a grammar that is not context-free.
fn long_left_sides(rules: &[Rule]) -> impl Iterator<Item = Diagnostic> {
    let used: HashSet<_> = all_pieces(rules).map(|it| it.text).collect();
    let is_several = move |name: &Piece| {
        name.form == Form::Word
            && name.text.len() <= 3
            && name.text.chars().skip(1).any(char::is_uppercase)
            && (name.text.starts_with(char::is_lowercase)
                || name.text.matches(char::is_uppercase).any(|it| used.contains(it)))
            && !used.contains(name.text)
            && name.text != rules[0].name.text
    };
    rules.iter().map(|rule| rule.name).filter(is_several).map(|Piece { text, span, .. }| {
        Diagnostic::warning(span, format!("`{text}` is read as one name, which nothing uses"))
            .with_note("a context-free grammar has one symbol on each left side")
    })
}
