//! The programs in `tests/cases`, whose `README.md` describes them.

use std::fs;

use risc5::Language;

use crate::support::{Folder, names, repository};

fn words(text: &str) -> Vec<Vec<&str>> {
    text.trim_end().lines().map(|line| line.split_whitespace().collect()).collect()
}

/// The lines of the short messages about `file` that have this label.
fn lines_with(errors: &str, file: &str, label: &str) -> Vec<u32> {
    let line = |message: &str| match message.splitn(4, ':').collect::<Vec<_>>()[..] {
        [name, line, _, rest] if name == file && rest.trim_start().starts_with(label) => line.parse().ok(),
        _ => None,
    };
    errors.lines().filter_map(line).collect()
}

fn fault(case: &str, way: &str) -> Option<String> {
    let folder = Folder::copy_of(&format!("tests/cases/{case}"));
    let part = |name| fs::read_to_string(folder.path(name)).unwrap_or_default();
    let sources: Vec<_> = names(&folder.path(""))
        .into_iter()
        .filter(|name| Language::from_path(name.as_ref()).is_some())
        .collect();
    let main = sources.iter().find(|name| *name == "Main.Mod").unwrap_or(&sources[0]);
    let run =
        folder.feed(&format!("run --message-format short {way} {main} {}", part("args")), part("stdin"));

    let wanted_errors: Vec<u32> =
        part("expected.error").split_whitespace().map(|it| it.parse().unwrap()).collect();
    let ends_well = if !wanted_errors.is_empty() {
        // A missing token may be blamed on either neighbour, and an error may have one follower.
        let found = lines_with(&run.errors, main, "error");
        let all_found =
            wanted_errors.iter().all(|wanted| found.iter().any(|line| line.abs_diff(*wanted) <= 1));
        run.status == Some(1) && all_found && found.len() <= 2 * wanted_errors.len()
    } else if let Some((kind, line)) = part("expected.trap").trim().split_once(' ') {
        run.status == Some(3)
            && lines_with(&run.errors, main, &format!("trap[{kind}]")) == [line.parse::<u32>().unwrap()]
    } else {
        run.status == Some(0)
    };
    let holds = ends_well && words(&run.text) == words(&part("expected.out"));
    (!holds).then(|| format!("{case}: status {:?}\n{}{}", run.status, run.text, run.errors))
}

fn check(way: &str) {
    let mut cases = names(&repository("tests/cases"));
    cases.retain(|case| case != "README.md");
    assert!(!cases.is_empty());
    let faults: Vec<_> = cases.iter().filter_map(|case| fault(case, way)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn hold_when_optimized() {
    check("");
}

#[test]
fn hold_without_optimization() {
    check("-O0");
}

#[test]
fn hold_in_the_ir_interpreter() {
    check("--on ir");
}
