//! The interval in which each value lies, and how it compares with others, at each point.
//!
//! A walk down the dominator tree learns from every branch and check that it passes. Walks are
//! repeated, hoping for the best at first, until what comes round each loop is no news.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::interval::Interval;
use super::scope::Scope;
use crate::ir::{Binary, Block, Condition, Exit, Function, Graph, Op, TrapKind, Value, Width};

/// The length of an array. Memory sets no bound, since its elements may be empty.
const LENGTH: Interval = Interval { low: 0, high: i32::MAX as i64 };
/// A parameter that has grown so often is given up; after so many walks, all are.
const PATIENCE: u32 = 3;
const MOST_WALKS: u32 = 10;
/// How many relations a proof may chain, and how many of a value's latest it may try at each step.
const DEPTH: u32 = 4;
const BREADTH: usize = 4;

/// What to restore when the walk leaves the part where something was known.
enum Undo {
    Interval(Value, Interval),
    Relation(Value),
}

/// What comes round a loop to one of its header's parameters.
#[derive(Clone, Copy)]
struct Returning {
    /// What is taken to come.
    assumed: Interval,
    /// How often that has had to grow.
    growths: u32,
    /// What came in the latest walk.
    seen: Interval,
    /// Whether in that walk it was never below, and never above, the parameter.
    rises: bool,
    falls: bool,
}

pub struct Ranges<'a> {
    graph: &'a Graph,
    intervals: SecondaryMap<Value, Interval>,
    relations: SecondaryMap<Value, SmallVec<[(Condition, Value); 2]>>,
    scope: Scope<Undo>,
    reached: SecondaryMap<Block, bool>,
    /// For parameters: what the edges from earlier blocks bring in this walk.
    arriving: SecondaryMap<Value, Interval>,
    returning: SecondaryMap<Value, Returning>,
    changed: bool,
    is_settled: bool,
}

impl<'a> Ranges<'a> {
    /// Settles the loops. The caller then makes the last walk: for each block of the graph's
    /// preorder [`Ranges::enter`], [`Ranges::pass`] for each instruction, and [`Ranges::leave`].
    pub fn new(function: &Function, graph: &'a Graph) -> Self {
        let nothing = Returning {
            assumed: Interval::EMPTY,
            growths: 0,
            seen: Interval::EMPTY,
            rises: true,
            falls: true,
        };
        let mut ranges = Self {
            graph,
            intervals: function.value_map(Interval::ALL),
            relations: function.value_map(SmallVec::new()),
            scope: Scope::new(),
            reached: function.block_map(false),
            arriving: SecondaryMap::with_default(Interval::EMPTY),
            returning: SecondaryMap::with_default(nothing),
            changed: Graph::has_cycle(function),
            is_settled: false,
        };
        let preorder = if ranges.changed { graph.preorder() } else { Vec::new() };
        let mut walks = 0;
        while std::mem::take(&mut ranges.changed) {
            ranges
                .returning
                .values_mut()
                .for_each(|it| *it = Returning { assumed: it.assumed, growths: it.growths, ..nothing });
            ranges.restart(function);
            for &block in &preorder {
                if ranges.enter(function, block) {
                    function.blocks[block].body.iter().for_each(|&value| ranges.pass(function, value));
                    ranges.leave(function, block);
                }
            }
            walks += 1;
            if ranges.changed && walks == MOST_WALKS {
                ranges.returning =
                    SecondaryMap::with_default(Returning { assumed: Interval::ALL, ..nothing });
            }
        }
        ranges.returning.values_mut().for_each(|it| it.assumed = it.seen);
        ranges.is_settled = true;
        ranges.restart(function);
        ranges
    }

    fn restart(&mut self, function: &Function) {
        self.forget(Scope::leave_all);
        self.arriving.clear();
        self.reached[Function::ENTRY] = true;
        function.parameters().iter().for_each(|&value| self.arriving[value] = Interval::ALL);
        for instruction in function.instructions() {
            if instruction.op == Op::Check(Condition::AboveOrEqual, TrapKind::Index)
                && function.parameters().contains(&instruction.args[1])
            {
                self.arriving[instruction.args[1]] = LENGTH;
            }
        }
    }

    fn forget(&mut self, leave: impl FnOnce(&mut Scope<Undo>) -> Vec<Undo>) {
        for undo in leave(&mut self.scope) {
            match undo {
                Undo::Interval(value, interval) => self.intervals[value] = interval,
                Undo::Relation(value) => _ = self.relations[value].pop(),
            }
        }
    }

    /// Moves to the start of a block, and says whether it can be reached.
    pub fn enter(&mut self, function: &Function, block: Block) -> bool {
        let graph = self.graph;
        self.forget(|scope| scope.enter(graph, block).collect());
        for &value in &function.blocks[block].parameters {
            let interval = self.arriving[value].join(self.returning[value].assumed);
            self.intervals[value] = if interval == Interval::EMPTY { Interval::ALL } else { interval };
        }
        match graph.predecessors[block][..] {
            [from] => {
                let terminator = &function.blocks[from].terminator;
                let index = terminator.targets().position(|target| target == block);
                index.into_iter().for_each(|index| self.assume_edge(function, from, index));
            }
            [from, latch] if self.is_settled && graph.dominates(block, latch) => {
                self.assume_monotony(function, from, block)
            }
            _ => {}
        }
        self.reached[block]
    }

    /// A counter that only rises is never below its first value.
    fn assume_monotony(&mut self, function: &Function, from: Block, header: Block) {
        let Some(edge) = function.blocks[from].terminator.edges.iter().find(|edge| edge.target == header)
        else {
            return;
        };
        for (&parameter, &first) in function.blocks[header].parameters.iter().zip(&edge.args) {
            let (Returning { rises, falls, .. }, first) =
                (self.returning[parameter], function.resolve(first));
            for (holds, condition) in [(rises, Condition::GreaterOrEqual), (falls, Condition::LessOrEqual)] {
                if holds {
                    self.assume(function, condition, parameter, first);
                }
            }
        }
    }

    /// Moves past an instruction.
    pub fn pass(&mut self, function: &Function, value: Value) {
        let args = &function.values[value].args;
        self.intervals[value] = match function.op(value) {
            Op::Check(condition, _) => return self.assume(function, condition.negated(), args[0], args[1]),
            Op::Load(access) if access.width == Width::Byte => Interval::BYTE,
            Op::Binary(binary) => self.exact(function, binary, args[0], args[1]).unwrap_or(Interval::ALL),
            _ => return,
        };
    }

    /// Hands the arguments of the edges that can be taken to their parameters.
    pub fn leave(&mut self, function: &Function, block: Block) {
        let terminator = &function.blocks[block].terminator;
        // While a loop is taken to run only once, its exit would seem closed and hide the next loop.
        let decided = match terminator.exit {
            Exit::Branch(condition) if self.is_settled => {
                self.decide(function, condition, terminator.args[0], terminator.args[1])
            }
            _ => None,
        };
        for (index, edge) in
            terminator.edges.iter().enumerate().filter(|&(index, _)| decided != Some(index != 0))
        {
            let goes_back = self.graph.rank(edge.target) <= self.graph.rank(block);
            self.reached[edge.target] = true;
            for (&parameter, &arg) in function.blocks[edge.target].parameters.iter().zip(&edge.args) {
                let arg = function.resolve(arg);
                let on_edge = |interval: Interval| match (terminator.exit, &terminator.args[..]) {
                    (Exit::Branch(condition), &[left, right]) if left == arg || right == arg => {
                        let condition = if index == 0 { condition } else { condition.negated() };
                        let (condition, other) =
                            if left == arg { (condition, right) } else { (condition.swapped(), left) };
                        interval.restricted(condition, self.of(function, other))
                    }
                    _ => interval,
                };
                let interval = on_edge(self.of(function, arg));
                if !goes_back {
                    self.arriving[parameter] = self.arriving[parameter].join(interval);
                } else if !self.is_settled {
                    let mut it = self.returning[parameter];
                    let allowed = self.arriving[parameter].join(it.assumed);
                    if !allowed.contains(interval) {
                        let guess = if it.growths < PATIENCE {
                            on_edge(interval.widened_past(allowed))
                        } else {
                            Interval::ALL
                        };
                        (it.assumed, it.growths) = (it.assumed.join(guess).join(interval), it.growths + 1);
                    }
                    it.seen = it.seen.join(interval);
                    it.rises &= self.is_at_most(function, parameter, arg, 0, 1);
                    it.falls &= self.is_at_most(function, arg, parameter, 0, 1);
                    self.changed |= !allowed.contains(interval);
                    self.returning[parameter] = it;
                }
            }
        }
    }

    fn assume_edge(&mut self, function: &Function, from: Block, index: usize) {
        let terminator = &function.blocks[from].terminator;
        if let Exit::Branch(condition) = terminator.exit {
            let condition = if index == 0 { condition } else { condition.negated() };
            self.assume(function, condition, terminator.args[0], terminator.args[1]);
        }
    }

    fn assume(&mut self, function: &Function, condition: Condition, left: Value, right: Value) {
        for (condition, value, other) in [(condition, left, right), (condition.swapped(), right, left)] {
            if function.as_constant(value).is_some() {
                continue;
            }
            let interval = self.of(function, value).restricted(condition, self.of(function, other));
            self.narrow(value, interval);
            // Only the integer `n` below leads to `value`, whether or not other ones would wrap.
            if let Some((operand, n)) = function.with_constant(value, Binary::Add)
                && let Some(interval) = interval.without_overflow(Binary::Subtract, Interval::exactly(n))
            {
                self.narrow(operand, self.of(function, operand).meet(interval));
            }
            self.relations[value].push((condition, other));
            self.scope.note(Undo::Relation(value));
        }
    }

    fn narrow(&mut self, value: Value, interval: Interval) {
        self.scope.note(Undo::Interval(value, std::mem::replace(&mut self.intervals[value], interval)));
    }

    /// Where a value lies.
    pub fn of(&self, function: &Function, value: Value) -> Interval {
        function.as_constant(value).map_or(self.intervals[value], Interval::exactly)
    }

    /// Where the result of an operation lies, if it cannot wrap around.
    pub fn exact(&self, function: &Function, binary: Binary, left: Value, right: Value) -> Option<Interval> {
        self.of(function, left).without_overflow(binary, self.of(function, right))
    }

    /// Whether a relation holds, if that is certain either way.
    pub fn decide(
        &self,
        function: &Function,
        condition: Condition,
        left: Value,
        right: Value,
    ) -> Option<bool> {
        [true, false].into_iter().find(|&holds| {
            self.proves(function, if holds { condition } else { condition.negated() }, left, right)
        })
    }

    fn proves(&self, function: &Function, condition: Condition, left: Value, right: Value) -> bool {
        let at_most = |a, b, margin| self.is_at_most(function, a, b, margin, DEPTH);
        let is_natural = |value| self.of(function, value).low >= 0;
        self.relations[left].iter().rev().take(4 * BREADTH).any(|&known| known == (condition, right))
            || match condition {
                Condition::Equal => at_most(left, right, 0) && at_most(right, left, 0),
                Condition::NotEqual => at_most(left, right, -1) || at_most(right, left, -1),
                Condition::Less => at_most(left, right, -1),
                Condition::LessOrEqual => at_most(left, right, 0),
                Condition::Below => is_natural(left) && at_most(left, right, -1),
                Condition::BelowOrEqual => is_natural(left) && at_most(left, right, 0),
                Condition::Greater => at_most(right, left, -1),
                Condition::GreaterOrEqual => at_most(right, left, 0),
                Condition::Above => is_natural(right) && at_most(right, left, -1),
                Condition::AboveOrEqual => is_natural(right) && at_most(right, left, 0),
            }
    }

    /// Tries to prove `a <= b + margin`, over the integers.
    fn is_at_most(&self, function: &Function, a: Value, b: Value, margin: i64, depth: u32) -> bool {
        if (a == b && margin >= 0) || self.of(function, a).high <= self.of(function, b).low + margin {
            return true;
        } else if depth == 0 {
            return false;
        }
        let via = |a, b, margin| self.is_at_most(function, a, b, margin, depth - 1);
        let operands = |value, binary| {
            function.as_binary(value, binary).filter(|&(x, y)| self.exact(function, binary, x, y).is_some())
        };
        let of = |value| self.of(function, value);
        operands(a, Binary::Add).is_some_and(|(x, y)| via(x, b, margin - of(y).high))
            || operands(b, Binary::Add).is_some_and(|(x, y)| via(a, x, margin + of(y).low))
            || operands(a, Binary::Subtract).is_some_and(|(x, y)| via(x, b, margin + of(y).low))
            || operands(a, Binary::Modulo).is_some_and(|(_, divisor)| via(divisor, b, margin + 1))
            || operands(a, Binary::ShiftRight).is_some_and(|(x, _)| of(x).low >= 0 && via(x, b, margin))
            || self.relations[a].iter().rev().take(BREADTH).any(|&(condition, other)| match condition {
                Condition::Less => via(other, b, margin + 1),
                Condition::Below if of(other).low >= 0 => via(other, b, margin + 1),
                Condition::LessOrEqual | Condition::Equal => via(other, b, margin),
                _ => false,
            })
    }
}
