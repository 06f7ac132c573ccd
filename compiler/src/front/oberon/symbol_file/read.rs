//! Takes a symbol file apart. Whether the parts make sense is for [`super::import`] to find.

use super::{LONG_REFERENCE, VERSION, checksum, class, form};
use crate::front::oberon::interface::{Export, ExportKind, LAST_ENTRY};
use crate::front::oberon::types::{
    BYTE, FIRST_DECLARED, Field, Form, NIL, NOTHING, Parameter, REAL, Record, SET, STRING, Signature, TypeId,
};
use crate::limits;
use crate::limits::LONGEST_NAME;

/// A file's contents. Its type numbers are its own: the basic types, and then [`SymbolFile::types`].
pub struct SymbolFile<'a> {
    pub name: &'a str,
    pub key: u32,
    pub types: Vec<FileType<'a>>,
    pub exports: Vec<Export<'a>>,
}

pub struct FileType<'a> {
    pub form: Form<'a>,
    pub size: u32,
    pub origin: Option<Origin<'a>>,
    /// What its origin calls it. A hidden record is known there by its entry instead.
    pub name: Option<&'a str>,
}

/// Where a type comes from that the module only passes on.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub module: &'a str,
    pub key: u32,
}

/// Gives nothing for a damaged file.
pub fn read(bytes: &[u8]) -> Option<SymbolFile<'_>> {
    let mut reader = Reader { rest: bytes, types: vec![], references: vec![], hidden_records: vec![] };
    let (_, key, name) = (reader.int()?, reader.int()?, reader.string()?);
    if reader.byte()? != VERSION || key != checksum(bytes) || !bytes.len().is_multiple_of(4) {
        return None;
    }
    let mut exports = vec![];
    while let class @ 1.. = reader.byte()? {
        exports.push(reader.export(class)?);
    }
    let has_entry = |export: &&Export| match export.kind {
        ExportKind::Type => matches!(reader.form(export.type_), Some(Form::Record(_))),
        ExportKind::Variable(_) | ExportKind::Procedure(_) => true,
        _ => false,
    };
    let declared_entries = exports.iter().filter(has_entry).count() as u32;
    for (&index, entry) in reader.hidden_records.iter().zip(declared_entries + 1..) {
        if let Form::Record(record) = &mut reader.types[index].form {
            record.entry = entry;
        }
    }
    let _padding = reader.rest.split_off(..reader.rest.len() % 4);
    if !reader.rest.is_empty() {
        reader.appendix()?;
    }
    Some(SymbolFile { name, key, types: reader.types, exports })
}

struct Reader<'a> {
    rest: &'a [u8],
    types: Vec<FileType<'a>>,
    /// The types that have a reference, in its order.
    references: Vec<TypeId>,
    hidden_records: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn form(&self, id: TypeId) -> Option<&Form<'a>> {
        Some(&self.types.get(id.0.checked_sub(FIRST_DECLARED)? as usize)?.form)
    }

    fn export(&mut self, class: u8) -> Option<Export<'a>> {
        let (name, type_) = (self.string()?, self.type_(0)?);
        let is_procedure = matches!(self.form(type_), Some(Form::Procedure(_)));
        let kind = match class {
            class::TYPE => {
                while self.reference()? != 0 {}
                ExportKind::Type
            }
            class::VARIABLE => ExportKind::Variable(self.entry().filter(|&entry| entry > 0)?),
            class::CONSTANT if is_procedure => {
                ExportKind::Procedure(self.entry().filter(|&entry| entry > 0)?)
            }
            class::CONSTANT if type_ == REAL => ExportKind::Constant(self.int()? as i32),
            class::CONSTANT if type_ == STRING => match self.number()? {
                0.. => ExportKind::LostString,
                number => ExportKind::String(self.rest.split_off(..(-1 - number) as usize)?.into()),
            },
            class::CONSTANT => ExportKind::Constant(self.number()?),
            _ => return None,
        };
        Some(Export { name, type_, kind })
    }

    fn appendix(&mut self) -> Option<()> {
        for _ in 0..self.size()? {
            let (index, entry, origin) = (self.size()?, self.size()?, self.origin()?);
            let type_ = self.types.get_mut(index as usize).filter(|type_| type_.name.is_none())?;
            let Form::Record(record) = &mut type_.form else { return None };
            (record.entry, type_.origin) = (entry, origin);
        }
        Some(())
    }

    fn type_(&mut self, depth: u32) -> Option<TypeId> {
        let reference = self.reference()?;
        if reference < 0 {
            let id = TypeId(reference.unsigned_abs());
            let is_basic = (BYTE.0..=SET.0).contains(&id.0) || [NIL, NOTHING, STRING].contains(&id);
            let declared = || self.references.get(id.0.checked_sub(FIRST_DECLARED)? as usize).copied();
            return if is_basic { Some(id) } else { declared() };
        }
        let next_reference = FIRST_DECLARED + self.references.len() as u32;
        if depth > limits::TYPE_DEPTH || ![0, next_reference].contains(&(reference as u32)) {
            return None;
        }
        let (index, hidden_before) = (self.types.len(), self.hidden_records.len());
        let id = TypeId(FIRST_DECLARED + index as u32);
        self.types.push(FileType { form: Form::Basic, size: 0, origin: None, name: None });
        if reference != 0 {
            self.references.push(id);
        }
        (self.types[index].form, self.types[index].size) = match self.byte()? {
            form::POINTER => (Form::Pointer(self.type_(depth + 1)?), 4),
            form::ARRAY => (
                Form::Array { element: self.type_(depth + 1)?, length: self.number()?.try_into().ok() },
                self.size()?,
            ),
            form::RECORD => self.record(index, depth)?,
            form::PROCEDURE => (Form::Procedure(self.signature(depth)?), 4),
            _ => return None,
        };
        if let Some(origin) = self.origin()? {
            self.hidden_records.truncate(hidden_before);
            (self.types[index].origin, self.types[index].name) = (Some(origin), Some(self.string()?));
        }
        Some(id)
    }

    fn origin(&mut self) -> Option<Option<Origin<'a>>> {
        let module = self.string()?;
        Some(if module.is_empty() { None } else { Some(Origin { module, key: self.int()? }) })
    }

    fn record(&mut self, index: usize, depth: u32) -> Option<(Form<'a>, u32)> {
        let mut record = Record::default();
        record.base = Some(self.type_(depth + 1)?).filter(|&base| base != NOTHING);
        (record.entry, record.level) = (self.entry()?, self.size()?);
        let size = self.size()?;
        while self.byte().filter(|class| [0, class::FIELD].contains(class))? != 0 {
            let name = self.string()?;
            let exported = !name.is_empty();
            let type_ = if exported { self.type_(depth + 1)? } else { NIL };
            record.fields.push(Field { name, span: None, exported, type_, offset: self.size()? });
        }
        record.fields.reverse();
        if record.entry == 0 {
            self.hidden_records.push(index);
        }
        Some((Form::Record(record), size))
    }

    fn signature(&mut self, depth: u32) -> Option<Signature> {
        let result = self.type_(depth + 1)?;
        let mut parameters = vec![];
        while let class @ 1.. =
            self.byte().filter(|class| [0, class::VARIABLE, class::REFERENCE].contains(class))?
        {
            let read_only = self.byte()? != 0;
            parameters.push(Parameter {
                is_var: class == class::REFERENCE && !read_only,
                type_: self.type_(depth + 1)?,
            });
        }
        parameters.reverse();
        Some(Signature { parameters, result })
    }

    fn reference(&mut self) -> Option<i32> {
        let short = i32::from(self.byte()? as i8);
        if short.unsigned_abs() < LONG_REFERENCE {
            Some(short)
        } else {
            Some(short.signum() * self.size()? as i32)
        }
    }

    fn entry(&mut self) -> Option<u32> {
        self.size().filter(|&entry| entry <= LAST_ENTRY)
    }

    fn size(&mut self) -> Option<u32> {
        self.number()?.try_into().ok()
    }

    fn number(&mut self) -> Option<i32> {
        let mut number = 0i64;
        for shift in (0..35).step_by(7) {
            let byte = self.byte()?;
            if byte < 0x80 {
                return (number + (i64::from((byte << 1) as i8 >> 1) << shift)).try_into().ok();
            }
            number |= i64::from(byte & 0x7F) << shift;
        }
        None
    }

    fn int(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.rest.split_off(..4)?.try_into().ok()?))
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// A name. Only letters and digits pass, since it may become a file's name.
    fn string(&mut self) -> Option<&'a str> {
        let length =
            self.rest.iter().take(LONGEST_NAME + 1).position(|byte| !byte.is_ascii_alphanumeric())?;
        let text = str::from_utf8(self.rest.split_off(..length)?).ok()?;
        (self.byte()? == 0).then_some(text)
    }
}
