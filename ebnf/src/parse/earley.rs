//! Earley's parser, which takes any grammar.
//!
//! For each place in the input it keeps a set of items: a dot in a production, and the set where that production
//! started. An item remembers the first two ways in which it was made. The first ways only lead to older items, so
//! they form a finite tree even if the grammar has cycles. The input is ambiguous exactly if an item of that tree
//! has a second way, and taking that way once gives another tree.
//!
//! A production is completed only if the next symbol can follow it, which keeps right-recursive lists linear.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use risc5_compiler::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::automata::{Automata, DotId, Symbol, target};
use super::tokens::{Token, Tokens};
use super::trace::Trace;
use super::tree::{Node, Tree};
use super::{too_many, too_many_nodes, too_many_steps};
use crate::Analysis;
use crate::grammar::{END, ProductionId};
use crate::limits::{self, Steps};

/// An item before a symbol, and what that symbol turned out to be.
#[derive(Clone, Copy)]
struct Way {
    before: u32,
    child: Child,
}

#[derive(Clone, Copy)]
enum Child {
    Token(u32),
    Item(u32),
}

#[derive(Clone, Copy)]
struct Item {
    dot: DotId,
    origin: u32,
    /// Neither for an item at the start of its production.
    ways: [Option<Way>; 2],
}

/// An item before a nonterminal symbol, and its dot after that.
type Waiter = (u32, DotId);

struct Chart<'a> {
    automata: &'a Automata,
    input: Tokens<'a>,
    items: Vec<Item>,
    tokens: Vec<Token>,
    /// By the set that they are in, which is named by its offset, and the symbol that they wait for.
    waiters: FxHashMap<(u32, ProductionId), Vec<Waiter>>,
    /// The set that is being filled: its offset, its items, and those that are complete and empty.
    offset: u32,
    known: FxHashMap<(DotId, u32), u32>,
    empty: FxHashMap<ProductionId, Vec<u32>>,
}

type Trees = (String, Option<(String, Diagnostic)>);

pub(super) fn parse(
    analysis: &Analysis,
    automata: &Automata,
    text: &str,
    trace: &mut Trace,
) -> Result<Trees, Diagnostic> {
    let mut chart = Chart {
        automata,
        input: Tokens::new(analysis, &automata.phrases, text),
        items: Vec::new(),
        tokens: Vec::new(),
        waiters: FxHashMap::default(),
        offset: 0,
        known: FxHashMap::default(),
        empty: FxHashMap::default(),
    };
    let root = chart.recognise()?;
    let (tree, fork) = chart.tree(root, None)?;
    tree.replay(tree.children(0)[0], trace);
    let first = tree.text(tree.children(0)[0]);
    let Some((item, node)) = fork else { return Ok((first, None)) };
    let warning = Diagnostic::warning(
        extent(&tree, node),
        format!("the input is ambiguous: this {} has two trees", tree.symbol(node)),
    );
    let (other, _) = chart.tree(root, Some(item))?;
    Ok((first, Some((other.text(other.children(0)[0]), warning))))
}

/// The input that a node covers. If that is none, the place after the symbol before it.
fn extent(tree: &Tree, node: usize) -> Span {
    let (mut pending, mut before, mut inside, mut floor) = (vec![0], 0, None::<Span>, None);
    while let Some(next) = pending.pop().filter(|_| floor.is_none_or(|floor| pending.len() >= floor)) {
        floor = floor.or((next == node).then_some(pending.len()));
        match tree.nodes[next] {
            Node::Leaf(token) if floor.is_some() => {
                inside = Some(inside.unwrap_or(token.span).to(token.span))
            }
            Node::Leaf(token) => before = token.span.end,
            Node::Branch(..) => pending.extend(tree.children(next).iter().rev()),
        }
    }
    inside.unwrap_or(Span { start: before, end: before })
}

impl<'a> Chart<'a> {
    /// Returns the item that covers the whole input.
    fn recognise(&mut self) -> Result<u32, Diagnostic> {
        let Automata { dots, starts, .. } = self.automata;
        let start = starts[self.automata.grammar().start];
        // Words that start alike can end at different places, so several sets may lie ahead.
        let mut ahead = BTreeMap::from([(0, vec![(start, 0, None)])]);
        loop {
            let (offset, scanned) = ahead.pop_first().expect("the last set returns");
            (self.offset, self.known, self.empty) = (offset, FxHashMap::default(), FxHashMap::default());
            let first = self.items.len();
            scanned.into_iter().for_each(|(dot, origin, way)| self.add(dot, origin, way));
            let symbol = self.input.scanner.symbol(offset as usize)?;
            let readings = self.input.readings(symbol)?;
            let held_back = self.fill(first, Some(&readings), symbol.span)?;
            for &token in &readings {
                let child = Child::Token(self.tokens.len() as u32);
                self.tokens.push(token);
                for (item, before) in self.items[first..].iter().zip(first as u32..) {
                    if token.terminal == END && dots[item.dot].end == Some(0) {
                        return Ok(before);
                    }
                    if let Some(dot) = target(&dots[item.dot].edges, Symbol::Terminal(token.terminal)) {
                        ahead.entry(token.span.end).or_default().push((
                            dot,
                            item.origin,
                            Some(Way { before, child }),
                        ));
                    }
                }
            }
            if ahead.is_empty() {
                // The message names all that could have come, so the lookahead no longer counts.
                let next = self.items.len();
                held_back.into_iter().for_each(|item| _ = self.complete(item));
                self.fill(next, None, symbol.span)?;
                let expected = self.items[first..].iter().map(|it| &dots[it.dot]).flat_map(|dot| {
                    let terminals = dot.edges.iter().filter_map(|edge| match edge.0 {
                        Symbol::Terminal(terminal) => Some(terminal),
                        Symbol::Nonterminal(_) => None,
                    });
                    terminals.chain((dot.end == Some(0)).then_some(END))
                });
                return Err(self.input.mismatch(symbol, expected));
            }
        }
    }

    /// Predicts and completes from an item on. Returns the complete items that no reading can follow.
    fn fill(
        &mut self,
        mut next: usize,
        readings: Option<&[Token]>,
        span: Span,
    ) -> Result<Vec<u32>, Diagnostic> {
        let mut held_back = Vec::new();
        while let Some(item) = self.items.get(next) {
            let dot = &self.automata.dots[item.dot];
            let mut work = 1 + readings.map_or(0, <[Token]>::len) + self.predict(next as u32);
            let follow = &self.automata.follow[dot.production];
            match dot.end {
                Some(_) if readings.is_none_or(|all| all.iter().any(|it| follow.contains(it.terminal))) => {
                    work += self.complete(next as u32);
                }
                Some(_) => held_back.push(next as u32),
                None => {}
            }
            self.input.steps.take(work * Steps::TO_LOOK_UP).map_err(|_| too_many_steps(span))?;
            if self.items.len() > limits::EARLEY_ITEMS {
                return Err(too_many(span, limits::EARLEY_ITEMS, "items"));
            }
            next += 1;
        }
        Ok(held_back)
    }

    /// Tells how much work it was, as `complete` does.
    fn predict(&mut self, before: u32) -> usize {
        let (Item { dot, origin, .. }, mut work) = (self.items[before as usize], 0);
        for &(symbol, after) in &self.automata.dots[dot].edges {
            let Symbol::Nonterminal(id) = symbol else { break };
            self.waiters.entry((self.offset, id)).or_default().push((before, after));
            self.add(self.automata.starts[id], self.offset, None);
            let empty = self.empty.get(&id).cloned().unwrap_or_default();
            work += 3 + empty.len();
            empty
                .into_iter()
                .for_each(|it| self.add(after, origin, Some(Way { before, child: Child::Item(it) })));
        }
        work
    }

    fn complete(&mut self, item: u32) -> usize {
        let Item { dot, origin, .. } = self.items[item as usize];
        let id = self.automata.dots[dot].production;
        if origin == self.offset {
            self.empty.entry(id).or_default().push(item);
        }
        let waiters = self.waiters.get(&(origin, id)).cloned().unwrap_or_default();
        for &(before, after) in &waiters {
            self.add(
                after,
                self.items[before as usize].origin,
                Some(Way { before, child: Child::Item(item) }),
            );
        }
        waiters.len()
    }

    fn add(&mut self, dot: DotId, origin: u32, way: Option<Way>) {
        match self.known.entry((dot, origin)) {
            Entry::Occupied(known) => {
                let second = &mut self.items[*known.get() as usize].ways[1];
                *second = second.or(way);
            }
            Entry::Vacant(place) => {
                place.insert(self.items.len() as u32);
                self.items.push(Item { dot, origin, ways: [way, None] });
            }
        }
    }

    /// The tree of first ways, with its root at 0, except that `detour` takes its second way once.
    /// Also a lowest item in it that has a second way, with its node.
    fn tree(
        &self,
        root: u32,
        mut detour: Option<u32>,
    ) -> Result<(Tree<'a>, Option<(u32, usize)>), Diagnostic> {
        let mut tree =
            Tree { phrases: &self.automata.phrases, input: self.input.scanner.text, nodes: Vec::new() };
        let production = |item: u32| self.automata.dots[self.items[item as usize].dot].production;
        let (mut pending, mut fork) =
            (vec![(root, tree.add(Node::Branch(production(root), Vec::new())))], None);
        while let Some((mut item, node)) = pending.pop() {
            let mut children = Vec::new();
            while let [Some(first), second] = self.items[item as usize].ways {
                // Two readings of one symbol over the same input are that symbol's ambiguity.
                let is_in_child = |second: Way| match (first.child, second.child) {
                    (Child::Item(a), Child::Item(b)) => {
                        first.before == second.before && production(a) == production(b)
                    }
                    _ => false,
                };
                fork =
                    second.map(|it| (item, if is_in_child(it) { tree.nodes.len() } else { node })).or(fork);
                let way = detour.take_if(|it| *it == item).and(second).unwrap_or(first);
                children.push(match way.child {
                    Child::Token(token) => tree.add(Node::Leaf(self.tokens[token as usize])),
                    Child::Item(child) => {
                        pending.push((child, tree.nodes.len()));
                        tree.add(Node::Branch(production(child), Vec::new()))
                    }
                });
                item = way.before;
            }
            if tree.nodes.len() > limits::TREE_LINES + 1 {
                return Err(too_many_nodes(Span { start: self.offset, end: self.offset }));
            }
            children.reverse();
            tree.nodes[node] = Node::Branch(production(item), children);
        }
        Ok((tree, fork))
    }
}
