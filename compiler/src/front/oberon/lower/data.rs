//! What the procedures of a module share: imports, strings and type descriptors, each made when first needed.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::Report;
use crate::front::oberon::interface::{External, LAST_ENTRY, ModuleId};
use crate::front::oberon::typed::Module;
use crate::front::oberon::types::TypeId;
use crate::ir::{self, Contents, Imported, Symbol};
use crate::{Diagnostic, Span, limits};

/// A fixup names a module with four bits, and 0 is the module itself.
const MOST_IMPORTS: usize = 15;

pub struct Data<'a, 'm> {
    pub module: &'m Module<'a>,
    pub ir: ir::Module,
    report: &'m mut Report<'a>,
    imports: FxHashMap<ModuleId, u8>,
    strings: FxHashMap<Rc<[u8]>, Symbol>,
    /// The same by the address of the text, so that a long constant is hashed once however often it is used.
    strings_at: FxHashMap<*const u8, Symbol>,
    descriptors: FxHashMap<TypeId, Symbol>,
    fields: FxHashMap<(&'a str, u32), u32>,
    /// The fields that the module may lay over memory of another type.
    pub punned_fields: FxHashSet<(&'a str, u32)>,
    pointer_count: u32,
}

impl<'a, 'm> Data<'a, 'm> {
    pub fn new(module: &'m Module<'a>, report: &'m mut Report<'a>) -> Self {
        let ir =
            ir::Module { name: module.name.text.into(), standalone: module.standalone, ..<_>::default() };
        let (imports, strings, strings_at, descriptors, fields) = Default::default();
        let punned_fields = module.types.reachable_fields(&module.puns);
        let mut data = Data {
            module,
            ir,
            report,
            imports,
            strings,
            strings_at,
            descriptors,
            fields,
            punned_fields,
            pointer_count: 0,
        };
        for &(import, span) in &module.imports {
            data.import(import, span);
        }
        data
    }

    fn import(&mut self, module: ModuleId, span: Span) -> u8 {
        *self.imports.entry(module).or_insert_with(|| {
            let interface = &self.module.interfaces[module.0];
            if self.ir.imports.len() == MOST_IMPORTS {
                let message = format!(
                    "an object file can import only {MOST_IMPORTS} modules, and `{}` is one more",
                    interface.name
                );
                self.report.error(span, message);
            }
            self.ir.imports.push(ir::Import { name: interface.name.into(), key: interface.key });
            (self.ir.imports.len() - 1) as u8
        })
    }

    pub fn imported(&mut self, External { module, entry }: External, span: Span) -> Imported {
        Imported { module: self.import(module, span), entry: entry as u8 }
    }

    pub fn string(&mut self, text: &Rc<[u8]>) -> Symbol {
        *self.strings_at.entry(text.as_ptr()).or_insert_with(|| {
            let add = || self.ir.add_global("string", Contents::Text(text.to_vec()));
            *self.strings.entry(text.clone()).or_insert_with(add)
        })
    }

    /// A number that a field shares only with fields of the same name and offset.
    pub fn field_number(&mut self, name: &'a str, offset: u32) -> u32 {
        let next = self.fields.len() as u32;
        *self.fields.entry((name, offset)).or_insert(next)
    }

    /// The offsets of the pointers in a variable of this type.
    pub fn pointers(&mut self, type_: TypeId, span: Span) -> Vec<u32> {
        let mut offsets = vec![];
        self.pointer_count = self.pointer_count.saturating_add(self.module.types[type_].pointers);
        if self.pointer_count > limits::POINTERS {
            let message = format!(
                "the module's variables and types hold more pointers than the limit of {}",
                limits::POINTERS
            );
            self.report.abandon(Diagnostic::error(span, message));
        } else {
            self.module.types.pointer_offsets(type_, 0, &mut offsets);
        }
        offsets
    }

    /// The descriptor of a record type, in whichever module it lies. `span` is what needs it.
    pub fn descriptor(&mut self, record: TypeId, span: Span) -> Symbol {
        let types = &self.module.types;
        let Some((module, module_name)) = types[record].home else {
            return self.own_descriptor(record, span);
        };
        let entry = types.record(record).map_or(0, |record| record.entry);
        if !(1..=LAST_ENTRY).contains(&entry) {
            let message = format!(
                "this needs the type descriptor of {}, which is out of reach",
                types.describe(record)
            );
            let note = format!("import `{module_name}`, and let that export the record type");
            self.report.add(Diagnostic::error(span, message).with_note(note));
        }
        Symbol::ImportedData(self.imported(External { module, entry }, span))
    }

    /// A descriptor in this module. That of an imported type only fills the entry of an exported alias.
    pub fn own_descriptor(&mut self, record: TypeId, span: Span) -> Symbol {
        if let Some(&symbol) = self.descriptors.get(&record) {
            return symbol;
        }
        let types = &self.module.types;
        let span = types.record(record).and_then(|record| record.span).unwrap_or(span);
        let symbol = self.ir.add_global(types[record].name.unwrap_or("record"), Contents::Text(vec![]));
        self.descriptors.insert(record, symbol);
        let mut ancestors = vec![];
        if types[record].home.is_none() {
            // Level 0 has no place in the table: a test for it is always true.
            let lineage: Vec<TypeId> = types.lineage(record).collect();
            ancestors.extend(lineage.iter().rev().skip(1).map(|&ancestor| self.descriptor(ancestor, span)));
        }
        let record_size = types[record].size;
        let Symbol::Global(id) = symbol else { unreachable!("it was added as a global") };
        self.ir.globals[id].offset = span.start;
        self.ir.globals[id].contents =
            Contents::Descriptor { record_size, ancestors, pointers: self.pointers(record, span) };
        symbol
    }
}
