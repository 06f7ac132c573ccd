//! The two procedures of the book's section 4.7, step by step, for each assignment and condition.
//!
//! The first shunts the operators through a stack, which gives reverse Polish notation. The second replaces
//! the leftmost operator and its operands by a temporary until nothing is left. That is the order in which the
//! analyzer has made its quadruples, so those are what is shown.

use super::columns;
use crate::front::francis::lexer::Kind;
use crate::front::francis::quadruple::{Formula, Step, Translation};
use crate::front::francis::tables::Entry;
use crate::front::tokens::Token;
use crate::limits::POLISH_BYTES;
use crate::{Diagnostic, Source};

/// A leading minus, which takes one operand.
const NEGATION: &str = "~";

#[derive(Clone)]
struct Symbol {
    text: String,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Operand,
    /// An array with its subscripts, which counts as one operand.
    Element,
    Negation,
    /// An operator or a parenthesis.
    Mark(Kind),
}

pub fn polish(
    source: &Source,
    tokens: &[Token<Kind>],
    translation: &Translation,
) -> Result<String, Diagnostic> {
    let mut text = String::new();
    for formula in &translation.formulas {
        let [first, end] = [formula.span.start, formula.span.end]
            .map(|offset| tokens.partition_point(|token| token.span.start < offset));
        let symbols = symbols(source, &tokens[first..end]);
        let written = Vec::from_iter(source.text()[formula.span.range()].split_whitespace()).join(" ");
        // Each step repeats the whole formula.
        if text.len() + (end - first) * written.len() > POLISH_BYTES {
            let message =
                format!("the steps up to here take more than the limit of {} MB", POLISH_BYTES >> 20);
            return Err(Diagnostic::error(formula.span, message));
        }
        let (notation, steps) = shunt(&symbols);
        text += &format!("Line {}: {written}\n\n{steps}\n", source.line_number(formula.span.start));
        text += &format!("  Reverse Polish notation: {}\n\n", join(&notation, ","));
        text += &reduce(notation, formula, translation);
        text += "\n";
    }
    text.pop();
    Ok(text)
}

fn symbols(source: &Source, mut tokens: &[Token<Kind>]) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = vec![];
    while let [first, rest @ ..] = tokens {
        let follows_operand = (symbols.last()).is_some_and(|last| {
            matches!(last.role, Role::Operand | Role::Element | Role::Mark(Kind::RightParen))
        });
        let role = match first.kind {
            Kind::Identifier if rest.first().is_some_and(|next| next.kind == Kind::LeftParen) => {
                Role::Element
            }
            Kind::Identifier | Kind::IntegerNumber | Kind::RealNumber => Role::Operand,
            Kind::Plus if !follows_operand => {
                tokens = rest;
                continue;
            }
            Kind::Minus if !follows_operand => Role::Negation,
            kind => Role::Mark(kind),
        };
        // A subscript holds no parentheses.
        let closing = || tokens.iter().position(|token| token.kind == Kind::RightParen);
        let length = 1 + (role == Role::Element).then(closing).flatten().unwrap_or(0);
        let text = match role {
            Role::Negation => NEGATION.into(),
            Role::Mark(kind) => kind.spelling().into(),
            _ => tokens[..length].iter().map(|token| &source.text()[token.span.range()]).collect(),
        };
        symbols.push(Symbol { text, role });
        tokens = &tokens[length..];
    }
    symbols
}

fn priority(role: Role) -> u8 {
    match role {
        Role::Mark(Kind::Power) => 7,
        Role::Mark(Kind::Star | Kind::Slash) => 6,
        Role::Mark(Kind::Plus | Kind::Minus) | Role::Negation => 5,
        Role::Mark(kind) if kind.is_relation() => 4,
        Role::Mark(Kind::And) => 3,
        Role::Mark(Kind::Or) => 2,
        Role::Mark(Kind::LeftParen) => 1,
        _ => 0,
    }
}

/// The notation, and a table with a row for each move of a symbol.
fn shunt(mut input: &[Symbol]) -> (Vec<Symbol>, String) {
    let (mut output, mut stack) = (Vec::new(), Vec::<Symbol>::new());
    let mut rows = vec![heading(["Step", "Output", "Stack", "Input"])];
    let mut step = "start".to_owned();
    loop {
        rows.push(vec![String::new(), step, join(&output, ","), join(&stack, " "), join(input, " ")]);
        let (next, top) = (input.first().map(|it| it.role), stack.last().map(|it| it.role));
        let (verb, symbol) = match (next, top) {
            (None, None) => return (output, columns(&rows, "  ")),
            (Some(Role::Operand | Role::Element), _) => {
                output.extend(input.split_off_first().cloned());
                ("pass", &output[output.len() - 1].text[..])
            }
            (Some(Role::Mark(Kind::RightParen)), Some(Role::Mark(Kind::LeftParen))) => {
                (input, _) = (&input[1..], stack.pop());
                ("drop", "( )")
            }
            _ if let Some(top) = stack.pop_if(|top| next.is_none_or(|next| drives_out(next, top.role))) => {
                output.push(top);
                ("pop", &output[output.len() - 1].text[..])
            }
            _ => {
                stack.extend(input.split_off_first().cloned());
                ("push", &stack[stack.len() - 1].text[..])
            }
        };
        step = format!("{verb} {symbol}");
    }
}

fn drives_out(incoming: Role, top: Role) -> bool {
    incoming != Role::Mark(Kind::LeftParen) && priority(incoming) <= priority(top)
}

/// A table with a row for each quadruple, and the notation as it stands before that.
fn reduce(mut notation: Vec<Symbol>, formula: &Formula, translation: &Translation) -> String {
    let Translation { tables, quadruples, .. } = translation;
    let mut rows = vec![heading(["Notation", "Basic instruction", "Quadruple"])];
    // The target of an assignment is located last.
    let first = usize::from(notation.last().is_some_and(|last| last.role == Role::Mark(Kind::Becomes)));
    for step in quadruples[formula.first_quadruple..].iter().map(|quadruple| &quadruple.step) {
        let fields = step.fields().map(|field| field.map_or(" ".into(), |entry| tables.text(entry)));
        rows.push(vec![
            String::new(),
            join(&notation, ","),
            step.reading(tables),
            format!("({})", fields.join(",")),
        ]);
        let at =
            notation[first..].iter().position(|symbol| symbol.role != Role::Operand).map(|at| first + at);
        let (replaced, result) = match (step, at.map(|at| (at, notation[at].role))) {
            (&Step::Load(_, result), Some((at, _))) => (at..=at, result),
            // It computes the index of an element.
            (
                Step::Operate { result: Entry::Temporary(_), .. },
                Some((_, Role::Element | Role::Mark(Kind::Becomes))),
            ) => {
                continue;
            }
            (&Step::Operate { left, result: result @ Entry::Temporary(_), .. }, Some((at, _))) => {
                (at - 1 - usize::from(left.is_some())..=at, result)
            }
            _ => break,
        };
        notation.splice(replaced, [Symbol { text: tables.text(result), role: Role::Operand }]);
    }
    columns(&rows, "  ")
}

/// An empty first column indents the table.
fn heading<const N: usize>(titles: [&str; N]) -> Vec<String> {
    [""].into_iter().chain(titles).map(String::from).collect()
}

fn join(symbols: &[Symbol], gap: &str) -> String {
    Vec::from_iter(symbols.iter().map(|symbol| symbol.text.as_str())).join(gap)
}
