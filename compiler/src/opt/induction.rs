//! Strength reduction: gives a value that moves in step with a loop's counters a counter of its own.
//!
//! So `a + 4 * i` becomes a pointer that each round advances by 4.
//!
//! Such a pointer may be all that keeps a record from the collector, which does not see an address
//! outside the record. So in a function with calls, a pointer that may lead into the heap is made
//! only for an access that every round performs: it is then inside the record in every round in
//! which it is used. Its first value is computed without any other address on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::nest::Nest;
use crate::ir::{Binary, Block, Function, Location, LoopId, Op, Value};

/// More new counters than this would crowd one another out of the registers.
const MOST_COUNTERS: usize = 4;
/// A product gets a counter even if that must live in memory, until the loop has so many.
const MOST_COUNTERS_WITH_PRODUCTS: usize = 64;
/// What a multiplication is taken to cost, in additions. By a constant it will become shifts.
const MULTIPLICATION: f32 = 3.0;

/// A sum of multiples of counters and invariants, and a constant.
#[derive(Clone, Default)]
struct Linear {
    /// Sorted by value.
    terms: Vec<(Value, i32)>,
    constant: i32,
    /// The instructions of the loop that it takes, not counting the constant.
    cost: f32,
}

impl Linear {
    fn of(value: Value) -> Self {
        Self { terms: vec![(value, 1)], ..Self::default() }
    }

    fn plus(mut self, other: &Self, factor: i32) -> Self {
        for &(value, multiple) in &other.terms {
            match self.terms.binary_search_by_key(&value, |&(value, _)| value) {
                Ok(index) => {
                    self.terms[index].1 = self.terms[index].1.wrapping_add(multiple.wrapping_mul(factor))
                }
                Err(index) => self.terms.insert(index, (value, multiple.wrapping_mul(factor))),
            }
        }
        self.constant = self.constant.wrapping_add(other.constant.wrapping_mul(factor));
        self.cost += other.cost;
        self
    }
}

/// A parameter of a loop's header to which each round adds the same.
#[derive(Clone, Copy)]
struct Counter {
    first: Value,
    step: Value,
}

struct Reducer<'a> {
    function: &'a mut Function,
    nest: &'a mut Nest,
    id: LoopId,
    latch: (Block, usize),
    location: Location,
    /// Whether the collector may run during the function.
    has_calls: bool,
    counters: FxHashMap<Value, Counter>,
    forms: FxHashMap<Value, Linear>,
}

pub fn run(function: &mut Function) {
    let Some(mut nest) = Nest::new(function) else { return };
    let has_calls = function.instructions().any(|it| it.op.is_call());
    for id in nest.loops.all.keys() {
        let Some(latch) = nest.latch(function, id) else { continue };
        let location = function.blocks[latch.0].terminator.location;
        let (counters, forms) = Default::default();
        let mut reducer =
            Reducer { function, nest: &mut nest, id, latch, location, has_calls, counters, forms };
        reducer.find_counters();
        if !reducer.counters.is_empty() {
            reducer.find_forms();
            reducer.reduce();
        }
    }
    function.resolve_aliases();
    super::dead::run(function);
}

impl Reducer<'_> {
    fn find_counters(&mut self) {
        let blocks = &self.function.blocks;
        let firsts = &blocks[self.nest.preheader(self.id)].terminator.edges[0].args;
        let nexts = &blocks[self.latch.0].terminator.edges[self.latch.1].args;
        for ((&parameter, &first), &next) in
            blocks[self.nest.header(self.id)].parameters.iter().zip(firsts).zip(nexts)
        {
            if let Some((base, step)) = self.function.as_binary(next, Binary::Add)
                && base == parameter
                && self.nest.is_invariant(self.id, step)
            {
                self.counters.insert(parameter, Counter { first, step });
                self.forms.insert(parameter, Linear::of(parameter));
            }
        }
    }

    fn form(&self, value: Value) -> Option<Linear> {
        match self.function.as_constant(value) {
            Some(constant) => Some(Linear { constant, ..Linear::default() }),
            None if self.nest.is_invariant(self.id, value) => {
                let (base, constant) = self.function.split_offset(value);
                Some(Linear { constant, ..Linear::of(base) })
            }
            None => self.forms.get(&value).cloned(),
        }
    }

    fn find_forms(&mut self) {
        for (block, value) in self.nest.instructions(self.function, self.id) {
            self.function.resolve_args(value);
            let Op::Binary(binary) = self.function.op(value) else { continue };
            let (a, b) = (self.function.values[value].args[0], self.function.values[value].args[1]);
            let (a, b) = if binary.commutes() && !self.forms.contains_key(&a) { (b, a) } else { (a, b) };
            let is_variant = self.forms.contains_key(&a) || self.forms.contains_key(&b);
            let Some((left, right)) = is_variant.then(|| self.form(a).zip(self.form(b))).flatten() else {
                continue;
            };
            let (mut form, cost) = match (binary, self.function.as_constant(b)) {
                (Binary::Add, constant) => (left.plus(&right, 1), if constant.is_some() { 0.0 } else { 1.0 }),
                (Binary::Subtract, _) => (left.plus(&right, -1), 1.0),
                (Binary::ShiftLeft, Some(count)) => {
                    (Linear::default().plus(&left, 1_i32.wrapping_shl(count as u32)), 1.0)
                }
                (Binary::Multiply, Some(factor)) => (Linear::default().plus(&left, factor), MULTIPLICATION),
                // A true multiplication is so dear that it always pays to count instead.
                (Binary::Multiply, None)
                    if self.nest.is_invariant(self.id, b)
                        && self.counters.len() < MOST_COUNTERS_WITH_PRODUCTS =>
                {
                    let Counter { first, step } = self.counter_for(&left);
                    let [first, step] = [first, step].map(|it| self.before_loop(Binary::Multiply, it, b));
                    let counter = self.add_counter(Counter { first, step });
                    self.function.replace(value, counter);
                    continue;
                }
                _ => continue,
            };
            form.cost += cost * self.nest.share(self.id, block).min(1.0);
            if form.terms.len() <= MOST_COUNTERS {
                self.forms.insert(value, form);
            }
        }
    }

    /// Replaces the forms that other instructions of the loop use, where that saves work.
    fn reduce(&mut self) {
        let is_innermost = self.nest.loops.all[self.id]
            .blocks
            .iter()
            .all(|&it| self.nest.loops.innermost[it] == Some(self.id));
        if self.nest.calls_often(self.function, self.id) {
            return;
        }
        let least_cost = if is_innermost { 0.8 } else { MULTIPLICATION };
        let users = self.nest.instructions(self.function, self.id);
        let users = Vec::from_iter(
            users
                .into_iter()
                .filter(|(_, it)| !self.forms.contains_key(it) && self.function.op(*it) != Op::Alias),
        );
        let args = users.iter().flat_map(|&(_, user)| &self.function.values[user].args);
        // A sum of one instruction pays only if the counter that it comes from can go.
        let needs_counter = FxHashSet::from_iter(
            args.filter_map(|arg| self.forms.get(arg))
                .filter(|it| it.cost < least_cost)
                .flat_map(|it| it.terms.iter().map(|&(value, _)| value)),
        );
        let mut made = Vec::<(Linear, Value, Block)>::new();
        let mut offsets = Vec::new();
        for (block, user) in users {
            for index in 0..self.function.values[user].args.len() {
                let arg = self.function.values[user].args[index];
                let Some(form) = self.forms.get(&arg).cloned() else { continue };
                let stays = form.terms.iter().any(|(value, _)| needs_counter.contains(value));
                let access = match self.function.op(user) {
                    Op::Load(access) | Op::Store(access) if index == 0 => Some(access),
                    _ => None,
                };
                let is_anchor = self.has_calls && self.may_point_to_heap(&form, access.is_some());
                let earlier = made.iter().position(|(other, _, first_use)| {
                    other.terms == form.terms && (!is_anchor || self.nest.graph.dominates(*first_use, block))
                });
                if earlier.is_none() {
                    let least_cost = least_cost + if stays || access.is_none() { 0.7 } else { 0.0 };
                    if form.cost < least_cost || made.len() == MOST_COUNTERS {
                        continue;
                    }
                    let counter = match access {
                        _ if !is_anchor => Some(self.counter_for(&form)),
                        Some(access)
                            if !access.is_speculative && self.nest.graph.dominates(block, self.latch.0) =>
                        {
                            self.pointer_for(arg, &form)
                        }
                        _ => None,
                    };
                    let Some(counter) = counter else { continue };
                    made.push((form.clone(), self.add_counter(counter), block));
                }
                let (origin, counter, _) = &made[earlier.unwrap_or(made.len() - 1)];
                let offset = self.function.constant(form.constant.wrapping_sub(origin.constant));
                let sum = self.function.add(
                    Op::Binary(Binary::Add),
                    &[*counter, offset],
                    self.function.values[user].location,
                );
                self.function.values[user].args[index] = sum;
                self.nest.homes[sum] = Some(block);
                offsets.push((user, sum));
            }
        }
        // Each sum goes before its user. They are listed in the order of the code.
        let mut offsets = offsets.into_iter().peekable();
        for &block in &self.nest.loops.all[self.id].blocks {
            let body = &mut self.function.blocks[block].body;
            for value in std::mem::take(body) {
                while let Some((_, sum)) = offsets.next_if(|&(user, _)| user == value) {
                    body.push(sum);
                }
                body.push(value);
            }
        }
    }

    /// An address is a sum with one address in it. Only SYSTEM can make a counter of that one.
    fn may_point_to_heap(&self, form: &Linear, is_address: bool) -> bool {
        let mut once = form.terms.iter().filter(|term| term.1 == 1).map(|term| term.0);
        !once.clone().any(|value| self.function.op(value).is_floating())
            && once.any(|value| is_address || !self.counters.contains_key(&value))
    }

    /// As [`Reducer::counter_for`], but the address that the sum starts from is added last.
    fn pointer_for(&mut self, sum: Value, form: &Linear) -> Option<Counter> {
        let mut base = sum;
        while !self.nest.is_invariant(self.id, base) {
            base = self
                .function
                .as_binary(base, Binary::Add)
                .or(self.function.as_binary(base, Binary::Subtract))?
                .0;
        }
        let (base, mut offset) = (self.function.split_offset(base).0, form.clone());
        offset.terms.remove(form.terms.iter().position(|&term| term == (base, 1))?);
        let Counter { first, step } = self.counter_for(&offset);
        Some(Counter { first: self.before_loop(Binary::Add, base, first), step })
    }

    /// Computes, before the loop, a form's first value and its step.
    fn counter_for(&mut self, form: &Linear) -> Counter {
        let zero = self.function.constant(0);
        let mut total = Counter { first: zero, step: zero };
        // An address comes first, where the analysis of aliases and the back end look for it.
        let mut terms = form.terms.clone();
        terms.sort_by_key(|&(value, multiple)| (self.counters.contains_key(&value), multiple != 1));
        for (value, multiple) in terms {
            let Counter { first, step } =
                self.counters.get(&value).copied().unwrap_or(Counter { first: value, step: zero });
            let (binary, multiple) = if multiple < 0 {
                (Binary::Subtract, multiple.wrapping_neg())
            } else {
                (Binary::Add, multiple)
            };
            let multiple = self.function.constant(multiple);
            let [first, step] = [first, step].map(|it| self.before_loop(Binary::Multiply, it, multiple));
            total = Counter {
                first: self.before_loop(binary, total.first, first),
                step: self.before_loop(binary, total.step, step),
            };
        }
        let constant = self.function.constant(form.constant);
        Counter { first: self.before_loop(Binary::Add, total.first, constant), ..total }
    }

    fn before_loop(&mut self, binary: Binary, left: Value, right: Value) -> Value {
        match (self.function.as_constant(left), binary, self.function.as_constant(right)) {
            (Some(a), _, Some(b)) => {
                self.function.constant(binary.evaluate(a, b).expect("it is no division"))
            }
            (Some(0), Binary::Add, _) => right,
            (_, Binary::Multiply, Some(1)) | (_, Binary::Add, Some(0)) => left,
            _ => {
                let preheader = self.nest.preheader(self.id);
                let value =
                    self.function.append(preheader, Op::Binary(binary), &[left, right], self.location);
                self.nest.homes[value] = Some(preheader);
                value
            }
        }
    }

    fn add_counter(&mut self, counter: Counter) -> Value {
        let (header, (latch, edge)) = (self.nest.header(self.id), self.latch);
        let parameter = self.function.add_parameter(header);
        let next =
            self.function.append(latch, Op::Binary(Binary::Add), &[parameter, counter.step], self.location);
        (self.nest.homes[parameter], self.nest.homes[next]) = (Some(header), Some(latch));
        self.function.blocks[self.nest.preheader(self.id)].terminator.edges[0].args.push(counter.first);
        self.function.blocks[latch].terminator.edges[edge].args.push(next);
        self.counters.insert(parameter, counter);
        self.forms.insert(parameter, Linear::of(parameter));
        self.forms.insert(next, Linear::of(parameter).plus(&self.form(counter.step).unwrap_or_default(), 1));
        parameter
    }
}
