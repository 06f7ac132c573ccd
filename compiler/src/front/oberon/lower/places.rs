//! Addresses of variables and their parts, with the checks on the way there.

use smallvec::SmallVec;

use super::{Home, Lowering, point};
use crate::Span;
use crate::front::oberon::typed::{Expression, ExpressionKind, Place, Root, Step};
use crate::front::oberon::types::{BYTE, NIL, TypeId};
use crate::ir::{
    Access, Binary, Condition, Contents, Intrinsic, Part, Symbol, TrapKind, Unary, Value, Width,
};

/// A place whose address has been computed.
#[derive(Clone)]
pub struct Memory {
    pub address: Value,
    /// The lengths of an open array, the outermost first.
    pub lengths: SmallVec<[Value; 4]>,
    pub tag: Tag,
    part: Part,
    region: Region,
    /// Whether it is certain to be seen with the type that it was declared with, puns or none.
    is_genuine: bool,
}

/// Where the type of a record is to be found at run time.
#[derive(Clone, Copy)]
pub enum Tag {
    /// It is the declared type.
    Declared,
    /// The caller has passed the descriptor's address.
    Passed(Value),
    /// It lies before the record.
    InHeader,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Variable,
    Heap,
    /// Wherever a parameter refers to.
    Referred,
    /// Memory that was declared with another type.
    Reinterpreted,
}

impl Memory {
    fn new(address: Value, part: Part, region: Region) -> Memory {
        Memory {
            address,
            lengths: SmallVec::new(),
            tag: Tag::Declared,
            part,
            region,
            is_genuine: region == Region::Variable,
        }
    }

    pub fn of_variable(address: Value) -> Memory {
        Memory::new(address, Part::Variable, Region::Variable)
    }

    pub fn behind_reference(address: Value) -> Memory {
        Memory::new(address, Part::Any, Region::Referred)
    }
}

impl<'a> Lowering<'a, '_, '_> {
    pub(super) fn place(&mut self, place: &Place<'a>) -> Memory {
        let mut memory = match place.root {
            Root::Imported(external) => {
                let symbol = Symbol::ImportedData(self.data.imported(external, Span::default()));
                Memory::of_variable(self.code.address(symbol))
            }
            Root::Own(id) => match self.variables[id.0].as_ref().expect("a variable in scope has a home") {
                Home::Global(symbol) => Memory::of_variable(self.code.address(*symbol)),
                Home::Local(memory) => memory.clone(),
            },
        };
        // Offsets, indices and checks all add or subtract, and ADC or COND must not see that.
        let is_computed = self.reads_flags && !place.steps.is_empty();
        let flags = is_computed.then(|| self.code.intrinsic(Intrinsic::SaveFlags, &[]));
        for step in &place.steps {
            memory = self.step(memory, step);
        }
        flags.inspect(|&flags| _ = self.code.intrinsic(Intrinsic::RestoreFlags, &[flags]));
        memory
    }

    fn step(&mut self, memory: Memory, step: &Step<'a>) -> Memory {
        match *step {
            Step::Field { name, offset } => {
                let address = self.code.immediate(Binary::Add, memory.address, offset as i32);
                let is_genuine = memory.is_genuine
                    || !(self.module.forges_pointers || self.data.punned_fields.contains(&(name, offset)));
                let part = Part::Field(self.data.field_number(name, offset));
                Memory { is_genuine, ..Memory::new(address, part, memory.region) }
            }
            Step::Index { array, ref index } => {
                let (element, _) = self.types.array(array).expect("only arrays are indexed");
                let (position, length) = (self.value(index), self.length(&memory, array, 0));
                self.check(Condition::AboveOrEqual, position, length, TrapKind::Index, index.span.start);
                let lengths: SmallVec<_> = memory.lengths.iter().skip(1).copied().collect();
                let stride = self.size(element, &lengths);
                let offset = self.code.binary(Binary::Multiply, position, stride);
                let address = self.code.binary(Binary::Add, memory.address, offset);
                Memory {
                    lengths,
                    is_genuine: memory.is_genuine,
                    ..Memory::new(address, Part::Element, memory.region)
                }
            }
            Step::Dereference { at } => {
                let pointer = self.load(&memory, NIL);
                self.check_against_zero(Condition::Equal, pointer, TrapKind::Nil, at);
                Memory { tag: Tag::InHeader, ..Memory::new(pointer, Part::Any, Region::Heap) }
            }
            Step::Guard { record, of_pointer, at, .. } => {
                self.guard(&memory, record, of_pointer, at);
                memory
            }
            Step::Reinterpret => Memory::new(memory.address, Part::Any, Region::Reinterpreted),
        }
    }

    /// NIL passes every guard, as it does under Wirth's compiler.
    fn guard(&mut self, memory: &Memory, record: TypeId, of_pointer: bool, at: u32) {
        let mut done = None;
        let tag = if of_pointer {
            let (pointer, zero) = (self.load(memory, NIL), self.code.constant(0));
            let (is_nil, is_record) = (self.code.block(), self.code.block());
            self.code.branch(Condition::Equal, pointer, zero, is_nil, is_record);
            self.code.enter(is_record);
            done = Some(is_nil);
            self.header_tag(pointer)
        } else {
            self.tag(memory, record, point(at))
        };
        let (found, wanted) = self.ancestor(tag, record, point(at));
        self.check(Condition::NotEqual, found, wanted, TrapKind::Guard, at);
        done.inspect(|&done| self.code.enter(done));
    }

    /// Two words that are equal if the descriptor `tag` is that of `record` or of an extension.
    pub(super) fn ancestor(&mut self, tag: Value, record: TypeId, span: Span) -> (Value, Value) {
        let level = self.types.record(record).map_or(0, |record| record.level);
        if level == 0 {
            let zero = self.code.constant(0);
            return (zero, zero);
        }
        let address = self.code.immediate(Binary::Add, tag, 4 * level as i32);
        (self.code.load(Access::to(Part::Immutable, Width::Word), address), self.descriptor(record, span))
    }

    /// The address of the descriptor of a record that is declared with the type `record`.
    pub(super) fn tag(&mut self, memory: &Memory, record: TypeId, span: Span) -> Value {
        match memory.tag {
            Tag::Declared => self.descriptor(record, span),
            Tag::Passed(tag) => tag,
            Tag::InHeader => self.header_tag(memory.address),
        }
    }

    pub(super) fn header_tag(&mut self, pointer: Value) -> Value {
        let address = self.code.immediate(Binary::Add, pointer, -(Contents::HEADER as i32));
        let part = if self.module.forges_pointers { Part::Any } else { Part::Immutable };
        self.code.load(Access::to(part, Width::Word), address)
    }

    pub(super) fn descriptor(&mut self, record: TypeId, span: Span) -> Value {
        let symbol = self.data.descriptor(record, span);
        self.code.address(symbol)
    }

    /// `SYSTEM.ADR`. A number keeps no record alive, so the frame keeps the address that it came from.
    pub(super) fn expose(&mut self, memory: &Memory) -> Value {
        if memory.region != Region::Variable && !self.module.standalone {
            let anchor = self.code.slot("exposed", 4);
            self.code.store(Access::to(Part::Volatile, Width::Word), anchor, memory.address);
        }
        self.code.unary(Unary::Expose, memory.address)
    }

    /// Where an array, a record, a string or an argument for a VAR parameter lies.
    pub(super) fn memory(&mut self, value: &Expression<'a>) -> Memory {
        match &value.kind {
            ExpressionKind::Place(place) => self.place(place),
            ExpressionKind::String(text) => {
                let symbol = self.data.string(text);
                let memory = Memory::new(self.code.address(symbol), Part::Immutable, Region::Variable);
                Memory { lengths: [self.code.constant(text.len() as i32)][..].into(), ..memory }
            }
            _ => unreachable!("nothing else has an address"),
        }
    }

    /// The length of an array or string in one dimension, counted from 0.
    pub(super) fn length(&mut self, memory: &Memory, array: TypeId, dimension: usize) -> Value {
        memory.lengths.get(dimension).copied().unwrap_or_else(|| {
            let mut dimensions =
                std::iter::successors(self.types.array(array), |&(inner, _)| self.types.array(inner));
            let length = dimensions.nth(dimension).and_then(|(_, length)| length);
            self.code.constant(length.expect("a dimension is either open or fixed") as i32)
        })
    }

    /// The bytes that a variable takes whose open dimensions have these `lengths`.
    pub(super) fn size(&mut self, type_: TypeId, lengths: &[Value]) -> Value {
        let (Some((element, None)), [length, inner @ ..]) = (self.types.array(type_), lengths) else {
            return self.code.constant(self.types[type_].size as i32);
        };
        let each = self.size(element, inner);
        let size = self.code.binary(Binary::Multiply, *length, each);
        if self.types[element].size != 1 {
            return size;
        }
        let padded = self.code.immediate(Binary::Add, size, 3);
        self.code.immediate(Binary::And, padded, -4)
    }

    pub(super) fn load(&mut self, memory: &Memory, type_: TypeId) -> Value {
        self.code.load(self.access(memory, type_), memory.address)
    }

    pub(super) fn store(&mut self, memory: &Memory, type_: TypeId, value: Value) {
        self.code.store(self.access(memory, type_), memory.address, value);
    }

    pub(super) fn width(&self, type_: TypeId) -> Width {
        if self.types[type_].size == 1 { Width::Byte } else { Width::Word }
    }

    /// Tells the optimizer what the language guarantees of an access.
    fn access(&self, memory: &Memory, type_: TypeId) -> Access {
        let width = self.width(type_);
        // A parameter that is an array of bytes may stand for any variable, even if only others pun.
        let may_be_punned = self.module.may_pun() || (type_ == BYTE && memory.region == Region::Referred);
        if (may_be_punned && !memory.is_genuine) || memory.region == Region::Reinterpreted {
            return Access::any(width);
        }
        // Pointers and procedures share the number of NIL.
        let kind = if type_.is_basic() { type_ } else { NIL }.0 as u8;
        Access { kind, ..Access::to(memory.part, width) }
    }
}
