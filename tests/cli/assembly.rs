//! `.s` files.

use crate::support::Folder;

const LETTERS: &str = "  MOV R1, 0\n  MOV R0, 65\nagain: STW R0, [R1-56]\n  ADD R0, R0, 1\n  SUB R2, R0, 68\n  BNE again\nend: B end\n";

#[test]
fn assembly_runs_to_a_branch_to_itself() {
    let folder = Folder::new();
    folder.write("letters.s", LETTERS.replace('\n', "\r\n"));
    assert_eq!(folder.risc5("run letters.s --stats s.json").output(), "ABC");
    assert_eq!(folder.json("s.json")["instructions"], 2 + 3 * 4 + 1);
    assert_eq!(folder.risc5("run letters.s --on hdl").output(), "ABC");
    folder
        .risc5("run letters.s --max-instructions 3")
        .fails(1, "letters.s:4:1: error: the program was stopped");
    assert!(folder.risc5("show asm letters.s").output().contains("; 6: BNE again"));
}

#[test]
fn a_profile_ends_at_that_branch_too() {
    let folder = Folder::new();
    folder.write("letters.s", LETTERS);
    assert!(folder.risc5("profile letters.s --max-instructions 1000").output().starts_with("ABC"));
}

#[test]
fn a_program_that_leaves_its_code_is_stopped_at_its_last_line() {
    let folder = Folder::new();
    folder.write("off.s", "MOV R1, 4\nADD R1, R1, R1\n.space 40");
    folder.write("wild.s", "MOV R1, 4000\nB R1\nB -1");
    for command in ["run off.s", "run off.s --on hdl", "profile off.s", "run wild.s"] {
        folder
            .risc5(&format!("{command} --max-instructions 1000"))
            .fails(1, ".s:2:1: error: the program runs past");
    }
    folder.write("writer.s", "LDW R1, [R0+end]\nSTW R1, [R0+400]\nMOV R2, 400\nB R2\nend: B R3");
    folder.risc5("run writer.s --max-instructions 100").fails(1, "stopped after 100");
}

#[test]
fn a_fault_has_its_place() {
    let folder = Folder::new();
    folder.write("bad.s", "; é\n  B nowhere");
    folder.risc5("run bad.s --message-format short").fails(1, "bad.s:2:5: error:");
    folder.write("pasted.S", "MOV R0,\u{A0}−1");
    for command in ["run", "cosim"] {
        let refusal = folder.risc5(&format!("{command} pasted.S --message-format short"));
        assert!(
            refusal.fails(1, "a typographic minus (U+2212): type `-`").starts_with("pasted.S:1:9: error")
        );
    }
    folder.write("empty.s", "; nothing");
    folder.risc5("link empty.s -o e.bin").fails(1, "no instruction");
}

#[test]
fn the_listing_of_a_stand_alone_module_assembles_back() {
    let folder = Folder::new();
    folder.write(
        "S.Mod",
        "MODULE* S; VAR x: INTEGER; PROCEDURE P(a: INTEGER); BEGIN WHILE a > x DO P(a - 1); LED(a); INC(x) END END P;
         PROCEDURE L1(a: INTEGER); PROCEDURE P; BEGIN IF x < 9 THEN P; INC(x) END END P; BEGIN P; L1(a); INC(x) END L1;
         PROCEDURE H; BEGIN IF x < 9 THEN H; L1(x) END END H;
         BEGIN x := 0; P(100000); H END S.",
    );
    folder.write("S.s", folder.risc5("show asm S.Mod").output());
    folder.risc5("link S.Mod -o compiled.bin").output();
    folder.risc5("link S.s -o assembled.bin").output();
    assert_eq!(folder.read("assembled.bin"), folder.read("compiled.bin"));
}
