//! Enforces the memory model of `docs/ir.md` while the interpreter runs, as Miri does for Rust.
//!
//! Each value, and each word of memory, has a shadow that says where it comes from. An address
//! remembers its object, and every access is held against that. A speculative load that breaks a
//! rule is no error yet: it gives poison, which spreads through arithmetic and block parameters and
//! is an error wherever else it arrives. So a wrong pass fails on any run that reaches its work,
//! whether or not the damage would have been printed.

use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::objects::{Breach, Kind, ObjectId, Objects};
use crate::ir::{Access, Binary, Condition, Contents, Instruction, Op, Part, TrapKind, Unary, Value, Width};

/// Where a value comes from.
#[derive(Clone, Copy, Default)]
pub enum Origin {
    #[default]
    Number,
    Address(ObjectId),
    /// An address that lay outside its record during a call, so that the collector could not see it.
    Lost(ObjectId),
    /// A speculative load has reached this.
    Poison(Breach),
}

/// The rule that the program has broken.
pub type Violation = String;

#[derive(Default)]
pub struct Monitor {
    objects: Objects,
    /// The shadows of the interpreter's values, in the same order.
    values: Vec<Origin>,
    /// For each running function, the index of its first value, and its slots.
    frames: Vec<(usize, Vec<ObjectId>)>,
    /// The shadows of the words of memory that hold more than a number, by object and address.
    words: FxHashMap<(ObjectId, u32), Origin>,
}

impl Monitor {
    pub fn add_global(&mut self, address: u32, contents: &Contents) -> Origin {
        let kind = match *contents {
            Contents::Variable { .. } => Kind::Variable,
            Contents::Text(_) => Kind::Constant(0),
            Contents::Descriptor { record_size, .. } => Kind::Constant(record_size),
        };
        let id = self.objects.add(kind, address..address + contents.size());
        // Descriptors and headers hold the addresses of descriptors as plain numbers.
        self.objects.all[id].is_exposed = matches!(contents, Contents::Descriptor { .. });
        Origin::Address(id)
    }

    /// Starts a function. [`Monitor::push`] then gives each of its values a shadow.
    pub fn enter(&mut self, slots: &[Range<u32>]) -> Vec<Origin> {
        let slots = Vec::from_iter(slots.iter().map(|bytes| self.objects.add(Kind::Variable, bytes.clone())));
        let origins = slots.iter().copied().map(Origin::Address).collect();
        self.frames.push((self.values.len(), slots));
        origins
    }

    /// Holds the arguments of a call against the extents that the callee counts on.
    pub fn admit_arguments(
        &self,
        extents: &[Option<u32>],
        args: &[i32],
        origins: &[Origin],
    ) -> Result<(), Violation> {
        for ((&extent, &arg), &origin) in extents.iter().zip(args).zip(origins) {
            let is_short = |bytes: u32, id: ObjectId| {
                [arg as u32, (arg as u32).saturating_add(bytes)]
                    .iter()
                    .any(|&it| self.objects.all[id].distance(it) > 0)
            };
            if matches!((extent, origin), (Some(bytes), Origin::Address(id)) if is_short(bytes, id)) {
                return Err("it passes a reference to fewer bytes than the callee counts on".into());
            }
        }
        Ok(())
    }

    pub fn push(&mut self, origin: Origin) {
        self.values.push(origin);
    }

    pub fn leave(&mut self) {
        let (first, slots) = self.frames.pop().expect("a function is running");
        self.values.truncate(first);
        slots.into_iter().for_each(|slot| self.objects.end(slot));
    }

    fn first_value(&self) -> usize {
        self.frames.last().expect("a function is running").0
    }

    pub fn read(&self, values: &[Value]) -> SmallVec<[Origin; 8]> {
        let frame = &self.values[self.first_value()..];
        values.iter().map(|value| frame[value.index()]).collect()
    }

    pub fn write(&mut self, values: &[Value], origins: &[Origin]) {
        let first = self.first_value();
        values.iter().zip(origins).for_each(|(value, &origin)| self.values[first + value.index()] = origin);
    }

    /// The shadows of values on which the program's behaviour depends.
    pub fn rely_on(&self, values: &[Value]) -> Result<SmallVec<[Origin; 8]>, Violation> {
        let origins = self.read(values);
        match origins.iter().find_map(|it| if let Origin::Poison(cause) = it { Some(cause) } else { None }) {
            Some(cause) => Err(format!("it uses a value that was read speculatively from {cause}")),
            None => Ok(origins),
        }
    }

    /// Judges an instruction that is about to run, and gives the shadow of its result.
    /// `frame` holds the values of the running function.
    pub fn admit(
        &mut self,
        module: usize,
        instruction: &Instruction,
        frame: &[i32],
    ) -> Result<Origin, Violation> {
        let Instruction { op, args, .. } = instruction;
        let arg = |index: usize| frame[args[index].index()];
        let origins =
            if matches!(op, Op::Unary(_) | Op::Binary(_)) { self.read(args) } else { self.rely_on(args)? };
        Ok(match (*op, &origins[..]) {
            (Op::Binary(Binary::Divide | Binary::Modulo), [_, Origin::Number]) if arg(1) <= 0 => {
                return Err("it divides by a number that is not positive".into());
            }
            (_, &[poison @ Origin::Poison(_), ..] | &[_, poison @ Origin::Poison(_)]) => poison,
            (Op::Unary(Unary::Expose), &[Origin::Address(id)]) => {
                self.objects.all[id].is_exposed = true;
                Origin::Number
            }
            (Op::Binary(Binary::Add | Binary::Subtract), &[origin, Origin::Number])
            | (Op::Binary(Binary::Add), &[Origin::Number, origin]) => origin,
            (Op::Load(access), &[origin]) => self.access(module, origin, arg(0) as u32, access, None)?,
            (Op::Store(access), &[origin, stored]) => {
                self.access(module, origin, arg(0) as u32, access, Some(stored))?
            }
            (Op::Check(Condition::AboveOrEqual, TrapKind::Index), _) if arg(1) < 0 => {
                return Err("a length is negative".into());
            }
            (Op::Call(_) | Op::New, _) => {
                self.lose_strays(frame);
                Origin::Number
            }
            _ => Origin::Number,
        })
    }

    /// The shadow of a pointer that `new` has made from the descriptor at this address.
    pub fn add_record(&mut self, descriptor: u32, pointer: u32) -> Result<Origin, Violation> {
        let Some(Kind::Constant(size)) = self.objects.at(descriptor).map(|id| self.objects.all[id].kind)
        else {
            return Err("`new` is given no descriptor".into());
        };
        Ok(Origin::Address(self.objects.add(Kind::Record, pointer - Contents::HEADER..pointer + size)))
    }

    /// Nothing says that another address of the same record is still live, so none is counted on.
    fn lose_strays(&mut self, frame: &[i32]) {
        let first = self.first_value();
        for (origin, &value) in self.values[first..].iter_mut().zip(frame) {
            if let Origin::Address(id) = *origin
                && self.objects.all[id].kind == Kind::Record
                && self.objects.all[id].distance(value as u32) > 0
            {
                *origin = Origin::Lost(id);
            }
        }
    }

    fn access(
        &mut self,
        module: usize,
        origin: Origin,
        address: u32,
        access: Access,
        stored: Option<Origin>,
    ) -> Result<Origin, Violation> {
        let refusal =
            |cause: Breach| format!("it {} {cause}", if stored.is_some() { "writes" } else { "reads" });
        let is_volatile = access.part == Part::Volatile;
        let id = match origin {
            Origin::Lost(id) => id,
            Origin::Address(id) if !is_volatile => id,
            _ => match self.objects.at(address).map(|id| (id, &self.objects.all[id])) {
                None if is_volatile => return Ok(Origin::Number),
                Some((id, object)) if is_volatile || object.is_exposed || object.kind == Kind::Record => id,
                _ => return Err(refusal(Breach::Hidden)),
            },
        };
        let object = &mut self.objects.all[id];
        let verdict = match origin {
            Origin::Lost(_) => Err(Breach::Lost),
            _ if is_volatile => Ok(()),
            _ => object.admit(module, address, access, stored.is_some()),
        };
        let word = (id, address & !3);
        match (verdict, stored) {
            (Err(cause), None) if access.is_speculative && object.distance(address) <= Access::REACH => {
                return Ok(Origin::Poison(cause));
            }
            (Err(cause), _) => return Err(refusal(cause)),
            (_, None) if access.width == Width::Word => {
                return Ok(*self.words.get(&word).unwrap_or(&Origin::Number));
            }
            (_, None) => {}
            (_, Some(_)) if access.is_speculative => return Err(refusal(Breach::Speculative)),
            (_, Some(origin @ (Origin::Address(_) | Origin::Lost(_)))) if access.width == Width::Word => {
                self.words.insert(word, origin);
            }
            (_, Some(_)) => _ = self.words.remove(&word),
        }
        Ok(Origin::Number)
    }
}
