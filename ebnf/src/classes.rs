//! Classes of characters such as `[^a-z]`, and exceptions such as `letter - "x"`.
//!
//! A class may hold most of Unicode. So the characters are cut into stretches that the grammar never tells
//! apart, and each stretch is one terminal symbol.

use std::collections::{BTreeSet, HashMap, HashSet};

use risc5_compiler::{Diagnostic, Span};

use crate::Grammar;
use crate::grammar::{Kind, NodeId, Terminal, TerminalId};
use crate::notation::Token;

const AFTER_LAST: u32 = char::MAX as u32 + 1;

/// The first code of each stretch, and the end of the last.
pub(crate) struct Stretches(BTreeSet<u32>);

impl Stretches {
    pub fn new(tokens: &[(Token, Span)]) -> Self {
        // Printable ASCII and the usual control characters stay single. No character is a surrogate.
        let mut cuts = BTreeSet::from_iter(
            (9..=11).chain(13..=14).chain(32..=127).chain([0, 0xD800, 0xE000, AFTER_LAST]),
        );
        for (token, _) in tokens {
            match token {
                Token::Class(class) => {
                    cuts.extend(ranges(class).into_iter().flatten().flat_map(|(low, high)| [low, high + 1]))
                }
                Token::Text(text) if let Ok(it) = text.parse::<char>() => {
                    cuts.extend([it as u32, it as u32 + 1])
                }
                _ => {}
            }
        }
        Stretches(cuts)
    }

    pub fn of_class(&self, class: &str) -> Result<Vec<Terminal>, &'static str> {
        let ranges = ranges(class)?;
        let mut starts: BTreeSet<_> =
            ranges.iter().flat_map(|&(low, high)| self.0.range(low..=high)).collect();
        if class.starts_with('^') {
            starts = self.0.iter().filter(|it| !starts.contains(it)).collect();
        }
        let terminals = Vec::from_iter(starts.into_iter().filter_map(|&start| {
            let end = self.0.range(start + 1..).next()?;
            let (low, high) = char::from_u32(start).zip(char::from_u32(end - 1))?;
            Some(if low == high { Terminal::Text(low.into()) } else { Terminal::Range(low, high) })
        }));
        if terminals.is_empty() { Err("this class has no character") } else { Ok(terminals) }
    }
}

/// The lowest and highest code of each range that a class names.
fn ranges(class: &str) -> Result<Vec<(u32, u32)>, &'static str> {
    let (mut ranges, mut rest) = (Vec::new(), class.strip_prefix('^').unwrap_or(class));
    while !rest.is_empty() {
        let low = code(&mut rest)?;
        let high = match rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            Some(after) => {
                rest = after;
                code(&mut rest)?
            }
            None => low,
        };
        if low > high {
            return Err("a range of characters must be in rising order");
        }
        ranges.push((low, high));
    }
    Ok(ranges)
}

/// Takes one character off the start of a class.
fn code(text: &mut &str) -> Result<u32, &'static str> {
    let digits = text.strip_prefix("#x").map_or(0, |it| it.bytes().take_while(u8::is_ascii_hexdigit).count());
    let escapes = [("\\n", '\n'), ("\\r", '\r'), ("\\t", '\t'), ("\\\\", '\\')];
    let (code, length) = if digits > 0 {
        let code = u32::from_str_radix(&text[2..digits + 2], 16).ok().filter(|&it| it < AFTER_LAST);
        (code.ok_or("the last character is #x10FFFF")?, digits + 2)
    } else if let Some((_, meant)) = escapes.into_iter().find(|it| text.starts_with(it.0)) {
        (meant as u32, 2)
    } else {
        text.chars().next().map_or((0, 0), |it| (it as u32, it.len_utf8()))
    };
    *text = &text[length..];
    Ok(code)
}

/// The two sides of each exception that is not yet resolved.
pub(crate) type Exceptions = HashMap<NodeId, [NodeId; 2]>;

/// Turns the node of an exception into the terminal symbols that it leaves, after those that it depends on.
pub(crate) fn resolve(
    grammar: &mut Grammar,
    exceptions: &mut Exceptions,
    node: NodeId,
) -> Result<(), Diagnostic> {
    let Some([left, right]) = exceptions.remove(&node) else { return Ok(()) };
    let mut kept = members(grammar, exceptions, left)?;
    let excepted = members(grammar, exceptions, right)?;
    kept.retain(|it| !excepted.contains(it));
    if kept.is_empty() {
        return Err(Diagnostic::error(grammar.nodes[node].span, "this exception leaves no symbol"));
    }
    grammar.nodes[node].kind = Kind::Terminals(kept.into_iter().collect());
    grammar.in_exceptions.extend([left, right]);
    Ok(())
}

fn members(
    grammar: &mut Grammar,
    exceptions: &mut Exceptions,
    side: NodeId,
) -> Result<BTreeSet<TerminalId>, Diagnostic> {
    let (mut members, mut seen, mut pending) = (BTreeSet::new(), HashSet::new(), vec![side]);
    while let Some(node) = pending.pop() {
        resolve(grammar, exceptions, node)?;
        match &grammar.nodes[node].kind {
            _ if !seen.insert(node) => {}
            Kind::Terminals(terminals) => members.extend(terminals),
            Kind::Choice(_) | Kind::Nonterminal(_) => pending.extend(grammar.parts(node)),
            _ => {
                let message = "each side of an exception must be a choice of single terminal symbols";
                return Err(Diagnostic::error(grammar.nodes[side].span, message));
            }
        }
    }
    Ok(members)
}
