//! Enters the contents of symbol files into a compilation, so that each type exists once however it arrives.

use rustc_hash::FxHashMap;

use super::read::{FileType, Origin, SymbolFile, read};
use crate::front::oberon::interface::{Export, ExportKind, Interface, ModuleId};
use crate::front::oberon::types::{FIRST_DECLARED, Form, NIL, NOTHING, Record, TypeId, Types};
use crate::{SymbolFiles, limits};

/// Reads the interfaces of other modules as they are asked for.
pub struct Importer<'a> {
    files: SymbolFiles<'a>,
    pub interfaces: Vec<Interface<'a>>,
    by_name: FxHashMap<&'a str, Result<ModuleId, String>>,
    /// The records that come with no name, by their module and entry.
    hidden_records: FxHashMap<(ModuleId, u32), TypeId>,
    depth: u32,
}

impl<'a> Importer<'a> {
    pub fn new(files: SymbolFiles<'a>) -> Self {
        let (interfaces, by_name, hidden_records) = Default::default();
        Importer { files, interfaces, by_name, hidden_records, depth: 0 }
    }

    /// The interface of the module `name`, or a message that says why there is none.
    pub fn import(&mut self, name: &'a str, types: &mut Types<'a>) -> Result<ModuleId, String> {
        let bytes = (self.files)(name).ok_or_else(|| format!("cannot find module `{name}`"))?;
        if let Some(known) = self.by_name.get(name) {
            return known.clone();
        }
        self.by_name.insert(name, Err(format!("the symbol file of `{name}` depends on itself")));
        self.depth += 1;
        let result = self.load(name, bytes, types);
        self.depth -= 1;
        self.by_name.insert(name, result.clone());
        result
    }

    fn load(&mut self, name: &'a str, bytes: &'a [u8], types: &mut Types<'a>) -> Result<ModuleId, String> {
        let damaged = || format!("the symbol file of `{name}` is damaged, or is of another format");
        let file = read(bytes).ok_or_else(damaged)?;
        if file.name != name {
            return Err(format!("the symbol file for `{name}` describes module `{}`", file.name));
        } else if self.depth > limits::NESTING_DEPTH {
            return Err(format!("types are passed on through more than {} modules", limits::NESTING_DEPTH));
        }
        for origin in file.types.iter().filter_map(|type_| type_.origin) {
            let home = self.home(origin, types)?;
            if self.interfaces[home.0].key != origin.key {
                return Err(format!("`{name}` was compiled against another version of `{}`", origin.module));
            }
        }
        let module = self.add(name, file.key);
        let known = vec![Progress::Unseen; file.types.len()];
        Installer { importer: self, types, file: &file, known, unbound: vec![] }
            .exports(module)
            .ok_or_else(damaged)?;
        Ok(module)
    }

    /// The module that a type comes from: read if it can be, since only its own file has its entries.
    fn home(&mut self, origin: Origin<'a>, types: &mut Types<'a>) -> Result<ModuleId, String> {
        if let Some(known) = self.by_name.get(origin.module) {
            return known.clone();
        } else if (self.files)(origin.module).is_some() {
            return self.import(origin.module, types);
        }
        let module = self.add(origin.module, origin.key);
        self.by_name.insert(origin.module, Ok(module));
        Ok(module)
    }

    /// The type that the module `home` knows by this name, or else by this entry, if it has arrived before.
    fn known_type(&self, home: ModuleId, name: Option<&str>, entry: u32) -> Option<TypeId> {
        let Some(name) = name else { return self.hidden_records.get(&(home, entry)).copied() };
        let export = self.interfaces[home.0].exports.get(name)?;
        matches!(export.kind, ExportKind::Type).then_some(export.type_)
    }

    fn add(&mut self, name: &'a str, key: u32) -> ModuleId {
        self.interfaces.push(Interface { name, key, exports: FxHashMap::default() });
        ModuleId(self.interfaces.len() - 1)
    }
}

#[derive(Clone, Copy)]
enum Progress {
    Unseen,
    Started,
    Known(TypeId),
}

/// Turns one file's types into the compilation's. Every method gives nothing if the file makes no sense.
struct Installer<'a, 'i> {
    importer: &'i mut Importer<'a>,
    types: &'i mut Types<'a>,
    file: &'i SymbolFile<'a>,
    known: Vec<Progress>,
    /// Pointers with the file's number of their record, and their module. They close cycles, so they wait.
    unbound: Vec<(TypeId, TypeId, ModuleId)>,
}

impl<'a> Installer<'a, '_> {
    fn exports(mut self, module: ModuleId) -> Option<()> {
        for export in &self.file.exports {
            let type_ = self.type_(export.type_, module, 0)?;
            while let Some((pointer, target, home)) = self.unbound.pop() {
                let target =
                    self.type_(target, home, 0).filter(|&target| self.types.record(target).is_some())?;
                self.types[pointer].form = Form::Pointer(target);
            }
            match export.kind {
                ExportKind::Type | ExportKind::Variable(_) => self.types.require_storable(type_).ok()?,
                ExportKind::Constant(_) if !self.types.is_scalar(type_) => return None,
                ExportKind::Procedure(_) => _ = self.types.signature(type_)?,
                _ => {}
            }
            if let (ExportKind::Type, Some((home, _))) = (&export.kind, self.types[type_].home)
                && home == module
            {
                self.types[type_].name = Some(export.name);
            }
            self.importer.interfaces[module.0]
                .exports
                .insert(export.name, Export { type_, ..export.clone() });
        }
        Some(())
    }

    /// The type with the file's `number`, which is part of a type of the module `home`.
    fn type_(&mut self, number: TypeId, mut home: ModuleId, depth: u32) -> Option<TypeId> {
        let Some(index) = number.0.checked_sub(FIRST_DECLARED).map(|index| index as usize) else {
            return Some(number);
        };
        match self.known[index] {
            Progress::Known(id) => return Some(id),
            Progress::Unseen if depth <= limits::TYPE_DEPTH => self.known[index] = Progress::Started,
            _ => return None,
        }
        let FileType { ref form, origin, name, .. } = self.file.types[index];
        if let Some(origin) = origin {
            home = *self.importer.by_name.get(origin.module)?.as_ref().ok()?;
        }
        let entry = if let Form::Record(record) = form { record.entry } else { 0 };
        if let Some(id) = self.importer.known_type(home, name, entry) {
            self.known[index] = Progress::Known(id);
            return Some(id);
        }
        let id = self.construct(index, home, depth + 1)?;
        self.known[index] = Progress::Known(id);
        let interface = &mut self.importer.interfaces[home.0];
        self.types[id].home = Some((home, interface.name));
        if let Some(name) = name {
            self.types[id].name = Some(name);
            interface.exports.entry(name).or_insert(Export { name, type_: id, kind: ExportKind::Type });
        } else if entry != 0 {
            self.importer.hidden_records.insert((home, entry), id);
        }
        Some(id)
    }

    fn construct(&mut self, index: usize, home: ModuleId, depth: u32) -> Option<TypeId> {
        let FileType { form, size, .. } = &self.file.types[index];
        match form {
            Form::Basic => None,
            Form::Pointer(target) => {
                let pointer = self.types.add_pointer();
                self.unbound.push((pointer, *target, home));
                Some(pointer)
            }
            Form::Array { element, length } => {
                let element = self.declarable(*element, home, depth)?;
                self.types.add_array(element, *length).ok()
            }
            Form::Record(record) => {
                let id = self.types.add_record();
                self.known[index] = Progress::Known(id);
                self.fill_record(id, record, *size, home, depth).map(|()| id)
            }
            Form::Procedure(signature) => {
                let mut signature = signature.clone();
                for parameter in &mut signature.parameters {
                    parameter.type_ = self.declarable(parameter.type_, home, depth)?;
                }
                if signature.result != NOTHING {
                    let result = self.declarable(signature.result, home, depth);
                    signature.result = result.filter(|&result| self.types.is_scalar(result))?;
                }
                Some(self.types.add_procedure(signature))
            }
        }
    }

    fn fill_record(
        &mut self,
        id: TypeId,
        record: &Record<'a>,
        size: u32,
        home: ModuleId,
        depth: u32,
    ) -> Option<()> {
        self.types.record_mut(id).entry = record.entry;
        if let Some(base) = record.base {
            let base = self.type_(base, home, depth).filter(|&base| self.types[base].size <= size)?;
            self.types.extend(id, base).ok()?;
        }
        for mut field in record.fields.iter().copied() {
            field.type_ = self.type_(field.type_, home, depth)?;
            let field_size = self.types[field.type_].size;
            let is_placed = field.offset + field_size <= size && (field_size <= 1 || field.offset % 4 == 0);
            let is_hidden_pointer = !field.exported && field.type_ == NIL;
            if !is_placed || !is_hidden_pointer && self.types.require_storable(field.type_).is_err() {
                return None;
            }
            self.types.add_field(id, field);
        }
        self.types.complete(id, size.into()).ok()
    }

    /// As [`Installer::type_`], for a type that source can spell.
    fn declarable(&mut self, number: TypeId, home: ModuleId, depth: u32) -> Option<TypeId> {
        self.type_(number, home, depth)
            .filter(|&id| !id.is_basic() || self.types.require_storable(id).is_ok())
    }
}
