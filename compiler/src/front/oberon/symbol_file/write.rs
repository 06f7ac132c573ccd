//! Writes a module's symbol file.

use rustc_hash::FxHashMap;

use super::{LONG_REFERENCE, VERSION, checksum, class, form, sum};
use crate::front::oberon::interface::{ExportKind, ModuleId};
use crate::front::oberon::typed::Module;
use crate::front::oberon::types::{FIRST_DECLARED, Form, NOTHING, REAL, Record, TypeId};
use crate::limits;

pub struct Written {
    pub bytes: Vec<u8>,
    pub key: u32,
    /// The records whose descriptors importers expect after the declared entries.
    pub hidden_records: Vec<TypeId>,
}

/// Fails if the file would be larger or nest deeper than the limits allow.
pub fn write(module: &Module) -> Option<Written> {
    // A type without a name is spelt out wherever it occurs. That never ends if it leads back to itself,
    // as a hidden type of another module can: then every type gets a reference.
    [false, true].into_iter().find_map(|refer_to_all| {
        let (bytes, fields, spelt, references, hidden_records, hidden_entries, copies) = Default::default();
        let writer = Writer {
            module,
            refer_to_all,
            bytes,
            fields,
            spelt,
            references,
            hidden_records,
            hidden_entries,
            copies,
        };
        writer.file()
    })
}

struct Writer<'a, 'm> {
    module: &'m Module<'a>,
    refer_to_all: bool,
    bytes: Vec<u8>,
    /// How many have been looked at. Hidden ones may take no bytes, and so count toward the limit too.
    fields: usize,
    /// How many types have been spelt out.
    spelt: u32,
    references: FxHashMap<TypeId, u32>,
    hidden_records: Vec<TypeId>,
    /// The first entry of each of the module's own hidden records.
    hidden_entries: FxHashMap<TypeId, u32>,
    /// For the appendix: a record's place among the types that are spelt out, the record, and its entry.
    copies: Vec<(u32, TypeId, u32)>,
}

impl Writer<'_, '_> {
    fn file(mut self) -> Option<Written> {
        let module = self.module;
        let mut pointers_to = FxHashMap::<_, Vec<_>>::default();
        for &(exports_before, pointer) in &module.pointer_types {
            pointers_to.entry(module.types.target(pointer)).or_default().push((exports_before, pointer));
        }
        self.bytes.extend([0; 8]);
        self.string(module.name.text);
        self.bytes.push(VERSION);
        for (index, export) in module.exports.iter().enumerate() {
            self.bytes.push(match export.kind {
                ExportKind::Type => class::TYPE,
                ExportKind::Variable(_) => class::VARIABLE,
                _ => class::CONSTANT,
            });
            self.string(export.name);
            self.type_(export.type_, 0)?;
            match &export.kind {
                ExportKind::Constant(bits) if export.type_ == REAL => self.bytes.extend(bits.to_le_bytes()),
                ExportKind::Constant(value) => self.number(*value),
                ExportKind::Variable(entry) | ExportKind::Procedure(entry) => self.number(*entry as i32),
                ExportKind::LostString => self.number(0),
                ExportKind::String(text) => {
                    self.number(-1 - text.len() as i32);
                    self.bytes.extend(text.iter());
                }
                ExportKind::Type => {
                    for (exports_before, pointer) in
                        pointers_to.get(&Some(export.type_)).into_iter().flatten()
                    {
                        if let Some(&reference) =
                            self.references.get(pointer).filter(|_| *exports_before <= index)
                        {
                            self.reference(reference, 1);
                        }
                    }
                    self.bytes.push(0);
                }
            }
        }
        self.bytes.resize((self.bytes.len() + 1).next_multiple_of(4), 0);
        if !self.copies.is_empty() {
            self.appendix();
        }
        let key = checksum(&self.bytes);
        self.bytes[4..8].copy_from_slice(&key.to_le_bytes());
        Some(Written { bytes: self.bytes, key, hidden_records: self.hidden_records })
    }

    fn appendix(&mut self) {
        let start = self.bytes.len();
        self.number(self.copies.len() as i32);
        for (place, record, entry) in std::mem::take(&mut self.copies) {
            self.number(place as i32);
            self.number(entry as i32);
            self.home(self.module.types[record].home);
        }
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        let balance = sum(&self.bytes[start..]).wrapping_neg();
        self.bytes.extend(balance.to_le_bytes());
    }

    fn type_(&mut self, id: TypeId, depth: u32) -> Option<()> {
        if depth > limits::TYPE_DEPTH || self.bytes.len() + self.fields > limits::SOURCE_BYTES {
            return None;
        }
        if let Some(reference) = if id.is_basic() { Some(id.0) } else { self.references.get(&id).copied() } {
            self.reference(reference, -1);
            return Some(());
        }
        let types = &self.module.types;
        let type_ = &types[id];
        let mut reference = 0;
        if type_.name.is_some() || self.refer_to_all {
            reference = FIRST_DECLARED + self.references.len() as u32;
            self.references.insert(id, reference);
        }
        self.reference(reference, 1);
        let (place, hidden_before, copies_before) =
            (self.spelt, self.hidden_records.len(), self.copies.len());
        self.spelt += 1;
        match &type_.form {
            Form::Basic => unreachable!("a basic type has a reference"),
            Form::Pointer(target) => {
                self.bytes.push(form::POINTER);
                self.type_(*target, depth + 1)?;
            }
            Form::Array { element, length } => {
                self.bytes.push(form::ARRAY);
                self.type_(*element, depth + 1)?;
                self.number(length.map_or(-1, |length| length as i32));
                self.number(if length.is_some() { type_.size as i32 } else { 8 });
            }
            Form::Record(record) => self.record(id, record, place, depth)?,
            Form::Procedure(signature) => {
                self.bytes.push(form::PROCEDURE);
                self.type_(signature.result, depth + 1)?;
                for parameter in signature.parameters.iter().rev() {
                    let read_only = !parameter.is_var && types.is_structured(parameter.type_);
                    self.bytes.push(if parameter.is_var || read_only {
                        class::REFERENCE
                    } else {
                        class::VARIABLE
                    });
                    self.bytes.push(read_only.into());
                    self.type_(parameter.type_, depth + 1)?;
                }
                self.bytes.push(0);
            }
        }
        if let (Some(_), Some(name)) = (type_.home, type_.name) {
            // The name stands for all parts of the type, unless a reference can lead to one of them later.
            self.hidden_records.truncate(hidden_before);
            if !self.refer_to_all {
                self.copies.truncate(copies_before);
            }
            self.home(type_.home);
            self.string(name);
        } else {
            self.home(None);
        }
        Some(())
    }

    fn home(&mut self, home: Option<(ModuleId, &str)>) {
        self.string(home.map_or("", |(_, name)| name));
        if let Some((module, _)) = home {
            self.bytes.extend(self.module.interfaces[module.0].key.to_le_bytes());
        }
    }

    fn record(&mut self, id: TypeId, record: &Record, place: u32, depth: u32) -> Option<()> {
        let types = &self.module.types;
        let entry = if types[id].home.is_none() { record.entry } else { 0 };
        self.bytes.push(form::RECORD);
        self.type_(record.base.unwrap_or(NOTHING), depth + 1)?;
        for number in [entry, record.level, types[id].size] {
            self.number(number as i32);
        }
        self.fields += record.fields.len();
        for field in record.fields.iter().rev() {
            if field.exported {
                self.bytes.push(class::FIELD);
                self.string(field.name);
                self.type_(field.type_, depth + 1)?;
                self.number(field.offset as i32);
                continue;
            }
            let mut offsets = vec![];
            types.pointer_offsets(field.type_, field.offset, &mut offsets);
            for offset in offsets {
                self.bytes.extend([class::FIELD, 0]);
                self.number(offset as i32);
            }
        }
        self.bytes.push(0);
        if entry == 0 {
            self.hidden_records.push(id);
            let original = self.original_entry(id, record);
            self.copies.extend(original.map(|entry| (place, id, entry)));
        }
        Some(())
    }

    /// The entry that the latest hidden record has already, here or in its own module, if no name tells it.
    fn original_entry(&mut self, id: TypeId, record: &Record) -> Option<u32> {
        let type_ = &self.module.types[id];
        if type_.home.is_some() {
            return type_.name.is_none().then_some(record.entry);
        }
        let latest = (self.module.entries.len() + self.hidden_records.len()) as u32;
        Some(*self.hidden_entries.entry(id).or_insert(latest)).filter(|&first| first != latest)
    }

    fn reference(&mut self, reference: u32, sign: i8) {
        self.bytes.push((reference.min(LONG_REFERENCE) as i8 * sign) as u8);
        if reference >= LONG_REFERENCE {
            self.number(reference as i32);
        }
    }

    fn string(&mut self, text: &str) {
        self.bytes.extend(text.bytes().chain([0]));
    }

    fn number(&mut self, mut number: i32) {
        while !(-0x40..0x40).contains(&number) {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8 & 0x7F);
    }
}
