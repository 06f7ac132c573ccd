//! The symbols of EBNF itself.

use risc5_compiler::diagnostic::typeset::{self, is_curly_quote};
use risc5_compiler::{Diagnostic, Span};

use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    /// Without its quotes.
    Text(&'a str),
    /// One of `= . | ( ) [ ] { } ∅`, or `…` for any spelling of the ellipsis.
    Mark(char),
    End,
}

pub(crate) fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

/// Splits a text. The last token is [`Token::End`].
pub(crate) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Span)>, Diagnostic> {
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
        if matches!(token, Token::Name(it) | Token::Text(it) if it.chars().count() > limits::SYMBOL_LENGTH) {
            return Err(error(format!("a symbol may have at most {} characters", limits::SYMBOL_LENGTH)));
        }
        tokens.push((token, span(start, start + length)));
        rest = rest[length..].trim_start();
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end as usize);
    tokens.push((Token::End, span(end, end)));
    Ok(tokens)
}

/// The token that a text starts with, and its length.
fn token(text: &str, first: char) -> Result<(Token<'_>, usize), String> {
    let closers: &[char] = match first {
        _ if text.starts_with("...") => return Ok((Token::Mark('…'), 3)),
        _ if text.starts_with(r#"""""#) => return Ok((Token::Text("\""), 3)),
        _ if is_curly_quote(first)
            && let Some(length) = quoted_quote(text) =>
        {
            return Ok((Token::Text("\""), length));
        }
        '=' | '.' | '|' | '(' | ')' | '[' | ']' | '{' | '}' | '∅' | '…' => {
            return Ok((Token::Mark(first), first.len_utf8()));
        }
        _ if first.is_alphabetic() && is_in_name(first) => {
            let length = text.find(|it| !is_in_name(it)).unwrap_or(text.len());
            return Ok((Token::Name(&text[..length]), length));
        }
        '"' => &['"'],
        '\'' => &['\''],
        // Text from a PDF file has curly quotes.
        _ if is_curly_quote(first) => &['”', '“', '"'],
        '‘' | '’' => &['’', '\''],
        _ => return Err(stray(first)),
    };
    let inside = &text[first.len_utf8()..];
    match inside.char_indices().find(|(_, it)| closers.contains(it) || *it == '\n') {
        None | Some((_, '\n')) => Err(unclosed(inside)),
        Some((0, _)) => Err("a string cannot be empty: write [x] for x or nothing".into()),
        Some((end, closer)) => Ok((Token::Text(&inside[..end]), first.len_utf8() + end + closer.len_utf8())),
    }
}

/// A ligature is kept out, since it would make two names that look the same.
fn is_in_name(character: char) -> bool {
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
    if let Some(advice) = typeset::advice(character) {
        return advice;
    }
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
    format!("unexpected character {}: {advice}", describe(character))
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
