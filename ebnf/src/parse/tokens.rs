//! The input as the LR and Earley parsers see it, with each word as one symbol.

use risc5_compiler::{Diagnostic, Span};

use super::rests::{Rest, Rests};
use super::scanner::{Scanner, Symbol};
use super::too_many_steps;
use crate::Analysis;
use crate::grammar::{Kind, NodeId, TerminalId};
use crate::limits::{Exhausted, Steps};
use crate::set::Set;
use crate::words::Phrases;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub terminal: TerminalId,
    pub span: Span,
}

pub(super) struct Tokens<'a> {
    pub scanner: Scanner<'a>,
    pub steps: Steps,
    phrases: &'a Phrases,
    rests: Rests,
}

impl<'a> Tokens<'a> {
    pub fn new(analysis: &'a Analysis<'a>, phrases: &'a Phrases, text: &'a str) -> Self {
        Tokens {
            scanner: Scanner::new(analysis, text),
            steps: Steps::default(),
            phrases,
            rests: Rests::default(),
        }
    }

    /// The ways to read a symbol: as itself, and as the start of each word. The parser knows which can stand there.
    pub fn readings(&mut self, symbol: Symbol) -> Result<Vec<Token>, Diagnostic> {
        let Some(terminal) = symbol.terminal else { return Ok(Vec::new()) };
        let (analysis, span) = (self.scanner.analysis, symbol.span);
        let mut readings = vec![Token { terminal, span }];
        self.steps.take(self.phrases.words.len()).map_err(|_| too_many_steps(span))?;
        for (&word, &body) in
            self.phrases.words.iter().filter(|(_, body)| analysis.first[**body].contains(terminal))
        {
            let end = self.end_of_word(body, span.start).map_err(|_| too_many_steps(span))?;
            readings.extend(end.map(|end| Token { terminal: word, span: Span { end, ..span } }));
        }
        Ok(readings)
    }

    /// Follows all ways through a word at once, for its longest match.
    fn end_of_word(&mut self, body: NodeId, mut offset: u32) -> Result<Option<u32>, Exhausted> {
        let Analysis { grammar, first, nullable, .. } = self.scanner.analysis;
        let (mut rests, mut end) = (vec![self.rests.prepend(body, Rest::End(0))], None);
        while !rests.is_empty() {
            let next = self.scanner.character(offset as usize);
            let fits = |node| next.terminal.is_some_and(|it| first[node].contains(it));
            let enters = |kind: &Kind, part| match kind {
                Kind::Nonterminal(_) => true,
                Kind::Option(_) => fits(part) && !self.scanner.at_long_mark(offset as usize),
                _ => fits(part) || nullable[part],
            };
            let ways = self.rests.ways(grammar, rests, enters, &mut self.steps)?;
            end = ways.end.map(|_| offset).or(end);
            rests = ways.symbols.into_iter().filter(|&(node, _)| fits(node)).map(|(_, rest)| rest).collect();
            offset = next.span.end;
        }
        Ok(end)
    }

    pub fn mismatch(&self, found: Symbol, expected: impl Iterator<Item = TerminalId>) -> Diagnostic {
        let mut starts = Set::default();
        for terminal in expected {
            match self.phrases.words.get(&terminal) {
                Some(&body) => starts.add(&self.scanner.analysis.first[body]),
                None => _ = starts.insert(terminal),
            }
        }
        self.scanner.mismatch(found, &starts, false)
    }
}
