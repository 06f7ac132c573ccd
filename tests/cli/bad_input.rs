//! Each kind of bad input gets a message that names the cause, and the right status.

use crate::support::{Folder, names};

#[test]
fn a_file_that_is_missing_or_no_file() {
    let folder = Folder::with(&["MODULE Main; END Main."]);
    for arguments in ["run No.Mod", "build No.Mod", "link No.Mod -o x.elf", "show ast No.Mod", "cosim No.Mod"]
    {
        folder.risc5(arguments).fails(1, "No.Mod: error: cannot read it");
    }
    folder.risc5("run .").fails(1, "cannot read it");
    folder.risc5("run -I nowhere Main.Mod").fails(1, "nowhere: error: cannot read it");
}

#[test]
fn a_truncated_file() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    folder.risc5("link Sieve.rsc -o whole.elf").output();
    for (whole, cut) in [("Sieve.rsc", "Cut.rsc"), ("whole.elf", "cut.elf")] {
        let bytes = folder.read(whole);
        for length in [4, 20, 100, bytes.len() - 1] {
            folder.write(cut, &bytes[..length]);
            assert!(folder.risc5(&format!("run {cut}")).fails(1, "truncated").starts_with(cut));
        }
    }
    folder.write("Report.rsc", &folder.read("Report.rsc")[..50]);
    folder.risc5("run Sieve.rsc").fails(1, "Report.rsc: error: bad object file: at byte 33, in the code");
}

#[test]
fn a_foreign_file() {
    let folder = Folder::new();
    for name in ["picture.rsc", "picture.elf", "picture.png", "picture.Mod"] {
        folder.write(name, b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01");
    }
    folder.risc5("run picture.rsc").fails(1, "foreign file");
    folder.risc5("run picture.elf").fails(1, "not an ELF file");
    folder.risc5("run picture.png").fails(1, "unknown kind of file");
    folder.risc5("run --message-format short picture.Mod").fails(1, "picture.Mod:1:1: error");

    let mut header = b"\x7FELF\x01\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\x03\0".to_vec();
    header.resize(52, 0);
    folder.write("program", header);
    folder.risc5("run program").fails(1, "not a RISC5 image");
}

#[test]
fn a_missing_import() {
    let folder = Folder::with(&["MODULE Main;\n  IMPORT Out, Absent;\nEND Main."]);
    folder
        .risc5("run --message-format short Main.Mod")
        .fails(1, "Main.Mod:2:15: error: Main imports Absent, but");
    let folder = Folder::copy_of("tests/benchmarks/orp");
    folder.remove("Report.rsc");
    folder.risc5("run Sieve.rsc").fails(1, "module Report has no code");
    folder.remove("Report.smb");
    folder.risc5("run Sieve.rsc").fails(1, "Sieve.rsc: error: Sieve imports Report, but");
}

#[test]
fn a_key_conflict() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    folder.write("Report.Mod", "MODULE Report; VAR changed*: INTEGER; END Report.");
    folder
        .risc5("run Sieve.rsc")
        .fails(1, "key conflict: Sieve was compiled against another version of Report");
}

#[test]
fn an_unknown_command() {
    let folder = Folder::copy_of("examples");
    for way in ["", "--on ir"] {
        let run = folder.risc5(&format!("run {way} Numbers.Mod Numbers.Lcm"));
        run.fails(1, "there is no command Numbers.Lcm; the program has Numbers.Gcd, Numbers.Factors");
        folder.risc5(&format!("run {way} Hello.Mod Hello")).fails(1, "the program has none");
    }
}

#[test]
fn a_program_too_big_for_memory() {
    let source = |size| format!("MODULE Main; VAR a*: ARRAY {size} OF BYTE; END Main.");
    Folder::with(&[&source(1_040_000)]).risc5("run Main.Mod").fails(1, "too big for memory");
    let folder = Folder::with(&[&source(70_000)]);
    folder.risc5("link Main.Mod --memory 64K -o main.bin").fails(1, "and there are 65536");
    folder.risc5("link Main.Mod --memory 2M -o main.elf").output();
    folder.risc5("run main.elf").fails(1, "too big for memory");
}

#[test]
fn a_broken_fixup_chain() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    let mut object = risc5_rsc::Module::read(&folder.read("Sieve.rsc")).unwrap();
    object.code[object.procedure_fixups as usize] &= !0xFFF;
    folder.write("Sieve.rsc", object.write());
    folder.risc5("run Sieve.rsc").fails(1, "it links to itself");
    folder.risc5("show asm Sieve.rsc").fails(1, "it links to itself");
}

#[test]
fn wrong_usage() {
    let folder = Folder::copy_of("examples");
    folder.risc5("").fails(2, "Usage");
    folder.risc5("run").fails(2, "FILE");
    folder.risc5("run --on abacus Hello.Mod").fails(2, "emulator");
    folder.risc5("link Hello.Mod -o hello.exe").fails(2, ".elf, .bin or .hex");
    folder.risc5("link Hello.Mod --memory lots -o hello.elf").fails(2, "64K");
    folder.risc5("show ir --after nothing Hello.Mod").fails(2, "--after");
    folder.risc5("cosim --random 5 --shard 3/2").fails(2, "--shard");
    folder.risc5("cosim --random 5 Hello.Mod").fails(2, "--random");
}

#[test]
fn a_failed_build_writes_nothing_and_reports_every_file() {
    let folder = Folder::with(&["MODULE A; END A.", "MODULE B; BEGIN x END B.", "MODULE C; BEGIN y END C."]);
    let errors = folder.risc5("build --message-format json A.Mod B.Mod C.Mod").fails(1, "");
    let messages: Vec<serde_json::Value> =
        errors.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(Vec::from_iter(messages.iter().map(|it| &it["file"])), ["B.Mod", "C.Mod"]);
    assert_eq!(messages[0]["column"], 17);
    assert_eq!(names(&folder.path("")), ["A.Mod", "B.Mod", "C.Mod"]);
}

#[test]
fn a_failed_write_leaves_the_old_output() {
    let folder = Folder::with(&["MODULE A; END A."]);
    folder.write("A.rsc", "old");
    folder.write("A.smb/in the way", "");
    folder.risc5("build A.Mod").fails(1, "A.smb: error: cannot write it");
    assert_eq!(folder.read("A.rsc"), b"old");
    assert_eq!(names(&folder.path("")), ["A.Mod", "A.rsc", "A.smb"]);
}
