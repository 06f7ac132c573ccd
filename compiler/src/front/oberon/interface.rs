//! What a module shows to others.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::types::TypeId;

/// An object file numbers its entries with a byte, and the body is entry 0.
pub const LAST_ENTRY: u32 = 255;

/// An index into the interfaces that a compilation has read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ModuleId(pub usize);

/// Another module. If its symbol file is missing, only the types are known that others pass on.
pub struct Interface<'a> {
    pub name: &'a str,
    pub key: u32,
    pub exports: FxHashMap<&'a str, Export<'a>>,
}

#[derive(Clone)]
pub struct Export<'a> {
    pub name: &'a str,
    pub type_: TypeId,
    pub kind: ExportKind,
}

#[derive(Clone)]
pub enum ExportKind {
    Constant(i32),
    String(Rc<[u8]>),
    /// A string constant from Wirth's compiler, which leaves the text out.
    LostString,
    Type,
    /// With its entry number.
    Variable(u32),
    Procedure(u32),
}

/// An entry of another module.
#[derive(Clone, Copy)]
pub struct External {
    pub module: ModuleId,
    pub entry: u32,
}
