//! The objects of the memory model, and what is known of their bytes.
//!
//! The IR declares no types. So the first real access to a byte stakes its promises on it, and
//! every later access must agree with them.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::ir::{Access, Contents, Part, Width};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectId(u32);
entity_impl!(ObjectId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Variable,
    /// A string, or a descriptor with the size of its records.
    Constant(u32),
    /// Its header comes first.
    Record,
    /// A slot of a function that has returned.
    Gone,
}

/// What an access has reached, and must not.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Breach {
    #[error("a slot of a function that has returned")]
    Gone,
    #[error("memory outside the object of its address")]
    Outside,
    #[error("a word that is not aligned")]
    Misaligned,
    #[error("immutable memory")]
    Immutable,
    #[error("memory that can change, as if it were immutable")]
    Mutable,
    #[error("a part of an object, as if it were a whole variable")]
    NoVariable,
    #[error("memory of another type or part than it promises")]
    FalsePromise,
    #[error("a record that the collector could not see during a call")]
    Lost,
    #[error("through a number that is the address of no exposed object")]
    Hidden,
    #[error("speculatively")]
    Speculative,
}

pub struct Object {
    pub kind: Kind,
    pub bytes: Range<u32>,
    /// Whether `expose` has made a number of its address.
    pub is_exposed: bool,
    /// The promises staked on the bytes of each word, and by which module: field numbers mean nothing to another.
    promises: FxHashMap<u32, [Option<(u16, Access)>; 4]>,
}

#[derive(Default)]
pub struct Objects {
    pub all: PrimaryMap<ObjectId, Object>,
    by_start: BTreeMap<u32, ObjectId>,
}

impl Objects {
    /// It takes the place of those that lay there before.
    pub fn add(&mut self, kind: Kind, bytes: Range<u32>) -> ObjectId {
        self.by_start.extract_if(bytes.clone(), |_, _| true).for_each(drop);
        let start = bytes.start;
        let id = self.all.push(Object { kind, bytes, is_exposed: false, promises: FxHashMap::default() });
        self.by_start.insert(start, id);
        id
    }

    pub fn end(&mut self, id: ObjectId) {
        (self.all[id].kind, self.all[id].promises) = (Kind::Gone, FxHashMap::default());
    }

    /// The object in which an address lies.
    pub fn at(&self, address: u32) -> Option<ObjectId> {
        let (_, &id) = self.by_start.range(..=address).next_back()?;
        self.all[id].bytes.contains(&address).then_some(id)
    }
}

impl Object {
    /// How far an address lies outside it. Just past its end is not outside.
    pub fn distance(&self, address: u32) -> u32 {
        address.abs_diff(address.clamp(self.bytes.start, self.bytes.end))
    }

    /// Says which rule an access by a module breaks. A real one stakes its promises.
    pub fn admit(
        &mut self,
        module: usize,
        address: u32,
        access: Access,
        is_store: bool,
    ) -> Result<(), Breach> {
        let bytes = address..address.saturating_add(access.width as u32);
        let is_immutable = match self.kind {
            Kind::Gone => return Err(Breach::Gone),
            Kind::Constant(_) => true,
            Kind::Record => address < self.bytes.start + Contents::HEADER,
            Kind::Variable => false,
        };
        if bytes.start < self.bytes.start || bytes.end > self.bytes.end {
            return Err(Breach::Outside);
        } else if access.width == Width::Word && !address.is_multiple_of(4) {
            return Err(Breach::Misaligned);
        }
        match access.part {
            _ if is_store && is_immutable => Err(Breach::Immutable),
            Part::Immutable if !is_immutable => Err(Breach::Mutable),
            Part::Variable if self.kind != Kind::Variable || address != self.bytes.start => {
                Err(Breach::NoVariable)
            }
            _ if is_immutable => Ok(()),
            _ => self.stake(module, address, access),
        }
    }

    fn stake(&mut self, module: usize, address: u32, access: Access) -> Result<(), Breach> {
        let word = self.promises.entry(address / 4).or_default();
        for byte in &mut word[address as usize % 4..][..access.width as usize] {
            let earlier = byte.filter(|it| it.0 == module as u16).map_or(access, |it| it.1);
            if !access.agrees_with(earlier) {
                return Err(Breach::FalsePromise);
            } else if !access.is_speculative {
                let part = if access.part == Part::Any { earlier.part } else { access.part };
                *byte = Some((module as u16, Access { kind: access.kind.max(earlier.kind), part, ..access }));
            }
        }
        Ok(())
    }
}
