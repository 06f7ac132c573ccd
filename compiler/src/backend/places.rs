//! Says where the code keeps each variable, by taking the steps that decide it.

use rustc_hash::FxHashMap;

use super::machine::Shape;
use super::{Context, select};
use crate::Diagnostic;
use crate::ir::{Contents, Module};

/// The offsets of a module's variables.
pub struct Places<'a> {
    globals: FxHashMap<&'a str, u32>,
    slots: FxHashMap<u32, u32>,
}

impl<'a> Places<'a> {
    /// No call may have been inlined, since a variable could then lie in several frames.
    pub fn new(module: &'a Module) -> Result<Self, Diagnostic> {
        let context = Context::new(module)?;
        let mut places = Places { globals: <_>::default(), slots: <_>::default() };
        for (id, global) in &module.globals {
            if let Contents::Variable { .. } = global.contents {
                places.globals.entry(&global.name).or_insert(context.data.offsets[id]);
            }
        }
        for function in module.functions.values() {
            let mut shape = Shape::new(function);
            for (slot, offset) in select::select(&context, &mut shape).slots {
                places.slots.insert(shape.function.slots[slot].offset, offset as u32);
            }
        }
        Ok(places)
    }

    /// From the start of the module's data, for the first variable of this name.
    pub fn global(&self, name: &str) -> Option<u32> {
        self.globals.get(name).copied()
    }

    /// From the stack pointer, if the variable that the source declares at `offset` has stayed in memory.
    pub fn slot(&self, offset: u32) -> Option<u32> {
        self.slots.get(&offset).copied()
    }
}
