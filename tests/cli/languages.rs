//! Programs in C-Minus, FRANCIS and the straight-line language.

mod accumulator;
mod c_minus;
mod francis;
mod francis_courses;
mod jumps;

use crate::support::{Folder, WAYS, names};

/// The words that a program prints, and then the kind and line of its trap. All three ways must agree, and
/// so must the accumulator machine on a FRANCIS program that does not trap.
#[track_caller]
fn result(file: &str, text: impl AsRef<[u8]>, input: &str) -> String {
    result_with("", file, text, input)
}

#[track_caller]
fn result_with(options: &str, file: &str, text: impl AsRef<[u8]>, input: &str) -> String {
    let folder = Folder::new();
    folder.write(file, &text);
    let [optimized, plain, interpreted] = WAYS.map(|way| {
        let run = folder.feed(&format!("run --message-format short {options} {way} {file}"), input);
        let trap = run.errors.lines().find_map(|message| match message.split(':').collect::<Vec<_>>()[..] {
            [_, line, _, kind, ..] if kind.starts_with(" trap") => Some(format!("{kind} {line}")),
            _ => None,
        });
        assert_eq!(run.status, Some(if trap.is_some() { 3 } else { 0 }), "{way}: {}", run.errors);
        Vec::from_iter((run.text + &trap.unwrap_or_default()).split_whitespace()).join(" ")
    });
    assert_eq!(
        (&optimized, &optimized),
        (&plain, &interpreted),
        "{}",
        String::from_utf8_lossy(text.as_ref())
    );
    if file.ends_with(".fra") && !optimized.contains("trap") {
        let output = folder.feed(&format!("run --target accumulator {options} {file}"), input).output();
        let difference = output.split_whitespace().zip(optimized.split(' ')).position(|(a, b)| a != b);
        assert_eq!(Vec::from_iter(output.split_whitespace()).join(" "), optimized, "word {difference:?}");
    }
    optimized
}

#[test]
fn print_writes_its_line_after_the_inner_ones() {
    let folder = Folder::new();
    folder.write("a.slp", "x := 9; print(x, (print(x / 2, 0 - x); x := 1, x), 2 * (y := x + 1, y) * y)");
    assert_eq!(folder.risc5("run a.slp").output(), "4 -9\n9 1 8\n");
}

#[test]
fn a_trap_among_the_values_leaves_the_line_unwritten() {
    assert_eq!(result("a.slp", "print(1); print(2,\n3 / zero)", ""), "1 trap[division] 2");
}

#[test]
fn straight_line_arithmetic_wraps() {
    let text =
        "m := 0 - 2147483647 - 1; n := 0 - 1; print(m / n, m - 1, m * m, 5 / m, m / m, 2147483647 + 1)";
    assert_eq!(result("a.slp", text, ""), "-2147483648 2147483647 0 0 1 -2147483648");
}

#[test]
fn any_file_name_gives_an_object_that_runs_without_its_source() {
    let francis = "PROGRAM FrancisReals; VARIABLE REAL: X; INPUT X; OUTPUT X; ENP;";
    let c_minus = "void main(void) { output(input()); }";
    for (file, text, object, output) in [
        ("2-b.c-", c_minus, "Program2b.rsc", "7\n"),
        ("IO2005.cm", c_minus, "ProgramIO2005.rsc", "7\n"),
        ("Gcd.cminus", c_minus, "Gcd.rsc", "7\n"),
        ("Gcd.C", c_minus, "Gcd.rsc", "7\n"),
        ("Out.cm", c_minus, "Out.rsc", "7\n"),
        ("runtime.Kernel.cm", c_minus, "runtimeKernel.rsc", "7\n"),
        ("é.slp", "print(7, 8)", "Program.rsc", "7 8\n"),
        ("any.fra", francis, "ProgramFrancisReals.rsc", "7.000000E+00\n"),
    ] {
        let folder = Folder::new();
        folder.write(file, text);
        assert_eq!(folder.feed(&format!("run {file}"), "7").output(), output);
        folder.risc5(&format!("build {file}")).output();
        folder.remove(file);
        assert_eq!(names(&folder.path("")), [object]);
        assert_eq!(folder.feed(&format!("run {object}"), "7").output(), output);
    }
}

#[test]
fn a_language_can_be_named_and_ignores_modules_beside_it() {
    let folder = Folder::with(&["MODULE IO; END IO."]);
    for (languages, text) in [
        (&["c-minus", "cminus", "C-"][..], "void main(void) { output(1); }"),
        (&["francis"], "PROGRAM P; VARIABLE INTEGER: X; X = 1; OUTPUT X; ENP;"),
        (&["straight-line", "slp"], "print(1)"),
    ] {
        folder.write("text", text);
        for language in languages {
            assert_eq!(folder.risc5(&format!("run --lang {language} text")).output(), "1\n");
        }
    }
}
