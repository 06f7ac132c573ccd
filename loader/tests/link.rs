//! The layout of memory, and modules that no compiler makes.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use risc5_isa::disassemble;
use risc5_loader::{Entry, Hooks, Image, LinkError};
use risc5_rsc::{Command, Import, Module};

const RETURN: u32 = 0xC700_000F;

/// Entry 1 is a procedure, 2 a variable and 3 a type.
fn library() -> Module {
    Module {
        name: "Library".into(),
        key: 77,
        type_descriptors: vec![32, !0, !0, !0, !0],
        variables_size: 8,
        strings: b"abc\0".into(),
        code: vec![RETURN; 2],
        commands: vec![Command { name: "Four".into(), offset: 4 }],
        entries: vec![0, 4, 24, 0],
        pointers: vec![20],
        ..Module::default()
    }
}

/// It has a fixup of each kind.
fn client() -> Module {
    Module {
        name: "Client".into(),
        imports: vec![Import { name: "Library".into(), key: 77 }],
        type_descriptors: vec![32, 0x0100_3001, 0x0000_0001, !0, !0],
        code: vec![RETURN, 0xF710_1001, 0x8300_0002, 0x8410_0001, 0x8540_0002, 0x8610_0002, 0x4668_0101],
        entries: vec![0],
        procedure_fixups: 1,
        data_fixups: 5,
        type_fixups: 2,
        ..Module::default()
    }
}

fn link(modules: &[Module]) -> Result<Image, LinkError> {
    let entry = || Entry { module: "Library".into(), number: 1 };
    let hooks = Hooks { verify: entry(), exit: entry(), trap: entry(), allocate: Some(entry()) };
    risc5_loader::link(modules, &hooks, 1 << 20)
}

#[test]
fn modules_lie_as_under_oberon() {
    let image = link(&[library(), client()]).unwrap();
    let words = |address: usize, count| &image.words[address / 4..][..count];
    assert_eq!(words(20, 1), [0x2A0]);
    assert_eq!(words(0x24, 2), [0x150, 0x2F0]);
    assert_eq!(&image.to_binary()[0x100..0x108], b"Library\0");
    // Next, key, number, size and references; the addresses of data, code and the four tables.
    assert_eq!(words(0x120, 11), [0, 77, 1, 0x1A0, 1, 0x150, 0x170, 0x178, 0x178, 0x188, 0x198]);
    assert_eq!(words(0x178, 10), [u32::from_le_bytes(*b"Four"), 0, 4, 0, 0, 4, 24, 0, 0x164, 0]);
}

#[test]
fn each_kind_of_fixup_is_patched() {
    let image = link(&[library(), client()]).unwrap();
    let [library, client] = &image.modules[..] else { panic!() };
    let code = image.words[client.code.start as usize / 4..][1..7].iter().map(|&word| disassemble(word));
    let call = format!("BL {}", (library.code.start as i32 - client.code.start as i32) / 4 - 1);
    let expected =
        [&call, "LDW R3, [R12+8]", "LDW R4, [R12+4]", "LDW R5, [R4+24]", "LDW R6, [R12+4]", "ADD R6, R6, 36"];
    assert_eq!(Vec::from_iter(code), expected);
    assert_eq!(image.words[client.data.start as usize / 4..][1..3], [library.data.start, client.data.start]);
}

#[test]
fn faults_are_named() {
    let fault = |change: fn(&mut Module, &mut Module)| {
        let (mut library, mut client) = (library(), client());
        change(&mut library, &mut client);
        link(&[library, client]).unwrap_err().to_string()
    };
    assert!(fault(|library, _| library.key = 1).starts_with("key conflict"));
    assert!(fault(|library, _| library.entries.truncate(2)).contains("entry 2 of Library"));
    assert!(fault(|library, _| library.entries[1] = 8).contains("entry 1 lies outside"));
    assert!(fault(|library, _| library.variables_size = 1 << 16).contains("16-bit"));
    assert!(fault(|library, _| library.variables_size = !3).contains("too big"));
    assert!(fault(|_, client| client.imports[0].name = "Other".into()).contains("Other, which is missing"));
    assert!(fault(|_, client| client.code[1] += 1).contains("before word 0"));
    assert!(fault(|_, client| client.code[1] += 1 << 20).contains("an import that the module lacks"));
    assert!(fault(|_, client| client.data_fixups = 7).contains("no such word"));
    assert!(fault(|_, client| client.code.truncate(6)).contains("ends before the offset"));
    assert!(fault(|_, client| client.body = 28).contains("its body lies outside"));
}

#[test]
fn an_image_reads_back_equal_from_elf() {
    let debug = risc5_rsc::Debug { source: "Client.Mod".into(), ..Default::default() };
    let mut image = link(&[library(), Module { debug: Some(debug), ..client() }]).unwrap();
    image.set_command("Library.Four", "1 2 3").unwrap();
    assert_eq!(Image::from_elf(&image.to_elf()).unwrap(), image);
}

fn damaged(mut bytes: Vec<u8>, damage: &[(usize, u8)]) -> Vec<u8> {
    let length = bytes.len();
    damage.iter().for_each(|&(place, byte)| bytes[place % length] = byte);
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn damaged_objects_link_or_are_refused(which in 0..2_usize, damage in vec(any::<(usize, u8)>(), 1..4)) {
        let mut modules = [library(), client()];
        let Ok(module) = Module::read(&damaged(modules[which].write(), &damage)) else { return Ok(()) };
        modules[which] = module;
        if let Ok(image) = link(&modules) {
            prop_assert_eq!(Image::from_elf(&image.to_elf()).unwrap(), image);
        }
    }

    #[test]
    fn damaged_images_are_usable_or_refused(damage in vec(any::<(usize, u8)>(), 1..20)) {
        let file = damaged(link(&[library(), client()]).unwrap().to_elf(), &damage);
        if let Ok(mut image) = Image::from_elf(&file) {
            let _ = image.set_command("Library.Four", "1");
            prop_assert_eq!(Image::from_elf(&image.to_elf()).unwrap().words, image.words);
        }
    }
}
