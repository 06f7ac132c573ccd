//! The message for a symbol that cannot stand where it does.

use risc5_compiler::Diagnostic;
use risc5_compiler::diagnostic::typeset;

use super::scanner::{Scanner, Symbol, is_in_word};
use crate::grammar::{END, Terminal};
use crate::limits;
use crate::notation::describe;
use crate::set::{Set, list};

impl Scanner<'_> {
    /// `expected` has the first characters of words. `in_word` says that one is being read.
    pub fn mismatch(&self, next: Symbol, expected: &Set, in_word: bool) -> Diagnostic {
        const END_OF_INPUT: &str = "the end of the input";
        let grammar = self.analysis.grammar;
        let (mut span, rest) = (next.span, &self.text[next.span.start as usize..]);
        let run =
            rest.chars().take(limits::SYMBOL_LENGTH).take_while(|&it| is_in_word(it)).map(char::len_utf8);
        if !in_word {
            span.end = span.end.max(span.start + run.sum::<usize>() as u32);
        }
        let found = match &self.text[span.range()] {
            "" => END_OF_INPUT.into(),
            text => text.parse().map_or(format!("`{text}`"), describe),
        };

        // Between words, a word is expected by its name and not by its first letters.
        let (mut words, mut covered) = (Vec::new(), Set::default());
        for (id, production) in &grammar.productions {
            let first = &self.analysis.first[production.body];
            let is_candidate =
                !in_word && self.analysis.is_word[id] && self.analysis.reachable[production.body];
            if is_candidate && first.iter().all(|it| expected.contains(it)) {
                words.push(production.name.clone());
                covered.add(first);
            }
        }
        let symbols = Set::from_iter(expected.iter().filter(|&it| it != END && !covered.contains(it)));
        words.extend(symbols.names(grammar));
        words.extend(expected.contains(END).then(|| END_OF_INPUT.into()));

        let advice = self.text[span.range()]
            .chars()
            .find_map(typeset::advice)
            .or_else(|| self.typeset_symbol(expected, rest));
        let advice = advice.map_or(String::new(), |advice| format!("; {advice}"));
        match list(&words, "or") {
            wanted if wanted.is_empty() => {
                Diagnostic::error(span, format!("no sentence goes on from here to {found}"))
            }
            wanted => Diagnostic::error(span, format!("expected {wanted}, found {found}{advice}")),
        }
    }

    /// Advice on an expected symbol that `rest` would start with, if it were not typeset in the grammar.
    fn typeset_symbol(&self, expected: &Set, rest: &str) -> Option<String> {
        expected.iter().find_map(|id| {
            let Terminal::Text(text) = &self.analysis.grammar.terminals[id] else { return None };
            let advice = text.chars().find_map(typeset::advice)?;
            let plain: String = text.chars().map(|it| typeset::plain(it).unwrap_or(it.into())).collect();
            rest.starts_with(&plain).then(|| format!("in the grammar, {advice}"))
        })
    }
}
