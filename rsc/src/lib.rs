//! The Oberon object format (`.rsc`): one [`Module`] type, read and written.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//! `docs/formats.md` describes the bytes.

mod debug;
mod fixup;
mod read;
mod write;

pub use debug::{Debug, Frame, InlinedCall, Line, Link, Location, Procedure};
pub use fixup::{BrokenChain, Fixup, Target};
pub use read::{Cause, ReadError};

/// A compiled module. The fields are those of the file, in its order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Module {
    /// The name by which other modules import this one.
    pub name: String,
    /// The checksum of the symbol file.
    pub key: u32,
    /// A `MODULE*` (version byte 0): its code runs at address 0, without a loader.
    pub standalone: bool,
    /// The imports. Fixups number them from 1.
    pub imports: Vec<Import>,
    /// The type descriptors, which begin the module's data.
    pub type_descriptors: Vec<u32>,
    /// The bytes of zeroed variables that follow the type descriptors.
    pub variables_size: u32,
    /// The string constants, which follow the variables. Their length is a multiple of 4.
    pub strings: Vec<u8>,
    /// The instructions, with the fixup chains still in them.
    pub code: Vec<u32>,
    /// The procedures that can be called by name.
    pub commands: Vec<Command>,
    /// Byte offsets of what is exported: into the code for a procedure, else into the data.
    /// Entry 0 is the body.
    pub entries: Vec<u32>,
    /// Byte offsets into the data of the global pointers.
    pub pointers: Vec<u32>,
    /// The code word of the last call of an imported procedure, or 0.
    pub procedure_fixups: u32,
    /// The code word of the last load of a module's data address, or 0.
    pub data_fixups: u32,
    /// The word, in the type descriptors, of the last ancestor tag, or 0.
    pub type_fixups: u32,
    /// The byte offset of the body in the code.
    pub body: u32,
    /// Source positions and stack frames. Oberon's loader stops reading before them.
    pub debug: Option<Debug>,
}

/// A module that another one was compiled against.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    /// Its own name, not an alias.
    pub name: String,
    /// The key that it had then.
    pub key: u32,
}

/// A parameterless procedure that can be called by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// Its name, without the module's.
    pub name: String,
    /// Its byte offset in the code.
    pub offset: u32,
}

impl Module {
    /// The bytes of type descriptors, variables and strings: the distance from the data to the code.
    pub fn data_size(&self) -> u64 {
        4 * self.type_descriptors.len() as u64 + u64::from(self.variables_size) + self.strings.len() as u64
    }

    /// The bytes that the loaded module takes behind its descriptor: the file's `size` field.
    pub fn size(&self) -> u64 {
        let commands: usize = self.commands.iter().map(|command| command.name.len() / 4 + 2).sum();
        let terminators = 2; // of the commands and of the pointers
        let tables = self.imports.len() + commands + self.entries.len() + self.pointers.len() + terminators;
        self.data_size() + 4 * (self.code.len() + tables) as u64
    }
}
