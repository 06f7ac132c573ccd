//! Places a module's globals: type descriptors, then variables, then strings.

use cranelift_entity::SecondaryMap;
use risc5_rsc as rsc;

use super::refusal;
use crate::Diagnostic;
use crate::ir::{Contents, Function, GlobalId, Module, Symbol};

/// A link of a fixup chain has 12 bits, and so has the offset of a module's own ancestor.
pub const REACH: u32 = 1 << 12;
/// The machine's addresses have 24 bits.
const LARGEST: u64 = 1 << 24;

/// Where each global lies.
pub struct Data {
    /// From the start of the module's data.
    pub offsets: SecondaryMap<GlobalId, u32>,
    order: Vec<GlobalId>,
}

impl Data {
    pub fn new(module: &Module) -> Result<Self, Diagnostic> {
        let (mut exported, mut used) = (SecondaryMap::new(), SecondaryMap::new());
        for &symbol in &module.entries {
            if let Symbol::Global(id) = symbol {
                exported[id] = true;
            }
        }
        for symbol in module.functions.values().flat_map(Function::symbols) {
            if let Symbol::Global(id) = symbol {
                used[id] = true;
            }
        }
        let is_text = |id: GlobalId| matches!(module.globals[id].contents, Contents::Text(_));
        let mut order =
            Vec::from_iter(module.globals.keys().filter(|&id| used[id] || exported[id] || !is_text(id)));
        // An importer reaches the first 64 KB, and so does a single ADD: the small ones go first.
        order.sort_by_key(|&id| match &module.globals[id].contents {
            contents @ Contents::Descriptor { ancestors, .. } => (0, ancestors.is_empty(), contents.size()),
            Contents::Variable { size, .. } => (1, !exported[id], *size),
            Contents::Text(_) => (2, !exported[id], 0),
        });
        let (mut offsets, mut end) = (SecondaryMap::new(), 0);
        for &id in &order {
            offsets[id] = end as u32;
            end += u64::from(module.globals[id].contents.size());
        }
        if end > LARGEST {
            return Err(refusal(
                0,
                format!("the module's data takes {end} bytes, and RISC5 can address {LARGEST}"),
            ));
        }
        Ok(Self { offsets, order })
    }

    /// Fills in the parts of an object that describe its data.
    pub fn write(&self, module: &Module, object: &mut rsc::Module) -> Result<(), Diagnostic> {
        for &id in &self.order {
            let (global, offset) = (&module.globals[id], self.offsets[id]);
            match &global.contents {
                Contents::Variable { pointers, .. } => {
                    object.variables_size += global.contents.size();
                    object.pointers.extend(pointers.iter().map(|pointer| offset + pointer));
                }
                Contents::Text(bytes) => {
                    object.strings.extend(bytes);
                    object.strings.resize(object.strings.len().next_multiple_of(4), 0);
                }
                Contents::Descriptor { .. } => {
                    let mut fits = true;
                    let words = global.contents.words(|index, ancestor| {
                        let (import, target) = match ancestor {
                            Symbol::ImportedData(imported) => (imported.module + 1, imported.entry.into()),
                            Symbol::Global(own) => (0, self.offsets[own]),
                            _ => unreachable!("an ancestor is a descriptor"),
                        };
                        let word = offset / 4 + index as u32;
                        let distance = word - std::mem::replace(&mut object.type_fixups, word);
                        fits &= target < REACH && distance < REACH;
                        u32::from(import) << 24 | target << 12 | distance
                    });
                    if !fits {
                        let cause = "the object format has 4 KB for the descriptors of a module's extended records, \
                            which is room for 205 without pointers: declare some in another module";
                        return Err(refusal(
                            global.offset,
                            format!("this record type does not fit: {cause}"),
                        ));
                    }
                    object.type_descriptors.extend(words);
                }
            }
        }
        Ok(())
    }
}
