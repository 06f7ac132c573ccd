//! Splits BNF and the blackboard's notation into productions, before it is known what their pieces mean.

use risc5_compiler::diagnostic::typeset;
use risc5_compiler::{Diagnostic, Span};

use super::{
    DEFINERS, Notation, angled_name, block_comment, line, name_length, near, span, string, too_many_tokens,
};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Angled,
    Quoted,
    Word,
    /// Punctuation without quotes.
    Sign,
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub form: Form,
    pub text: &'a str,
    pub span: Span,
}

impl Piece<'_> {
    pub fn is(&self, sign: &str) -> bool {
        self.form == Form::Sign && self.text == sign
    }

    pub fn touches(&self, next: &Piece) -> bool {
        self.span.end == next.span.start
    }
}

pub(super) struct Rule<'a> {
    pub name: Piece<'a>,
    pub definer: Span,
    pub body: Vec<Piece<'a>>,
}

struct Lexer<'a> {
    text: &'a str,
    notation: Notation,
    /// That of the first production.
    definer: &'a str,
}

/// A production goes on until the next one starts.
pub(super) fn rules<'a>(
    text: &'a str,
    notation: Notation,
    definer: &'a str,
) -> Result<Vec<Rule<'a>>, Diagnostic> {
    let lexer = Lexer { text, notation, definer };
    let (mut rules, mut end, mut starts_line) = (Vec::<Rule>::new(), 0, true);
    let (mut is_numbered, mut separator) = (false, None);
    for _ in 0..=limits::TOKENS {
        let start = text.len() - text[end..].trim_start().len();
        starts_line |= text[end..start].contains('\n');
        if start == text.len() {
            drop_punctuation(&mut rules, separator);
            return Ok(rules);
        }
        if let Some(length) = lexer.comment(start, starts_line)? {
            end = start + length;
            continue;
        }
        let follows_semicolon = text[..end].ends_with(';');
        // Productions with arrows may share a line.
        let follows_comma = text[..end].ends_with(',') && !starts_line;
        let is_apart = (follows_comma || text[end..start].contains('\t')) && ARROWS.contains(&definer);
        if let Some(rule) = lexer.head(start, starts_line, follows_semicolon || is_apart) {
            if let Some(earlier) = rules.last_mut().filter(|_| !starts_line && ARROWS.contains(&definer)) {
                separator =
                    earlier.body.pop_if(|it| it.is(",") || it.is(";")).map(|it| it.text).or(separator);
            }
            is_numbered = rule.name.span.start as usize > start;
            end = rule.definer.end as usize;
            rules.push(rule);
        } else if let rest = without_number(&text[start..])
            && starts_line
            && is_numbered
            && start < text.len() - rest.len()
            && (rest.starts_with('|') || rest.starts_with(definer))
            && !text[..end].ends_with('|')
        {
            // Where productions have numbers, so may their further alternatives.
            end = text.len() - rest.len();
            continue;
        } else {
            let mut piece = lexer.piece(start)?;
            // An alternative may repeat the arrow and leave out the name.
            if starts_line && piece.is(definer) {
                piece.text = "|";
            }
            if piece.is("::=") {
                return Err(Diagnostic::error(piece.span, "expected a name before `::=`"));
            }
            end = piece.span.end as usize;
            let message = || format!("expected a production, which starts with a name and `{definer}`");
            rules.last_mut().ok_or_else(|| Diagnostic::error(piece.span, message()))?.body.push(piece);
        }
        starts_line = false;
    }
    Err(too_many_tokens(span(end, end)))
}

/// A line without the `1`, `1.` or `(1)` that it may start with.
fn without_number(line: &str) -> &str {
    if line.trim_start_matches(['(', '[']).starts_with(|it: char| it.is_ascii_digit()) {
        line.trim_start_matches(|it: char| it.is_ascii_digit() || "()[]. \t".contains(it))
    } else {
        line
    }
}

/// Productions may be set as a sentence, with commas between them and a period after the last. Those that shared a
/// line have lost their `separator` already.
fn drop_punctuation(rules: &mut [Rule], separator: Option<&str>) {
    let Some((last, others)) = rules.split_last_mut() else { return };
    let ends_in_comma =
        |rule: &Rule| matches!(&rule.body[..], [.., it, comma] if comma.is(",") && it.touches(comma));
    if separator.is_some() || !others.is_empty() && others.iter().all(ends_in_comma) {
        others.iter_mut().filter(|rule| ends_in_comma(rule)).for_each(|rule| _ = rule.body.pop());
        let closes = |end: &Piece| end.is(".") || end.is(separator.unwrap_or(","));
        if matches!(&last.body[..], [.., it, end] if !it.is("|") && it.touches(end) && closes(end)) {
            last.body.pop();
        }
    }
}

impl<'a> Lexer<'a> {
    /// The marks of comments can be terminal symbols too, so within a line a blank and a word must follow.
    fn comment(&self, start: usize, starts_line: bool) -> Result<Option<usize>, Diagnostic> {
        let rest = &self.text[start..];
        let opens = |mark: &str, within_line: bool| {
            let is_prose = |it: &str| it.starts_with(' ') && it.trim_start().starts_with(char::is_alphabetic);
            rest.strip_prefix(mark).is_some_and(|after| starts_line || within_line && is_prose(after))
        };
        if opens("(*", true) || opens("/*", true) {
            let unclosed = || Diagnostic::error(span(start, start + 2), "this comment is never closed");
            return block_comment(rest).flatten().ok_or_else(unclosed).map(Some);
        }
        let is_comment = opens("//", true)
            || opens("#", self.notation == Notation::Bnf)
            || opens("%", false)
            || opens(";", false) && line(rest).trim_end() != ";";
        Ok(is_comment.then(|| line(rest).len()))
    }

    /// The start of a production, which may have a number before its name.
    fn head(&self, start: usize, starts_line: bool, follows_separator: bool) -> Option<Rule<'a>> {
        let rest = if starts_line { without_number(&self.text[start..]) } else { &self.text[start..] };
        let name = self.name(self.text.len() - rest.len())?;
        let after = self.text[name.span.end as usize..].trim_start();
        let definer = DEFINERS.into_iter().find(|it| after.starts_with(it))?;
        let is_usual = definer == self.definer || ARROWS.contains(&definer);
        let at = self.text.len() - after.len();
        let rule = Rule { name, definer: span(at, at + definer.len()), body: Vec::new() };
        (definer == "::=" || is_usual && (starts_line || follows_separator)).then_some(rule)
    }

    fn name(&self, start: usize) -> Option<Piece<'a>> {
        let rest = &self.text[start..];
        if let Some((text, length)) = angled_name(rest) {
            return Some(Piece { form: Form::Angled, text, span: span(start, start + length) });
        }
        let mut after = &rest[Some(name_length(rest)).filter(|&it| it > 0)?..];
        if self.notation == Notation::Blackboard {
            after = after.trim_start_matches(PRIMES).trim_start_matches(|it| matches!(it, '₀'..='₉'));
        }
        let text = &rest[..rest.len() - after.len()];
        Some(Piece { form: Form::Word, text, span: span(start, start + text.len()) })
    }

    fn piece(&self, start: usize) -> Result<Piece<'a>, Diagnostic> {
        let rest = &self.text[start..];
        let first = rest.chars().next().unwrap_or_default();
        let error = |message| Diagnostic::error(span(start, start + first.len_utf8()), message);
        let (form, text, length) = match first {
            _ if let Some(name) = self.name(start) => return Ok(name),
            _ if let Some(marked) = MARKED_EMPTY.into_iter().find(|it| rest.starts_with(it))
                && !rest[marked.len()..].starts_with(char::is_alphanumeric) =>
            {
                (Form::Word, "ε", marked.len())
            }
            '│' => (Form::Sign, "|", first.len_utf8()),
            _ if !is_bare_quote(rest)
                && let Some(string) = string(rest) =>
            {
                let (text, length) = string.map_err(error)?;
                (Form::Quoted, text, length)
            }
            _ if is_accident(first) => return Err(error(typeset::advice(first).unwrap_or_default())),
            _ if first.is_control() => {
                return Err(error(super::wirth::unexpected(first, "this is not text")));
            }
            _ => (Form::Sign, sign(rest), sign(rest).len()),
        };
        Ok(Piece { form, text, span: span(start, start + length) })
    }
}

/// These start a production at the start of a line, whatever the first one has.
pub(super) const ARROWS: [&str; 4] = ["→", "->", "⟶", "-->"];
/// The empty sequence in TeX, in Bison and in words.
const MARKED_EMPTY: [&str; 5] = ["\\epsilon", "\\varepsilon", "\\lambda", "%empty", "(empty)"];
pub(super) const PRIMES: [char; 8] = ['\'', '’', '′', '″', '`', '´', 'ʹ', 'ʼ'];

/// Whether a word is the empty sequence, unless the grammar defines it.
pub(super) fn is_empty_word(word: &str) -> bool {
    const EMPTY: [&str; 14] =
        ["ε", "ϵ", "𝜀", "𝜖", "𝛆", "𝛜", "𝜆", "𝛌", "λ", "Λ", "epsilon", "eps", "empty", "ɛ"];
    EMPTY.iter().any(|it| it.eq_ignore_ascii_case(word))
}

pub(super) fn all_pieces<'a, 'b>(rules: &'b [Rule<'a>]) -> impl Iterator<Item = &'b Piece<'a>> {
    rules.iter().flat_map(|rule| &rule.body)
}

/// A ligature, an invisible character or a false bar, which nobody means as a terminal symbol.
fn is_accident(character: char) -> bool {
    typeset::plain(character).is_some_and(|plain| plain == "|" || plain.chars().all(char::is_alphabetic))
}

/// As in `<string> ::= " <characters> "`.
fn is_bare_quote(text: &str) -> bool {
    let Some(quote) = text.chars().next().filter(|it| matches!(it, '"' | '\'')) else { return false };
    let after = near(&text[1..]);
    let is_apart = after.is_empty() || after.starts_with(' ');
    is_apart
        && after
            .split_once(quote)
            .is_none_or(|(inside, _)| inside.contains(['<', '|']) && inside.ends_with(' '))
}

/// The sign that a text starts with. Those of operators, such as `:=`, hold together.
fn sign(text: &str) -> &str {
    let is_joining =
        |&(at, it): &(usize, char)| "+-*/<>=:!&.%^~".contains(it) && angled_name(&text[at..]).is_none();
    let length = match text.char_indices().take_while(is_joining).count() {
        0 if text.starts_with("|| ") => 2,
        0 => text.chars().next().map_or(0, char::len_utf8),
        count => count,
    };
    &text[..length]
}
