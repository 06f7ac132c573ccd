//! Commands, options, their values, and what scripts read of the results.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, repository};
use crate::{SOURCES, WRITTEN};

/// Calls `check` with each command of the release, and its help.
fn for_each_command(mut check: impl FnMut(&str, &str)) {
    let all = fs::read_to_string(repository(WRITTEN).join("help.txt")).unwrap();
    let pages = Vec::from_iter(all.split("$ risc5 ").filter_map(|page| page.split_once('\n')));
    assert_eq!(pages.len(), 27);
    pages.into_iter().for_each(|(command, help)| check(command, help));
}

/// The lines of a help that describe an option or an argument: how it is written, and the rest.
fn items(help: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = help.lines().map(str::trim).filter(|line| line.starts_with(['-', '<', '[']));
    lines.filter_map(|line| line.split_once("  "))
}

/// What stands in `[label: ...]`.
fn remark<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    Some(text.split_once(&format!("[{label}: "))?.1.split_once(']')?.0)
}

fn samples(placeholder: &str) -> &'static str {
    match placeholder {
        "<OUT>" => "a.elf, a.bin, a.hex",
        "<LANGUAGE>" => "oberon, oberon0, c-minus, francis, straight-line, Oberon-07, c-, cm, fra, slp",
        "<LEVEL>" => "0, 1",
        "<SIZE>" => "65536, 64K, 64kb, 8M",
        "<I/K>" => "0/2, 2/2",
        "<WIDTHxHEIGHT>" => "32x2048",
        _ => "1",
    }
}

/// The words before `-h` are checked, and then nothing is run.
#[test]
fn every_command_option_and_value_is_accepted() {
    let folder = Folder::new();
    let mut tried = 0;
    for_each_command(|command, help| {
        for (form, text) in items(help) {
            let (names, placeholders): (Vec<_>, Vec<_>) =
                form.split([',', ' ']).filter(|it| !it.is_empty()).partition(|it| it.starts_with('-'));
            let values =
                placeholders.first().map(|it| remark(text, "possible values").unwrap_or(samples(it)));
            // Of the arguments only a first one has a list of values.
            let positional = (names.is_empty() && text.contains("[possible values")).then_some("");
            for name in names.into_iter().chain(positional) {
                for value in values.unwrap_or("").split(", ") {
                    let output = folder.risc5(&format!("{command} {name} {value} -h")).output();
                    assert!(output.contains("risc5"), "{command} {name} {value}");
                    tried += 1;
                }
            }
        }
    });
    assert!(tried > 400, "{tried}");
}

#[test]
fn gen_verilog_takes_a_board_and_a_folder() {
    let folder = Folder::new();
    for option in ["-o", "--output"] {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_gen-verilog"));
        command.args(["--board", "icebreaker", option]).arg(folder.path(option)).assert().success();
        assert!(folder.path(option).join("icebreaker/pins.pcf").is_file());
    }
}

#[test]
fn arguments_and_defaults_are_the_same() {
    let folder = Folder::new();
    for_each_command(|command, old| {
        let new = folder.risc5(&format!("{command} -h")).output();
        let usage =
            |help: &str| help.lines().find(|line| line.starts_with("Usage:")).unwrap().replace(".exe", "");
        assert_eq!(usage(&new), usage(old));
        for (form, text) in items(old) {
            // A default of several words is prose.
            if let Some(default) = remark(text, "default").filter(|it| !it.contains(' ')) {
                let now = items(&new).find(|item| item.0 == form).and_then(|item| remark(item.1, "default"));
                assert_eq!(now, Some(default), "{command} {form}");
            }
        }
    });
}

#[test]
fn commands_write_the_files_that_they_are_asked_for() {
    let folder = Folder::copy_of(SOURCES);
    folder.copy(WRITTEN, ".");
    folder.write("g.ebnf", "Sum = \"1\" {\"+\" \"1\"}.");
    for (arguments, file, start) in [
        ("build Client.Mod -O0 -o out", "out/Shapes.rsc", &b"Shapes\0"[..]),
        ("link Line.slp -o out.elf", "out.elf", b"\x7FELF"),
        ("link Line.slp --memory 64K -o out.hex", "out.hex", b"E7"),
        ("show ir --after inline --format dot Divide.cm -o out.dot", "out.dot", b"digraph"),
        ("show page --lang francis Halve.fra -o out.html", "out.html", b"<!DOCTYPE html>"),
        ("profile Line.slp --top 1 --annotate -o report --folded stacks", "stacks", b"(start-up) "),
        ("cosim Line.slp --vcd out.vcd", "out.vcd", b"$"),
        ("cosim --random 2 --seed 3 --shard 1/2 --junit out.xml", "out.xml", b"<?xml"),
        ("boot files.dsk --headless --on reference --screenshot out.png", "out.png", b"\x89PNG"),
        ("disk new new.dsk --text Core.Mod", "new.dsk", b"\x8D\xA3\x1E\x9B"),
        ("ebnf diagram g.ebnf -o out.svg", "out.svg", b"<svg"),
    ] {
        folder.risc5(arguments).output();
        assert!(folder.read(file).starts_with(start), "{arguments}");
    }
}

#[test]
fn statuses_and_json_fields_are_the_same() {
    let folder = Folder::copy_of(SOURCES);
    folder.write("Bad.Mod", "MODULE Bad; BEGIN x := 1 END Bad.");
    let message = |arguments: &str, status| -> Value {
        let errors = folder.feed(&format!("{arguments} --message-format json"), "0").fails(status, "{");
        serde_json::from_str(&errors).unwrap()
    };
    let has = |found: &Value, fields: Value| {
        fields.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&found[key], value, "{found}"));
    };
    let error = message("build Bad.Mod", 1);
    has(&error, json!({ "severity": "error", "file": "Bad.Mod", "line": 1, "column": 19, "related": [] }));
    assert!(error["message"].is_string() && error["notes"].is_array());

    let trap = message("run Divide.cm --stats stats", 3);
    has(
        &trap,
        json!({ "severity": "trap", "kind": "division", "file": "Divide.cm", "line": 1, "column": 31 }),
    );
    has(&trap["calls"][1], json!({ "module": "Divide", "procedure": "main", "line": 2, "column": 26 }));
    assert!(folder.json("stats")["cycles"].is_u64() && folder.json("stats")["instructions"].is_u64());

    folder.risc5("run Line.slp --max-instructions 1").fails(1, "stopped");
    folder.risc5("run").fails(2, "Usage");
}
