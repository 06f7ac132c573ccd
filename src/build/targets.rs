//! The back ends for the books' machines, which compile a whole program at once.

use std::path::Path;

use clap::ValueEnum;
use risc5_codegen::{Program, Refusal, Unit};
use risc5_compiler::ir::Import;
use risc5_compiler::{Diagnostic, Language};

use super::{Module, Modules, Options, Target};
use crate::{Error, files};

impl Target {
    /// How the user asks for it.
    pub(crate) fn flag(self) -> String {
        format!("--target {}", self.to_possible_value().expect("no target is hidden").get_name())
    }

    pub(crate) fn needs_source(self) -> String {
        format!("{} needs the source, and this file is code for RISC5", self.flag())
    }
}

impl Options {
    /// The options for running a file: one that ends in `.tm` names its machine itself.
    pub(crate) fn for_file(&self, path: &Path) -> Result<Options, Error> {
        let is_tm = files::has_extension(path, "tm") && self.language.is_none();
        let target = match self.target {
            Target::Risc5 | Target::Tm if is_tm => Target::Tm,
            other if is_tm => {
                Err(Error::input(path, format!("this file is for --target tm, not {}", other.flag())))?
            }
            other => other,
        };
        match self.memory {
            Some(_) if target != Target::Tm => {
                Err(Error::input(path, "here --memory is only for --target tm"))
            }
            Some(..4) => Err(Error::input(path, "--memory must give at least one word of four bytes")),
            _ => Ok(Options { target, ..self.clone() }),
        }
    }

    /// For one of the books' machines, a file that is neither source nor compiled is its assembly text.
    pub(crate) fn is_machine_text(&self, path: &Path) -> bool {
        let is_source = self.language.or(Language::from_path(path)).is_some();
        let is_compiled = files::has_extension(path, "rsc") || files::has_extension(path, "elf");
        self.target != Target::Risc5 && !is_source && !is_compiled
    }

    pub(crate) fn tm_words(&self) -> usize {
        self.memory.map_or(risc5_tm::WORDS, |bytes| bytes as usize / 4)
    }
}

impl Modules {
    /// What `show asm` prints for modules that are analyzed, but not yet optimized:
    /// the last one's entry points, and all that they need.
    pub fn listing(&mut self, options: &Options) -> Result<String, Error> {
        self.optimize(options, |_| true);
        let units = self.units(options.target)?;
        let last = units.len() - 1;
        let entries = Vec::from_iter(units[last].module.entry_points().map(|id| (last, id)));
        let program = Program { units: &units, command: None, arguments: "", others: &entries };
        let source_of = |unit: usize| &**self.list[unit].source().expect("a unit has a source");
        let refuse = |refusal| self.refuse(refusal);
        if options.target == Target::Risc2005 {
            return Ok(risc5_risc2005::compile(program).map_err(refuse)?.listing(source_of));
        }
        let image = risc5_tm::compile(program, options.tm_words()).map_err(refuse)?;
        let (needed, room) = (image.instructions(), options.tm_words().max(risc5_tm::WORDS));
        if needed > room {
            let cause = format!(
                "the code has {needed} instructions, and the machine holds {room}; --memory gives more"
            );
            return Err(Error::input(&self.list[last].path, cause));
        }
        Ok(image.listing(source_of))
    }

    /// A unit for each module, with the same index.
    pub fn units<'a>(&'a self, target: Target) -> Result<Vec<Unit<'a>>, Error> {
        let unit = |module: &'a Module| {
            let ir = module.ir.as_ref().ok_or_else(|| Error::input(&module.path, target.needs_source()))?;
            let index = |import: &Import| self.list.element_offset(self.imported(module, &import.name)?);
            let imports = ir.imports.iter().map(index).collect::<Option<_>>();
            let imports =
                imports.ok_or_else(|| Error::input(&module.path, "one of its imports has no source"))?;
            Ok(Unit { module: ir, imports, is_runtime: module.is_runtime })
        };
        self.list.iter().map(unit).collect()
    }

    pub fn refuse(&self, Refusal { unit, offset, message }: Refusal) -> Error {
        let span = risc5_compiler::Span { start: offset, end: offset };
        Error::Source(self.list[unit].messages(vec![Diagnostic::error(span, message)]))
    }
}
