//! From a [`Module`] to bytes.

use crate::{Debug, Link, Module, debug};

impl Module {
    /// The contents of the module's `.rsc` file.
    pub fn write(&self) -> Vec<u8> {
        let mut out = Writer(Vec::with_capacity(8 * self.code.len()));
        out.string(&self.name);
        out.word(self.key);
        out.byte(u8::from(!self.standalone));
        out.word(self.size() as u32);
        for import in &self.imports {
            out.string(&import.name);
            out.word(import.key);
        }
        out.byte(0);
        out.word(4 * self.type_descriptors.len() as u32);
        out.words(&self.type_descriptors);
        out.word(self.variables_size);
        out.word(self.strings.len() as u32);
        out.0.extend(&self.strings);
        out.word(self.code.len() as u32);
        out.words(&self.code);
        for command in &self.commands {
            out.string(&command.name);
            out.word(command.offset);
        }
        out.byte(0);
        out.word(self.entries.len() as u32);
        out.words(&self.entries);
        out.words(&self.pointers);
        out.words(&[u32::MAX, self.procedure_fixups, self.data_fixups, self.type_fixups, self.body]);
        out.byte(b'O');
        out.0.extend(self.debug.iter().flat_map(Debug::write));
        out.0
    }
}

impl Debug {
    /// The table as it follows an object's final `O`.
    pub fn write(&self) -> Vec<u8> {
        let index = |index: Option<u32>| index.map_or(0, |index| index + 1);
        let mut out = Writer(debug::MAGIC.to_vec());
        out.byte(debug::VERSION);
        out.string(&self.source);
        out.table(&self.procedures, |out, procedure| {
            out.string(&procedure.name);
            out.numbers([procedure.word]);
        });
        out.table(&self.lines, |out, row| out.numbers([row.word, row.line, row.column, index(row.inlined)]));
        out.table(&self.inlined, |out, call| {
            out.string(&call.callee);
            out.numbers([call.line, call.column, index(call.parent)]);
        });
        out.table(&self.frames, |out, row| {
            let (kind, place) = match row.link {
                Link::Unknown => (0, 0),
                Link::Register(register) => (1, register.into()),
                Link::Stack(offset) => (2, offset),
            };
            out.numbers([row.word, row.size, kind, place]);
        });
        out.0
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    fn word(&mut self, word: u32) {
        self.0.extend(word.to_le_bytes());
    }

    fn words(&mut self, words: &[u32]) {
        words.iter().for_each(|&word| self.word(word));
    }

    fn string(&mut self, text: &str) {
        self.0.extend(text.as_bytes());
        self.byte(0);
    }

    /// Unsigned LEB128, which keeps the table smaller than the code.
    fn numbers<const N: usize>(&mut self, numbers: [u32; N]) {
        for mut number in numbers {
            while number >= 0x80 {
                self.byte(number as u8 | 0x80);
                number >>= 7;
            }
            self.byte(number as u8);
        }
    }

    fn table<T>(&mut self, rows: &[T], write: impl Fn(&mut Self, &T)) {
        self.numbers([rows.len() as u32]);
        rows.iter().for_each(|row| write(self, row));
    }
}
