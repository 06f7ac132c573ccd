//! A compilation unit: what becomes one object file.

use std::hash::{Hash, Hasher};

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHasher;

use super::{Function, Symbol};

/// Names a function of a module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

/// Names a global of a module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId(u32);
entity_impl!(GlobalId, "global");

/// The code, data and interface of one module.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// The name by which others import it.
    pub name: String,
    /// The checksum of its symbol file.
    pub key: u32,
    /// What it imports, in the order of the object file.
    pub imports: Vec<Import>,
    /// Variables, strings and type descriptors. The back end decides where each lies.
    pub globals: PrimaryMap<GlobalId, Global>,
    /// Its procedures and its body.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// The function that runs when the module is loaded.
    pub body: Option<FunctionId>,
    /// The exported globals and functions: `entries[0]` is entry 1, since entry 0 is the body.
    pub entries: Vec<Symbol>,
    /// The functions that can be called by name.
    pub commands: Vec<(String, FunctionId)>,
    /// A `MODULE*`, which runs with no loader: its data lies at address 0, and its body sets the
    /// stack pointer and ends with a jump to address 0. It must hold no run-time check.
    pub standalone: bool,
}

/// A module that another depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    /// Its own name, never an alias.
    pub name: String,
    /// The key that it must have.
    pub key: u32,
}

/// Something that another module exports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Imported {
    /// An index into [`Module::imports`].
    pub module: u8,
    /// Its entry number there, from 1.
    pub entry: u8,
}

/// A named piece of a module's data, aligned to a word.
#[derive(Clone, Debug)]
pub struct Global {
    /// For readers of the IR; it need not be unique.
    pub name: String,
    /// What it holds when the module is loaded.
    pub contents: Contents,
    /// Where the source declares it, if the back end may have to refuse it.
    pub offset: u32,
}

/// The three kinds of data that an object file can describe.
#[derive(Clone, Debug)]
pub enum Contents {
    /// Zeroes.
    Variable {
        /// How many bytes.
        size: u32,
        /// The offsets of its pointers, for the collector.
        pointers: Vec<u32>,
    },
    /// Bytes that never change, padded with zeroes to a whole word. A closing 0X must be among them.
    Text(Vec<u8>),
    /// A type descriptor.
    Descriptor {
        /// The bytes of a record of this type.
        record_size: u32,
        /// The addresses of the descriptors at extension levels 1 to 3, its own among them.
        ancestors: Vec<Symbol>,
        /// The offsets of the record's pointers.
        pointers: Vec<u32>,
    },
}

impl Contents {
    /// How many ancestors a descriptor has room for.
    pub const ANCESTORS: usize = 3;
    /// The bytes before a record on the heap: its descriptor's address, and the collector's mark.
    pub const HEADER: u32 = 8;

    /// The bytes that it occupies: a multiple of 4.
    pub fn size(&self) -> u32 {
        match self {
            Self::Variable { size, .. } => size.next_multiple_of(4),
            Self::Text(bytes) => (bytes.len() as u32).next_multiple_of(4),
            Self::Descriptor { pointers, .. } => 4 * (1 + Self::ANCESTORS + pointers.len() + 1) as u32,
        }
    }

    /// Its words as loaded, given the word that stands for an ancestor. Empty for a variable.
    pub fn words(&self, mut ancestor: impl FnMut(usize, Symbol) -> u32) -> Vec<u32> {
        match self {
            Self::Variable { .. } => Vec::new(),
            Self::Text(bytes) => bytes
                .chunks(4)
                .map(|chunk| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)))
                .collect(),
            Self::Descriptor { record_size, ancestors, pointers } => {
                // Project Oberon's heap has blocks of these sizes only.
                let block_size = match record_size + Self::HEADER {
                    size @ ..=128 => size.next_power_of_two().max(32),
                    size => size.next_multiple_of(256),
                };
                let mut words = vec![block_size];
                for level in 0..Self::ANCESTORS {
                    words.push(ancestors.get(level).map_or(u32::MAX, |&symbol| ancestor(1 + level, symbol)));
                }
                words.extend(pointers);
                words.push(u32::MAX);
                words
            }
        }
    }
}

impl Module {
    /// Adds a global and returns the symbol for its address.
    pub fn add_global(&mut self, name: impl Into<String>, contents: Contents) -> Symbol {
        Symbol::Global(self.globals.push(Global { name: name.into(), contents, offset: 0 }))
    }

    /// How many parameters each function has, by its index.
    pub(crate) fn arities(&self) -> Vec<usize> {
        self.functions.values().map(|function| function.parameters().len()).collect()
    }

    /// A number that changes when the code does.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for function in self.functions.values() {
            function.blocks.values().for_each(|block| block.hash(&mut hasher));
            function.instructions().for_each(|instruction| instruction.hash(&mut hasher));
        }
        hasher.finish()
    }

    /// The functions that are entered from outside: exports, commands and the body.
    pub fn entry_points(&self) -> impl Iterator<Item = FunctionId> + '_ {
        let exported = self.entries.iter().filter_map(|symbol| match symbol {
            Symbol::Function(id) => Some(*id),
            _ => None,
        });
        exported.chain(self.commands.iter().map(|(_, id)| *id)).chain(self.body)
    }
}
