//! The productions that a compiler would leave to its scanner: words, and the comment.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::analysis::{ByNode, Needs, holds_where};
use crate::grammar::{Kind, Node, NodeId, Production, ProductionId, Terminal, TerminalId};
use crate::{Analysis, Grammar};

/// A class of characters has at least as many as there are digits.
const SMALLEST_CLASS: usize = 10;

/// A word, such as `ident = letter {letter | digit}`, consists of single characters without
/// recursion, is never empty, and repeats a class of characters.
pub(crate) fn find(grammar: &Grammar, nullable: &ByNode<bool>) -> SecondaryMap<ProductionId, bool> {
    let characters = |kind: &Kind| match kind {
        Kind::Terminals(list) if !list.iter().all(|&it| grammar.terminals[it].is_one_character()) => {
            Needs::Never
        }
        _ => Needs::All,
    };
    let is_spelled = holds_where(grammar, characters);
    let is_one_character = holds_where(grammar, |kind| match kind {
        Kind::Sequence(_) | Kind::Option(_) | Kind::Repetition(_) => Needs::Never,
        _ => characters(kind),
    });
    let is_class = |node| is_one_character[node] && has_many_characters(grammar, node);
    let repeats_class = |node| matches!(grammar.nodes[node].kind, Kind::Repetition(part) if is_class(part));
    let mut is_word = SecondaryMap::new();
    for (id, production) in &grammar.productions {
        let body = production.body;
        is_word[id] = is_spelled[body] && !nullable[body] && production.nodes().any(repeats_class);
    }
    is_word
}

fn has_many_characters(grammar: &Grammar, node: NodeId) -> bool {
    let (mut count, mut pending) = (0, vec![node]);
    while let Some(node) = pending.pop().filter(|_| count < SMALLEST_CLASS) {
        count += grammar.terminals_at(node).len();
        pending.extend(grammar.parts(node).iter().take(SMALLEST_CLASS));
    }
    count >= SMALLEST_CLASS
}

/// A grammar above its words: each word is a terminal symbol, and an added production leads to the start.
pub(crate) struct Phrases {
    /// Its nodes, productions and terminal symbols have the numbers of the original's.
    pub grammar: Grammar,
    /// The right side of each word, by its terminal symbol.
    pub words: BTreeMap<TerminalId, NodeId>,
}

impl Phrases {
    pub fn new(analysis: &Analysis) -> Self {
        let mut grammar = analysis.grammar.clone();
        let Production { name, span, .. } = grammar.productions[grammar.start].clone();
        let body = grammar.nodes.push(Node { kind: Kind::Nonterminal(grammar.start), span });
        let node_indices = body.index()..body.index() + 1;
        grammar.start = grammar.productions.push(Production { name: name + "'", span, body, node_indices });
        let (mut words, mut terminals) = (BTreeMap::new(), BTreeMap::new());
        for node in grammar.nodes.values_mut() {
            if let Kind::Nonterminal(id) = node.kind
                && analysis.is_word[id]
            {
                let word = &grammar.productions[id];
                let terminal = *terminals
                    .entry(id)
                    .or_insert_with(|| grammar.terminals.push(Terminal::Undefined(word.name.clone())));
                words.insert(terminal, word.body);
                node.kind = Kind::Terminals(vec![terminal]);
            }
        }
        Phrases { grammar, words }
    }
}

/// A production `comment = "(*" ... "*)"` that the start does not lead to.
pub(crate) struct Comment<'a> {
    pub production: ProductionId,
    pub opener: &'a str,
    pub closer: &'a str,
    /// Whether the production names itself.
    pub nests: bool,
}

impl<'a> Comment<'a> {
    pub fn find(grammar: &'a Grammar, reachable: &ByNode<bool>) -> Option<Self> {
        let id = grammar.production("comment").filter(|&id| !reachable[grammar.productions[id].body])?;
        let production = &grammar.productions[id];
        let Kind::Sequence(parts) = &grammar.nodes[production.body].kind else { return None };
        let text = |node: &NodeId| match &grammar.terminals[*grammar.terminals_at(*node).first()?] {
            Terminal::Text(text) => Some(text.as_str()),
            _ => None,
        };
        let nests = production.nodes().any(|node| grammar.nodes[node].kind == Kind::Nonterminal(id));
        Some(Comment { production: id, opener: text(parts.first()?)?, closer: text(parts.last()?)?, nests })
    }
}
