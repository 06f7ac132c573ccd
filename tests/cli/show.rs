//! `risc5 show`.

use crate::support::Folder;

#[track_caller]
fn assert_shows(folder: &Folder, arguments: &str, parts: &[&str]) {
    let text = folder.risc5(&format!("show {arguments}")).output();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text}");
    }
}

#[test]
fn tokens_and_tree_need_no_imports() {
    let folder = Folder::with(&["MODULE Main; IMPORT Absent; BEGIN Absent.Call(4711) END Main."]);
    assert_shows(&folder, "tokens Main.Mod", &["Absent", "4711"]);
    assert_shows(&folder, "ast Main.Mod", &["Absent", "4711"]);
    folder.risc5("show ir Main.Mod").fails(1, "Main imports Absent");
}

#[test]
fn ir_is_shown_after_any_pass() {
    let folder = Folder::copy_of("examples");
    let listing = |options: &str| folder.risc5(&format!("show ir {options} Queens.Mod")).output();
    assert!(listing("").starts_with("module Queens\n"));
    for (index, pass) in risc5::pass_names().into_iter().enumerate() {
        let after = listing(&format!("--after {pass}"));
        assert!(after.starts_with("module Queens\n"));
        if index == 0 {
            // The first pass runs at every level, and what follows it must not show.
            assert_eq!(after, listing(&format!("-O0 --after {pass}")));
        }
    }
}

#[test]
fn assembly_has_names_labels_and_source() {
    let parts = [
        "\nPlace:\n",
        "\nL1:\n",
        "BL Place\n",
        "BL Out.String\n",
        "[R12+Queens]",
        "; 31: queen[row] := column;",
    ];
    assert_shows(&Folder::copy_of("examples"), "asm -O0 Queens.Mod", &parts);
}

#[test]
fn wirths_objects_are_listed() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    assert_shows(&folder, "asm Shapes.rsc", &["\nRun:\n", "BL Report#1\n", "TRAPNE guard"]);
    let parts = [
        "key D6E22DB9",
        "size 4568 bytes",
        "Report with key DDD58D40",
        "Run at byte 3900",
        "0  4EE90008    SUB",
    ];
    assert_shows(&folder, "object Shapes.rsc", &parts);
    folder.risc5("show ir Shapes.rsc").fails(1, "only asm and object");
}
