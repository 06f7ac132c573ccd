//! `--target risc2005`, and what `--target tm` shares with it.

use crate::support::{Folder, Outcome};

const LEVELS: [&str; 2] = ["-O0", "-O1"];

fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines().map(|line| line.split_whitespace().collect()).collect()
}

fn run(rest: &str, flags: &str, input: &str) -> Outcome {
    Folder::with(&[&format!("MODULE M; {rest} END M.")])
        .feed(&format!("run --target risc2005 M.Mod {flags}"), input)
}

/// The three machines must write the same numbers, and end with the same message.
#[track_caller]
fn agree(folder: &Folder, program: &str, input: &str) -> Outcome {
    let expected = folder.feed(&format!("run --message-format short {program}"), input);
    for (target, level) in
        ["risc2005", "tm"].into_iter().flat_map(|target| LEVELS.map(|level| (target, level)))
    {
        let found =
            folder.feed(&format!("run --message-format short --target {target} {level} {program}"), input);
        assert_eq!((found.status, &found.errors), (expected.status, &expected.errors), "{target} {level}");
        assert_eq!(words(&found.text), words(&expected.text), "{target} {level}");
    }
    expected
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

fn run_text(text: &str, input: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("a.s", text);
    folder.feed("run --target risc2005 --message-format short --max-instructions 999 a.s", input)
}

#[test]
fn text_may_be_in_the_books_notation() {
    let numbered = "entry 12
        0  MUL 0, 0, 0   R0 := R0 * R0
        4  WRD 0, 0, 0
        8  RET 14
        12 MOVI SP, 0, 4096
        16 PSH LNK, SP, 4
        20 RD 0, 0, 0
        24 BSR -6
        28 WRL 0, 0, 0
        32 POP LNK, SP, 4
        36 RET LNK";
    assert_eq!(run_text(numbered, "12").output(), " 144\n");
    let labelled = "\tldw r1, r0, count (* down to 1 *)\r
        again: WRH R1\r\n SUBI 1, 1, 1 ; step\r\n CMPI 1, 0FEH\r\n BGT again\r\n RET 0\r\ncount:\r\n WORD 256";
    assert_eq!(run_text(labelled, "").output(), " 00000100 000000FF");
}

#[test]
fn a_listing_brings_its_data_its_commands_and_its_traps() {
    let folder = Folder::with(&["MODULE M; VAR x: INTEGER;
        PROCEDURE Go*; BEGIN OpenInput; ReadInt(x); ASSERT(x > 0); WriteInt(LSL(3, x), 0) END Go; END M."]);
    folder.risc5("show asm --target risc2005 M.Mod -o m.txt").output();
    assert_eq!(folder.risc5("run --target risc2005 m.txt M.Go 20").output(), " 3145728");
    folder.risc5("run --target risc2005 m.txt M.Go 0").fails(3, "trap[assert]");
    folder.risc5("run --target risc2005 m.txt M.Stop").fails(1, "there is no label M.Stop");
}

#[test]
fn errors_and_faults_in_a_text_name_their_line() {
    for (line, words) in [
        ("JMP 3", "2:1: error: risc2005 has no instruction JMP"),
        ("ADD 1, 16, 2", "2:8: error: expected a register"),
        ("ADD 1, 2", "2:9: error: expected `,`"),
        ("ADDI 1, 2, 131072", "2:12: error: this must be from -131072 to 131071"),
        ("ADDI 1, 2, 3+4", "2:13: error: expected the end of the line"),
        ("BR nowhere", "2:4: error: there is no label nowhere"),
        ("a: BR a\na: WRL", "2:7: error: the label a is defined twice"),
        ("6 WRL", "2:1: error: an address must be a multiple of 4"),
        ("0 WRL", "2:3: error: an earlier line has filled this address"),
        ("999996 WRL", "2:1: error: the machine has 128 KB"),
        ("LDW 1, 0, -4", "2:1: error: address -4 is outside"),
        ("DIVI 1, 1, 0", "2:1: error: the machine has divided by zero"),
        ("BR 0", "2:1: error: the program was stopped after 999"),
        ("WRL", "2:1: error: the program goes on to address 2056, which holds no instruction"),
    ] {
        run_text(&format!("MOVI 1, 7\n{line}"), "").fails(1, &format!("a.s:{words}"));
    }
    run_text("; nothing", "").fails(1, "holds no instruction");
}

/// The load of `a[40]` moves out of the loop, ahead of its guard, and `a` lies at the top of the memory.
#[test]
fn a_speculative_load_stays_inside_the_memory() {
    let folder = Folder::new();
    folder.write(
        "a.cm",
        "void main(void) { int a[2]; int n; int sum; n = input(); a[n / 9] = 1; sum = 0;
           while (n > 0) { if (n > 99) sum = sum + a[40]; sum = sum + a[0]; n = n - 1; } output(sum); }",
    );
    assert!(folder.risc5("show ir a.cm").output().contains("speculative"));
    assert_eq!(agree(&folder, "a.cm", "5").output(), "5\n");
}

#[test]
fn comparisons_and_divisions_hold_at_the_ends_of_the_integers() {
    let folder = Folder::new();
    folder.write(
        "a.cm",
        "int v[9];
         void try(int a, int b) {
           output(a < b); output(a <= b); output(a > b); output(a >= b); output(a == b);
           output(a < 7); output(a >= 0 - 7); output(2147483647 > a); output(a > 0 - 2147483647 - 1);
           output(a / 7); output(a / 8); output(a / (0 - 3)); if (b != 0) output(a / b);
         }
         void main(void) { int i; i = 0; while (i < 9) { v[i] = input(); i = i + 1; }
           i = 0; while (i < 81) { try(v[i / 9], v[i - i / 9 * 9]); i = i + 1; } }",
    );
    let output = agree(&folder, "a.cm", "0 1 -1 7 -7 -9 2147483647 -2147483647 -2147483648").output();
    assert_eq!(output.lines().count(), 81 * 13 - 9);
}
