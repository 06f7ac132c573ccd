//! The compiler's three steps, each over all modules in parallel.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use risc5_compiler::{Diagnostic, Unit, backend, opt};

use super::{Form, Module, Modules, Options};
use crate::{Error, Message};

/// Runs `work` on the compiler's threads, whose stacks hold the deepest nesting that it accepts.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const STACK_BYTES: usize = 32 << 20;
    const MOST_THREADS: usize = 8;
    static THREADS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
        let count = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_THREADS));
        ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build().ok()
    });
    match &*THREADS {
        Some(threads) => threads.install(work),
        None => work(),
    }
}

impl Modules {
    /// Checks every source and gives it its IR and its symbol file. Returns the warnings.
    ///
    /// It goes in waves: each takes the sources whose imports have their symbol files.
    pub fn analyze(&mut self) -> Result<Vec<Message>, Error> {
        let (mut messages, mut failed) = (Vec::new(), false);
        let mut done = vec![false; self.list.len()];
        let mut waiting: Vec<usize> = (0..self.list.len()).collect();
        loop {
            let is_ready = |index: &mut usize| self.list[*index].imports.iter().all(|&import| done[import]);
            let wave: Vec<usize> = waiting.extract_if(.., is_ready).collect();
            if wave.is_empty() {
                return if failed { Err(Error::Source(messages)) } else { Ok(messages) };
            }
            let analyze = |&index: &usize| self.analyze_one(&self.list[index]);
            let results: Vec<_> = on_large_stack(|| wave.par_iter().map(analyze).collect());
            for (index, result) in wave.into_iter().zip(results) {
                let module = &mut self.list[index];
                done[index] = !matches!(result, Some(Err(_)));
                failed |= !done[index];
                let diagnostics = match result {
                    Some(Ok(unit)) => {
                        (module.ir, module.symbols) = (Some(unit.ir), Some(unit.symbols));
                        unit.warnings
                    }
                    Some(Err(errors)) => errors,
                    None => continue,
                };
                messages.extend(module.messages(diagnostics));
            }
        }
    }

    /// `None` if the module has no source.
    fn analyze_one(&self, module: &Module) -> Option<Result<Unit, Vec<Diagnostic>>> {
        let Form::Source(source, language) = &module.form else { return None };
        Some(risc5_compiler::analyze(source, *language, &|name| self.symbol_file(module, name)))
    }

    /// That of the module which `importer` means by a name.
    pub fn symbol_file<'a>(&'a self, importer: &'a Module, name: &str) -> Option<&'a [u8]> {
        match self.imported(importer, name) {
            Some(import) => import.symbols.as_deref(),
            None => self.spare_symbols.iter().find(|(spare, _)| spare == name).map(|(_, bytes)| &bytes[..]),
        }
    }

    pub fn optimize(&mut self, options: &Options, wanted: impl Fn(&Module) -> bool + Sync) {
        on_large_stack(|| {
            let modules = self.list.par_iter_mut().filter(|module| wanted(module));
            modules.filter_map(|module| module.ir.as_mut()).for_each(|ir| opt::optimize(ir, options.level()));
        });
    }

    /// The objects of the wanted modules: generated from the IR, or as they were read.
    pub fn generate(
        &self,
        options: &Options,
        wanted: impl Fn(&Module) -> bool + Sync,
    ) -> Result<Vec<(&Module, risc5_rsc::Module)>, Error> {
        self.list.last().map_or(Ok(()), |module| options.require_risc5(&module.path))?;
        let results: Vec<_> = on_large_stack(|| {
            let modules = self.list.par_iter().filter(|module| wanted(module));
            modules.filter_map(|module| Some((module, module.generate()?))).collect()
        });
        let (mut objects, mut errors) = (Vec::new(), Vec::new());
        for (module, result) in results {
            match result {
                Ok(object) => objects.push((module, object)),
                Err(error) => errors.extend(module.messages(vec![error])),
            }
        }
        if errors.is_empty() { Ok(objects) } else { Err(Error::Source(errors)) }
    }
}

impl Module {
    fn generate(&self) -> Option<Result<risc5_rsc::Module, Diagnostic>> {
        match &self.form {
            Form::Source(source, _) => Some(backend::generate(self.ir.as_ref()?, source)),
            Form::Object(object) => Some(Ok((**object).clone())),
            Form::SymbolsOnly => None,
        }
    }

    pub(super) fn messages(&self, diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        self.source().map_or(Vec::new(), |source| Message::compiler(source, diagnostics))
    }
}
