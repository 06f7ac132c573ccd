//! What must hold for any input of each parser. The seeded tests and the fuzzer in `.fuzz/` both run these checks.

mod binary;
mod machines;
mod text;

use std::fs;
use std::path::Path;

use risc5_compiler::Language;

/// One of our parsers.
pub struct Parser {
    pub name: &'static str,
    /// Panics at a fault. Otherwise tells whether the input was accepted.
    pub check: fn(&[u8]) -> bool,
    /// Inputs to start from, given the repository's folder.
    pub samples: fn(&Path) -> Vec<Vec<u8>>,
}

pub static PARSERS: [Parser; 13] = [
    Parser { name: "oberon", check: text::oberon, samples: |root| files(root, "Mod") },
    Parser {
        name: "c-minus",
        check: |bytes| text::program(bytes, Language::CMinus),
        samples: |root| files(root, "cm"),
    },
    Parser { name: "francis", check: text::francis, samples: |root| files(root, "fra") },
    Parser {
        name: "straight-line",
        check: |bytes| text::program(bytes, Language::StraightLine),
        samples: |root| files(root, "slp"),
    },
    Parser { name: "ebnf", check: text::grammar, samples: text::grammars },
    Parser { name: "assembly", check: text::assembly, samples: text::listings },
    Parser { name: "tm", check: machines::tm, samples: |_| vec![machines::TM_SAMPLE.into()] },
    Parser {
        name: "risc2005",
        check: machines::risc2005,
        samples: |_| vec![machines::RISC2005_SAMPLE.into()],
    },
    Parser { name: "accumulator", check: machines::accumulator, samples: machines::accumulator_listings },
    Parser { name: "rsc", check: binary::object, samples: binary::objects },
    Parser { name: "smb", check: binary::symbol_file, samples: binary::symbol_files },
    Parser { name: "elf", check: binary::image, samples: binary::images },
    Parser { name: "disk", check: binary::disk, samples: binary::disks },
];

/// The repository's examples and test files with this extension.
fn files(root: &Path, extension: &str) -> Vec<Vec<u8>> {
    let mut pending = ["examples", "grammars", "tests", "compiler/tests"].map(|it| root.join(it)).to_vec();
    let mut found = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(fs::read(path).unwrap());
        }
    }
    found.sort();
    found
}
