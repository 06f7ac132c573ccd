//! Tells the blackboard's notation from the W3C's where both use the same mark after a name.
//!
//! In the W3C's, the `+` of `E ::= E + T` would repeat the E, and the parentheses of `S ::= (S)S | ε` would vanish.

use risc5_compiler::Diagnostic;

use super::letters::is_one_letter;
use super::{Notation, span, unquoted};

/// The first definer is at `start`. A guess that changes what a sign means gets a warning.
pub(super) fn of_marks(text: &str, start: usize, definer: &str, warnings: &mut Vec<Diagnostic>) -> Notation {
    let is_class = |word: &str| word.starts_with("[^") || word.starts_with('[') && word.contains('-');
    let is_w3c = |word: &str| {
        word.starts_with('\'') || word.contains(['"', '“']) || word.starts_with("#x") || is_class(word)
    };
    let is_sign = |word: &str| {
        word.chars().all(|it| "+*/,;=<>!".contains(it)) && !["/*", "*/", "//", definer].contains(&word)
    };
    let (before, rest) = text.split_at(start);
    let words = || rest.split(|it: char| it.is_whitespace() || "(|".contains(it)).filter(|it| !it.is_empty());
    if words().any(is_w3c) {
        return Notation::W3c;
    } else if words().any(is_sign) {
        return Notation::Blackboard;
    }
    let code: String = unquoted(rest).collect();
    if !looks_compact(before.split_whitespace().next_back().unwrap_or_default(), &code, definer) {
        return Notation::W3c;
    }
    if code.contains(['(', '*', '+']) {
        let message =
            "this grammar is read as the blackboard's, so its parentheses, `*` and `+` are terminal symbols";
        let warning = Diagnostic::warning(span(start, start + definer.len()), message);
        warnings
            .push(warning.with_note("to leave no doubt, write `->`, or put the terminal symbols in quotes"));
    }
    Notation::Blackboard
}

/// Whether nothing is clearly EBNF's, and something is usual on the blackboard.
fn looks_compact(first_name: &str, code: &str, definer: &str) -> bool {
    let is_infix = |(at, _): (usize, &str)| {
        code[..at].ends_with(|it: char| it.is_alphanumeric() || it == ')')
            && code[at + 1..].starts_with(|it: char| it.is_alphanumeric() || it == '(')
    };
    let names = code.lines().skip(1).filter_map(|line| Some(line.split_once(definer)?.0.trim()));
    let has_letter_names = names.chain([first_name]).all(is_one_letter);
    !code.contains(['?', '[', '{'])
        && code.match_indices(['+', '*']).all(is_infix)
        && (code.contains(['ε', 'ϵ'])
            || code.contains('|') && (has_letter_names || code.contains(['+', '*'])))
}
