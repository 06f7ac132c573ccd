//! The optimizer: one pass a file, and here the order in which they run.

mod analysis;
mod arguments;
mod branches;
mod checks;
mod countdown;
mod dead;
mod hoist;
mod induction;
mod inline;
mod loads;
mod multiply;
mod numbering;
mod promote;
mod registers;
mod rotate;
mod scale;
mod simplify;
mod sink;
mod stores;
mod tail;
#[cfg(test)]
mod tests;
mod unroll;
mod unused;

use cranelift_entity::EntityRef;
use rayon::prelude::*;

use self::Work::{EachFunction, WholeModule, WithEffects, WithHeat};
use self::analysis::effects::Effects;
use self::analysis::heat::Heat;
use crate::ir::{CallGraph, Function, FunctionId, Module, verify, verify_function};

/// How hard to optimize.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Only what makes the IR static single assignment.
    None,
    /// Every pass.
    #[default]
    Full,
}

/// A pass, with its name.
type Pass = (&'static str, Work);

#[derive(Clone, Copy)]
enum Work {
    EachFunction(fn(&mut Function)),
    WithEffects(fn(&mut Function, &Effects)),
    /// It is told how often the function is called.
    WithHeat(fn(&mut Function, f32)),
    WholeModule(fn(&mut Module)),
}

const BRANCHES: Pass = ("branches", EachFunction(branches::run));
const CHECKS: Pass = ("checks", EachFunction(checks::run));
const DEAD: Pass = ("dead", EachFunction(dead::run));
const LOADS: Pass = ("loads", WithEffects(loads::run));
const NUMBERING: Pass = ("numbering", EachFunction(numbering::run));
const SIMPLIFY: Pass = ("simplify", EachFunction(simplify::run));
const UNUSED: Pass = ("unused", WholeModule(unused::run));

/// What even `-O0` does, and all that is done to a function that must be compiled as it is written.
const CONSTRUCTION: &[Pass] = &[BRANCHES, ("promote", EachFunction(promote::run)), DEAD];

const OPTIMIZATION: &[Pass] = &[
    SIMPLIFY,
    NUMBERING,
    BRANCHES,
    // Across procedures.
    UNUSED,
    ("inline", WholeModule(inline::run)),
    UNUSED,
    ("arguments", WholeModule(arguments::run)),
    ("recursion", WholeModule(tail::recursion_to_loops)),
    SIMPLIFY,
    NUMBERING,
    // Memory, then checks, while a WHILE's test still comes before its body.
    LOADS,
    DEAD,
    SIMPLIFY,
    NUMBERING,
    ("hoist", WithEffects(hoist::run)),
    CHECKS,
    BRANCHES,
    // Loops.
    ("rotate", EachFunction(rotate::run)),
    ("hoist", WithEffects(hoist::run)),
    ("registers", WithEffects(registers::run)),
    NUMBERING,
    LOADS,
    ("stores", WithEffects(stores::run)),
    DEAD,
    SIMPLIFY,
    CHECKS,
    BRANCHES,
    ("induction", EachFunction(induction::run)),
    ("sink", EachFunction(sink::run)),
    ("countdown", EachFunction(countdown::run)),
    // Words for cycles, where the code is hot.
    ("unroll", WithHeat(unroll::run)),
    SIMPLIFY,
    ("multiply", WithHeat(multiply::run)),
    ("scale", WithHeat(scale::run)),
    NUMBERING,
    DEAD,
    BRANCHES,
    ("tail", WholeModule(tail::mark_calls)),
    UNUSED,
];

/// The names of the passes, in the order in which they first run.
pub fn pass_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for &(name, _) in CONSTRUCTION.iter().chain(OPTIMIZATION) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Optimizes a module.
pub fn optimize(module: &mut Module, level: Level) {
    optimize_until(module, level, None);
}

/// Optimizes a module, and stops after the first run of the pass with this name.
pub fn optimize_until(module: &mut Module, level: Level, last: Option<&str>) {
    Runner::default().run_all(module, level, last);
}

/// Optimizes a module fully, and shows it after each pass that changes its code.
pub fn optimize_watched(module: &mut Module, watch: Watcher) {
    let mut seen = module.fingerprint();
    let mut on_change = |name: &str, module: &Module| {
        if std::mem::replace(&mut seen, module.fingerprint()) != seen {
            watch(name, module);
        }
    };
    Runner { watcher: Some(&mut on_change), ..Runner::default() }.run_all(module, Level::Full, None);
}

/// Is shown the name of a pass, and what that has left.
pub type Watcher<'a> = &'a mut (dyn FnMut(&str, &Module) + Sync);

#[derive(Default)]
struct Runner<'a> {
    watcher: Option<Watcher<'a>>,
    /// By function: whether to leave it alone.
    as_written: Vec<bool>,
    /// Passes within functions leave these true, so they last until a pass across functions.
    effects: Option<Effects>,
    heat: Option<Heat>,
}

impl Runner<'_> {
    fn run_all(&mut self, module: &mut Module, level: Level, last: Option<&str>) {
        let end =
            |passes: &[Pass]| passes.iter().position(|pass| Some(pass.0) == last).map(|index| index + 1);
        self.run(module, &CONSTRUCTION[..end(CONSTRUCTION).unwrap_or(CONSTRUCTION.len())]);
        if level == Level::Full && end(CONSTRUCTION).is_none() {
            in_parallel(module, |_, function| *function = function.compacted());
            self.as_written = module.functions.values().map(Function::is_machine_level).collect();
            self.run(module, &OPTIMIZATION[..end(OPTIMIZATION).unwrap_or(OPTIMIZATION.len())]);
        }
    }

    fn run(&mut self, module: &mut Module, mut passes: &[Pass]) {
        while let Some(&(name, work)) = passes.first() {
            match work {
                WholeModule(_) => (self.effects, self.heat) = (None, None),
                WithEffects(_) => _ = self.effects.get_or_insert_with(|| Effects::new(module)),
                WithHeat(_) => {
                    _ = self.heat.get_or_insert_with(|| Heat::new(module, &CallGraph::new(module)))
                }
                EachFunction(_) => {}
            }
            let mut done = 1;
            if let WholeModule(work) = work {
                work(module);
                if cfg!(debug_assertions) {
                    verify(module).unwrap_or_else(|fault| panic!("after the pass {name}, {fault}"));
                }
            } else {
                if self.watcher.is_none() {
                    done = passes.iter().take_while(|pass| self.is_ready(pass.1)).count();
                }
                self.run_within_functions(module, &passes[..done]);
            }
            self.watcher.iter_mut().for_each(|watch| watch(name, module));
            passes = &passes[done..];
        }
    }

    /// Whether a pass can run on one function with what is known of the others.
    fn is_ready(&self, work: Work) -> bool {
        match work {
            EachFunction(_) => true,
            WithEffects(_) => self.effects.is_some(),
            WithHeat(_) => self.heat.is_some(),
            WholeModule(_) => false,
        }
    }

    /// Takes each function through all the passes at once, while it is in the processor's cache.
    fn run_within_functions(&self, module: &mut Module, passes: &[Pass]) {
        let arities = module.arities();
        in_parallel(module, |id, function| {
            for &(name, work) in passes.iter().filter(|_| self.as_written.get(id.index()) != Some(&true)) {
                match (work, &self.effects, &self.heat) {
                    (EachFunction(work), ..) => work(function),
                    (WithEffects(work), Some(effects), _) => work(function, effects),
                    (WithHeat(work), _, Some(heat)) => work(function, heat.calls[id]),
                    _ => unreachable!("{name} is not ready"),
                }
                if cfg!(debug_assertions) {
                    verify_function(function, &arities)
                        .unwrap_or_else(|fault| panic!("after the pass {name}, {fault}"));
                }
            }
        });
    }
}

/// Works on all functions at once. Each sees only itself, so the result never depends on the order.
fn in_parallel(module: &mut Module, work: impl Fn(FunctionId, &mut Function) + Sync) {
    let functions =
        Vec::from_iter(module.functions.iter_mut().filter(|(_, function)| !function.is_removed()));
    functions.into_par_iter().with_min_len(8).for_each(|(id, function)| work(id, function));
}
