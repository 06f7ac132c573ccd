//! Fuzzes the parser that `RISC5_PARSER` names. `scripts/fuzz` runs it.

#![no_main]

#[path = "../tests/parsers/checks/mod.rs"]
mod checks;

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use checks::{PARSERS, Parser};

static PARSER: LazyLock<&Parser> = LazyLock::new(|| {
    let name = env::var("RISC5_PARSER").unwrap_or_default();
    let names = PARSERS.each_ref().map(|parser| parser.name);
    PARSERS.iter().find(|parser| parser.name == name).unwrap_or_else(|| panic!("the parsers are {names:?}"))
});

fn write_samples() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (number, sample) in (PARSER.samples)(&folder.join("..")).iter().enumerate() {
        fs::write(folder.join(format!("corpus/{}/sample-{number}", PARSER.name)), sample).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_samples(), |bytes: &[u8]| {
    (PARSER.check)(bytes);
});
