//! Each parser meets seeded mutations of real inputs, and the inputs in `found/` that the fuzzer has failed it with.

mod checks;

use std::path::Path;
use std::{fs, panic, thread};

use checks::{PARSERS, Parser};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const CASES: u32 = 1000;
/// As much as the `risc5` command gives the compiler.
const STACK_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug)]
enum Edit {
    SetByte(u8),
    Delete(usize),
    /// Puts so many bytes from another place here.
    Insert(Index, usize),
    /// Replaces a word or a mark by another one, which keeps many texts correct.
    Exchange(Index),
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        any::<u8>().prop_map(Edit::SetByte),
        (1..20_usize).prop_map(Edit::Delete),
        (any::<Index>(), 1..60_usize).prop_map(|(from, length)| Edit::Insert(from, length)),
        any::<Index>().prop_map(Edit::Exchange),
    ]
}

fn apply(bytes: &[u8], place: Index, edit: Edit) -> Vec<u8> {
    let (before, after) = bytes.split_at(place.index(bytes.len() + 1));
    let skip = |count: usize| after.get(count..).unwrap_or_default();
    match edit {
        Edit::SetByte(byte) => [before, &[byte], skip(1)].concat(),
        Edit::Delete(count) => [before, skip(count)].concat(),
        Edit::Insert(from, length) => {
            let rest = &bytes[from.index(bytes.len() + 1)..];
            [before, &rest[..length.min(rest.len())], after].concat()
        }
        Edit::Exchange(from) => {
            let mut words =
                Vec::from_iter(bytes.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()));
            words.push(b" ");
            let count = words.len();
            words[place.index(count)] = words[from.index(count)];
            words.concat()
        }
    }
}

fn try_parser(parser: &Parser) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let samples = (parser.samples)(root);
    let accepted = samples.iter().filter(|sample| (parser.check)(sample)).count();
    assert!(2 * accepted > samples.len(), "only {accepted} of {} samples are accepted", samples.len());

    let config =
        Config { cases: CASES, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let cases = (any::<Index>(), prop::collection::vec((any::<Index>(), edit()), 1..3));
    let accepted = std::cell::Cell::new(0);
    let result = TestRunner::new(config).run(&cases, |(sample, edits)| {
        let mutate = |bytes: Vec<u8>, (place, edit)| apply(&bytes, place, edit);
        let input = edits.into_iter().fold(sample.get(&samples).clone(), mutate);
        accepted.set(accepted.get() + u32::from((parser.check)(&input)));
        Ok(())
    });
    result.unwrap();
    assert!((CASES / 100..CASES).contains(&accepted.get()), "{} mutations are accepted", accepted.get());

    for entry in fs::read_dir(root.join("tests/parsers/found")).unwrap().map(Result::unwrap) {
        if entry.file_name().to_string_lossy().ends_with(&format!(".{}", parser.name)) {
            println!("{}", entry.path().display());
            (parser.check)(&fs::read(entry.path()).unwrap());
        }
    }
}

#[test]
fn every_parser_accepts_or_refuses_cleanly() {
    let start = |parser: &'static Parser| {
        let builder = thread::Builder::new().name(parser.name.into()).stack_size(STACK_BYTES);
        builder.spawn(|| try_parser(parser)).unwrap()
    };
    let results = PARSERS.each_ref().map(start).map(|thread| thread.join());
    results.into_iter().for_each(|result| result.unwrap_or_else(|failure| panic::resume_unwind(failure)));
}
