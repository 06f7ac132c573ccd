//! `risc5 link`, and running what it makes.

use std::process::Command;

use risc5_emulator::{BufferedSerial, Engine, Reference};
use risc5_isa::{Instruction, Register, Target, Width};
use risc5_runtime::protocol::{Decoder, Message};

use crate::support::Folder;

fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
}

#[test]
fn readelf_reads_an_image_without_a_warning() {
    let folder = Folder::copy_of("examples");
    folder.risc5("link Derivative.Mod -o image.elf").output();
    let readelf = Command::new("readelf").args(["-a", "-W"]).arg(folder.path("image.elf")).output();
    let readelf = readelf.expect("this test needs `readelf`: install binutils");
    assert_eq!(String::from_utf8_lossy(&readelf.stderr), "");
    let listing = String::from_utf8_lossy(&readelf.stdout);
    for name in
        ["EXEC", ".text.Derivative", ".data.Derivative", "Derivative.Derive", "runtime.Heap.New", "_start"]
    {
        assert!(listing.contains(name), "{name} is not in {listing}");
    }
}

#[test]
fn only_what_is_needed_is_linked() {
    let folder = Folder::copy_of("examples");
    folder.risc5("link Hello.Mod -o image.elf").output();
    let image = risc5_loader::Image::from_elf(&folder.read("image.elf")).unwrap();
    let names: Vec<_> = image.modules.iter().map(|module| &module.name).collect();
    assert_eq!(names, ["runtime.Serial", "runtime.Kernel", "runtime.Out", "Hello"]);
}

#[test]
fn an_image_keeps_its_command_and_takes_another() {
    let folder = Folder::copy_of("examples");
    folder.risc5("link Numbers.Mod Numbers.Gcd 12 18 -o image.elf").output();
    folder.remove("Numbers.Mod");
    assert_eq!(folder.risc5("run image.elf").output(), "6\n");
    assert_eq!(folder.risc5("run image.elf Numbers.Factors 10 1234").output(), "   10: 2 5\n 1234: 2 617\n");
}

#[test]
fn the_three_formats_hold_the_same_words() {
    let folder = Folder::copy_of("examples");
    for arguments in [
        "Hello.Mod -o image.elf",
        "Hello.Mod -o image.hex",
        "Hello.Mod -o image.bin",
        "image.elf -o again.BIN",
    ] {
        folder.risc5(&format!("link {arguments}")).output();
    }
    let hex = String::from_utf8(folder.read("image.hex")).unwrap();
    let hex: Vec<_> = hex.lines().map(|line| u32::from_str_radix(line, 16).unwrap()).collect();
    assert_eq!(hex, words(&folder.read("image.bin")));
    assert_eq!(hex, words(&folder.read("again.BIN")));
}

/// Starts an image as a board does: from a boot ROM that has set R12 and written word 24.
fn boot(image: &[u32]) -> (String, Option<Message>) {
    let (table, zero) = (Register::MODULE_TABLE, Register::new(0));
    let rom = [
        Instruction::copy(table, 0x20),
        Instruction::Store { width: Width::Word, source: table, base: zero, offset: 24 },
        Instruction::Branch {
            condition: risc5_isa::Condition::Always,
            link: false,
            target: Target::Register(zero),
        },
    ];
    // A board's memory does not power up as zeros.
    let mut memory = image.to_vec();
    memory.resize(1 << 18, 0xDEAD_BEEF);
    let mut machine = Reference::with_rom(&memory, &rom.map(Instruction::encode)).unwrap();
    let (mut line, mut decoder, mut output) = (BufferedSerial::default(), Decoder::default(), Vec::new());
    machine.run(&mut line, 500_000).unwrap();
    line.output.iter().for_each(|&byte| decoder.push(byte, &mut output));
    assert!((64 << 10..1 << 20).step_by(4).all(|address| machine.memory.word(address) == 0xDEAD_BEEF));
    (String::from_utf8(output).unwrap(), decoder.message().cloned())
}

#[test]
fn an_image_for_a_small_board_stays_in_its_memory_and_checks_its_sum() {
    let folder = Folder::with(&[
        r#"MODULE Main; IMPORT Out; VAR p: POINTER TO RECORD a: ARRAY 200 OF INTEGER END; i: INTEGER;
        BEGIN FOR i := 1 TO 100 DO NEW(p); ASSERT(p.a[199] = 0) END; Out.String("done") END Main."#,
    ]);
    folder.risc5("link Main.Mod --memory 64K -o image.bin").output();
    let mut image = words(&folder.read("image.bin"));
    assert_eq!(boot(&image), ("done".into(), Some(Message::Exit)));
    let text = image.iter().position(|word| word.to_le_bytes() == *b"done").unwrap();
    image[text] ^= 1;
    assert_eq!(boot(&image), (String::new(), Some(Message::Damaged)));
}

#[test]
fn a_standalone_module_is_its_code_alone() {
    let folder = Folder::new();
    folder.write("Blink.Mod", "MODULE* Blink; IMPORT SYSTEM; BEGIN SYSTEM.PUT(-56, 65) END Blink.");
    folder.risc5("build Blink.Mod").output();
    folder.risc5("link Blink.Mod -o blink.bin").output();
    assert_eq!(
        words(&folder.read("blink.bin")),
        risc5_rsc::Module::read(&folder.read("Blink.rsc")).unwrap().code
    );
    folder.risc5("link Blink.rsc -o blink.elf").output();
    assert!(folder.risc5("run --max-instructions 100 blink.elf").text.starts_with("AA"));
}
