//! `--target risc2005`

use std::fs;

use crate::support::{Folder, Outcome, names, repository};

const LEVELS: [&str; 2] = ["-O0", "-O1"];

fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines().map(|line| line.split_whitespace().collect()).collect()
}

fn run(rest: &str, flags: &str, input: &str) -> Outcome {
    Folder::with(&[&format!("MODULE M; {rest} END M.")])
        .feed(&format!("run --target risc2005 M.Mod {flags}"), input)
}

/// The two machines must write the same numbers, and end with the same message.
#[track_caller]
fn agree(folder: &Folder, program: &str, input: &str) -> Outcome {
    let expected = folder.feed(&format!("run --message-format short {program}"), input);
    for level in LEVELS {
        let found =
            folder.feed(&format!("run --message-format short --target risc2005 {level} {program}"), input);
        assert_eq!((found.status, &found.errors), (expected.status, &expected.errors), "{program} {level}");
        assert_eq!(words(&found.text), words(&expected.text), "{program} {level}");
    }
    expected
}

#[test]
fn the_teaching_languages_cases_end_as_on_risc5() {
    for (language, extension) in
        [("oberon0-", ".Mod"), ("cminus", ".cm"), ("francis", ".fra"), ("slp", ".slp")]
    {
        let mut cases = names(&repository("tests/cases"));
        // The sieve writes letters.
        let fits = |case: &str| !["error", "real", "sieve"].iter().any(|word| case.contains(word));
        cases.retain(|case| case.starts_with(language) && fits(case));
        assert!(!cases.is_empty());
        for case in cases {
            let folder = Folder::copy_of(&format!("tests/cases/{case}"));
            let part = |name| fs::read_to_string(folder.path(name)).unwrap_or_default();
            let main = names(&folder.path("")).into_iter().find(|name| name.ends_with(extension)).unwrap();
            let outcome = agree(&folder, &format!("{main} {}", part("args")), &part("stdin"));
            assert_eq!(words(&outcome.text), words(&part("expected.out")), "{case}");
        }
    }
}

#[test]
fn system_reaches_variables_by_their_addresses() {
    let folder = Folder::with(&["MODULE M; IMPORT SYSTEM, Out; VAR a: ARRAY 2 OF INTEGER;
        PROCEDURE P; VAR x: INTEGER; BEGIN SYSTEM.PUT(SYSTEM.ADR(x), 3); SYSTEM.PUT(SYSTEM.ADR(a) + 4, x) END P;
        BEGIN P; Out.Int(a[1], 0) END M."]);
    assert_eq!(agree(&folder, "M.Mod", "").output(), "3");
}

#[test]
fn bit_operations_are_made_of_arithmetic() {
    let folder = Folder::with(&["MODULE M; IMPORT SYSTEM, In, Out;
        VAR v: ARRAY 12 OF INTEGER; i, j: INTEGER; b: ARRAY 5 OF BYTE;
        PROCEDURE W(x: INTEGER); BEGIN Out.Int(x, 12) END W;
        PROCEDURE Try(x, y: INTEGER); VAR s, t: SET;
        BEGIN s := SYSTEM.VAL(SET, x); t := SYSTEM.VAL(SET, y);
          W(ORD(s + t)); W(ORD(s - t)); W(ORD(s * t)); W(ORD(s / t)); W(ORD(-s)); W(ORD(s * {4..31})); W(ORD(s + {9}));
          W(LSL(x, y)); W(ASR(x, y)); W(ROR(x, y)); W(LSL(x, 20)); W(ASR(x, 20)); W(ASR(x, 31)); W(ROR(x, 5));
          W(ABS(x)); W(ORD(ODD(x))); W(ORD(x < y)); W(x * 123456789); W(x DIV 1000000); W(x MOD 7);
          b[y MOD 5] := x; W(b[1] + b[4]); Out.Ln
        END Try;
        BEGIN FOR i := 0 TO 11 DO In.Int(v[i]) END;
          FOR i := 0 TO 11 DO FOR j := 0 TO 11 DO Try(v[i], v[j]) END END
        END M."]);
    let input = "\u{FEFF}0 1 −1 +5 31 32 -131072 131072 2147483647 -2147483648 0DEADBEEFH 305419896";
    assert_eq!(agree(&folder, "M.Mod", input).output().lines().count(), 144);
}

#[test]
fn values_survive_spills_swaps_and_calls() {
    let all = |form: &dyn Fn(usize) -> String| String::from_iter((0..16).map(form));
    let folder = Folder::with(&[
        "MODULE Shapes; TYPE Base* = RECORD x*: INTEGER END; VAR count*: INTEGER;
         PROCEDURE Twice*(x: INTEGER): INTEGER; BEGIN INC(count) RETURN 2 * x END Twice; BEGIN count := 5 END Shapes.",
        &format!(
            "MODULE M; IMPORT Shapes, Strings, In, Out;
            TYPE Wide = RECORD (Shapes.Base) y: INTEGER END;
            VAR f: PROCEDURE (x: INTEGER): INTEGER; n: INTEGER; wide: Wide; text: ARRAY 20 OF CHAR;
            PROCEDURE Test(VAR it: Shapes.Base); BEGIN Out.Int(ORD(it IS Wide), 2) END Test;
            PROCEDURE Turn(n: INTEGER); VAR {}t: INTEGER;
            BEGIN {} WHILE n > 0 DO t := v0; {} v15 := t; DEC(n);
                CASE n MOD 7 OF 0: v3 := f(v3) | 1, 2: INC(v4) | 3: v5 := v6 | 4: | 5: Turn(n DIV 8) | 6: v1 := 0 END
              END; {} Out.Ln
            END Turn;
            BEGIN f := Shapes.Twice; In.Int(n); Turn(n); Out.Int(Shapes.count, 9); Test(wide);
              text := \"abc\"; Strings.Append(\"defg\", text); Out.Int(Strings.Length(text), 3)
            END M.",
            all(&|it| format!("v{it}, ")),
            all(&|it| format!("v{it} := n + {it}; ")),
            all(&|it| format!("v{it} := v{}; ", (it + 1) % 16)),
            all(&|it| format!("Out.Int(v{it}, 12); ")),
        ),
    ]);
    assert!(agree(&folder, "M.Mod", "40").output().ends_with(" 1  7"));
}

#[test]
fn a_trap_names_its_place_and_its_callers() {
    let rest = "VAR a: ARRAY 3 OF INTEGER; i: INTEGER;
        PROCEDURE Set(i: INTEGER); BEGIN a[i] := 1 END Set;
        PROCEDURE Down(i: INTEGER); BEGIN Down(i + 1); Write(i) END Down;
        BEGIN Read(i); WriteHex(i); IF i = 9 THEN Down(0) END; Set(i)";
    for level in LEVELS {
        assert_eq!(run(rest, level, "2").output(), " 00000002");
        for index in ["3", "-1"] {
            let errors = run(rest, level, index).fails(3, "M.Mod:2:44: trap[index]");
            assert!(
                errors.contains("in M.Set at") && errors.contains("the body of M at M.Mod:4:"),
                "{errors}"
            );
        }
        assert!(run(rest, level, "9").fails(3, "trap[stack]").contains("the body of M at M.Mod:4:"));
        for input in ["", "x", "2147483648"] {
            run(rest, level, input)
                .fails(3, "M.Mod:4:15: trap[assert]: expected an integer on standard input");
        }
    }
}

#[test]
fn instructions_are_counted_and_limited() {
    let folder = Folder::with(&["MODULE M; BEGIN Write(7); WriteLn END M."]);
    assert_eq!(folder.risc5("run --target risc2005 --stats s.json M.Mod").output(), " 7\n");
    // Start-up has 4, entering and leaving the body 5, and its statements 3.
    assert_eq!(folder.json("s.json"), serde_json::json!({ "instructions": 12, "cycles": null }));
    run("BEGIN\nREPEAT UNTIL FALSE", "--max-instructions 999", "").fails(1, "M.Mod:2:");
}

#[test]
fn what_the_machine_cannot_do_is_refused_by_name_and_place() {
    for (declarations, statement, words) in [
        ("VAR x: REAL;", "x := x * x", "REAL is not available on risc2005"),
        ("VAR p: POINTER TO RECORD END;", "NEW(p)", "NEW is not available"),
        ("IMPORT Out;", "Out.String(\"no\")", "Out.String is not available"),
        ("IMPORT Out;", "Out.Char(\"x\")", "writes only integers"),
        ("IMPORT In;", "ASSERT(In.Done)", "In.Done is not available"),
        ("IMPORT Math; VAR x: REAL;", "x := Math.sqrt(x)", "Math.sqrt is not available"),
        ("", "LED(1)", "no devices"),
        ("IMPORT SYSTEM; VAR x: INTEGER;", "x := SYSTEM.REG(3)", "RISC5's registers"),
        ("VAR big: ARRAY 40000 OF INTEGER;", "Read(big[0])", "no room for the 160000 bytes of M.big"),
    ] {
        let errors = run(&format!("{declarations} BEGIN\n{statement}"), "-O0 --message-format short", "")
            .fails(1, words);
        assert!(errors.starts_with("M.Mod:2:"), "{errors}");
    }
    run("PROCEDURE P; VAR a: ARRAY 40000 OF INTEGER; BEGIN Read(a[1]) END P; BEGIN P", "", "")
        .fails(1, "local variables");
    run(&format!("BEGIN {}", "Write(1);".repeat(17_000)), "-O0", "").fails(1, "no room for the code");
    run("IMPORT SYSTEM, In; VAR a: INTEGER; BEGIN In.Int(a); SYSTEM.PUT(a, 0)", "", "-8")
        .fails(1, "address -8 is outside");
}

#[test]
fn only_run_takes_the_target() {
    let folder = Folder::with(&["MODULE M; END M."]);
    for command in
        ["build M.Mod", "link M.Mod -o m.elf", "show object M.Mod", "cosim M.Mod", "run --on hdl M.Mod"]
    {
        folder.risc5(&format!("{command} --target risc2005")).fails(1, "--target risc2005");
    }
    folder.risc5("build M.Mod").output();
    folder.risc5("run --target risc2005 M.rsc").fails(1, "needs the source");
}

#[test]
fn the_listing_is_in_the_books_instructions() {
    let folder = Folder::with(&["MODULE Main; VAR x: INTEGER; BEGIN Read(x); Write(x * x) END Main."]);
    let listing = folder.risc5("show asm --target risc2005 Main.Mod").output();
    assert!(["RD", "MUL", "WRD"].iter().all(|mnemonic| listing.contains(mnemonic)), "{listing}");
}
