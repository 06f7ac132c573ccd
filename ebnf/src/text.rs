//! Parts of a grammar as text, in Wirth's notation.

use crate::Grammar;
use crate::grammar::{Kind, NodeId, ProductionId};
use crate::set::Set;

/// The characters of a right side in a message or a trace.
const LONGEST_TEXT: usize = 80;

impl Grammar {
    /// `A = x`, cut short if need be.
    pub(crate) fn rule_text(&self, production: ProductionId, alternative: NodeId) -> String {
        format!("{} = {}", self.productions[production].name, self.text(alternative))
    }

    /// A node as it would stand in a sequence, cut short if need be.
    pub(crate) fn text(&self, node: NodeId) -> String {
        let mut text = String::new();
        self.write(node, 4 * LONGEST_TEXT, &mut text);
        shortened(text, LONGEST_TEXT)
    }

    /// Stops soon after the text has `most` bytes.
    pub(crate) fn write(&self, node: NodeId, most: usize, text: &mut String) {
        let (opener, between, closer) = match &self.nodes[node].kind {
            Kind::Terminals(terminals) => {
                let names = Set::from_iter(terminals.iter().copied()).names(self);
                return *text +=
                    &if names.len() > 1 { format!("({})", names.join(" | ")) } else { names.concat() };
            }
            Kind::Nonterminal(id) => return *text += &self.productions[*id].name,
            Kind::Sequence(parts) if parts.is_empty() => return text.push('∅'),
            Kind::Sequence(_) => ("", " ", ""),
            Kind::Choice(_) => ("(", " | ", ")"),
            Kind::Option(_) => ("[", " | ", "]"),
            Kind::Repetition(_) => ("{", " | ", "}"),
        };
        let parts = match self.nodes[node].kind {
            Kind::Option(part) | Kind::Repetition(part)
                if matches!(self.nodes[part].kind, Kind::Choice(_)) =>
            {
                self.parts(part)
            }
            _ => self.parts(node),
        };
        *text += opener;
        for (index, &part) in parts.iter().enumerate() {
            if text.len() > most {
                break;
            }
            *text += if index > 0 { between } else { "" };
            self.write(part, most, text);
        }
        *text += closer;
    }
}

pub(crate) fn shortened(mut text: String, characters: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(characters) {
        text.replace_range(end.., "...");
    }
    text
}
