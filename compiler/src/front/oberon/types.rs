//! Types, their layout in memory, and when one may stand for another.

use std::ops::{Index, IndexMut};

use rustc_hash::{FxHashMap, FxHashSet};

use super::interface::ModuleId;
use crate::{Span, limits};

/// A type descriptor has room for this many levels of extension.
const DEEPEST_EXTENSION: u32 = crate::ir::Contents::ANCESTORS as u32;

/// Names a type. The basic types have the numbers that symbol files give them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

/// The type of whatever has been reported as wrong. It fits everywhere, so that no more errors follow.
pub const ERROR: TypeId = TypeId(0);
pub const BYTE: TypeId = TypeId(1);
pub const BOOLEAN: TypeId = TypeId(2);
pub const CHAR: TypeId = TypeId(3);
pub const INTEGER: TypeId = TypeId(4);
pub const REAL: TypeId = TypeId(5);
pub const SET: TypeId = TypeId(6);
pub const NIL: TypeId = TypeId(8);
/// The result of a proper procedure.
pub const NOTHING: TypeId = TypeId(9);
pub const STRING: TypeId = TypeId(11);
/// The number of the first type that is not basic.
pub const FIRST_DECLARED: u32 = 14;

impl TypeId {
    pub fn is_basic(self) -> bool {
        self.0 < FIRST_DECLARED
    }

    pub fn is_integer(self) -> bool {
        self == INTEGER || self == BYTE
    }
}

pub struct Type<'a> {
    pub form: Form<'a>,
    /// In bytes. An open array has none.
    pub size: u32,
    pub name: Option<&'a str>,
    /// The module that declares it, if that is another.
    pub home: Option<(ModuleId, &'a str)>,
    /// How many pointers a variable of the type holds.
    pub pointers: u32,
    /// Arrays and procedure types are compared by structure. This is the first type with the same.
    shape: TypeId,
    depth: u32,
}

#[derive(Clone)]
pub enum Form<'a> {
    Basic,
    Pointer(TypeId),
    /// An open array has no length.
    Array {
        element: TypeId,
        length: Option<u32>,
    },
    Record(Record<'a>),
    Procedure(Signature),
}

#[derive(Clone, Default)]
pub struct Record<'a> {
    pub base: Option<TypeId>,
    /// How many records it extends, directly or not.
    pub level: u32,
    /// The entry by which its module exports its descriptor, or 0 if none is known. That of a hidden record
    /// may lie past the last that an object file has, and then serves only to tell it from others.
    pub entry: u32,
    /// Where the source has it, unless it is imported.
    pub span: Option<Span>,
    /// Its own fields, in the order of their declaration.
    pub fields: Vec<Field<'a>>,
    by_name: FxHashMap<&'a str, usize>,
    /// The type and offset of those that hold pointers.
    with_pointers: Vec<(TypeId, u32)>,
    /// False while its fields are being declared.
    complete: bool,
}

/// Of an imported record's hidden fields only the pointers are known. They have no name, and the type of NIL.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    pub span: Option<Span>,
    pub exported: bool,
    pub type_: TypeId,
    pub offset: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: TypeId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub is_var: bool,
    pub type_: TypeId,
}

/// All the types that one compilation knows. A constructor's error is a message.
pub struct Types<'a> {
    types: Vec<Type<'a>>,
    array_shapes: FxHashMap<(TypeId, Option<u32>), TypeId>,
    procedure_shapes: FxHashMap<Signature, TypeId>,
}

impl<'a> Index<TypeId> for Types<'a> {
    type Output = Type<'a>;

    fn index(&self, id: TypeId) -> &Type<'a> {
        &self.types[id.0 as usize]
    }
}

impl IndexMut<TypeId> for Types<'_> {
    fn index_mut(&mut self, id: TypeId) -> &mut Self::Output {
        &mut self.types[id.0 as usize]
    }
}

impl<'a> Types<'a> {
    pub fn new() -> Self {
        let mut types =
            Types { types: vec![], array_shapes: <_>::default(), procedure_shapes: <_>::default() };
        for _ in 0..FIRST_DECLARED {
            types.add(Form::Basic, 4);
        }
        let sized = [(BYTE, "BYTE", 1), (BOOLEAN, "BOOLEAN", 1), (CHAR, "CHAR", 1), (INTEGER, "INTEGER", 4)];
        let others =
            [(REAL, "REAL"), (SET, "SET"), (NIL, "NIL"), (NOTHING, "no value"), (STRING, "a string")];
        for (id, name, size) in sized.into_iter().chain(others.map(|(id, name)| (id, name, 4))) {
            (types[id].name, types[id].size) = (Some(name), size);
        }
        types[NIL].pointers = 1;
        types
    }

    fn add(&mut self, form: Form<'a>, size: u32) -> TypeId {
        let id = TypeId(self.types.len() as u32);
        self.types.push(Type { form, size, name: None, home: None, pointers: 0, shape: id, depth: 0 });
        id
    }

    /// A pointer type that is bound to no record yet.
    pub fn add_pointer(&mut self) -> TypeId {
        let id = self.add(Form::Pointer(ERROR), 4);
        self[id].pointers = 1;
        id
    }

    pub fn add_array(&mut self, element: TypeId, length: Option<u32>) -> Result<TypeId, String> {
        if length.is_some() {
            self.require_storable(element)?;
        }
        let times = |each: u32| u64::from(each) * u64::from(length.unwrap_or(0));
        let (size, pointers) = (times(self[element].size), times(self[element].pointers));
        let id = self.add(Form::Array { element, length }, 0);
        self[id].shape = *self.array_shapes.entry((self[element].shape, length)).or_insert(id);
        self.measure(id, size, pointers, self[element].depth).map(|()| id)
    }

    pub fn add_procedure(&mut self, signature: Signature) -> TypeId {
        let shaped = |&Parameter { is_var, type_ }| Parameter { is_var, type_: self[type_].shape };
        let parameters = signature.parameters.iter().map(shaped).collect();
        let shape = Signature { parameters, result: self[signature.result].shape };
        let id = self.add(Form::Procedure(signature), 4);
        self[id].shape = *self.procedure_shapes.entry(shape).or_insert(id);
        id
    }

    /// A record that gets its base, then its fields, and is then completed.
    pub fn add_record(&mut self) -> TypeId {
        self.add(Form::Record(Record::default()), 0)
    }

    pub fn extend(&mut self, id: TypeId, base: TypeId) -> Result<(), String> {
        self.require_storable(base)?;
        let Some(level) = self.record(base).map(|base| base.level + 1) else {
            return Err(format!("only a record can be extended, and this is {}", self.describe(base)));
        };
        if level > DEEPEST_EXTENSION {
            return Err(format!(
                "a type descriptor has room for only {DEEPEST_EXTENSION} levels of extension"
            ));
        }
        let record = self.record_mut(id);
        (record.base, record.level) = (Some(base), level);
        Ok(())
    }

    pub fn add_field(&mut self, id: TypeId, field: Field<'a>) {
        let holds_pointers = self[field.type_].pointers > 0;
        let record = self.record_mut(id);
        record.with_pointers.extend(holds_pointers.then_some((field.type_, field.offset)));
        record.by_name.insert(field.name, record.fields.len());
        record.fields.push(field);
    }

    /// Ends a record whose last field ends at `size`.
    pub fn complete(&mut self, id: TypeId, size: u64) -> Result<(), String> {
        let record = self.record_mut(id);
        record.complete = true;
        let parts: Vec<TypeId> = record.fields.iter().map(|field| field.type_).chain(record.base).collect();
        let pointers = parts.iter().map(|&part| u64::from(self[part].pointers)).sum();
        self.measure(id, size, pointers, parts.iter().map(|&part| self[part].depth).max().unwrap_or(0))
    }

    fn measure(&mut self, id: TypeId, size: u64, pointers: u64, depth: u32) -> Result<(), String> {
        if size > limits::DATA_BYTES.into() {
            return Err(format!("this type takes {size} bytes, and the limit is {}", limits::DATA_BYTES));
        } else if pointers > limits::POINTERS.into() {
            return Err(format!(
                "this type holds {pointers} pointers, and the limit is {}",
                limits::POINTERS
            ));
        } else if depth >= limits::TYPE_DEPTH {
            return Err(format!(
                "this type is nested deeper than the limit of {} levels",
                limits::TYPE_DEPTH
            ));
        }
        let type_ = &mut self[id];
        (type_.size, type_.pointers, type_.depth) =
            (size.next_multiple_of(4) as u32, pointers as u32, depth + 1);
        Ok(())
    }

    /// Refuses a type that no variable, field or element can have.
    pub fn require_storable(&self, id: TypeId) -> Result<(), String> {
        match &self[id].form {
            Form::Record(Record { complete: false, .. }) => {
                Err(format!("{} cannot contain itself, only a pointer to itself", self.describe(id)))
            }
            Form::Array { length: None, .. } => Err("only a parameter can be an open array".into()),
            Form::Basic if id.0 > SET.0 => Err(format!("no variable has the type of {}", self.describe(id))),
            _ => Ok(()),
        }
    }

    pub fn record(&self, id: TypeId) -> Option<&Record<'a>> {
        if let Form::Record(record) = &self[id].form { Some(record) } else { None }
    }

    pub fn record_mut(&mut self, id: TypeId) -> &mut Record<'a> {
        let Form::Record(record) = &mut self[id].form else { unreachable!("the type is a record") };
        record
    }

    /// The record that a pointer type is bound to.
    pub fn target(&self, id: TypeId) -> Option<TypeId> {
        if let Form::Pointer(target) = self[id].form { Some(target) } else { None }
    }

    /// An array's element type and length.
    pub fn array(&self, id: TypeId) -> Option<(TypeId, Option<u32>)> {
        if let Form::Array { element, length } = self[id].form { Some((element, length)) } else { None }
    }

    pub fn signature(&self, id: TypeId) -> Option<&Signature> {
        if let Form::Procedure(signature) = &self[id].form { Some(signature) } else { None }
    }

    pub fn is_structured(&self, id: TypeId) -> bool {
        matches!(self[id].form, Form::Array { .. } | Form::Record(_))
    }

    /// Whether its values fit a register.
    pub fn is_scalar(&self, id: TypeId) -> bool {
        !self.is_structured(id) && id != STRING && id != NOTHING
    }

    /// Whether it is a string or an array of characters.
    pub fn is_text(&self, id: TypeId) -> bool {
        id == STRING || matches!(self.array(id), Some((CHAR, _)))
    }

    /// How many of an array's dimensions are open.
    pub fn open_dimensions(&self, id: TypeId) -> usize {
        std::iter::successors(self.array(id), |&(element, _)| self.array(element))
            .take_while(|(_, length)| length.is_none())
            .count()
    }

    /// A record and then the records that it extends.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self.record(id)?.base)
    }

    /// A record's field, inherited or not.
    pub fn field(&self, id: TypeId, name: &str) -> Option<Field<'a>> {
        let mut records = self.lineage(id).filter_map(|id| self.record(id));
        records.find_map(|record| Some(record.fields[*record.by_name.get(name)?]))
    }

    pub fn same(&self, left: TypeId, right: TypeId) -> bool {
        self[left].shape == self[right].shape
            || left == ERROR
            || right == ERROR
            || matches!((self.target(left), self.target(right)), (Some(left), Some(right)) if left == right)
    }

    /// Whether a record or pointer type is `base` or an extension of it.
    pub fn extends(&self, id: TypeId, base: TypeId) -> bool {
        match (self.target(id), self.target(base)) {
            (Some(id), Some(base)) => id == ERROR || base == ERROR || self.extends(id, base),
            _ => self.record(id).is_some() && self.lineage(id).any(|ancestor| ancestor == base),
        }
    }

    /// Whether an `actual` array can be passed for a `formal` parameter that may be open.
    pub fn fits_open(&self, actual: TypeId, formal: TypeId) -> bool {
        match (self.array(actual), self.array(formal)) {
            (Some((actual, _)), Some((formal, None))) => self.fits_open(actual, formal),
            _ => self.same(actual, formal),
        }
    }

    /// The name and offset of every field that can be reached from variables of these types.
    pub fn reachable_fields(&self, roots: &[TypeId]) -> FxHashSet<(&'a str, u32)> {
        let (mut fields, mut seen, mut pending) =
            (FxHashSet::default(), FxHashSet::default(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                let own = self.record(id).into_iter().flat_map(|record| &record.fields);
                fields.extend(own.clone().map(|field| (field.name, field.offset)));
                pending.extend(
                    own.map(|field| field.type_).chain(self.record(id).and_then(|record| record.base)),
                );
                pending.extend(self.target(id).or(self.array(id).map(|(element, _)| element)));
            }
        }
        fields
    }

    /// Appends where a variable at `offset` holds pointers, in the order that Wirth's compiler lists them.
    pub fn pointer_offsets(&self, id: TypeId, offset: u32, offsets: &mut Vec<u32>) {
        match &self[id].form {
            _ if self[id].pointers == 0 => {}
            Form::Array { element, length } => {
                let first = offsets.len();
                self.pointer_offsets(*element, offset, offsets);
                let each = first..offsets.len();
                for distance in (1..length.unwrap_or(0)).map(|index| index * self[*element].size) {
                    each.clone().for_each(|index| offsets.push(offsets[index] + distance));
                }
            }
            Form::Record(record) => {
                for &(type_, within) in record.with_pointers.iter().rev() {
                    self.pointer_offsets(type_, offset + within, offsets);
                }
                record.base.inspect(|&base| self.pointer_offsets(base, offset, offsets));
            }
            _ => offsets.push(offset),
        }
    }

    /// The type as a message shows it: by name if it has one.
    pub fn describe(&self, id: TypeId) -> String {
        self.describe_within(id, 3)
    }

    fn describe_within(&self, id: TypeId, levels: u32) -> String {
        let part = |id| self.describe_within(id, levels - 1);
        match (self[id].name, self[id].home, &self[id].form) {
            (Some(name), Some((_, module)), _) => format!("{module}.{name}"),
            (Some(name), None, _) => name.to_owned(),
            (.., Form::Record(_)) => "RECORD ... END".to_owned(),
            (.., Form::Pointer(target)) if levels > 0 => format!("POINTER TO {}", part(*target)),
            (.., Form::Array { element, length }) if levels > 0 => {
                let length = length.map_or(String::new(), |length| format!("{length} "));
                format!("ARRAY {length}OF {}", part(*element))
            }
            (.., Form::Procedure(Signature { parameters, result }))
                if levels > 0 && parameters.len() <= 12 =>
            {
                let shown =
                    |one: &Parameter| if one.is_var { "VAR " } else { "" }.to_owned() + &part(one.type_);
                let list = parameters.iter().map(shown).collect::<Vec<_>>().join(", ");
                let result = if *result == NOTHING { String::new() } else { format!(": {}", part(*result)) };
                format!("PROCEDURE ({list}){result}")
            }
            (.., Form::Procedure(_)) => "PROCEDURE (...)".to_owned(),
            _ => "...".to_owned(),
        }
    }
}
