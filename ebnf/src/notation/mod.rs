//! The five notations. Each is translated into the tokens of Wirth's, so that one reader serves all.

mod bare;
mod extended;
mod family;
mod letters;
mod pieces;
mod slips;
mod wirth;

use std::collections::HashMap;

use risc5_compiler::{Diagnostic, Span};

use crate::limits;
pub(crate) use wirth::{comment_length, describe};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    /// Without its quotes.
    Text(&'a str),
    /// A class of characters, without its brackets.
    Class(&'a str),
    /// The `3 *` of `3 * x`.
    Times(usize),
    /// One of `= . | ( ) [ ] { } ∅ * + ? - ,`, or `…` for any spelling of the ellipsis.
    Mark(char),
    End,
}

pub(crate) type Tokens<'a> = Vec<(Token<'a>, Span)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Wirth,
    Iso,
    Bnf,
    W3c,
    Blackboard,
}

/// What may stand between a name and its right side. None is the start of a later one.
const DEFINERS: [&str; 10] = ["::=", "→", "⟶", "-->", "->", "⇒", "=>", "==>", ":=", "="];

pub(crate) fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

/// Recognises the notation of a text and splits it. The last token is [`Token::End`].
pub(crate) fn tokens<'a>(
    text: &'a str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Notation, Tokens<'a>), Diagnostic> {
    let (notation, definer) = recognise(text, warnings);
    let mut tokens = match notation {
        Notation::Wirth => wirth::without_remarks(wirth::tokens(text)?, text, warnings),
        Notation::Iso => join_productions(extended::iso(text)?),
        Notation::W3c => extended::w3c(text, definer)?,
        Notation::Bnf | Notation::Blackboard => {
            join_productions(bare::tokens(text, notation, definer, warnings)?)
        }
    };
    for &(token, span) in &tokens {
        if matches!(token, Token::Name(it) | Token::Text(it) if it.chars().count() > limits::SYMBOL_LENGTH) {
            let message = format!("a symbol may have at most {} characters", limits::SYMBOL_LENGTH);
            return Err(Diagnostic::error(span, message));
        }
    }
    let end = tokens.iter().map(|(_, span)| span.end as usize).max().unwrap_or(0);
    tokens.push((Token::End, span(end, end)));
    Ok((notation, tokens))
}

/// The first production decides, by its name and by the mark after it, which is returned too.
fn recognise(text: &str, warnings: &mut Vec<Diagnostic>) -> (Notation, &'static str) {
    let (mut rest, mut is_angled) = (text, false);
    let definer = loop {
        rest = rest.trim_start();
        if let Some(definer) = DEFINERS.into_iter().find(|it| rest.starts_with(it)) {
            break definer;
        }
        let Some(character) = rest.chars().next() else { return (Notation::Wirth, "=") };
        let length = match block_comment(rest) {
            Some(length) => length.unwrap_or(rest.len()),
            None if rest.starts_with(['#', ';', '%']) || rest.starts_with("//") => line(rest).len(),
            None => {
                is_angled = matches!(character, '>' | '⟩');
                character.len_utf8()
            }
        };
        rest = &rest[length..];
    };
    let notation = match definer {
        _ if is_angled => Notation::Bnf,
        "=" if unquoted(rest).any(|it| matches!(it, ',' | ';')) => Notation::Iso,
        "=" if unquoted(rest).any(|it| it == '.') => Notation::Wirth,
        "::=" | ":=" | "=" => family::of_marks(text, text.len() - rest.len(), definer, warnings),
        _ => Notation::Blackboard,
    };
    (notation, definer)
}

/// The characters outside the strings and comments, each of which gives its first.
fn unquoted(mut rest: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let length = match (block_comment(rest), wirth::string(rest)) {
            (Some(length), _) => length.unwrap_or(rest.len()),
            (_, Some(string)) => string.map_or_else(|_| line(rest).len(), |(_, length)| length),
            _ if rest.starts_with("//") => line(rest).len(),
            _ => first.len_utf8(),
        };
        rest = &rest[length..];
        Some(first)
    })
}

/// If a text starts with `(*` or `/*`: the length of that comment, if it is closed.
fn block_comment(text: &str) -> Option<Option<usize>> {
    let (opener, closer) = [("(*", "*)"), ("/*", "*/")].into_iter().find(|it| text.starts_with(it.0))?;
    Some(comment_length(text, opener, closer, opener == "(*"))
}

fn line(text: &str) -> &str {
    text.split('\n').next().unwrap_or(text)
}

/// The start of a line, so that looking ahead from each of its symbols takes linear time.
fn near(text: &str) -> &str {
    let mut characters = text.char_indices().enumerate();
    let end = characters.find(|&(count, (_, it))| it == '\n' || count == limits::LOOKAHEAD);
    end.map_or(text, |(_, (end, _))| &text[..end])
}

/// The length of the name that a text starts with. It may have hyphens inside.
fn name_length(text: &str) -> usize {
    let ends = |&(at, it): &(usize, char)| match it {
        '-' => at == 0 || !text[at + 1..].starts_with(wirth::is_in_name),
        _ => !wirth::is_in_name(it),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// The `<name>` that a text starts with, and its length.
fn angled_name(text: &str) -> Option<(&str, usize)> {
    let inside = text.strip_prefix(['<', '⟨'])?;
    let end = inside.find(|it: char| !it.is_alphanumeric() && !" -_'’′./".contains(it))?;
    let (name, after) = (&inside[..end], inside[end..].strip_prefix(['>', '⟩'])?);
    (name.starts_with(wirth::is_in_name) && !name.ends_with(' ')).then_some((name, text.len() - after.len()))
}

/// The string that a text starts with, and its length. Unlike Wirth's it may be empty, or one escape.
fn string(text: &str) -> Option<Result<(&str, usize), String>> {
    let quote = text.chars().next().filter(|it| matches!(it, '"' | '\''));
    let special = [("", ""), ("\\n", "\n"), ("\\r", "\r"), ("\\t", "\t"), ("\\\"", "\""), ("\\'", "'")];
    let special = special.into_iter().find(|(written, _)| {
        let after = quote.and_then(|quote| text[1..].strip_prefix(written)?.strip_prefix(quote));
        after.is_some() && !text.starts_with(r#"""""#)
    });
    match special {
        Some((written, meant)) => Some(Ok((meant, written.len() + 2))),
        None if text.starts_with("'''") => Some(Ok(("'", 3))),
        None => wirth::string(text),
    }
}

fn too_many_tokens(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("a grammar may have at most {} names, strings and marks", limits::TOKENS))
}

fn string_token(text: &str) -> Token<'_> {
    if text.is_empty() { Token::Mark('∅') } else { Token::Text(text) }
}

/// Makes the later productions of a name into alternatives of its first.
fn join_productions(tokens: Tokens<'_>) -> Tokens<'_> {
    let (mut productions, mut places) = (Vec::<Tokens>::new(), HashMap::new());
    for production in tokens.split_inclusive(|(token, _)| *token == Token::Mark('.')) {
        if let [(Token::Name(name), _), (Token::Mark('='), span), ref body @ ..] = *production
            && let place = *places.entry(name).or_insert(productions.len())
            && let Some(first) = productions.get_mut(place)
        {
            first.pop();
            first.push((Token::Mark('|'), span));
            first.extend(body);
        } else {
            productions.push(production.into());
        }
    }
    productions.concat()
}
