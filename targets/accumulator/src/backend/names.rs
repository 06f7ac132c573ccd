//! The assembly has one scope, so each name of the program and of the generator must differ from all others.

use risc5_compiler::francis::{Class, Translation};
use rustc_hash::FxHashSet;

pub struct Names<'t> {
    /// For each row of table 5.
    identifiers: Vec<String>,
    taken: FxHashSet<&'t str>,
}

impl<'t> Names<'t> {
    /// Of two variables with one name the later becomes `S.K`, after its subroutine.
    pub fn new(Translation { tables, units, .. }: &'t Translation) -> Self {
        let mut taken: FxHashSet<_> = units.iter().map(|unit| tables.identifiers[unit.name].name).collect();
        let identifiers = tables.identifiers.iter().map(|identifier| match identifier.subroutine {
            Some(unit) if identifier.class != Class::Label && !taken.insert(identifier.name) => {
                format!("{}.{}", tables.identifiers[unit].name, identifier.name)
            }
            _ => identifier.name.into(),
        });
        Names { identifiers: identifiers.collect(), taken }
    }

    pub fn of(&self, row: usize) -> String {
        self.identifiers[row].clone()
    }

    /// A name of the generator's own. It gets a `$` if the program has it too.
    pub fn own(&self, name: &str) -> String {
        format!("{}{name}", if self.taken.contains(name) { "$" } else { "" })
    }
}
