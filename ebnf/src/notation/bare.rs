//! BNF and the blackboard's notation, where a terminal symbol needs no quotes.
//!
//! So `(`, `{` or `*` may be a terminal symbol or an operator. The habits of the whole grammar decide.

use std::collections::HashSet;

use risc5_compiler::{Diagnostic, Span};

use super::pieces::{self, Form, Piece, Rule, all_pieces, is_empty_word};
use super::{Notation, Token, Tokens, letters, slips, string_token};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const POSTFIXES: [&str; 3] = ["*", "+", "?"];
const ELLIPSES: [&str; 3] = ["...", "..", "…"];

struct Habits<'a> {
    defined: HashSet<&'a str>,
    /// The words that stand for a production without angle brackets.
    bare_names: HashSet<&'a str>,
    quoted: HashSet<&'a str>,
    /// Whether there are strings, and every bare sign could be an operator.
    quotes_signs: bool,
}

pub(super) fn tokens<'a>(
    text: &'a str,
    notation: Notation,
    definer: &'a str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Tokens<'a>, Diagnostic> {
    let mut rules = pieces::rules(text, notation, definer)?;
    drop_terminators(&mut rules);
    warnings.extend(letters::split_words(&mut rules, notation));
    warnings.extend(slips::warnings(&rules, definer));
    keep_lambdas(&mut rules);
    let (habits, mut tokens) = (Habits::new(&rules), Tokens::new());
    for Rule { name, definer, body } in &rules {
        tokens.extend([(Token::Name(name.text), name.span), (Token::Mark('='), *definer)]);
        let operators = habits.operators(body);
        tokens.extend(
            body.iter()
                .zip(operators)
                .map(|(it, mark)| (mark.map_or(habits.symbol(it), Token::Mark), it.span)),
        );
        let end = body.last().map_or(*definer, |it| it.span).end;
        tokens.push((Token::Mark('.'), Span { start: end, end }));
    }
    Ok(tokens)
}

/// A `;` or `.` that ends most productions is no terminal symbol, unless it also stands bare inside one.
/// Nor is one that the grammar quotes elsewhere.
fn drop_terminators(rules: &mut [Rule]) {
    for sign in [";", "."] {
        let ended = rules.iter().filter(|rule| rule.body.last().is_some_and(|it| it.is(sign))).count();
        let has_strings = all_pieces(rules).any(|it| it.form == Form::Quoted);
        // Nobody writes the empty sequence before a terminal symbol.
        let follows_empty = rules.iter().any(|rule| matches!(&rule.body[..], [.., word, last] if is_empty_word(word.text) && word.form == Form::Word && last.is(sign) && word.text.chars().count() == 1));
        let is_habit = follows_empty
            || if has_strings { 2 * ended > rules.len() } else { ended == rules.len() && ended > 1 };
        let is_quoted = all_pieces(rules).any(|it| it.form == Form::Quoted && it.text == sign);
        if is_quoted || is_habit && all_pieces(rules).filter(|it| it.is(sign)).count() == ended {
            rules.iter_mut().for_each(|rule| _ = rule.body.pop_if(|it| it.is(sign)));
        }
    }
}

/// In `λx.E` the lambda is no empty sequence.
fn keep_lambdas(rules: &mut [Rule]) {
    for body in rules.iter_mut().map(|rule| &mut rule.body) {
        for at in 0..body.len() {
            if matches!(&body[at..], [lambda, _, dot, next, ..] if lambda.text == "λ" && dot.is(".") && !next.is("|"))
            {
                body[at].form = Form::Sign;
            }
        }
    }
}

impl<'a> Habits<'a> {
    fn new(rules: &[Rule<'a>]) -> Self {
        let texts = |form| -> HashSet<_> {
            all_pieces(rules).filter(|it| it.form == form).map(|it| it.text).collect()
        };
        let (angled, quoted) = (texts(Form::Angled), texts(Form::Quoted));
        // In `<program> ::= program <name>` the word is a keyword.
        let is_bare = |name: &&Piece| {
            name.form == Form::Word || !angled.contains(name.text) && name.text != rules[0].name.text
        };
        let could_be_operator = |sign: &&str| {
            "|()[]{}*+?∅".contains(sign) && sign.chars().count() == 1 || ELLIPSES.contains(sign)
        };
        Habits {
            defined: rules.iter().map(|rule| rule.name.text).collect(),
            bare_names: rules.iter().map(|rule| &rule.name).filter(is_bare).map(|it| it.text).collect(),
            quotes_signs: quoted.iter().any(|it| !it.is_empty())
                && texts(Form::Sign).iter().all(could_be_operator),
            quoted,
        }
    }

    fn symbol(&self, piece: &Piece<'a>) -> Token<'a> {
        match piece.form {
            Form::Word if self.bare_names.contains(piece.text) => Token::Name(piece.text),
            Form::Word | Form::Angled if is_empty_word(piece.text) && !self.defined.contains(piece.text) => {
                Token::Mark('∅')
            }
            Form::Angled => Token::Name(piece.text),
            _ => string_token(piece.text),
        }
    }

    /// The operator that each piece of a right side is, if any.
    fn operators(&self, body: &[Piece]) -> Vec<Option<char>> {
        let mut marks = vec![None; body.len()];
        // Each open bracket, and whether a bar stands directly in it.
        let mut open: Vec<(usize, bool)> = Vec::new();
        for (at, piece) in body.iter().enumerate().filter(|(_, it)| it.form == Form::Sign) {
            let mark = piece.text.chars().next();
            match piece.text {
                "∅" => marks[at] = mark,
                "|" => {
                    marks[at] = mark;
                    open.last_mut().into_iter().for_each(|(_, has_bar)| *has_bar = true);
                }
                "(" | "[" | "{" => open.push((at, false)),
                ")" | "]" | "}" => {
                    let pair = open.pop_if(|(start, _)| BRACKETS.contains(&(body[*start].text, piece.text)));
                    if let Some((start, _)) =
                        pair.filter(|&(start, has_bar)| self.is_bracket(body, start, at, has_bar))
                    {
                        (marks[start], marks[at]) = (body[start].text.chars().next(), mark);
                    }
                }
                sign if POSTFIXES.contains(&sign) && at > 0 && self.is_postfix(body, at, marks[at - 1]) => {
                    marks[at] = mark
                }
                sign if ELLIPSES.contains(&sign) && is_range(body, at) => marks[at] = Some('…'),
                _ => {}
            }
        }
        marks
    }

    fn is_bracket(&self, body: &[Piece], start: usize, end: usize, has_bar: bool) -> bool {
        let (opener, last) = (&body[start], &body[end - 1]);
        let is_repeated = body
            .get(end + 1)
            .is_some_and(|it| POSTFIXES.iter().any(|sign| it.is(sign)) && body[end].touches(it));
        let is_list = start > 0 && end > start + 2 && body[start - 1].text == last.text;
        match opener.text {
            _ if self.quoted.contains(opener.text) => true,
            // The bars of `( | )` part two terminal symbols.
            _ if has_bar => !body[start + 1].is("|") && !last.is("|"),
            "(" => is_repeated && (self.quotes_signs || end > start + 2 && !is_infix(body, end + 1)),
            "{" => self.quotes_signs || is_list,
            _ => self.quotes_signs,
        }
    }

    /// `before` is the operator that the piece before is.
    fn is_postfix(&self, body: &[Piece], at: usize, before: Option<char>) -> bool {
        let operand = &body[at - 1];
        let is_name =
            operand.form == Form::Angled || operand.text.len() > 2 && self.bare_names.contains(operand.text);
        let follows_bracket = matches!(before, Some(')' | ']' | '}'));
        operand.touches(&body[at])
            && !is_infix(body, at)
            && (follows_bracket || is_name || self.quotes_signs && operand.form != Form::Sign)
    }
}

/// Whether a symbol touches the right of a sign, as in `E*T`.
fn is_infix(body: &[Piece], at: usize) -> bool {
    body.get(at + 1).is_some_and(|next| body[at].touches(next) && !"|)]}".contains(next.text))
}

/// Whether an ellipsis stands as in `a | ... | z`, or as in `"a".."z"`.
fn is_range(body: &[Piece], at: usize) -> bool {
    let (Some(before), Some(after)) = (body[..at].last(), body.get(at + 1)) else { return false };
    let is_end =
        |it: &Piece| it.form == before.form && it.form != Form::Sign && it.text.parse::<char>().is_ok();
    before.is("|") && after.is("|") && body[at].text != ".."
        || is_end(before) && is_end(after) && before.form != Form::Angled && before.text < after.text
}
