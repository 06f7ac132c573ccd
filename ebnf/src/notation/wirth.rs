//! The symbols of Wirth's notation.

use std::collections::HashSet;

use risc5_compiler::Diagnostic;
use risc5_compiler::diagnostic::typeset::{self, is_curly_quote};

use super::{Token, Tokens, span};
use crate::limits;

pub(super) fn tokens(text: &str) -> Result<Tokens<'_>, Diagnostic> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(character) = rest.chars().next() {
        let start = text.len() - rest.len();
        let error = |message: String| Diagnostic::error(span(start, start + character.len_utf8()), message);
        if rest.starts_with("(*") {
            let length = comment_length(rest, "(*", "*)", true);
            rest = rest[length.ok_or_else(|| error("this comment is never closed".into()))?..].trim_start();
            continue;
        }
        let (token, length) = token(rest, character).map_err(error)?;
        tokens.push((token, span(start, start + length)));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// Drops the words that end a line after a production's period, as the book's margin has them. Names of the grammar
/// stay, since then the period has come too early.
pub(super) fn without_remarks<'a>(
    tokens: Tokens<'a>,
    text: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Tokens<'a> {
    let name = |token: &Token<'a>| if let Token::Name(name) = *token { Some(name) } else { None };
    let heads = tokens.windows(2).filter(|two| two[1].0 == Token::Mark('='));
    let defined: HashSet<_> = heads.filter_map(|two| name(&two[0].0)).collect();
    let lines =
        tokens.chunk_by(|(_, one), (_, next)| !text[one.end as usize..next.start as usize].contains('\n'));
    let kept = lines.flat_map(|line| {
        let last = line.iter().rposition(|(token, _)| name(token).is_none_or(|it| defined.contains(it)));
        let (kept, remark) =
            line.split_at(last.filter(|&at| line[at].0 == Token::Mark('.')).map_or(line.len(), |at| at + 1));
        if let Some(&(_, span)) = remark.first().filter(|_| warnings.len() < limits::FAULTS) {
            let warning = Diagnostic::warning(span, "the words after the period are read as a remark");
            warnings.push(warning.with_note("to leave no doubt, put them before the period, or in (* *)"));
        }
        kept
    });
    kept.copied().collect()
}

/// The token that a text starts with, and its length.
fn token(text: &str, first: char) -> Result<(Token<'_>, usize), String> {
    match first {
        _ if text.starts_with("...") => Ok((Token::Mark('…'), 3)),
        '=' | '.' | '|' | '(' | ')' | '[' | ']' | '{' | '}' | '∅' | '…' => {
            Ok((Token::Mark(first), first.len_utf8()))
        }
        _ if first.is_alphabetic() && is_in_name(first) => {
            let length = text.find(|it| !is_in_name(it)).unwrap_or(text.len());
            Ok((Token::Name(&text[..length]), length))
        }
        _ => match string(text).ok_or_else(|| stray(first))?? {
            ("", _) => Err("a string cannot be empty: write [x] for x or nothing".into()),
            (string, length) => Ok((Token::Text(string), length)),
        },
    }
}

/// If a text starts with a quote: what stands in that string, and its length.
pub(super) fn string(text: &str) -> Option<Result<(&str, usize), String>> {
    let first = text.chars().next()?;
    let closers: &[char] = match first {
        _ if text.starts_with(r#"""""#) => return Some(Ok(("\"", 3))),
        _ if is_curly_quote(first)
            && let Some(length) = quoted_quote(text) =>
        {
            return Some(Ok(("\"", length)));
        }
        '"' => &['"'],
        '\'' => &['\''],
        // Text from a PDF file has curly quotes.
        _ if is_curly_quote(first) => &['”', '“', '"'],
        '‘' | '’' => &['’', '\''],
        _ => return None,
    };
    let inside = &text[first.len_utf8()..];
    Some(match inside.char_indices().find(|(_, it)| closers.contains(it) || *it == '\n') {
        None | Some((_, '\n')) => Err(unclosed(inside)),
        Some((end, closer)) => Ok((&inside[..end], first.len_utf8() + end + closer.len_utf8())),
    })
}

/// A ligature is kept out, since it would make two names that look the same.
pub(super) fn is_in_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric() && typeset::plain(character).is_none()
}

/// The length of the three quotes that a text starts with, curly or not.
fn quoted_quote(text: &str) -> Option<usize> {
    let mut quotes = text.char_indices().take_while(|&(_, it)| it == '"' || is_curly_quote(it));
    quotes.nth(2).map(|(at, last)| at + last.len_utf8())
}

/// The message for a string that lacks its closing quote.
fn unclosed(inside: &str) -> String {
    let curly = inside.chars().take_while(|&it| it != '\n').find(|&it| is_curly_quote(it) || it == '’');
    let cause = curly.and_then(typeset::advice).map_or(String::new(), |advice| format!(", since {advice}"));
    format!("this string is not closed on its line{cause}")
}

/// Most stray characters come from a PDF file, or from another notation.
fn stray(character: char) -> String {
    let advice = match character {
        ':' | '→' => "a production is written name = expression.",
        '<' | '>' => "a name has no angle brackets",
        ';' => "a production ends with a period",
        ',' => "the factors of a sequence stand side by side",
        '*' | '+' => "a repetition is written {x}",
        '?' => "an option is written [x]",
        '-' => "a name has only letters, digits and underscores",
        _ => "a terminal symbol stands in quotes",
    };
    unexpected(character, advice)
}

pub(super) fn unexpected(character: char, advice: &str) -> String {
    typeset::advice(character)
        .unwrap_or_else(|| format!("unexpected character {}: {advice}", describe(character)))
}

pub(crate) fn describe(character: char) -> String {
    match character {
        ' ' => "a blank".into(),
        '\n' => "the end of the line".into(),
        _ if character.is_ascii_graphic() => format!("`{character}`"),
        _ if character.is_control() => format!("U+{:04X}", character as u32),
        _ => format!("`{character}` (U+{:04X})", character as u32),
    }
}

/// The length of the comment that a text starts with, if it is closed.
pub(crate) fn comment_length(text: &str, opener: &str, closer: &str, nests: bool) -> Option<usize> {
    let (mut rest, mut depth) = (&text[opener.len()..], 1);
    while depth > 0 {
        if let Some(after) = rest.strip_prefix(closer) {
            (rest, depth) = (after, depth - 1);
        } else if let Some(after) = rest.strip_prefix(opener).filter(|_| nests) {
            (rest, depth) = (after, depth + 1);
        } else {
            rest = &rest[rest.chars().next()?.len_utf8()..];
        }
    }
    Some(text.len() - rest.len())
}
