//! A grammar as a graph.

use std::collections::HashMap;
use std::ops::Range;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use risc5_compiler::{Diagnostic, Span};

/// Names a part of a production.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);
entity_impl!(NodeId);

/// Names a production, and the nonterminal symbol that it defines.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProductionId(u32);
entity_impl!(ProductionId);

/// Names a terminal symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TerminalId(u32);
entity_impl!(TerminalId);

/// The terminal symbol that follows every sentence.
pub(crate) const END: TerminalId = TerminalId(0);

/// At least one production. The first is the start, unless [`Grammar::start_at`] names another.
#[derive(Clone)]
pub struct Grammar {
    pub(crate) productions: PrimaryMap<ProductionId, Production>,
    /// Each comes after its children. `x+` and `3 * x` have the one node of x as several children.
    pub(crate) nodes: PrimaryMap<NodeId, Node>,
    pub(crate) terminals: PrimaryMap<TerminalId, Terminal>,
    pub(crate) start: ProductionId,
    /// The sides of the exceptions, to which no node leads any more.
    pub(crate) in_exceptions: Vec<NodeId>,
    /// A warning for each place that could be read in another way.
    pub doubts: Vec<Diagnostic>,
}

#[derive(Clone)]
pub(crate) struct Production {
    pub name: String,
    /// That of the name.
    pub span: Span,
    /// The right side, which is the last of its nodes.
    pub body: NodeId,
    pub node_indices: Range<usize>,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Any one of these: a string, or the characters of a range or a class.
    Terminals(Vec<TerminalId>),
    Nonterminal(ProductionId),
    /// `a b c`, or the empty sequence.
    Sequence(Vec<NodeId>),
    /// `a | b | c`
    Choice(Vec<NodeId>),
    /// `[a]`
    Option(NodeId),
    /// `{a}`
    Repetition(NodeId),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Terminal {
    Text(String),
    /// Any character from the one to the other, which the grammar does not tell apart.
    Range(char, char),
    /// A name without a production. The sets take it for a symbol that some scanner supplies.
    Undefined(String),
    End,
}

impl Terminal {
    /// Its character, if it has just one.
    pub fn character(&self) -> Option<char> {
        match self {
            Terminal::Text(text) => text.parse().ok(),
            _ => None,
        }
    }

    pub fn is_one_character(&self) -> bool {
        matches!(self, Terminal::Range(..)) || self.character().is_some()
    }
}

impl std::fmt::Display for Terminal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Terminal::Text(text) => out.write_str(&quoted(text)),
            Terminal::Range(low, high) => write!(out, "#x{:X}...#x{:X}", *low as u32, *high as u32),
            Terminal::Undefined(name) => out.write_str(name),
            Terminal::End => out.write_str("<end>"),
        }
    }
}

/// A string as a grammar would write it.
pub(crate) fn quoted(text: &str) -> String {
    let text = text.replace('\n', "\\n").replace('\r', "\\r");
    if text.contains('"') { format!("'{text}'") } else { format!("\"{text}\"") }
}

impl Production {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.node_indices.clone().map(NodeId::new)
    }
}

impl Grammar {
    /// Makes the production with this name the start, if there is one.
    #[must_use]
    pub fn start_at(&mut self, name: &str) -> bool {
        self.production(name).map(|id| self.start = id).is_some()
    }

    /// Makes each undefined name a terminal symbol that is spelled as the name is.
    pub fn relax(&mut self) {
        let mut ids: HashMap<_, _> = self.terminals.iter().map(|(id, it)| (it.clone(), id)).collect();
        for node in self.nodes.values_mut() {
            let Kind::Terminals(terminals) = &mut node.kind else { continue };
            for id in terminals {
                if let Terminal::Undefined(name) = &self.terminals[*id] {
                    let text = Terminal::Text(name.clone());
                    *id = *ids.entry(text).or_insert_with_key(|it| self.terminals.push(it.clone()));
                }
            }
        }
    }

    /// The parts of a choice. Any other node is its own only alternative.
    pub(crate) fn alternatives<'a>(&'a self, node: &'a NodeId) -> &'a [NodeId] {
        match &self.nodes[*node].kind {
            Kind::Choice(parts) => parts,
            _ => std::slice::from_ref(node),
        }
    }

    pub(crate) fn production(&self, name: &str) -> Option<ProductionId> {
        self.productions.iter().find(|(_, it)| it.name == name).map(|(id, _)| id)
    }

    /// The production whose whole right side a node is.
    pub(crate) fn owner(&self, node: NodeId) -> Option<ProductionId> {
        self.productions.binary_search_values_by_key(&node, |it| it.body).ok()
    }

    /// What a node consists of. A nonterminal symbol consists of its production's right side.
    pub(crate) fn parts(&self, node: NodeId) -> &[NodeId] {
        match &self.nodes[node].kind {
            Kind::Terminals(_) => &[],
            Kind::Nonterminal(id) => std::slice::from_ref(&self.productions[*id].body),
            Kind::Sequence(parts) | Kind::Choice(parts) => parts,
            Kind::Option(part) | Kind::Repetition(part) => std::slice::from_ref(part),
        }
    }

    /// The terminal symbols that a node names itself.
    pub(crate) fn terminals_at(&self, node: NodeId) -> &[TerminalId] {
        match &self.nodes[node].kind {
            Kind::Terminals(terminals) => terminals,
            _ => &[],
        }
    }
}
