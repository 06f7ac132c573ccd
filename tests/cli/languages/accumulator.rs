//! `--target accumulator`. [`super::result`] tries every FRANCIS program there too, unless it traps.

use std::fmt::Write;

use super::result;
use crate::support::{Folder, Outcome, names, repository};

const RUN: &str = "run --target accumulator --message-format short";

fn run(file: &str, text: impl AsRef<[u8]>, flags: &str, input: &str) -> Outcome {
    let folder = Folder::new();
    folder.write(file, text);
    folder.feed(&format!("{RUN} {flags} {file}"), input)
}

#[test]
fn the_cases_hold_from_their_source_and_from_the_printed_text() {
    let mut cases = names(&repository("tests/cases"));
    cases.retain(|case| case.contains("francis") && !case.contains("error"));
    assert!(cases.len() >= 7);
    for case in cases {
        let folder = Folder::copy_of(&format!("tests/cases/{case}"));
        let part = |name| std::fs::read_to_string(folder.path(name)).unwrap_or_default();
        folder.risc5(&format!("show accumulator main.fra -o main.txt {}", part("args"))).output();
        assert_eq!(part("main.txt").contains("CURACT"), case.contains("hanoi"));
        let [source, text] = ["main.fra", "main.txt"].map(|file| {
            let run =
                folder.feed(&format!("{RUN} --stats stats.json {file} {}", part("args")), part("stdin"));
            assert_eq!(run.status, Some(if part("expected.trap").is_empty() { 0 } else { 3 }), "{case}");
            assert_eq!(run.text, part("expected.out"), "{case}");
            folder.json("stats.json")["instructions"].as_u64().unwrap()
        });
        assert_eq!(source, text, "{case}");
    }
}

/// With fixed storage, and with activation records.
#[track_caller]
fn both_ways(text: &str, input: &str) -> String {
    let recursive = format!("{text} SUBROUTINE AGAIN(INTEGER: N); CALL AGAIN(N); ENS;");
    let output = result("a.fra", text, input);
    assert_eq!(result("a.fra", recursive, input), output);
    output
}

#[test]
fn keeps_its_own_names_apart_from_the_programs() {
    let text =
        "PROGRAM P; VARIABLE INTEGER: T1, I1, L1, ONE, TEMP, CURACT, S, END, DS, RZERO; VARIABLE REAL: LD;
        DIMENSION INTEGER: STACK(3);
        T1 = 2; I1 = 3; L1 = 4; ONE = 5; TEMP = 6; CURACT = 7; S = 8; CALL S(STACK, T1);
        IF STACK(2) GT 1 THEN S = STACK(2) + T1 * I1 * L1 * ONE * TEMP * CURACT * S; OUTPUT S;
        RZERO = 1; END = RZERO; DS = END; LD = DS; OUTPUT LD; ENP;
        SUBROUTINE S(INTEGER: A(), T1); A(T1) = 9 - T1; ENS;";
    assert_eq!(both_ways(text, ""), "40327 1.000000E+00");
}

#[test]
fn converts_what_it_assigns_and_reads() {
    let text = "PROGRAM P; VARIABLE INTEGER: I; VARIABLE REAL: X; VARIABLE BOOLEAN: P, Q;
        DIMENSION INTEGER: A(2); DIMENSION REAL: V(2);
        X = 7; X = X / 2; OUTPUT X; I = -X; OUTPUT I; A(2) = X; OUTPUT A(2); V(2) = I; OUTPUT V(2);
        INPUT V(1); X = V(1) / 2; OUTPUT X; INPUT P; INPUT Q; P = P AND Q; OUTPUT P; CALL HALVE(1); ENP;
        SUBROUTINE HALVE(REAL: X); X = X / 2; OUTPUT X; ENS;";
    assert_eq!(both_ways(text, "5 2 4"), "3.500000E+00 -3 3 -3.000000E+00 2.500000E+00 1 5.000000E-01");
}

#[test]
fn a_subroutine_cannot_change_a_constant() {
    let text = "PROGRAM P; VARIABLE INTEGER: J; CALL BUMP(2, 2); CALL BUMP(2, 2); J = 2; OUTPUT J; ENP;
        SUBROUTINE BUMP(INTEGER: M, N); M = M + 1; N = N + M; OUTPUT N; ENS;";
    assert_eq!(both_ways(text, ""), "5 5 2");
}

#[test]
fn compares_numbers_whose_difference_does_not_fit() {
    for (type_, input) in
        [("INTEGER", "2000000000 -2000000000"), ("REAL", "3E38 -3E38"), ("REAL", "2E-38 1.5E-38")]
    {
        let text = format!(
            "PROGRAM P; VARIABLE {type_}: X, Y; VARIABLE BOOLEAN: P; INPUT X; INPUT Y;
             P = X GT Y; OUTPUT P; P = Y GE X; OUTPUT P; P = X EQ Y; OUTPUT P; ENP;"
        );
        assert_eq!(result("a.fra", text, input), "1 0 0");
    }
}

#[test]
fn reals_agree_with_risc5_in_every_digit() {
    const PAIRS: usize = 1500;
    let text = "PROGRAM P; VARIABLE INTEGER: N, I; VARIABLE REAL: X, Y, Z; LABEL L; INPUT N;
        L INPUT X; INPUT Y; INPUT I; OUTPUT X; Z = X + Y; OUTPUT Z; Z = -X - I; OUTPUT Z; Z = X * Y; OUTPUT Z;
        Z = I / Y; OUTPUT Z; Z = Y ↑ I; OUTPUT Z; Z = Y ↑ 3; OUTPUT Z; IF X GT 0 THEN Z = X ↑ Y; OUTPUT Z;
        Z = I; Z = Y ↑ Z; OUTPUT Z; I = Y * 999999; OUTPUT I; Z = I * 997; OUTPUT Z;
        N = N - 1; IF N GT 0 THEN GTO L; ENP;";
    let (mut input, mut state) = (format!("{PAIRS} 8388607.5 0.5 1  0.00048828125 1024.0625 -2\n"), 1_u64);
    let mut below = |bound: i64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as i64 % bound
    };
    for _ in 0..PAIRS {
        let (x, scale) = (below(3000) - 500, (below(75) - 42) / (1 + below(2) * 9));
        _ = write!(input, "{x}.{}E{scale} ", below(1 << 30));
        _ = writeln!(input, "{}.{} {}", below(24) - 12, 1 + below(999), below(41) - 20);
    }
    assert_eq!(result("a.fra", text, &input).split(' ').count(), 11 * PAIRS);
}

#[test]
fn recursion_goes_as_deep_as_on_risc5() {
    let text = "PROGRAM P; VARIABLE INTEGER: N, S; INPUT N; S = 0; CALL SUM(N, S); OUTPUT S; ENP;
        SUBROUTINE SUM(INTEGER: N, S); VARIABLE INTEGER: M; M = N - 1; IF N GT 0 THEN CALL SUM(M, S); S = S + N; ENS;";
    assert_eq!(result("a.fra", text, "20000"), "200010000");
    run("a.fra", text, "", "99999999").fails(1, "outside the machine's memory");
}

#[test]
fn a_stop_names_the_line_of_source_and_the_calls() {
    let folder = Folder::new();
    folder.write(
        "a.fra",
        "PROGRAM P; VARIABLE INTEGER: N; INPUT N;\nCALL S(N); ENP;
         SUBROUTINE S(INTEGER: N); LABEL L;\nN = 1 / N;\nL GTO L; ENS;",
    );
    let stop = |input| folder.feed("run --target accumulator --max-instructions 500 a.fra", input);
    for (input, status, words, line) in
        [("0", 3, "trap[division]", "a.fra:4:"), ("1", 1, "stopped after 500 instructions", "a.fra:5:")]
    {
        let errors = stop(input).fails(status, words);
        assert!(errors.contains(line) && errors.contains("P.S") && errors.contains("a.fra:2:"), "{errors}");
    }
    stop("x").fails(3, "expected an integer on standard input");
}

#[test]
fn a_wild_subscript_wrecks_only_the_program() {
    let text = "PROGRAM P; DIMENSION INTEGER: A(2); VARIABLE INTEGER: I; INPUT I; A(I) = 7; I = I + 1; OUTPUT A(I); ENP;";
    let ends = Vec::from_iter((-9..40).chain([i32::MIN, i32::MAX]).map(|index| {
        let run = run("a.fra", text, "--max-instructions 9999", &index.to_string());
        assert!(matches!(run.status, Some(0 | 1)), "{index}: {}", run.errors);
        run.errors
    }));
    for fault in
        ["outside the machine's memory", "is an instruction, not a number", "which is no instruction"]
    {
        assert!(ends.iter().any(|errors| errors.contains(fault)), "{fault}");
    }
}

#[test]
fn text_may_be_written_by_hand() {
    let text =
        "\u{FEFF}(Counts down)\r\nN DOS 1\r\nM1\tDC\t-1\r\nMASK DC 6\r\n\r\nXI\r\nST N\r\n  L LD N (again)\r
XOR MASK\r\nXP\r\nLD N\r\nAD M1\r\nST N\r\nBP L\r\nEND";
    assert_eq!(run("a.txt", text, "", "3").output(), "5\n4\n7\n");
}

#[test]
fn wrong_text_is_refused_at_its_place() {
    for (text, message) in [
        ("", "holds no instruction"),
        (" END\n JUMP X", "a.txt:2:2: error: the accumulator machine has no operation `JUMP`"),
        (" LD X", "a.txt:1:5: error: no line has the label `X`"),
        ("X DS 1\nX DS 1", "a.txt:2:1: error: two lines have the label `X`"),
        ("X DS 0", "at least one word"),
        ("X DS 16777216\n END", "a.txt:2:2: error: the program takes more than the limit"),
        ("X DC 1.2.3", "no REAL has this value"),
        ("X DC 1\n LD X(1", "expected `)`"),
        (" XP X", "expected the end of the line"),
    ] {
        run("a.txt", text, "", "").fails(1, message);
    }
    run("a.txt", " NOP\n NOP", "", "").fails(1, "a.txt:2:2");
}

#[test]
fn takes_only_francis_and_makes_no_object() {
    run("a.cm", "void main(void) { }", "", "").fails(1, "only for FRANCIS");
    let folder = Folder::new();
    folder.write("a.fra", "PROGRAM P; ENP;");
    folder.risc5("build --target accumulator a.fra").fails(1, "no objects");
    assert_eq!(folder.risc5("show asm --target accumulator a.fra").output(), "  END    (ENP)\n");
    folder.write("a.fra", "PROGRAM P;\nDIMENSION REAL: A(4000000); ENP;\nSUBROUTINE S(REAL: X);\nDIMENSION REAL: A(4000000); ENS;
        SUBROUTINE T(REAL: X); DIMENSION REAL: A(4000000); ENS;");
    folder
        .risc5(&format!("{RUN} a.fra"))
        .fails(1, "a.fra:5:20: error: the program takes more than the limit");
}
