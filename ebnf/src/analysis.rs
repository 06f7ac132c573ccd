//! What each node of a grammar can derive, start with, and be followed by.
//!
//! Each fact travels along each edge at most once, so the time grows in step with the grammar.

use cranelift_entity::SecondaryMap;

use crate::grammar::{END, Kind, NodeId, ProductionId, TerminalId};
use crate::set::Set;
use crate::words::{self, Comment};
use crate::{Grammar, limits};

pub(crate) type ByNode<T> = SecondaryMap<NodeId, T>;

/// A grammar with what is known of it.
pub struct Analysis<'a> {
    pub(crate) grammar: &'a Grammar,
    /// Whether a node can derive the empty sequence.
    pub(crate) nullable: ByNode<bool>,
    /// Whether it can derive any sequence of terminal symbols.
    pub(crate) terminates: ByNode<bool>,
    /// Whether the start leads to it.
    pub(crate) reachable: ByNode<bool>,
    pub(crate) first: ByNode<Set>,
    pub(crate) is_word: SecondaryMap<ProductionId, bool>,
    pub(crate) comment: Option<Comment<'a>>,
}

impl<'a> Analysis<'a> {
    /// Analyzes a grammar, whatever faults it has.
    pub fn new(grammar: &'a Grammar) -> Self {
        let nullable = holds_where(grammar, |kind| match kind {
            Kind::Terminals(_) => Needs::Never,
            other => Needs::to_derive(other),
        });
        let reachable = reach(grammar, |_| true);
        let mut analysis = Analysis {
            grammar,
            terminates: holds_where(grammar, Needs::to_derive),
            first: ByNode::new(),
            is_word: words::find(grammar, &nullable),
            comment: Comment::find(grammar, &reachable),
            nullable,
            reachable,
        };
        analysis.first = analysis.first_sets();
        analysis
    }

    /// Lists the first and follow set of each nonterminal symbol. `∅` is the empty sequence.
    pub fn sets(&self) -> String {
        let follow = self.follow_sets(|_| true);
        let mut text = String::new();
        for production in self.grammar.productions.values() {
            if text.len() > limits::LISTING_BYTES {
                return text + &limits::rest_left_out();
            }
            let mut first = self.first[production.body].names(self.grammar);
            first.extend(self.nullable[production.body].then(|| "∅".into()));
            let (name, follow) = (&production.name, follow[production.body].names(self.grammar));
            text += &format!("first({name}) = {{{}}}\n", first.join(", "));
            text += &format!("follow({name}) = {{{}}}\n", follow.join(", "));
        }
        text
    }

    /// The parts of a node that its first symbol can come from.
    pub(crate) fn leading_parts(&self, node: NodeId) -> &'a [NodeId] {
        let parts = self.grammar.parts(node);
        let is_sequence = matches!(self.grammar.nodes[node].kind, Kind::Sequence(_));
        let solid = parts.iter().position(|&part| is_sequence && !self.nullable[part]);
        solid.map_or(parts, |index| &parts[..=index])
    }

    fn first_sets(&self) -> ByNode<Set> {
        let mut flow = Flow::default();
        for node in self.grammar.nodes.keys() {
            self.leading_parts(node).iter().for_each(|&part| flow.edges[part].push(node));
        }
        for node in self.grammar.nodes.keys() {
            self.grammar.terminals_at(node).iter().for_each(|&terminal| flow.pour(node, terminal));
        }
        flow.sets
    }

    /// What follows a nonterminal symbol also follows its right side, for those that `passes` accepts.
    pub(crate) fn follow_sets(&self, passes: impl Fn(ProductionId) -> bool) -> ByNode<Set> {
        let (mut flow, mut neighbours) = (Flow::default(), Vec::new());
        for (node, data) in &self.grammar.nodes {
            match &data.kind {
                &Kind::Nonterminal(id) if !self.reachable[node] || !passes(id) => {}
                Kind::Sequence(parts) => {
                    flow.edges[node].extend(parts.last());
                    for (&part, &next) in parts.iter().zip(parts.iter().skip(1)) {
                        neighbours.push((part, next));
                        flow.edges[next].extend(self.nullable[next].then_some(part));
                    }
                }
                kind => {
                    flow.edges[node].extend(self.grammar.parts(node));
                    if let &Kind::Repetition(part) = kind {
                        neighbours.push((part, part));
                    }
                }
            }
        }
        flow.pour(self.grammar.productions[self.grammar.start].body, END);
        for (part, next) in neighbours {
            self.first[next].iter().for_each(|terminal| flow.pour(part, terminal));
        }
        flow.sets
    }
}

/// Sets that must each include those with an edge to them.
#[derive(Default)]
struct Flow {
    edges: ByNode<Vec<NodeId>>,
    sets: ByNode<Set>,
    pending: Vec<NodeId>,
}

impl Flow {
    fn pour(&mut self, node: NodeId, terminal: TerminalId) {
        self.pending.push(node);
        while let Some(node) = self.pending.pop() {
            if self.sets[node].insert(terminal) {
                self.pending.extend(&self.edges[node]);
            }
        }
    }
}

/// Which of a node's parts must have a property for the node to have it.
pub(crate) enum Needs {
    Nothing,
    One,
    All,
    Never,
}

impl Needs {
    fn to_derive(kind: &Kind) -> Needs {
        match kind {
            Kind::Terminals(_) | Kind::Option(_) | Kind::Repetition(_) => Needs::Nothing,
            Kind::Choice(_) => Needs::One,
            Kind::Nonterminal(_) | Kind::Sequence(_) => Needs::All,
        }
    }
}

/// The fewest nodes that satisfy a rule: recursion alone proves nothing.
pub(crate) fn holds_where(grammar: &Grammar, rule: impl Fn(&Kind) -> Needs) -> ByNode<bool> {
    let (mut users, mut missing) = (ByNode::<Vec<NodeId>>::new(), ByNode::<isize>::new());
    for (node, data) in &grammar.nodes {
        grammar.parts(node).iter().for_each(|&part| users[part].push(node));
        missing[node] = match rule(&data.kind) {
            Needs::Nothing => 0,
            Needs::One => 1,
            Needs::All => grammar.parts(node).len() as isize,
            Needs::Never => isize::MAX,
        };
    }
    let mut holds = ByNode::new();
    let mut pending = Vec::from_iter(grammar.nodes.keys().filter(|&node| missing[node] == 0));
    while let Some(node) = pending.pop() {
        holds[node] = true;
        for &user in &users[node] {
            missing[user] -= 1;
            pending.extend((missing[user] == 0).then_some(user));
        }
    }
    holds
}

/// The nodes that the start leads to, through the productions that `enters` accepts.
pub(crate) fn reach(grammar: &Grammar, enters: impl Fn(ProductionId) -> bool) -> ByNode<bool> {
    let mut reached = ByNode::new();
    let mut pending = vec![grammar.productions[grammar.start].body];
    while let Some(node) = pending.pop() {
        let is_closed = matches!(grammar.nodes[node].kind, Kind::Nonterminal(id) if !enters(id));
        if !std::mem::replace(&mut reached[node], true) && !is_closed {
            pending.extend(grammar.parts(node));
        }
    }
    reached
}
