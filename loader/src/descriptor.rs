//! A module in memory, laid out as by Oberon's `Modules.Load`:
//! descriptor, data, code, and the tables of imports, commands, entries and pointers.

use risc5_rsc::{Command, Module};

use crate::layout::{LAST_MODULE, MODULE_TABLE};
use crate::{Image, Loaded};

const DESCRIPTOR_BYTES: u32 = 80;
const NAME_BYTES: usize = 32;
const REFERENCE_COUNT: u32 = 48;
const COMMANDS: u32 = 64;

/// The room that Oberon gives a module, if it starts at a multiple of 32.
pub(crate) fn footprint(module: &Module) -> u64 {
    (u64::from(DESCRIPTOR_BYTES) + module.size() + 0x100) / 32 * 32
}

impl Image {
    /// Appends a module whose imports, given by their index, are there already. Nothing is patched yet.
    pub(crate) fn place(&mut self, module: &Module, imports: &[usize]) {
        let descriptor = self.end();
        let data = descriptor + DESCRIPTOR_BYTES;
        self.zeros_to(data);
        self.words.extend(&module.type_descriptors);
        self.zeros_to(self.end() + module.variables_size);
        self.push_bytes(&module.strings);
        let code = self.end();
        self.words.extend(&module.code);

        let import_table = self.end();
        for &import in imports {
            let imported = self.modules[import].data.start - DESCRIPTOR_BYTES;
            self.words.push(imported);
            self.words[(imported + REFERENCE_COUNT) as usize / 4] += 1;
        }
        let commands = self.end();
        for command in &module.commands {
            self.push_text(&command.name);
            self.words.push(command.offset);
        }
        self.words.push(0);
        let entries = self.end();
        self.words.extend(&module.entries);
        let pointers = self.end();
        self.words.extend(module.pointers.iter().map(|offset| data + offset));
        let size = footprint(module) as u32;
        self.zeros_to(descriptor + size);

        let number = self.modules.len() as u32 + 1;
        let previous = self.word(LAST_MODULE).unwrap_or(0);
        let mut header = Image::default();
        header.push_bytes(&module.name.as_bytes()[..module.name.len().min(NAME_BYTES - 1)]);
        header.zeros_to(NAME_BYTES as u32);
        header.words.extend([previous, module.key, number, size, 0]);
        header.words.extend([data, code, import_table, commands, entries, pointers]);
        self.words[descriptor as usize / 4..][..header.words.len()].copy_from_slice(&header.words);
        self.set(LAST_MODULE, descriptor);
        self.set(MODULE_TABLE + 4 * number, data);
        let (name, debug) = (module.name.clone(), module.debug.clone());
        self.modules.push(Loaded { name, data: data..code, code: code..import_table, debug });
    }

    pub(crate) fn zeros_to(&mut self, address: u32) {
        self.words.resize(address as usize / 4, 0);
    }

    /// A module's commands, read from its table in memory.
    pub(crate) fn commands(&self, module: &Loaded) -> Vec<Command> {
        let descriptor = module.data.start.checked_sub(DESCRIPTOR_BYTES);
        let table = descriptor.and_then(|descriptor| self.word(descriptor + COMMANDS));
        let mut words = table.and_then(|table| self.words.get(table as usize / 4..)).unwrap_or_default();
        let mut commands = Vec::new();
        loop {
            let bytes = words.iter().flat_map(|word| word.to_le_bytes());
            let name: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
            let Some([offset, rest @ ..]) = words.get(name.len() / 4 + 1..).filter(|_| !name.is_empty())
            else {
                return commands;
            };
            commands.push(Command { name: String::from_utf8_lossy(&name).into_owned(), offset: *offset });
            words = rest;
        }
    }
}
