//! Splits an input into a grammar's terminal symbols.

use std::collections::{BTreeMap, HashMap};

use risc5_compiler::{Diagnostic, Span};

use crate::Analysis;
use crate::analysis::reach;
use crate::grammar::{END, Kind, Terminal, TerminalId};
use crate::notation::{comment_length, span};
use crate::set::Set;

/// A piece of the input.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    /// `None` for a character that the grammar does not know here.
    pub terminal: Option<TerminalId>,
    pub span: Span,
}

pub(crate) struct Scanner<'a> {
    pub analysis: &'a Analysis<'a>,
    pub text: &'a str,
    /// The symbols that can stand between words or start one, and with `None` all that start those.
    symbols: HashMap<&'a str, Option<TerminalId>>,
    characters: HashMap<char, TerminalId>,
    /// The ranges, by their last character.
    ranges: BTreeMap<char, (char, TerminalId)>,
    /// What can stand between words or start one.
    outside: Set,
    word_starts: Set,
}

impl<'a> Scanner<'a> {
    pub fn new(analysis: &'a Analysis<'a>, text: &'a str) -> Self {
        let grammar = analysis.grammar;
        let (mut outside, mut word_starts) = (Set::default(), Set::default());
        if analysis.is_word[grammar.start] {
            word_starts.add(&analysis.first[grammar.productions[grammar.start].body]);
        } else {
            for (node, _) in
                reach(grammar, |id| !analysis.is_word[id]).iter().filter(|(_, reached)| **reached)
            {
                grammar.terminals_at(node).iter().for_each(|&terminal| _ = outside.insert(terminal));
                if matches!(grammar.nodes[node].kind, Kind::Nonterminal(id) if analysis.is_word[id]) {
                    word_starts.add(&analysis.first[node]);
                }
            }
        }
        outside.add(&word_starts);
        let mut symbols = HashMap::new();
        for id in outside.iter() {
            if let Terminal::Text(text) = &grammar.terminals[id] {
                text.char_indices().for_each(|(end, _)| _ = symbols.entry(&text[..end]).or_insert(None));
                symbols.insert(text.as_str(), Some(id));
            }
        }
        let characters =
            grammar.terminals.iter().filter_map(|(id, it)| Some((it.character()?, id))).collect();
        let ranges = grammar.terminals.iter().filter_map(|(id, it)| match *it {
            Terminal::Range(low, high) => Some((high, (low, id))),
            _ => None,
        });
        Scanner { analysis, text, symbols, characters, ranges: ranges.collect(), outside, word_starts }
    }

    /// The character at an offset, as the next one of a word.
    pub fn character(&self, offset: usize) -> Symbol {
        match self.text[offset..].chars().next() {
            Some(it) => Symbol {
                terminal: self.characters.get(&it).copied().or_else(|| self.range(it)),
                span: span(offset, offset + it.len_utf8()),
            },
            None => Symbol { terminal: Some(END), span: span(offset, offset) },
        }
    }

    fn range(&self, character: char) -> Option<TerminalId> {
        self.ranges
            .range(character..)
            .next()
            .filter(|(_, (low, _))| *low <= character)
            .map(|(_, (_, id))| *id)
    }

    /// The next symbol, after comments and the blanks that are no symbols themselves.
    pub fn symbol(&self, from: usize) -> Result<Symbol, Diagnostic> {
        let mut offset = from;
        while let Some(character) = self.text[offset..].chars().next() {
            let rest = &self.text[offset..];
            if let Some(comment) = self.analysis.comment.as_ref().filter(|it| rest.starts_with(it.opener)) {
                let opener = span(offset, offset + comment.opener.len());
                offset += comment_length(rest, comment.opener, comment.closer, comment.nests)
                    .ok_or_else(|| Diagnostic::error(opener, "this comment is never closed"))?;
            } else if let Some(symbol) = self.longest(offset) {
                return Ok(symbol);
            } else if character.is_whitespace() {
                offset += character.len_utf8();
            } else {
                return Ok(Symbol { terminal: None, ..self.character(offset) });
            }
        }
        Ok(Symbol { terminal: Some(END), span: span(from, from) })
    }

    /// Whether a mark of several characters, such as `..`, starts here.
    pub fn at_long_mark(&self, offset: usize) -> bool {
        let text = self.longest(offset).map_or("", |symbol| &self.text[symbol.span.range()]);
        text.chars().nth(1).is_some() && !text.starts_with(char::is_alphanumeric)
    }

    /// The longest symbol at an offset. A keyword that is only the start of a word does not count.
    fn longest(&self, offset: usize) -> Option<Symbol> {
        let rest = &self.text[offset..];
        let first = self.character(offset);
        let may_be_word = first.terminal.is_some_and(|it| self.word_starts.contains(it));
        let mut longest = first.terminal.filter(|&it| it != END && self.outside.contains(it)).map(|_| first);
        for (index, character) in rest.char_indices() {
            let end = index + character.len_utf8();
            let Some(&terminal) = self.symbols.get(&rest[..end]) else { break };
            let goes_on = is_in_word(character) && rest[end..].starts_with(is_in_word);
            if terminal.is_some() && !(index > 0 && may_be_word && goes_on) {
                longest = Some(Symbol { terminal, span: span(offset, offset + end) });
            }
        }
        longest
    }
}

pub(crate) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
