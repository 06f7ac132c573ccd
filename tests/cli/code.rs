//! What the back end makes of small procedures.

use crate::support::Folder;

/// The instructions of the exported procedure `P`, in a module with these declarations.
fn code_of(declarations: &str) -> Vec<String> {
    let folder = Folder::with(&[&format!("MODULE Main; IMPORT Out; {declarations} BEGIN Out.Ln END Main.")]);
    let listing = folder.risc5("show asm Main.Mod").output();
    let lines = listing.lines().skip_while(|line| *line != "P:").take_while(|line| !line.is_empty());
    let code = lines.filter(|line| line.starts_with("    ")).map(|line| line.trim().to_owned());
    let code = Vec::from_iter(code);
    assert!(!code.is_empty(), "{listing}");
    code
}

fn count(code: &[String], part: &str) -> usize {
    code.iter().filter(|line| line.contains(part)).count()
}

#[test]
fn a_loop_over_locals_touches_no_memory() {
    let code = code_of(
        "PROCEDURE P*(n: INTEGER): INTEGER; VAR a, b, c, i: INTEGER;
         BEGIN a := 0; b := 1; FOR i := 1 TO n DO c := a + b; a := b; b := c END RETURN a END P;",
    );
    assert_eq!((count(&code, "["), count(&code, "R14")), (0, 0), "{code:#?}");
}

#[test]
fn a_sum_over_an_open_array_has_no_check_and_compares_only_before_the_loop() {
    let code = code_of(
        "PROCEDURE P*(a: ARRAY OF INTEGER): INTEGER; VAR i, sum: INTEGER;
         BEGIN sum := 0; FOR i := 0 TO LEN(a) - 1 DO sum := sum + a[i] END RETURN sum END P;",
    );
    assert_eq!((count(&code, "TRAP"), count(&code, "LSL"), count(&code, "SUB R13")), (0, 0, 1), "{code:#?}");
}

#[test]
fn the_modules_base_is_loaded_once_and_globals_stay_in_registers_round_a_loop() {
    let code = code_of(
        "VAR x, y: INTEGER;
         PROCEDURE P*; BEGIN REPEAT x := x + y; DEC(y) UNTIL y = 0 END P;",
    );
    assert_eq!((count(&code, "R12"), count(&code, "LDW"), count(&code, "STW")), (1, 3, 2), "{code:#?}");
    assert!(
        code[code.len() - 3..].iter().all(|line| line.starts_with("STW") || line == "B R15"),
        "{code:#?}"
    );
}

#[test]
fn a_path_without_a_call_has_no_frame() {
    let code = code_of(
        "PROCEDURE P*(n: INTEGER): INTEGER; BEGIN IF n < 0 THEN Out.Ln; n := 0 END RETURN n + 1 END P;",
    );
    let quick = code.iter().take_while(|line| *line != "B R15");
    assert_eq!(count(&Vec::from_iter(quick.cloned()), "R14"), 0, "{code:#?}");
}

#[test]
fn one_division_gives_quotient_and_remainder() {
    let code = code_of("PROCEDURE P*(n: INTEGER): INTEGER; RETURN n DIV 10 + n MOD 10 END P;");
    assert_eq!(count(&code, "DIV"), 1, "{code:#?}");
}
