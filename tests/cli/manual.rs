//! The manual: its commands run as they are shown, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::boot::disk_2013;
use crate::support::{Folder, names, repository};

/// A command with one of these in it needs a board, a person, many minutes or a changed CPU. Only its options are tried.
const CANNOT_RUN: [&str; 8] = [
    "fpga flash",
    "--port",
    "--on board",
    "risc5 boot Oberon.dsk\n",
    "--mutants",
    "failure-",
    "Middle.Mod",
    "inferno",
];

fn pages() -> Vec<PathBuf> {
    let docs = names(&repository("docs")).into_iter().filter(|name| name.ends_with(".md"));
    let others = ["README.md".into(), "verilog/README.md".into()];
    docs.map(|name| format!("docs/{name}")).chain(others).map(|it| repository(&it)).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// What a reader has: the repository's examples, a disk, and the modules that the page lists.
fn readers_folder(page: &str) -> Folder {
    let folder = Folder::new();
    for path in ["examples", "grammars", "verilog", "tests/benchmarks", "tests/cases/cminus-array-parameter"]
    {
        folder.copy(path, path);
    }
    if page.contains("Oberon.dsk") {
        folder.write("Oberon.dsk", fs::read(disk_2013()).unwrap());
    }
    for source in blocks(page, "oberon").into_iter().filter(|source| source.starts_with("MODULE ")) {
        folder.write(&format!("{}.Mod", source.split([' ', ';']).nth(1).unwrap()), source);
    }
    folder
}

/// Gives the output of a script that must succeed.
fn shell(script: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_risc5")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).env("PATH", search_path).current_dir(folder).stdin(Stdio::null());
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// The `risc5` command in a line, made to stop once it has read its options.
fn options_only(line: &str) -> Option<String> {
    let command = line[line.find("risc5 ")?..].split(['#', '|', '<', '>', '\n']).next()?;
    Some(format!("{command} --help\n"))
}

#[test]
fn every_command_runs_as_shown() {
    let mut commands = 0;
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let folder = readers_folder(&page);
        let here = folder.path(if path.ends_with("verilog/README.md") { "verilog" } else { "" });
        // In a session the lines after a command are its output.
        for step in format!("\n{}", blocks(&page, "console").concat()).split("\n$ ").skip(1) {
            let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
            let output = shell(line, &here);
            assert!(shown.is_empty() || output.trim() == shown.trim(), "{line}: {output}");
            commands += 1;
        }
        for block in blocks(&page, "sh") {
            let lines = block
                .split_inclusive('\n')
                .filter(|it| !it.contains("cargo ") && !it.starts_with("scripts/"));
            let script = lines.filter_map(|line| match CANNOT_RUN.iter().any(|it| line.contains(it)) {
                true => options_only(line),
                false => Some(line.into()),
            });
            shell(&String::from_iter(script.inspect(|_| commands += 1)), &here);
        }
    }
    assert!(commands > 50, "{commands}");
}

#[test]
fn every_subcommand_has_examples_with_valid_options() {
    let folder = Folder::new();
    let help = folder.risc5("--help").output();
    let list = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    for name in list.lines().filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help")
    {
        let help = folder.risc5(&format!("{name} --help")).output();
        let examples = help.lines().filter(|line| line.starts_with(&format!("  risc5 {name} ")));
        assert!(
            shell(&String::from_iter(examples.filter_map(options_only)), &folder.path("")).contains("Usage"),
            "{name}"
        );
    }
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    for path in pages() {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "{name}");
        let text = fs::read_to_string(&path).unwrap();
        let prose = Vec::from_iter(text.split('`').step_by(2)).concat();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(target.contains("://") || path.with_file_name(target).exists(), "{name}: {target}");
        }
    }
}

#[test]
fn completions_and_manual_pages_name_the_options() {
    let folder = Folder::new();
    assert!(folder.risc5("completions bash").output().contains("--message-format"));
    assert!(folder.risc5("man").output().contains(".TH risc5"));
    assert!(folder.risc5("man disk new").output().contains("core"));
    folder.risc5("man nothing").fails(2, "no subcommand nothing");
}
