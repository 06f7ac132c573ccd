//! A linked program.

use std::ops::Range;

use risc5_rsc::Debug;

use crate::layout::MEMORY_LIMIT;

/// What memory holds when a program starts, and where its modules lie.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// The words from address 0, where the program starts.
    pub words: Vec<u32>,
    /// The modules, by address, which is also the order in which their bodies run.
    pub modules: Vec<Loaded>,
}

/// A module in an [`Image`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loaded {
    /// The module's name.
    pub name: String,
    /// The addresses of its type descriptors, variables and strings.
    pub data: Range<u32>,
    /// The addresses of its instructions.
    pub code: Range<u32>,
    /// Its source positions and frames, if its compiler wrote them.
    pub debug: Option<Debug>,
}

impl Image {
    /// The word at an address, if that lies in the image.
    pub fn word(&self, address: u32) -> Option<u32> {
        self.words.get(address as usize / 4).copied()
    }

    /// The module whose code holds an address, and the word's index in that code.
    pub fn code_at(&self, address: u32) -> Option<(&Loaded, u32)> {
        let module = self.modules.iter().find(|module| module.code.contains(&address))?;
        Some((module, (address - module.code.start) / 4))
    }

    /// The memory that it was linked for, or that its code takes if it is a stand-alone module.
    pub fn memory_bytes(&self) -> u32 {
        let is_standalone = self.modules.iter().all(|module| module.code.start == 0);
        self.word(MEMORY_LIMIT).filter(|_| !is_standalone).unwrap_or(0).max(self.end())
    }

    /// The bytes of memory: a `.bin` file.
    pub fn to_binary(&self) -> Vec<u8> {
        self.words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    /// A word a line, as Verilog's `$readmemh` reads it: a `.hex` file.
    pub fn to_hex(&self) -> String {
        self.words.iter().map(|word| format!("{word:08X}\n")).collect()
    }

    pub(crate) fn end(&self) -> u32 {
        4 * self.words.len() as u32
    }

    pub(crate) fn set(&mut self, address: u32, word: u32) {
        self.words[address as usize / 4] = word;
    }

    /// Appends bytes, and zeros up to the next word.
    pub(crate) fn push_bytes(&mut self, bytes: &[u8]) {
        let word = |chunk: &[u8]| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        self.words.extend(bytes.chunks(4).map(word));
    }

    /// Appends text with at least one zero after it.
    pub(crate) fn push_text(&mut self, text: &str) {
        self.push_bytes(&[text.as_bytes(), &[0]].concat());
    }
}
