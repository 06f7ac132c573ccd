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

/// A copy of a case, and the name of its main source.
fn open(case: &str) -> (Folder, String) {
    let folder = Folder::copy_of(&format!("tests/cases/{case}"));
    let mut sources = names(&folder.path(""));
    sources.retain(|name| Language::from_path(name.as_ref()).is_some());
    let main = sources.iter().find(|name| *name == "Main.Mod").unwrap_or(&sources[0]).clone();
    (folder, main)
}

fn fault(case: &str, way: &str) -> Option<String> {
    let (folder, main) = &open(case);
    let part = |name| fs::read_to_string(folder.path(name)).unwrap_or_default();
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
    // How far a program gets before it is stopped depends on the machine.
    let is_cut_off = part("args").contains("--max-instructions");
    let holds = ends_well && (is_cut_off || words(&run.text) == words(&part("expected.out")));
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

/// The cases that one of the books' machines does not refuse. It must take each teaching language's integer programs.
fn expressible(way: &str) -> Vec<String> {
    let mut cases = names(&repository("tests/cases"));
    cases.retain(|case| case != "README.md");
    cases.retain(|case| {
        let Some(fault) = fault(case, way) else { return true };
        let lacks = |what| fault.contains(what) && fault.contains("status Some(1)");
        assert!(lacks("is not available on") || lacks("there is no room for the"), "{way}: {fault}");
        // The sieve writes letters.
        assert!(["oberon07", "wrong", "real", "sieve"].iter().any(|it| case.contains(it)), "{way}: {fault}");
        false
    });
    cases
}

#[test]
fn hold_on_each_machine_that_can_express_them() {
    for way in ["--target risc2005", "--target risc2005 -O0", "--target tm", "--target tm -O0 --memory 128K"]
    {
        let count = expressible(way).len();
        assert!(count >= 54, "{way}: only {count} cases have run");
    }
}

/// A `.tm` file writes each number on a line of its own, and has no commands.
#[test]
fn hold_as_the_assembly_text_of_each_machine() {
    for (way, file, least) in [("--target risc2005", "a.s", 35), ("--target tm --memory 128K", "a.tm", 35)] {
        let mut count = 0;
        for case in expressible(way) {
            let (folder, main) = open(&case);
            let part = |name| fs::read_to_string(folder.path(name)).unwrap_or_default();
            let arguments = part("args");
            let (flags, command) =
                if arguments.starts_with("--") { (&*arguments, "") } else { ("", &*arguments) };
            if !part("expected.error").is_empty() || file == "a.tm" && !command.is_empty() {
                continue;
            }
            folder.risc5(&format!("show asm {way} {main} -o {file} {flags}")).output();
            let run = folder.feed(&format!("run {way} {file} {command}"), part("stdin"));
            let status = if part("expected.trap").is_empty() { 0 } else { 3 };
            assert_eq!(run.status, Some(status), "{case}: {}", run.errors);
            assert_eq!(words(&run.text).concat(), words(&part("expected.out")).concat(), "{case}");
            count += 1;
        }
        assert!(count >= least, "{way}: only {count} cases have run");
    }
}
