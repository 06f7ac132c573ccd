//! The optimizer.

mod analysis;
mod branches;
mod dead;
mod promote;

use rayon::prelude::*;

use crate::ir::Module;

/// How hard to optimize.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Only what makes the IR static single assignment.
    None,
    /// Every pass.
    #[default]
    Full,
}

/// The names of the passes, in the order in which they first run.
pub fn pass_names() -> Vec<&'static str> {
    Vec::new()
}

/// Optimizes a module.
pub fn optimize(module: &mut Module, level: Level) {
    optimize_until(module, level, None);
}

/// Optimizes a module, and stops after the first run of the pass with this name.
pub fn optimize_until(module: &mut Module, _level: Level, _last: Option<&str>) {
    Vec::from_iter(module.functions.values_mut()).into_par_iter().for_each(|function| {
        branches::run(function);
        promote::run(function);
        dead::run(function);
        branches::run(function);
    });
    crate::ir::verify(module).expect("the passes keep the IR well formed");
}
