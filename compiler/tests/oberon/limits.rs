//! No input overflows the stack or makes the front end panic.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use risc5_compiler::{Language, header, ir, limits, show_ast, show_tokens};

use crate::{compile_all, compile_with, errors, source};

const DEPTH: usize = limits::NESTING_DEPTH as usize;

/// Modules that nest `depth` deep, one for each cycle of the grammar.
fn nested(depth: usize) -> [String; 10] {
    let around = |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let body = |statement: String| {
        let function = "PROCEDURE F(x: INTEGER): INTEGER; RETURN x END F;";
        format!(
            "MODULE M; VAR n: INTEGER; b: BOOLEAN; a: ARRAY 1 OF INTEGER; {function} BEGIN {statement} END M."
        )
    };
    [
        body(format!("n := {}", around("1 + n * (", "n", ")"))),
        body(format!("n := {}", around("F(", "n", ")"))),
        body(format!("n := {}", around("ABS(", "n", ")"))),
        body(format!("n := {}", around("a[", "n", "]"))),
        body(format!("b := {}", around("~", "b", ""))),
        body(around("FOR n := 0 TO 1 DO ", "", " END")),
        body(around("CASE n OF 0: ", "", " END")),
        format!("MODULE M; TYPE T* = {}; END M.", around("RECORD f*: ", "CHAR", " END")),
        format!("MODULE M; TYPE T* = ARRAY {} OF CHAR; END M.", around("1, ", "1", "")),
        format!("MODULE M; {} END M.", around("PROCEDURE P; ", "", "END P; ")),
    ]
}

#[test]
fn nesting_up_to_the_limit_fits_a_small_stack() {
    let compile = || {
        for text in nested(DEPTH - 3) {
            compile_all(&[&text]);
            show_ast(&source(&text), Language::Oberon).unwrap().to_string();
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(compile).unwrap().join().unwrap();
}

#[test]
fn deeper_nesting_is_refused_once() {
    for text in nested(20 * DEPTH) {
        let errors = errors(&text);
        assert!(errors.contains("nested deeper than the limit") && errors.lines().count() == 1, "{errors}");
    }
}

#[test]
fn a_long_expression_is_not_a_deep_one() {
    let sum =
        |operators| format!("MODULE M; VAR n: INTEGER; BEGIN n := n{} END M.", " + n".repeat(operators));
    let longest = limits::EXPRESSION_OPERATORS as usize;
    compile_all(&[&sum(longest)]);
    show_ast(&source(&sum(longest)), Language::Oberon).unwrap().to_string();
    assert!(errors(&sum(longest + 1)).contains("longer than the limit"));
}

#[test]
fn sizes_are_limited() {
    let many = |count: usize, each: fn(usize) -> String| (0..count).map(each).collect::<String>();
    let chain = many(600, |index| format!("T{} = ARRAY 1 OF T{index}; ", index + 1));
    for (declarations, message) in [
        (" ".repeat(limits::SOURCE_BYTES), "larger than the limit of 8 MB"),
        (format!("BEGIN {}", ";".repeat(limits::TOKENS)), "more words and marks than the limit"),
        ("VAR a, b: ARRAY 3000000 OF INTEGER;".into(), "the variables take 24000000 bytes"),
        ("VAR a: ARRAY 300000 OF POINTER TO RECORD END;".into(), "holds 300000 pointers"),
        ("VAR a, b: ARRAY 200000 OF POINTER TO RECORD END;".into(), "more pointers than the limit"),
        (format!("VAR {}: CHAR;", "v".repeat(1001)), "longer than the limit of 1000 characters"),
        (format!("TYPE T0 = CHAR; {chain}"), "nested deeper than the limit of 500"),
        (format!("VAR {}", many(256, |index| format!("v{index}*: CHAR; "))), "export only 255"),
    ] {
        let errors = errors(&format!("MODULE M; {declarations} END M."));
        assert!(errors.contains(message) && errors.lines().count() == 1, "{errors}");
    }
}

/// Were every field looked at for every variable, or for every exported field, this would not end.
#[test]
fn a_record_with_many_fields_can_be_used_many_times() {
    const COUNT: usize = 100_000;
    let names = |mark: &str| Vec::from_iter((0..COUNT).map(|index| format!("n{index}{mark}"))).join(",");
    let (hidden, exported) = (names(""), names("*"));
    let record = format!("RECORD {hidden}: RECORD END; next: POINTER TO RECORD END END");
    let variables = format!("MODULE V; VAR {hidden}: {record}; END V.");
    let fields = format!("MODULE F; TYPE R* = RECORD {exported}: {record} END; END F.");
    let client = "MODULE M; IMPORT F; VAR r: F.R; BEGIN r.n0 := r.n99999 END M.";
    let units = compile_all(&[&variables, &fields, client]);
    assert_eq!(units[0].ir.globals.len(), COUNT);
    let pointers = Vec::from_iter((0..COUNT as u32).rev().map(|index| 4 * index));
    let variable = &units[2].ir.globals.values().next().unwrap().contents;
    assert!(matches!(variable, ir::Contents::Variable { pointers: found, .. } if *found == pointers));
}

#[test]
fn a_descriptor_is_refused_at_its_record() {
    let text = "MODULE M; TYPE P = POINTER TO RECORD END; VAR a: ARRAY 200000 OF P;
        p: POINTER TO RECORD b: ARRAY 200000 OF P END; BEGIN NEW(p) END M.";
    assert!(errors(text).starts_with("Test.Mod:2:23: error: the module's variables and types hold more"));
}

#[test]
fn errors_are_limited() {
    for line in ["n := TRUE;\n", "n := ?;\n", "n := := 1;\n"] {
        let errors = errors(&format!("MODULE M; VAR n: INTEGER; BEGIN\n{} END M.", line.repeat(500)));
        assert_eq!(errors.lines().count(), limits::ERRORS);
    }
}

/// A correct module, as words that can be exchanged.
fn words() -> Vec<String> {
    let mut spaced = include_str!("programs/Features.Mod").to_owned();
    for symbol in ["(", ")", "[", "]", "{", "}", ";", ","] {
        spaced = spaced.replace(symbol, &format!(" {symbol} "));
    }
    spaced.split([' ', '\n']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    /// Whatever is accepted gives valid IR, and whatever is refused gives errors that can be shown.
    #[test]
    fn damaged_source_never_panics(edits in prop::collection::vec(any::<(usize, usize, bool)>(), 1..3)) {
        let mut words = words();
        for (to, from, delete) in edits {
            let (to, from) = (to % words.len(), from % words.len());
            words[to] = if delete { String::new() } else { words[from].clone() };
        }
        let text = words.join("\n");
        let source = source(&text);
        _ = (header(&source, Language::Oberon), show_tokens(&source, Language::Oberon));
        for error in compile_with(&text, Language::Oberon, &[]).err().unwrap_or_default() {
            prop_assert!(error.human(&source, false).contains(&error.message));
        }
    }
}
