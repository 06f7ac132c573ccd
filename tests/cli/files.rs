//! Files as people save them give the same result as clean ones, and a full disk spoils no output.

use std::fs;

use risc5_loader::disk::text;

use crate::support::{Folder, names, repository};

/// The text in each encoding and with each kind of line end. Beyond ASCII it may have only Latin-1.
fn variants(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = clean.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16", utf16(&marked, u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(clean, u16::to_le_bytes)),
        ("Latin-1", clean.chars().map(|character| u8::try_from(character).unwrap()).collect()),
        ("CR", clean.replace('\n', "\r").into()),
        ("Ctrl-Z", format!("{windows}\u{1A}").into()),
        ("tabs", clean.replace(' ', "\t").into()),
        ("no final newline", clean.trim_end().into()),
        ("no-break spaces", clean.replace(' ', "\u{A0}").into()),
        ("an Oberon text", text::from_plain(clean).unwrap()),
    ]
}

/// A program in each language that divides 84 by its input, and the place of the division.
const PROGRAMS: [(&str, &str, &str); 4] = [
    ("MOD", "MODULE Main; VAR n: INTEGER;\nBEGIN Read(n);\n (* é *) Write(84 DIV n) END Main.\n", "3:19"),
    ("CM", "void main(void) { int n;\nn = input();\n /* é */ output(84 / n); }\n", "3:20"),
    ("Fra", "PROGRAM A; VARIABLE INTEGER: N;\nINPUT N;\n N = 84 / N; OUTPUT N; ENP;\n", "3:9"),
    ("SLP", "n := 2; z := 0;\nprint(84 / n);\n print(84 / z)\n", "3:11"),
];

#[test]
fn a_source_runs_and_traps_at_the_same_place() {
    let folder = Folder::new();
    for (extension, source, place) in PROGRAMS {
        let name = format!("mes cours/Exercice n°1 é.{extension}");
        for (variant, bytes) in variants(source) {
            folder.write(&name, bytes);
            let run = |input: &str| {
                let mut command = assert_cmd::Command::from_std(folder.command("run --message-format short"));
                command.arg(&name).write_stdin(input).output().unwrap()
            };
            assert_eq!(String::from_utf8_lossy(&run("2").stdout).trim(), "42", "{name}, {variant}");
            let errors = String::from_utf8(run("0").stderr).unwrap();
            assert!(errors.starts_with(&format!("{name}:{place}: trap[division]")), "{variant}: {errors}");
        }
    }
}

#[test]
fn a_grammar_and_its_text_give_the_same_tree() {
    let folder = Folder::new();
    let (grammar, text) = ("Sum = number (* é *)\n {\"+\" number}.\nnumber = \"1\" | \"2\".\n", "1 +\n 2\n");
    folder.write("sum.ebnf", grammar);
    folder.write("text", text);
    let tree = folder.risc5("ebnf parse sum.ebnf text").output();
    assert_eq!(tree.matches("number").count(), 2, "{tree}");
    for ((variant, grammar), (_, text)) in variants(grammar).into_iter().zip(variants(text)) {
        folder.write("sum.ebnf", grammar);
        folder.write("text", text);
        assert_eq!(folder.risc5("ebnf parse sum.ebnf text").output(), tree, "{variant}");
    }
}

#[test]
fn assembly_runs_and_replays() {
    let folder = Folder::new();
    for (variant, bytes) in variants("MOV R0, 65 ; é\nMOV R1, 0\nSTW R0, [R1-56]\nB -1\n") {
        folder.write("a.S", bytes);
        assert_eq!(folder.risc5("run a.S").output(), "A", "{variant}");
        folder.risc5("cosim a.S").fails(0, "agree on 4 instructions");
    }
}

#[test]
fn a_programs_input_gives_the_same_numbers() {
    let folder = Folder::new();
    folder.write("sum.cm", "void main(void) { output(input() + input() + input()); }");
    let typeset = [
        ("a PDF", "1200\u{2009}\u{2212}34\u{202F}\u{200B}\u{2013}5".into()),
        ("Windows-1252", b"1200\xA0\x9634 \x965".to_vec()),
    ];
    for (variant, bytes) in variants("1200 -34\n-5\n").into_iter().chain(typeset) {
        for way in ["", "--on ir", "--target risc2005"] {
            assert_eq!(
                folder.feed(&format!("run {way} sum.cm"), bytes.clone()).output().trim(),
                "1161",
                "{variant}"
            );
        }
    }
    for way in ["", "--target risc2005"] {
        folder.feed(&format!("run {way} sum.cm"), "1 2 €3").fails(3, "sum.cm:1:46: trap[assert]");
    }
}

#[test]
fn a_real_and_an_argument_may_have_a_typographic_minus() {
    let folder =
        Folder::with(&["MODULE R; IMPORT In, Out; VAR x: REAL; BEGIN In.Real(x); Out.Real(x, 0) END R."]);
    assert_eq!(folder.feed("run R.Mod", "−2.5E−1").output(), "-2.500000E-01");
    let folder = Folder::with(&["MODULE A; PROCEDURE Show*; VAR n: INTEGER;
        BEGIN OpenInput; ReadInt(n); WriteInt(n, 0) END Show; END A."]);
    assert_eq!(folder.risc5("run A.Mod A.Show −7").output(), "-7");
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_output() {
    let folder = Folder::copy_of("examples");
    folder.write("g.ebnf", fs::read(repository("grammars/oberon0.ebnf")).unwrap());
    for (arguments, output) in [
        ("build Calculator.Mod", "Calculator.rsc"),
        ("link Hello.Mod -o out.elf", "out.elf"),
        ("show page Hello.Mod -o out.html", "out.html"),
        ("ebnf diagram g.ebnf -o out.svg", "out.svg"),
        ("profile --annotate Hello.Mod -o out.txt", "out.txt"),
        ("cosim Hello.Mod --vcd out.vcd", "out.vcd"),
    ] {
        folder.write(output, "old");
        let before = names(&folder.path(""));
        let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {arguments}");
        let mut shell = std::process::Command::new("sh");
        let run =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_risc5")]).current_dir(folder.path("")).output();
        let errors = String::from_utf8(run.unwrap().stderr).unwrap();
        assert!(errors.contains(&format!("{output}: error: cannot write it")), "{arguments}: {errors}");
        assert_eq!((folder.read(output), names(&folder.path(""))), (b"old".to_vec(), before), "{arguments}");
    }
}
