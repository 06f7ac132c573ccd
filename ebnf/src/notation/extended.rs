//! ISO 14977 and the W3C's notation. Both quote their terminal symbols, and people mix their operators.

use std::collections::HashSet;

use risc5_compiler::{Diagnostic, Span};

use super::{
    Token, Tokens, angled_name, block_comment, line, name_length, near, span, string, string_token,
    too_many_tokens, wirth,
};
use crate::limits;

/// A token, or nothing for a comment, with its length.
type Lexed<'a> = Result<(Option<Token<'a>>, usize), String>;

pub(super) fn iso(text: &str) -> Result<Tokens<'_>, Diagnostic> {
    let tokens = split(text, iso_token)?;
    let tokens = join_names(text, &tokens);
    let is_between_factors = |at: usize| {
        let is_one_of = |at: usize, marks: &str| matches!(tokens.get(at), Some((Token::Mark(it), _)) if marks.contains(*it));
        at > 0 && !is_one_of(at - 1, "=|([{,") && !is_one_of(at + 1, ".|)]}")
    };
    let needed = (0..tokens.len()).filter(|&at| tokens[at].0 != Token::Mark(',') || !is_between_factors(at));
    Ok(needed.map(|at| tokens[at]).collect())
}

pub(super) fn w3c<'a>(text: &'a str, definer: &str) -> Result<Tokens<'a>, Diagnostic> {
    let last_word =
        |before: &'a str| before.trim_end().rsplit(|it: char| it.is_whitespace() || it == ']').next();
    let defined = HashSet::from_iter(text.split(definer).filter_map(last_word));
    let tokens = split(text, |_, rest| w3c_token(rest, definer, &defined))?;
    let mut ended = Tokens::new();
    for (at, &token) in tokens.iter().enumerate() {
        ended.push(token);
        let is_last = matches!(tokens[at + 1..], [] | [(Token::Name(_), _), (Token::Mark('='), _), ..]);
        if is_last && token.0 != Token::Mark('.') {
            ended.push((Token::Mark('.'), Span { start: token.1.end, ..token.1 }));
        }
    }
    Ok(ended)
}

/// `token` is given the text before its token too.
fn split<'a>(text: &'a str, token: impl Fn(&str, &'a str) -> Lexed<'a>) -> Result<Tokens<'a>, Diagnostic> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        if tokens.len() == limits::TOKENS {
            return Err(too_many_tokens(span(start, start)));
        }
        let lexed = match block_comment(rest) {
            Some(length) => length.map(|it| (None, it)).ok_or("this comment is never closed".into()),
            None if rest.starts_with("//") => Ok((None, line(rest).len())),
            None => token(&text[..start], rest),
        };
        let (token, length) =
            lexed.map_err(|it| Diagnostic::error(span(start, start + first.len_utf8()), it))?;
        tokens.extend(token.map(|it| (it, span(start, start + length))));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn iso_token<'a>(before: &str, text: &'a str) -> Lexed<'a> {
    const OTHER_SPELLINGS: [(&str, char); 6] =
        [("(/", '['), ("/)", ']'), ("(:", '{'), (":)", '}'), ("/", '|'), ("!", '|')];
    let ends_factor = |it: char| it.is_alphanumeric() || "_)]}\"'".contains(it);
    let after_digits = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let (token, length) = if let Some((written, mark)) =
        OTHER_SPELLINGS.iter().find(|it| text.starts_with(it.0))
    {
        (Token::Mark(*mark), written.len())
    } else if text.starts_with('?') && !before.ends_with(ends_factor) {
        // What a special sequence means is left open, as with an undefined name.
        let (inside, _) = text[1..].split_once('?').ok_or("this special sequence is never closed")?;
        (Token::Name(inside.trim()), inside.len() + 2)
    } else if let Some(after) = after_digits.trim_start().strip_prefix('*').filter(|_| after_digits != text) {
        let count = text[..text.len() - after_digits.len()].parse().unwrap_or(usize::MAX);
        (Token::Times(count), text.len() - after.len())
    } else if text.starts_with(['+', '*']) && !before.ends_with(ends_factor) {
        return Err(wirth::unexpected(text.as_bytes()[0].into(), "a terminal symbol stands in quotes"));
    } else if text.starts_with(['=', ',']) {
        (Token::Mark(text.as_bytes()[0].into()), 1)
    } else {
        return common_token(text);
    };
    Ok((Some(token), length))
}

fn w3c_token<'a>(text: &'a str, definer: &str, defined: &HashSet<&str>) -> Lexed<'a> {
    let digits = text.strip_prefix("#x").map_or(0, |it| it.bytes().take_while(u8::is_ascii_hexdigit).count());
    if text.starts_with(definer) {
        Ok((Some(Token::Mark('=')), definer.len()))
    } else if digits > 0 {
        Ok((Some(Token::Class(&text[..digits + 2])), digits + 2))
    } else if text.starts_with('#') || text.starts_with("@terminals") {
        Ok((None, line(text).len()))
    } else if let Some((inside, after)) = text.strip_prefix('[').and_then(|it| near(it).split_once(']')) {
        let after_name = after.trim_start()[name_length(after.trim_start())..].trim_start();
        let is_number = inside.starts_with(|it: char| it.is_ascii_digit()) && !inside.contains('-');
        let is_constraint =
            ["wfc:", "vc:"].iter().any(|it| inside.trim_start().to_lowercase().starts_with(it));
        match is_constraint || is_number && after_name.starts_with(definer) {
            true => Ok((None, inside.len() + 2)),
            false if is_option(inside, defined) || definer == "=" && !inside.contains(['-', '^']) => {
                common_token(text)
            }
            false => Ok((Some(Token::Class(inside)), inside.len() + 2)),
        }
    } else {
        common_token(text)
    }
}

/// Tells `["else" statement]`, which many write after `::=`, from a class such as `["a-z]`.
fn is_option(inside: &str, defined: &HashSet<&str>) -> bool {
    let start = inside.trim_start_matches([' ', '(', '[', '{']);
    let name = &start[..name_length(start)];
    let is_phrase = name.len() > 1 && inside.contains(' ') && !inside.contains(['-', '#', '\\']);
    is_phrase || !name.is_empty() && defined.contains(name) || matches!(string(start), Some(Ok(_)))
}

fn common_token(text: &str) -> Lexed<'_> {
    let first = text.chars().next().unwrap_or_default();
    let (token, length) = match first {
        _ if let Some(string) = string(text) => string.map(|(it, length)| (string_token(it), length))?,
        _ if let Some((name, length)) = angled_name(text) => (Token::Name(name), length),
        _ if text.starts_with("..") => (Token::Mark('…'), if text.starts_with("...") { 3 } else { 2 }),
        ';' => (Token::Mark('.'), 1),
        _ if ".|()[]{}∅…*+?-".contains(first) => (Token::Mark(first), first.len_utf8()),
        _ if wirth::is_in_name(first) => (Token::Name(&text[..name_length(text)]), name_length(text)),
        _ => return Err(wirth::unexpected(first, "a terminal symbol stands in quotes")),
    };
    Ok((Some(token), length))
}

/// An ISO name may have several words. But many leave out the commas, so words that have productions stay apart.
fn join_names<'a>(text: &'a str, tokens: &[(Token<'a>, Span)]) -> Tokens<'a> {
    let is_word = |it: &(Token, Span)| it.0 == Token::Name(&text[it.1.range()]);
    let on_one_line = |a: Span, b: Span| text[a.end as usize..b.start as usize].chars().all(|it| it == ' ');
    let runs = Vec::from_iter(tokens.chunk_by(|a, b| is_word(a) && is_word(b) && on_one_line(a.1, b.1)));
    let whole = |run: &[(Token, Span)]| run[0].1.to(run[run.len() - 1].1);
    let heads = runs.windows(2).filter(|pair| pair[1][0].0 == Token::Mark('='));
    let defined: HashSet<_> = heads.map(|pair| &text[whole(pair[0]).range()]).collect();
    let has_commas = tokens.iter().any(|it| it.0 == Token::Mark(','));
    let mut joined = Tokens::new();
    for run in runs {
        let name = &text[whole(run).range()];
        let is_unknown = || has_commas && run.iter().all(|it| !defined.contains(&text[it.1.range()]));
        match run.len() > 1 && (defined.contains(name) || is_unknown()) {
            true => joined.push((Token::Name(name), whole(run))),
            false => joined.extend(run),
        }
    }
    joined
}
