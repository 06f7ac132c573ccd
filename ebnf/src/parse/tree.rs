//! Syntax trees, and their text.

use std::fmt::Write;

use super::tokens::Token;
use super::trace::{Step, Trace, WIDEST_STACK};
use crate::grammar::{ProductionId, quoted};
use crate::words::Phrases;

/// Deeper lines of a tree give their depth as a number, so that its size stays in step with the input.
const DEEPEST_INDENT: usize = 40;

/// A tree as text, a node a line.
#[derive(Default)]
pub(super) struct Outline {
    pub text: String,
    pub lines: usize,
}

impl Outline {
    pub fn print(&mut self, depth: usize, line: &str) {
        let _ = match depth {
            ..=DEEPEST_INDENT => writeln!(self.text, "{:1$}{line}", "", 2 * depth),
            _ => writeln!(self.text, "{:1$}[{depth}] {line}", "", 2 * DEEPEST_INDENT),
        };
        self.lines += 1;
    }
}

pub(super) enum Node {
    Leaf(Token),
    /// With the places of its children.
    Branch(ProductionId, Vec<usize>),
}

pub(super) struct Tree<'a> {
    pub phrases: &'a Phrases,
    pub input: &'a str,
    pub nodes: Vec<Node>,
}

impl Tree<'_> {
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The grammar's symbol for a node.
    pub fn symbol(&self, node: usize) -> String {
        match self.nodes[node] {
            Node::Leaf(token) => self.phrases.grammar.terminals[token.terminal].to_string(),
            Node::Branch(id, _) => self.phrases.grammar.productions[id].name.clone(),
        }
    }

    /// A node's line in the tree.
    pub fn label(&self, node: usize) -> String {
        let Node::Leaf(Token { terminal, span }) = self.nodes[node] else { return self.symbol(node) };
        let text = quoted(&self.input[span.range()]);
        if self.phrases.words.contains_key(&terminal) {
            format!("{} {text}", self.symbol(node))
        } else {
            text
        }
    }

    /// `A = x y`, for a node and its children.
    pub fn derivation(&self, node: usize) -> String {
        let children = self.children(node);
        let mut symbols = Vec::from_iter(children.iter().take(WIDEST_STACK).map(|&it| self.symbol(it)));
        symbols.extend((children.len() > WIDEST_STACK).then(|| "...".into()));
        format!("{} = {}", self.symbol(node), if symbols.is_empty() { "∅".into() } else { symbols.join(" ") })
    }

    pub fn children(&self, node: usize) -> &[usize] {
        match &self.nodes[node] {
            Node::Leaf(_) => &[],
            Node::Branch(_, children) => children,
        }
    }

    pub fn text(&self, root: usize) -> String {
        let (mut outline, mut pending) = (Outline::default(), vec![(root, 0)]);
        while let Some((node, depth)) = pending.pop() {
            outline.print(depth, &self.label(node));
            pending.extend(self.children(node).iter().rev().map(|&child| (child, depth + 1)));
        }
        outline.text
    }

    /// Records the steps by which a top-down parser that always guesses right would build the tree.
    pub fn replay(&self, root: usize, trace: &mut Trace) {
        let (mut goals, mut offset) = (vec![root], 0);
        trace.record(Step::Start, [self.symbol(root)].into_iter(), 0, String::new);
        while let Some(node) = goals.pop().filter(|_| trace.is_on()) {
            goals.extend(self.children(node).iter().rev());
            let stack = goals.iter().rev().map(|&it| self.symbol(it));
            match self.nodes[node] {
                Node::Leaf(token) => {
                    offset = token.span.end as usize;
                    trace.record(Step::Match, stack, offset, || self.label(node));
                }
                Node::Branch(..) => trace.record(Step::Produce, stack, offset, || self.derivation(node)),
            }
        }
    }
}
