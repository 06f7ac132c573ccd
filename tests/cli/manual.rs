//! The manual: its sessions run as they are shown, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Folder, names, repository};

fn pages() -> Vec<PathBuf> {
    let docs = names(&repository("docs")).into_iter().filter(|name| name.ends_with(".md"));
    docs.map(|name| format!("docs/{name}")).chain(["README.md".into()]).map(|it| repository(&it)).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs each `$` line of a page. Where lines follow it, they are its output.
fn run_sessions(path: &str) {
    let (page, folder) = (fs::read_to_string(repository(path)).unwrap(), Folder::new());
    for name in names(&repository("examples")) {
        folder.write(&format!("examples/{name}"), fs::read(repository("examples").join(name)).unwrap());
    }
    for source in blocks(&page, "oberon") {
        folder.write(&format!("{}.Mod", source.split([' ', ';']).nth(1).unwrap()), source);
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_risc5")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let sessions = format!("\n{}", blocks(&page, "console").concat());
    let steps = Vec::from_iter(sessions.split("\n$ ").skip(1));
    assert!(!steps.is_empty(), "{path}");
    for step in steps {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", line]).env("PATH", &search_path).current_dir(folder.path("")).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        if !shown.is_empty() {
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), shown.trim(), "{line}");
        }
    }
}

#[test]
fn the_readme_runs_as_shown() {
    run_sessions("README.md");
}

#[test]
fn the_tutorial_runs_as_shown() {
    run_sessions("docs/tutorial.md");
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
