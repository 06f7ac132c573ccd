//! A user's text stays text, wherever it is written.

use crate::support::Folder;

/// A terminal's escapes in both forms, a bell, a backspace, a delete, a reversal, a separator and noncharacters.
const HARMFUL: &str = "\x1B\u{9B}\x07\x08\x7F\u{202E}\u{2028}\u{FFFE}\u{FFFF}";
const SIGNS: &str = "���������";

/// All that the command prints, which must be harmless and have the words in it.
#[track_caller]
fn printed(folder: &Folder, arguments: &str, more: &[&str], words: &str) -> String {
    // Otherwise the parser of the arguments takes escapes out by itself, as it does not on a terminal.
    let output = folder.command(arguments).args(more).env("CLICOLOR_FORCE", "1").output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let text = if output.status.code() == Some(2) { text.replace("\x1B[", "") } else { text };
    assert!(!text.contains(|it| HARMFUL.contains(it)), "{arguments}: {text:?}");
    assert!(text.contains(words), "{arguments}: {text}");
    text
}

fn with_trap() -> Folder {
    Folder::with(&[&format!(
        "MODULE Main; IMPORT Out; VAR n: INTEGER;\nBEGIN IF n > 0 THEN Out.String(\"{HARMFUL}\") END; ASSERT(n = 1) END Main."
    )])
}

#[test]
fn a_line_of_source_is_quoted_with_signs() {
    let folder = with_trap();
    folder.risc5("build Main.Mod").output();
    for arguments in [
        "run Main.Mod",
        "run --on ir Main.Mod",
        "run Main.rsc",
        "profile --top 999 --annotate Main.Mod",
        "show tokens Main.Mod",
        "show ast Main.Mod",
        "show ast --format dot Main.Mod",
        "show asm Main.Mod",
        "show object Main.rsc",
        "show page Main.Mod",
    ] {
        printed(&folder, arguments, &[], SIGNS);
    }
    folder.write("a.cm", format!("void main(void) {{ /* {HARMFUL} */ output(1 / input()); }}"));
    for command in ["run", "show asm"] {
        printed(&folder, &format!("{command} --target risc2005 a.cm"), &[], SIGNS);
    }
}

#[test]
fn a_caret_stays_under_its_character() {
    let folder = Folder::with(&[&format!(
        "MODULE Main; VAR (*{HARMFUL}*) twice,\n(*{HARMFUL}*)\n(*{HARMFUL}*) twice: INTEGER; END Main."
    )]);
    let error = printed(&folder, "build Main.Mod", &[], "Main.Mod:3:15");
    assert_eq!(error.matches(SIGNS).count(), 3, "{error}");
    let trap = printed(&with_trap(), "run Main.Mod", &[], "trap[assert]");
    for (text, word) in [(error, "twice:"), (trap, "ASSERT")] {
        let column = |mark| text.lines().find_map(|line| Some(line[..line.find(mark)?].chars().count()));
        assert_eq!(column("^").unwrap(), column(word).unwrap(), "{text}");
    }
}

#[test]
fn the_strings_of_a_grammar_and_of_its_text_are_shown_with_signs() {
    let folder = Folder::new();
    let string = HARMFUL.replace('\u{2028}', "");
    folder.write("g.ebnf", format!("A = \"a{string}\"."));
    folder.write("good", format!("a{string}"));
    folder.write("bad", format!("b{string}"));
    printed(&folder, "ebnf sets g.ebnf", &[], "A");
    printed(&folder, "ebnf diagram g.ebnf", &[], "\\u{202e}\\u{fffe}");
    printed(&folder, "ebnf parse g.ebnf good", &[], "A");
    printed(&folder, "ebnf parse g.ebnf bad", &[], "bad:1:1");
}

#[test]
fn an_argument_is_quoted_with_signs() {
    let folder = with_trap();
    for arguments in ["run", "run Main.Mod", "run --on", "man", "", "fpga build --board", "disk ls"] {
        printed(&folder, arguments, &[HARMFUL], SIGNS);
    }
    let json = printed(&folder, "run --message-format json", &[HARMFUL], "\\u202e");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["file"], HARMFUL);
}

/// Assembly is named after its file, and so brings that name into objects, images and profiles.
#[cfg(unix)]
#[test]
fn the_name_of_a_file_starts_no_line_and_no_frame() {
    let folder = with_trap();
    let [assembly, source, grammar] = ["s", "Mod", "ebnf"].map(|kind| format!("\x1B\u{9B}\nx;y.{kind}"));
    folder.write(&assembly, "B +0\nB -2");
    folder.write(&source, folder.read("Main.Mod"));
    folder.write(&grammar, "A = \"a\".");
    for (arguments, file) in [
        ("run --message-format short", &source),
        ("run", &source),
        ("show object", &source),
        ("show page", &source),
        ("show ast --lang c-minus", &source),
        ("show object", &assembly),
        ("profile --max-instructions 9 --annotate", &assembly),
        ("ebnf check", &grammar),
    ] {
        assert!(!printed(&folder, arguments, &[file], "���x").contains("\nx"), "{arguments}");
    }
    printed(&folder, "profile --max-instructions 9 --folded stacks", &[&assembly], "stopped");
    let stacks = String::from_utf8(folder.read("stacks")).unwrap();
    assert!(stacks.lines().count() == 1 && stacks.contains("���x�y "), "{stacks}");
}
