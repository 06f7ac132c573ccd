//! Chooses the calls to inline: all that cost no space, and the best of the rest within a budget.

use cranelift_entity::SecondaryMap;

use crate::ir::{Binary, CallGraph, Callee, Function, FunctionId, FunctionKind, Module, Op, Symbol, Value};
use crate::opt::analysis::heat::Heat;

/// A module may grow by so many words, and by this share of its size.
const BUDGET: (f32, f32) = (120.0, 0.05);
/// The cycles that a word of growth must save at least, for one run of a command.
const LEAST_RETURN: f32 = 4.0;
/// A function stops taking in others at this size, in words.
const LARGEST_CALLER: f32 = 1500.0;
/// The frames of inlined functions add up, so large ones stay apart. In recursion, all but small ones.
const MOST_SLOTS: u64 = 1024;
const MOST_SLOTS_IN_RECURSION: u64 = 32;
/// Each link of a chain of calls is copied into all above it, so only so many are joined.
const DEEPEST: u32 = 12;
/// An inlined call is listed for traps even if it leaves no code. A function that lists so many
/// more calls than it has words is not copied, or each level of calls could double the list.
const MOST_LISTED: f32 = 16.0;

/// A call that could be inlined.
#[derive(Clone)]
struct Site {
    call: Value,
    callee: FunctionId,
    /// The words that the call takes.
    words: f32,
    /// The cycles that inlining it would save in all.
    gain: f32,
}

/// The calls to inline in each function, sorted.
pub type Plan = SecondaryMap<FunctionId, Vec<Value>>;

struct Planner<'a> {
    calls: &'a CallGraph,
    sites: SecondaryMap<FunctionId, Vec<Site>>,
    sizes: SecondaryMap<FunctionId, f32>,
    slots: SecondaryMap<FunctionId, u64>,
}

pub fn choose(module: &Module, calls: &CallGraph) -> Plan {
    let planner = Planner::new(module, calls);
    let (_, smallest) = planner.plan(f32::INFINITY);
    let limit = smallest + BUDGET.0 + BUDGET.1 * smallest;
    let prices = std::iter::successors(Some(LEAST_RETURN), |price| price.is_finite().then_some(price * 1.5));
    prices
        .map(|price| planner.plan(price))
        .find(|&(_, size)| size <= limit)
        .expect("the last is the smallest")
        .0
}

impl<'a> Planner<'a> {
    fn new(module: &Module, calls: &'a CallGraph) -> Self {
        let heat = Heat::new(module, calls).blocks;
        let mut planner = Self {
            calls,
            sites: SecondaryMap::new(),
            sizes: SecondaryMap::new(),
            slots: SecondaryMap::new(),
        };
        let (mut is_movable, mut distant_calls) =
            (SecondaryMap::new(), SecondaryMap::<FunctionId, f32>::new());
        for id in calls.functions() {
            let function = &module.functions[id];
            (planner.sizes[id], planner.slots[id]) = (words(function), function.slots_size());
            if function.is_machine_level() {
                continue;
            }
            is_movable[id] = function.kind == FunctionKind::Procedure && !calls.is_recursive(id);
            let is_distant = |op| matches!(op, Op::Call(Callee::Imported(_) | Callee::Indirect) | Op::New);
            distant_calls[id] = function.instructions().filter(|it| is_distant(it.op)).count() as f32;
            for (block, data) in &function.blocks {
                for &call in &data.body {
                    let Some(callee) = function.op(call).local_callee().filter(|&it| is_movable[it]) else {
                        continue;
                    };
                    let args = &function.values[call].args;
                    // A constant folds, and a variable whose address was passed can have a register.
                    let worth = |&arg: &Value| match function.op(arg) {
                        Op::Address(Symbol::Slot(_)) => 4.0,
                        Op::Constant(_) => 3.0,
                        _ => 1.0,
                    };
                    // Beside the calls that the callee makes itself, this one counts for little.
                    let gain = heat[id][block] * (4.0 + args.iter().map(worth).sum::<f32>())
                        / (1.0 + distant_calls[callee]).powi(2);
                    planner.sites[id].push(Site { call, callee, words: 1.0 + args.len() as f32, gain });
                }
            }
            planner.sites[id].sort_by(|a, b| b.gain.total_cmp(&a.gain));
        }
        planner
    }

    /// The plan for a price in cycles a word, and the size that the module would have with it.
    fn plan(&self, price: f32) -> (Plan, f32) {
        let calls = self.calls;
        let (mut plan, mut sizes, mut slots) = (Plan::new(), self.sizes.clone(), self.slots.clone());
        let mut calls_left = calls.calls_to.clone();
        let (mut depths, mut listed) = (SecondaryMap::<_, u32>::new(), SecondaryMap::<_, f32>::new());
        for id in calls.functions() {
            let most_slots =
                if calls.is_recursive(id) { MOST_SLOTS_IN_RECURSION } else { MOST_SLOTS } + slots[id];
            for &Site { call, callee, words, gain } in &self.sites[id] {
                if depths[callee] >= DEEPEST || listed[callee] > MOST_LISTED + sizes[callee] {
                    continue;
                }
                let growth = sizes[callee] - words;
                // The last copy takes the original's place.
                let copies = calls.calls_to[callee] as f32;
                let net =
                    if calls.is_open[callee] { growth } else { growth - (sizes[callee] + 1.0) / copies };
                let fits = growth <= 0.0 || sizes[id] + growth <= LARGEST_CALLER;
                if (net <= 0.0 || gain / net >= price) && fits && slots[id] + slots[callee] <= most_slots {
                    plan[id].push(call);
                    (sizes[id], slots[id]) = (sizes[id] + growth, slots[id] + slots[callee]);
                    depths[id] = depths[id].max(depths[callee] + 1);
                    listed[id] += listed[callee] + 1.0;
                    calls_left[callee] -= 1;
                }
            }
            plan[id].sort_unstable();
        }
        let total = calls
            .functions()
            .filter(|&id| calls.is_open[id] || calls_left[id] > 0)
            .map(|id| sizes[id] + 1.0)
            .sum();
        (plan, total)
    }
}

/// About how many words a function's body takes.
fn words(function: &Function) -> f32 {
    let instructions = function.instructions().map(|it| match it.op {
        Op::Binary(Binary::Add) if function.as_constant(it.args[1]).is_some() => 0.4,
        Op::Binary(Binary::Multiply) if function.as_constant(it.args[1]).is_some() => 4.0,
        Op::Check(..) => 1.7,
        Op::Call(_) | Op::New => 1.0 + it.args.len() as f32,
        _ => 1.0,
    });
    let edges = function.blocks.values().map(|block| block.terminator.edges.len() as f32);
    instructions.chain(edges).sum()
}
