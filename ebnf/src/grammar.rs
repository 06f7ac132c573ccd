//! A grammar as a graph.

use std::ops::Range;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use risc5_compiler::Span;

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
pub struct Grammar {
    pub(crate) productions: PrimaryMap<ProductionId, Production>,
    /// Each comes after its children.
    pub(crate) nodes: PrimaryMap<NodeId, Node>,
    pub(crate) terminals: PrimaryMap<TerminalId, Terminal>,
    pub(crate) start: ProductionId,
}

pub(crate) struct Production {
    pub name: String,
    /// That of the name.
    pub span: Span,
    /// The right side, which is the last of its nodes.
    pub body: NodeId,
    pub node_indices: Range<usize>,
}

pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(PartialEq, Eq)]
pub(crate) enum Kind {
    /// Any one of these: a string, or the characters of a range.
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
}

impl std::fmt::Display for Terminal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Terminal::Text(text) => out.write_str(&quoted(text)),
            Terminal::Undefined(name) => out.write_str(name),
            Terminal::End => out.write_str("<end>"),
        }
    }
}

/// A string as a grammar would write it.
pub(crate) fn quoted(text: &str) -> String {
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

    pub(crate) fn production(&self, name: &str) -> Option<ProductionId> {
        self.productions.iter().find(|(_, it)| it.name == name).map(|(id, _)| id)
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
