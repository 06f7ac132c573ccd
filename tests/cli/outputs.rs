//! No output takes the place of an input, or of another output.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::support::{Folder, names};

const LOST: &str = "this file would be lost";

/// Each option that names an output file, with the rest of a command line and the files which that reads.
const OPTIONS: &[(&str, &str, &str, &str)] = &[
    ("run", "--stats", "Main.Mod -I lib", PROGRAM),
    ("link", "-o", "Main.Mod -I lib", PROGRAM),
    ("show", "-o", "asm Main.Mod -I lib", PROGRAM),
    ("show", "-o", "asm lib/Coded.rsc", "lib/Coded.rsc old/Coded.Mod"),
    ("profile", "-o", "Main.Mod -I lib", PROGRAM),
    ("profile", "--folded", "main.elf", "main.elf Main.Mod"),
    ("cosim", "--vcd", "Main.Mod -I lib --verilog cpu.v", "Main.Mod lib/Coded.smb cpu.v"),
    ("cosim", "--vcd", "--disk a.dsk", "a.dsk"),
    ("cosim", "--vcd", "end.s", "end.s"),
    ("cosim", "--stats", "Main.Mod -I lib", "Near.Mod"),
    ("cosim", "--stats", "--disk a.dsk", "a.dsk"),
    ("cosim", "--junit", "--random 1 --verilog cpu.v", "cpu.v"),
    ("boot", "--screenshot", "a.dsk --headless", "a.dsk"),
    ("boot", "--dump-framebuffer", "a.dsk --headless", "a.dsk"),
    ("boot", "--stats", "a.dsk --headless", "a.dsk"),
    ("disk card", "-o", "a.dsk", "a.dsk"),
    ("ebnf diagram", "-o", "g.ebnf", "g.ebnf"),
    ("fpga build", "--report", "--board ulx3s-85f --program Main.Mod -I lib", PROGRAM),
    ("fpga flash", "--report", "--board ulx3s-85f --program Main.Mod -I lib", "Near.Mod"),
];
/// A source, one that it imports, one that is not named after its module, an object, its symbols and its source.
const PROGRAM: &str = "Main.Mod Near.Mod lib/other.obn lib/Coded.rsc lib/Coded.smb old/Coded.Mod";

fn with_inputs() -> Folder {
    let folder = Folder::with(&[
        "MODULE Main; IMPORT Near, Far, Coded, Out; BEGIN Out.String(\"ran\") END Main.",
        "MODULE Near; END Near.",
    ]);
    folder.write("lib/other.obn", "MODULE Far; END Far.");
    folder.write("old/Coded.Mod", "MODULE Coded; END Coded.");
    folder.write("g.ebnf", "A = \"a\".");
    folder.write("cpu.v", "module risc5_cpu; endmodule");
    folder.write("end.s", "B -1");
    folder.write("a.dsk", include_bytes!("../release/0.1.0/written/files.dsk"));
    folder.risc5("build old/Coded.Mod -o lib").output();
    folder.risc5("link Main.Mod -I lib -o main.elf").output();
    folder
}

/// Every file and folder below a path.
fn contents(path: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let inner = if path.is_dir() && !path.is_symlink() { names(path) } else { Vec::new() };
    let inner = inner.into_iter().flat_map(|name| contents(&path.join(name)));
    inner.chain([(path.into(), fs::read(path).unwrap_or_default())]).collect()
}

/// The command must fail with these words before it has run or written anything.
#[track_caller]
fn refuses(folder: &Folder, arguments: &str, status: i32, words: &str) {
    let before = contents(&folder.path(""));
    let outcome = folder.risc5(arguments);
    assert_eq!(outcome.text, "", "{arguments}");
    outcome.fails(status, words);
    assert!(contents(&folder.path("")) == before, "{arguments}");
}

#[test]
fn no_option_writes_over_a_file_that_its_command_reads() {
    let folder = with_inputs();
    let mut tried = BTreeSet::new();
    for &(command, option, rest, inputs) in OPTIONS {
        tried.insert(format!("{command} {option}"));
        for input in inputs.split(' ') {
            // This name suits `link` too.
            fs::hard_link(folder.path(input), folder.path("same.bin")).unwrap();
            refuses(&folder, &format!("{command} {option} same.bin {rest}"), 2, LOST);
            folder.remove("same.bin");
            if command != "link" {
                refuses(&folder, &format!("{command} {option} {input} {rest}"), 2, LOST);
            }
        }
    }
    assert_eq!(tried, output_options(&folder, ""));
}

/// All that the help of a command and of its subcommands shows with the value `OUT`.
fn output_options(folder: &Folder, command: &str) -> BTreeSet<String> {
    let help = folder.risc5(&format!("{command} -h")).output();
    let first_word =
        |line: &str| format!("{command} {}", line.split_whitespace().next().unwrap()).trim().to_owned();
    let own = help.lines().filter(|line| line.starts_with(' ') && line.contains(" <OUT")).map(first_word);
    let list =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let inner = list.map(first_word).filter(|name| !name.ends_with("help"));
    own.chain(inner.flat_map(|name| output_options(folder, &name))).collect()
}

#[test]
fn a_file_is_known_by_any_spelling() {
    let folder = with_inputs();
    let mut spellings = vec!["./Near.Mod", "lib/../Near.Mod", "missing/deeper/../../Near.Mod"];
    #[cfg(unix)]
    for (target, link, spelling) in [
        ("Near.Mod", "soft", "soft"),
        ("soft", "softer", "softer"),
        ("..", "lib/up", "lib/up/Near.Mod"),
        ("../old", "lib/aside", "lib/aside/missing/../../Near.Mod"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
        spellings.push(spelling);
    }
    let absolute = folder.path("Near.Mod");
    spellings.extend(absolute.to_str().filter(|path| !path.contains(' ')));
    for spelling in spellings {
        let words = format!(
            "Near.Mod: error: {LOST}: it is both the output of --stats {spelling} and the input Near.Mod"
        );
        refuses(&folder, &format!("run Near.Mod --stats {spelling}"), 2, &words);
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = with_inputs();
    for arguments in [
        "profile Near.Mod -o new --folded new",
        "cosim Near.Mod --vcd missing/new --stats ./missing/more/../new",
        "boot a.dsk --headless --screenshot g.ebnf --stats lib/../g.ebnf",
        "fpga build --board icebreaker --report build/icebreaker/risc5.bin",
    ] {
        refuses(&folder, arguments, 2, LOST);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("new", folder.path("dangling")).unwrap();
        refuses(&folder, "cosim Near.Mod --vcd new --stats dangling", 2, LOST);
    }
}

#[test]
fn a_file_in_an_output_folder_is_guarded_too() {
    let folder = with_inputs();
    for (input, output, arguments) in [
        ("Main.Mod", "out/Near.smb", "build Main.Mod -I lib -o out"),
        ("lib/Coded.smb", "out/Main.rsc", "build Main.Mod -I lib -o out"),
        ("a.dsk", "out/Shapes.Mod", "disk get a.dsk --all -o out"),
        ("Near.Mod", "out/yosys.log", "fpga build --board ulx3s-85f --program Near.Mod -o out"),
    ] {
        fs::create_dir_all(folder.path("out")).unwrap();
        fs::hard_link(folder.path(input), folder.path(output)).unwrap();
        refuses(&folder, arguments, 1, LOST);
        folder.remove(output);
    }
    folder.write("Odd.smb", "MODULE Odd; END Odd.");
    refuses(&folder, "build --lang oberon Odd.smb", 1, LOST);
}

#[test]
fn a_disk_is_changed_in_place_but_is_no_input_of_that() {
    let folder = with_inputs();
    fs::hard_link(folder.path("a.dsk"), folder.path("b.dsk")).unwrap();
    refuses(&folder, "disk put a.dsk b.dsk", 1, LOST);
    refuses(&folder, "disk new a.dsk b.dsk", 1, LOST);
    refuses(&folder, "disk new missing/../Near.Mod g.ebnf", 1, "is not replaced");
    for arguments in ["put a.dsk Near.Mod", "rm a.dsk Shapes.Mod", "get a.dsk Near.Mod Near.Mod"] {
        folder.risc5(&format!("disk {arguments}")).output();
    }
    assert_eq!(folder.risc5("disk ls a.dsk").output(), "Client.rsc\nNear.Mod\nShapes.rsc\n");
}

#[test]
fn a_file_behind_a_standard_stream_is_guarded() {
    let folder = with_inputs();
    let open = |name| File::options().read(true).append(true).open(folder.path(name)).unwrap();
    let before = contents(&folder.path(""));
    for (command, stream) in [
        (folder.command("run Near.Mod --stats g.ebnf").stdin(open("g.ebnf")), "standard input"),
        (folder.command("run Near.Mod --stats g.ebnf").stdout(open("g.ebnf")), "standard output"),
        (folder.command("show ast Near.Mod").stdout(open("Near.Mod")), "standard output"),
        (folder.command("run Near.Mod").stdin(open("g.ebnf")).stdout(open("g.ebnf")), "standard input"),
    ] {
        let output = command.output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success() && errors.contains(&format!("{LOST}: it is both {stream}")),
            "{errors}"
        );
    }
    assert!(contents(&folder.path("")) == before);
}

#[cfg(unix)]
#[test]
fn devices_and_open_streams_take_any_number_of_outputs() {
    let folder = with_inputs();
    assert_eq!(folder.risc5("profile Near.Mod -o /dev/null --folded /dev/null").output(), "");
    let both = "profile Near.Mod -o /dev/stdout --folded /dev/stdout";
    let piped = folder.risc5(both).output();
    assert!(piped.starts_with("(start-up)") && piped.contains("with callees"), "{piped}");

    let log = File::create(folder.path("log")).unwrap();
    assert!(folder.command(both).stderr(log.try_clone().unwrap()).stdout(log).status().unwrap().success());
    assert_eq!(folder.read("log"), piped.as_bytes());

    let log = File::options().append(true).open(folder.path("log")).unwrap();
    assert!(folder.command("cosim end.s --vcd /dev/stdout").stdout(log).output().unwrap().status.success());
    assert!(folder.read("log").starts_with(format!("{piped}$").as_bytes()));
}

/// With an import that has only a symbol file, the others in its folder are read.
#[test]
fn a_build_replaces_its_own_old_results() {
    let folder = Folder::with(&["MODULE Main; IMPORT Bare; END Main.", "MODULE Bare; END Bare."]);
    folder.risc5("build Main.Mod").output();
    folder.remove("Bare.Mod");
    folder.remove("Bare.rsc");
    folder.write("Main.smb", "old");
    folder.risc5("build Main.Mod").output();
    assert_ne!(folder.read("Main.smb"), b"old");
}

#[test]
fn a_refusal_is_not_written_to_the_file_that_it_saves() {
    let folder = with_inputs();
    let open = || File::options().append(true).open(folder.path("Near.Mod")).unwrap();
    let before = contents(&folder.path(""));
    for (command, status) in [
        (folder.command("show asm Near.Mod").stdout(open()), 1),
        (&mut folder.command("profile Near.Mod"), 1),
        (&mut folder.command("run Main.Mod -I lib"), 1),
        (&mut folder.command("run Near.Mod --stats Near.Mod"), 2),
    ] {
        assert_eq!(command.stderr(open()).output().unwrap().status.code(), Some(status));
    }
    assert!(contents(&folder.path("")) == before);
}

/// The search for `Far` looks into every source.
#[test]
fn a_file_that_is_empty_or_only_searched_is_no_input() {
    let folder = with_inputs();
    let create = |name| File::create(folder.path(name)).unwrap();
    let show = "show asm Main.Mod -I lib";
    assert!(folder.command(show).stdout(create("Copy.Mod")).output().unwrap().status.success());
    assert_eq!(folder.read("Copy.Mod"), folder.risc5(show).output().as_bytes());
    folder.risc5(&format!("{show} -o Copy.Mod")).output();
    assert!(folder.command("disk put a.dsk Log").stderr(create("Log")).status().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_link_to_a_stream_is_that_stream() {
    let folder = with_inputs();
    std::os::unix::fs::symlink("/dev/stdout", folder.path("lib/out")).unwrap();
    std::os::unix::fs::symlink("lib/out", folder.path("so")).unwrap();
    let log = File::create(folder.path("log")).unwrap();
    assert!(folder.command("run Main.Mod -I lib --stats so").stdout(log).output().unwrap().status.success());
    let log = String::from_utf8(folder.read("log")).unwrap();
    assert!(log.starts_with("ran") && log.contains("instructions"), "{log}");
}

#[test]
fn an_input_that_cannot_be_used_comes_without_a_warning_of_the_limit() {
    let folder = with_inputs();
    folder.write("Bad.rsc", "no object");
    for input in ["nofile.Mod", "nofile.s", "Bad.rsc", "--disk nofile.dsk"] {
        let errors = folder.risc5(&format!("cosim {input} --max-instructions 0")).fails(1, "error");
        assert!(!errors.contains("nothing was checked"), "{errors}");
    }
}
