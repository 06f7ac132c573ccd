//! Ways to run a program that expose the compiler's faults. They serve this project's tests, and
//! are no part of the library's interface.

use std::path::Path;

use risc5_compiler::{ir, opt};

use crate::build::on_large_stack;
use crate::run::Host;
use crate::{Command, Error, Options, Program, Run, RunOptions};

/// Has the program collect at every NEW, and spoil the records that it frees.
pub fn stress_collector(program: &mut Program) {
    program.stresses_collector = true;
}

/// What a program did in the strict interpreter.
pub struct StrictRun {
    /// The last pass that had run, and on which module.
    pub after: String,
    /// What it wrote.
    pub output: Vec<u8>,
    /// A breach of the memory model is an error.
    pub run: Result<Run, Error>,
}

/// Interprets a program under the memory model: first as the front end gives it, then after each
/// pass that changes it. It ends with the first run that fails or that reaches the limit.
///
/// The runtime's modules are optimized beforehand, unless `with_runtime` asks to watch them too.
pub fn run_after_each_pass(
    path: &Path,
    command: Option<Command>,
    compiling: &Options,
    input: &[u8],
    options: &RunOptions,
    with_runtime: bool,
) -> Result<Vec<StrictRun>, Error> {
    let mut program = Program::check(path, command, compiling)?;
    let is_watched = |module: &crate::build::Module| with_runtime || !module.is_runtime;
    program.modules.optimize(&program.options, |module| !is_watched(module));
    let mut modules = program.ir_modules()?;
    let run = |after: String, modules: &[&ir::Module]| {
        let (mut input, mut output) = (input, Vec::new());
        let mut host = Host::new(&mut input, &mut output, &options.interrupt);
        let run = program.interpret_modules(modules, true, options, &mut host);
        let run = host.close().map_err(Error::Stream).and(run);
        StrictRun { after, output, run }
    };
    let goes_on = |runs: &[StrictRun]| {
        let is_whole = |run: &Run| options.max_instructions.is_none_or(|most| run.instructions < most);
        runs.last().is_some_and(|last| last.run.as_ref().is_ok_and(is_whole))
    };
    on_large_stack(|| {
        let mut runs = vec![run("the front end".into(), &Vec::from_iter(&modules))];
        for index in (0..modules.len()).filter(|&index| is_watched(&program.modules.list[index])) {
            let (before, [module, after @ ..]) = modules.split_at_mut(index) else { unreachable!() };
            opt::optimize_watched(module, &mut |pass, module| {
                if goes_on(&runs) {
                    let all = Vec::from_iter(before.iter().chain([module]).chain(&*after));
                    runs.push(run(format!("the pass {pass} on {}", module.name), &all));
                }
            });
        }
        Ok(runs)
    })
}
