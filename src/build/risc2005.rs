//! The second back end, which compiles a whole program at once.

use risc5_compiler::Diagnostic;
use risc5_compiler::ir::Import;
use risc5_risc2005::{Entry, Image, Refusal, Unit};

use super::{Module, Modules, Options};
use crate::Error;

impl Modules {
    /// What `show asm --target risc2005` prints for modules that are analyzed, but not yet optimized:
    /// the last one's entry points, and all that they need.
    pub fn listing_2005(&mut self, options: &Options) -> Result<String, Error> {
        self.optimize(options, |_| true);
        let units = self.units_2005()?;
        let last = units.len() - 1;
        let entries = Vec::from_iter(units[last].module.entry_points().map(|id| (last, id)));
        let image = self.compile_2005(&units, None, "", &entries)?;
        Ok(image.listing(|unit| self.list[unit].source().expect("a unit has a source")))
    }

    /// A unit for each module, with the same index.
    pub fn units_2005<'a>(&'a self) -> Result<Vec<Unit<'a>>, Error> {
        let unit = |module: &'a Module| {
            let ir = module.ir.as_ref().ok_or_else(|| Error::input(&module.path, NEEDS_SOURCE))?;
            let index = |import: &Import| self.list.element_offset(self.imported(module, &import.name)?);
            let imports = ir.imports.iter().map(index).collect::<Option<_>>();
            let imports =
                imports.ok_or_else(|| Error::input(&module.path, "one of its imports has no source"))?;
            Ok(Unit { module: ir, imports, is_runtime: module.is_runtime })
        };
        self.list.iter().map(unit).collect()
    }

    pub fn compile_2005<'a>(
        &self,
        units: &'a [Unit<'a>],
        command: Option<Entry>,
        arguments: &str,
        others: &[Entry],
    ) -> Result<Image<'a>, Error> {
        risc5_risc2005::compile(units, command, arguments, others).map_err(
            |Refusal { unit, offset, message }| {
                let span = risc5_compiler::Span { start: offset, end: offset };
                Error::Source(self.list[unit].messages(vec![Diagnostic::error(span, message)]))
            },
        )
    }
}

pub(crate) const NEEDS_SOURCE: &str = "--target risc2005 needs the source, and this file is code for RISC5";
