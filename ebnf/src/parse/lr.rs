//! The bottom-up parser, which shifts and reduces as its table says.

use risc5_compiler::Diagnostic;
use rustc_hash::FxHashSet;

use super::automata::{DotId, Symbol, target};
use super::lr_table::{Action, Table};
use super::tokens::{Token, Tokens};
use super::trace::{Step, Trace};
use super::tree::{Node, Tree};
use super::{too_many_nodes, too_many_steps};
use crate::grammar::TerminalId;
use crate::{Analysis, limits};

/// A symbol on the stack.
struct Entry {
    symbol: Symbol,
    node: usize,
    /// The state before the symbol.
    below: usize,
}

pub(super) enum Failure {
    Input(Diagnostic),
    /// The way that conflicts are settled leads round in a circle. The place is in the grammar.
    Cycle(Diagnostic),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Input(error)
    }
}

/// The reductions since the last shift that still have their part of the stack under them. If one puts the same
/// symbol on the same state as an earlier one, nothing below has had a say in between, so it will go on for ever.
#[derive(Default)]
struct Reductions {
    heights: Vec<(usize, (usize, Symbol))>,
    seen: FxHashSet<(usize, Symbol)>,
}

impl Reductions {
    fn forget_from(&mut self, height: usize) {
        while let Some((_, reduction)) = self.heights.pop_if(|it| it.0 >= height) {
            self.seen.remove(&reduction);
        }
    }

    fn repeats(&mut self, height: usize, below: usize, symbol: Symbol) -> bool {
        self.forget_from(height + 1);
        self.heights.push((height, (below, symbol)));
        !self.seen.insert((below, symbol))
    }
}

/// At a conflict it shifts, or else reduces by the earlier rule.
pub(super) fn parse(
    analysis: &Analysis,
    table: &Table,
    text: &str,
    trace: &mut Trace,
) -> Result<String, Failure> {
    let mut reductions = Reductions::default();
    let phrases = &table.automata.phrases;
    let mut tokens = Tokens::new(analysis, phrases, text);
    let mut tree = Tree { phrases, input: text, nodes: Vec::new() };
    let (mut stack, mut state, mut offset) = (Vec::<Entry>::new(), 0, 0);
    trace.record(Step::Start, std::iter::empty(), 0, String::new);
    let mut next = next_token(&mut tokens, table, state, offset)?;
    loop {
        let (step, symbol, node) = match table.actions(state, next.terminal).next() {
            None => {
                return Err(tokens
                    .mismatch(tokens.scanner.symbol(offset)?, table.expected(state).iter())
                    .into());
            }
            Some(Action::Reduce(0, _)) => return Ok(tree.text(stack[0].node)),
            Some(Action::Shift(_)) => {
                offset = next.span.end as usize;
                reductions.forget_from(0);
                (Step::Shift, Symbol::Terminal(next.terminal), Node::Leaf(next))
            }
            Some(Action::Reduce(rule, dot)) => {
                let handle = stack.split_off(handle_start(table, &stack, dot, next.terminal));
                let items = handle.iter().map(|it| table.states[it.below].items.len()).sum();
                tokens.steps.take(items).map_err(|_| too_many_steps(next.span))?;
                state = handle.first().map_or(state, |it| it.below);
                let id = table.automata.dots[dot].production;
                if reductions.repeats(stack.len(), state, Symbol::Nonterminal(id)) {
                    return Err(Failure::Cycle(cycle(table, rule)));
                }
                (
                    Step::Reduce,
                    Symbol::Nonterminal(id),
                    Node::Branch(id, handle.iter().map(|it| it.node).collect()),
                )
            }
        };
        let node = tree.add(node);
        if node == limits::TREE_LINES {
            return Err(too_many_nodes(next.span).into());
        }
        stack.push(Entry { symbol, node, below: state });
        state = target(&table.states[state].edges, symbol).expect("an item that is complete was predicted");
        let what = || if step == Step::Shift { tree.label(node) } else { tree.derivation(node) };
        trace.record(step, stack.iter().rev().map(|it| tree.symbol(it.node)), offset, what);
        if step == Step::Shift {
            next = next_token(&mut tokens, table, state, offset)?;
        }
    }
}

fn cycle(table: &Table, rule: usize) -> Diagnostic {
    let automata = &table.automata;
    let span = automata.grammar().nodes[automata.rules[rule].1].span;
    let rule = automata.rule_text(rule);
    Diagnostic::error(
        span,
        format!("the grammar has a cycle: --greedy would reduce {rule} for ever, and read no input"),
    )
    .with_note("--method earley takes any grammar")
}

/// The longest reading that can stand here. A terminal symbol goes before a word of its length.
fn next_token(tokens: &mut Tokens, table: &Table, state: usize, offset: usize) -> Result<Token, Diagnostic> {
    let symbol = tokens.scanner.symbol(offset)?;
    let mut readings = tokens.readings(symbol)?;
    readings.retain(|it| table.actions(state, it.terminal).next().is_some());
    readings.sort_by_key(|it| std::cmp::Reverse(it.span.end));
    match readings[..] {
        [] => Err(tokens.mismatch(symbol, table.expected(state).iter())),
        [one, other, ..] if one.span == other.span && Some(one.terminal) != symbol.terminal => {
            let [a, b] = [one, other].map(|it| table.automata.name(Symbol::Terminal(it.terminal)));
            Err(Diagnostic::error(one.span, format!("this word can be both {a} and {b} here"))
                .with_note("--method earley tries both"))
        }
        [longest, ..] => Ok(longest),
    }
}

/// A rule with brackets has no fixed length, so its item is followed down the stack to where it started.
fn handle_start(table: &Table, stack: &[Entry], mut dot: DotId, next: TerminalId) -> usize {
    let (automata, mut height) = (&table.automata, stack.len());
    while !automata.is_start(dot) {
        height -= 1;
        let Entry { symbol, below, .. } = stack[height];
        let mut items = table.states[below].items.iter();
        let before =
            items.find(|it| it.1.contains(next) && target(&automata.dots[it.0].edges, symbol) == Some(dot));
        dot = before.expect("an item has come from the state below").0;
    }
    height
}
