//! What the front ends for C-Minus, FRANCIS and the straight-line language say of wrong and hostile programs.
//! `INSTA_UPDATE=always cargo test -p risc5-compiler` renews the snapshots.

#[path = "../annotate/mod.rs"]
mod annotate;

use std::path::Path;

use insta::assert_snapshot;
use proptest::prelude::*;
use risc5_compiler::{
    Diagnostic, Language, Severity, Source, View, analyze, ir, limits, show_ast, show_francis, show_tokens,
};

/// Takes a source through every step of its front end, and gives its errors or else its warnings.
fn diagnostics(source: &Source) -> Vec<Diagnostic> {
    let language = Language::from_path(source.path()).unwrap();
    let steps = || {
        _ = (show_tokens(source, language), show_ast(source, language).map(|tree| tree.to_string()));
        if language == Language::Francis {
            _ = [View::Tables, View::Polish].map(|view| show_francis(source, view));
        }
        // Of the runtime's symbol files only the keys are read.
        let unit =
            analyze(source, language, &|_| Some(&[0; 8])).inspect(|unit| ir::verify(&unit.ir).unwrap());
        unit.map_or_else(|errors| errors, |unit| unit.warnings)
    };
    let thread = std::thread::Builder::new().stack_size(8 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, steps).unwrap().join().unwrap())
}

fn errors(file: &str, text: &str) -> Vec<Diagnostic> {
    let mut all = diagnostics(&Source::decode(file, text.as_bytes()));
    all.retain(|diagnostic| matches!(diagnostic.severity, Severity::Error | Severity::Deadly));
    all
}

const WRONG: [&str; 8] = [
    "syntax.cm",
    "rules.cm",
    "warnings.cm",
    "syntax.fra",
    "rules.fra",
    "warnings.fra",
    "syntax.slp",
    "remarks.slp",
];

fn read(folder: &str, file: &str) -> Source {
    Source::decode(
        file,
        &std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(file)).unwrap(),
    )
}

#[test]
fn each_mistake_gets_one_message() {
    for file in WRONG {
        let source = read("tests/textbook/wrong", file);
        assert_snapshot!(file, annotate::annotate(&source, &diagnostics(&source)));
    }
}

#[test]
fn short_and_broken_files_get_one_error() {
    for (file, text) in [
        ("a.cm", ""),
        ("a.cm", "void main(void) { /* "),
        ("a.cm", "void main(void) { if (1) {"),
        ("a.cm", "int main;"),
        ("a.cm", "void main(int x) { }"),
        ("a.fra", ""),
        ("a.fra", "PROGRAM"),
        ("a.fra", "PROGRAM A;"),
        ("a.fra", "PROGRAM A; ENP"),
        ("a.fra", "PROGRAM A; ENP;\nSUBROUTINE S(INTEGER: X; REAL: Y, Z);\nY = X + Z;\nENS;"),
        ("a.slp", ""),
        ("a.slp", "print(1);"),
        ("a.slp", "a := (b := 1,"),
    ] {
        assert_eq!(errors(file, text).len(), 1, "{text}: {:?}", errors(file, text));
    }
}

#[test]
fn dense_errors_stop_a_straight_line_program() {
    let severities =
        |text: String| Vec::from_iter(errors("a.slp", &(text + "a := 1")).iter().map(|it| it.severity));
    let stopped_after = |count| [vec![Severity::Error; count], vec![Severity::Deadly]].concat();
    assert_eq!(severities("print();\n".repeat(10)), [Severity::Error; 10]);
    assert_eq!(severities("print();\n".repeat(30)), stopped_after(11));
    assert_eq!(severities("print();".repeat(30)), stopped_after(11));
    assert_eq!(severities("?".repeat(1000)), stopped_after(11));
    assert_eq!(severities("\n".repeat(100) + &"print();\n".repeat(30)), stopped_after(16));
    assert_eq!(severities(format!("print();{}", "\n".repeat(20)).repeat(30)), [Severity::Error; 30]);
}

#[test]
fn nesting_and_length_have_limits() {
    let (depth, length) = (limits::NESTING_DEPTH as usize, limits::EXPRESSION_OPERATORS as usize);
    let c_minus = ("a.cm", "int a[1]; int x; void main(void) {", "; }");
    let francis = ("a.fra", "PROGRAM A; VARIABLE INTEGER: X;", "; ENP;");
    let straight_line = ("a.slp", "", "");
    for ((file, start, end), before, open, middle, close, limit) in [
        (c_minus, "", "(", "1", ")", depth),
        (c_minus, "", "a[", "0", "]", depth),
        (c_minus, "", "x = ", "1", "", depth),
        (c_minus, "", "{", "", "}", depth),
        (c_minus, "", "if (x) ", "", "", depth),
        (c_minus, "", "while (x) ", "", "", depth),
        (c_minus, "int ", "y", "", "", 1000),
        (c_minus, "", "x + ", "1", "", length),
        (francis, "X = ", "(-", "1", ")", depth),
        (francis, "", "IF X EQ 0 THEN ", "", "", depth),
        (francis, "X = ", "X * ", "1", "", length),
        (straight_line, "x := ", "(x := ", "1", ", x)", depth),
        (straight_line, "x := ", "x - ", "1", "", length),
    ] {
        let text =
            |count| format!("{start} {before}{}{middle}{}{end}", open.repeat(count), close.repeat(count));
        assert_eq!(errors(file, &text(limit - 5)), [], "{open}");
        let errors = errors(file, &text(3 * limit));
        assert!(matches!(&errors[..], [error] if error.message.contains("limit")), "{open}: {errors:?}");
    }
    let choices = "if (x == 1) x = 2; else ".repeat(10 * depth);
    assert_eq!(errors("a.cm", &format!("int x; void main(void) {{ {choices}; }}")), []);
}

#[test]
fn too_many_quadruples_are_not_shown() {
    let statements = format!("X = X{};", " + X".repeat(5000)).repeat(limits::PROCEDURE_SIZE / 5000 + 1);
    let source =
        Source::decode("a.fra", format!("PROGRAM A; VARIABLE INTEGER: X; {statements} ENP;").as_bytes());
    let errors = risc5_compiler::show_francis(&source, risc5_compiler::View::Quadruples).unwrap_err();
    assert!(errors[0].message.contains("more quadruples than the limit"));
}

proptest! {
    #[test]
    fn damaged_programs_compile_or_are_refused_at_a_place_in_them(
        file in 0..3usize,
        changes in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..4),
    ) {
        let file = ["Sieve.cm", "Pascal.fra", "Root.slp"][file];
        let original = read("../examples", file);
        let mut pieces: Vec<_> = original.text().split_inclusive(|it: char| !it.is_alphanumeric()).collect();
        for [to, from] in changes {
            let length = pieces.len();
            pieces[to.index(length)] = pieces[from.index(length)];
        }
        let text = pieces.concat();
        for error in errors(file, &text) {
            prop_assert!(text.get(error.span.range()).is_some());
        }
    }
}
