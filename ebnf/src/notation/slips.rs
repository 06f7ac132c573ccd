//! Bare terminal symbols that look as if they were meant to be something else.

use std::collections::HashSet;

use risc5_compiler::Diagnostic;

use super::letters::is_one_letter;
use super::pieces::{Form, PRIMES, Piece, Rule, is_empty_word};
use crate::limits;

/// What people type when they cannot find an epsilon.
const LIKE_EPSILON: [&str; 7] = ["∈", "∊", "Є", "є", "€", "Ɛ", "ℇ"];

/// A warning at the first use of each.
pub(super) fn warnings(rules: &[Rule]) -> Vec<Diagnostic> {
    let defined: HashSet<_> = rules.iter().map(|rule| rule.name.text).collect();
    let has_capital_names =
        rules.iter().all(|it| it.name.form == Form::Word && it.name.text.starts_with(char::is_uppercase));
    let looks_like_name = |word: &str| {
        let is_capitalized = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
        let is_capital = word.starts_with(char::is_uppercase) && is_one_letter(word);
        has_capital_names && (is_capitalized || is_capital) || defined.contains(word.trim_end_matches(PRIMES))
    };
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
            _ if LIKE_EPSILON.contains(&text) => ("is no epsilon", "write ε for the empty sequence"),
            _ if looks_like_name(text) && !is_empty_word(text) => ("has no production", "give it one"),
            _ => return None,
        };
        let warning =
            Diagnostic::warning(span, format!("`{text}` {message}, so it is read as a terminal symbol"));
        Some(warning.with_note(format!("{advice}, or write \"{text}\" to leave no doubt")))
    };
    bare.filter(|it| seen.insert(it.text)).filter_map(warning).take(limits::FAULTS).collect()
}
