//! Finds the `BEG` and `END` of the book's exercise.
//!
//! Neither is reserved in FRANCIS. So that `--relaxed` takes every strict program as it is, `BEG` stays a name in
//! a program or subroutine that declares it, and `END` is a keyword only where it closes a `BEG`.

use super::lexer::Kind::{self, *};
use crate::Source;
use crate::front::tokens::Token;

/// Gives those tokens their kinds.
pub fn mark_keywords(tokens: &mut [Token<Kind>], source: &Source) {
    let is =
        |token: &Token<Kind>, word| token.kind == Identifier && &source.text()[token.span.range()] == word;
    for unit in tokens.chunk_by_mut(|_, next| next.kind != Subroutine) {
        let declares = |word| {
            unit.windows(2).any(|two| matches!(two[0].kind, Label | Colon | Comma) && is(&two[1], word))
        };
        let (false, end_is_name) = (declares("BEG"), declares("END")) else { continue };
        let mut depth = 0;
        for index in 1..unit.len() - 1 {
            let (before, after) = (unit[index - 1].kind, unit[index + 1].kind);
            if matches!(before, Program | Subroutine | Call | Gto) || after == Becomes {
                continue;
            }
            let stands_alone = matches!((before, after), (Semicolon | Beg | End, Semicolon | Else));
            if is(&unit[index], "BEG") && matches!(before, Then | Else | Semicolon | Beg | Identifier) {
                (unit[index].kind, depth) = (Beg, depth + 1);
            } else if is(&unit[index], "END") && depth > 0 && (stands_alone || !end_is_name) {
                (unit[index].kind, depth) = (End, depth - 1);
            }
        }
    }
}
