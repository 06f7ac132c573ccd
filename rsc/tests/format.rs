//! What is written reads back equal, and no bytes make the reader panic.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use risc5_rsc::*;

const NAME: &str = "[A-Za-z][A-Za-z0-9]{0,12}";

fn debug() -> impl Strategy<Value = Debug> {
    let word = any::<u32>;
    let index = || option::of(0..4_u32);
    let link =
        prop_oneof![Just(Link::Unknown), word().prop_map(Link::Stack), (0..16_u8).prop_map(Link::Register)];
    let procedure = (NAME, word()).prop_map(|(name, word)| Procedure { name, word });
    let line = (word(), word(), word(), index()).prop_map(|(word, line, column, inlined)| Line {
        word,
        line,
        column,
        inlined,
    });
    let call = (NAME, word(), word(), index()).prop_map(|(callee, line, column, parent)| InlinedCall {
        callee,
        line,
        column,
        parent,
    });
    let frame = (word(), word(), link).prop_map(|(word, size, link)| Frame { word, size, link });
    ("[a-zé /.]*", vec(procedure, 0..4), vec(line, 0..4), vec(call, 0..4), vec(frame, 0..4)).prop_map(
        |(source, procedures, lines, inlined, frames)| Debug { source, procedures, lines, inlined, frames },
    )
}

prop_compose! {
    fn module()(
        (name, key, standalone) in (NAME, any::<u32>(), any::<bool>()),
        imports in vec((NAME, any::<u32>()), 0..3),
        commands in vec((NAME, any::<u32>()), 0..3),
        [type_descriptors, code, entries] in std::array::from_fn(|_| vec(any::<u32>(), 0..9)),
        strings in vec(any::<[u8; 4]>(), 0..4),
        pointers in vec(0..1_u32 << 31, 0..4),
        [variables, procedure_fixups, data_fixups, type_fixups, body] in std::array::from_fn(|_| 0..9_u32),
        debug in option::of(debug()),
    ) -> Module {
        Module {
            imports: imports.into_iter().map(|(name, key)| Import { name, key }).collect(),
            commands: commands.into_iter().map(|(name, offset)| Command { name, offset }).collect(),
            strings: strings.concat(),
            variables_size: 4 * variables,
            name, key, standalone, type_descriptors, code, entries, pointers,
            procedure_fixups, data_fixups, type_fixups, body, debug,
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_module_reads_back_equal(module in module()) {
        prop_assert_eq!(Module::read(&module.write()), Ok(module));
    }

    #[test]
    fn every_truncation_is_an_error(module in module()) {
        let bytes = Module { debug: None, ..module }.write();
        for length in 0..bytes.len() {
            prop_assert_eq!(Module::read(&bytes[..length]).map_err(|error| error.cause), Err(Cause::Truncated));
        }
    }

    #[test]
    fn what_is_read_from_damaged_bytes_can_be_used(module in module(), damage in vec(any::<(usize, u8)>(), 1..4)) {
        let mut bytes = module.write();
        let length = bytes.len();
        damage.into_iter().for_each(|(place, byte)| bytes[place % length] = byte);
        if let Ok(module) = Module::read(&bytes) {
            prop_assert!(module.fixups().unwrap_or_default().len() <= 2 * length);
            prop_assert!(module.debug.iter().all(|debug| debug.locations(u32::MAX).len() <= debug.inlined.len() + 1));
            prop_assert_eq!(Module::read(&module.write()), Ok(module));
        }
    }
}

#[test]
fn a_name_cannot_be_a_path() {
    let imports = vec![Import { name: "../Other".into(), key: 0 }];
    let error = Module::read(&Module { name: "M".into(), imports, ..Module::default() }.write()).unwrap_err();
    assert_eq!(error, ReadError { offset: 11, part: "imports", cause: Cause::Name });
}

#[test]
fn a_debug_table_of_another_version_is_skipped() {
    let module = Module { name: "M".into(), ..Module::default() };
    assert_eq!(Module::read(&[&module.write()[..], b"R5DEBUG\x02 anything"].concat()), Ok(module));
}
