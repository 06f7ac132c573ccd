//! No chain of calls overwrites the program, however its frames add up.

use crate::support::Folder;

/// A procedure with a frame of about 240 bytes, which calls `next` and then counts 1.
fn link(name: &str, next: &str) -> String {
    format!(
        "PROCEDURE {name}*(n: INTEGER): INTEGER; VAR a: ARRAY 56 OF INTEGER; i: INTEGER;
        BEGIN FOR i := 0 TO 55 DO a[i] := 1 END; i := {next}(n) RETURN i + a[n MOD 56] END {name};"
    )
}

const LAST: &str = "PROCEDURE P0*(n: INTEGER): INTEGER; RETURN 0 END P0;";

/// Calls a chain from ever deeper. Until the stack is full, the last variable of the image must stay as it is.
fn probe(imports: &str, procedures: &str, chain: &str) -> String {
    format!(
        "MODULE Main; IMPORT SYSTEM, Out{imports}; VAR end, word, before: INTEGER; {procedures}
        PROCEDURE Down(n: INTEGER); VAR step: ARRAY 16 OF INTEGER;
        BEGIN step[n MOD 16] := {chain}(n); SYSTEM.GET(end - 4, word); ASSERT(word = before);
          Down(step[n MOD 16]); Out.Ln
        END Down;
        BEGIN SYSTEM.GET(16, end); SYSTEM.GET(end - 4, before); Down(0) END Main."
    )
}

fn overflows_cleanly(folder: &Folder) {
    for options in ["--memory 64K -O0", "--memory 64K", "--memory 96K -O0"] {
        folder.risc5(&format!("link {options} Main.Mod -o main.elf")).output();
        folder.risc5("run --max-instructions 500000000 main.elf").fails(3, "trap[stack]");
    }
}

#[test]
fn small_frames_add_up_within_a_module() {
    let links = String::from_iter((1..=40).map(|it| link(&format!("P{it}"), &format!("P{}", it - 1))));
    overflows_cleanly(&Folder::with(&[&probe("", &format!("{LAST} {links}"), "P40")]));
}

#[test]
fn small_frames_add_up_over_modules() {
    let folder = Folder::with(&[&probe(", M40", "", "M40.P0"), &format!("MODULE M0; {LAST} END M0.")]);
    for (below, this) in (0..40).zip(1..) {
        let procedure = link("P0", &format!("M{below}.P0"));
        folder.write(
            &format!("M{this}.Mod"),
            format!("MODULE M{this}; IMPORT M{below}; {procedure} END M{this}."),
        );
    }
    overflows_cleanly(&folder);
}

#[test]
fn a_program_may_run_procedures_on_a_stack_of_its_own() {
    let text = format!(
        "MODULE Main; IMPORT SYSTEM, Out; VAR stack: ARRAY 2000 OF INTEGER; old, n: INTEGER; {LAST} {} {}
        PROCEDURE F(n: INTEGER): INTEGER; BEGIN IF n > 1 THEN n := UML(n, F(n - 1)) END RETURN n END F;
        PROCEDURE Task; BEGIN n := F(P2(0) + 2) END Task;
        PROCEDURE Switch;
        BEGIN old := SYSTEM.REG(14); SYSTEM.LDREG(14, SYSTEM.ADR(stack[1990])); Task; SYSTEM.LDREG(14, old) END Switch;
        BEGIN Switch; Out.Int(n, 0) END Main.",
        link("P1", "P0"),
        link("P2", "P1")
    );
    for level in ["", "-O0"] {
        assert_eq!(Folder::with(&[&text]).risc5(&format!("run {level} Main.Mod")).output(), "24");
    }
}

#[test]
fn a_procedure_that_uses_the_processor_checks_the_stack_too() {
    for operand in ["UML(n, 3)", "ADC(n, 1)", "SYSTEM.H(0)", "SYSTEM.REG(14)", "ORD(SYSTEM.COND(1))"] {
        for size in [1, 1000] {
            let text = format!(
                "MODULE Main; IMPORT SYSTEM; VAR n: INTEGER;
                PROCEDURE F(n: INTEGER): INTEGER; VAR a: ARRAY {size} OF INTEGER;
                BEGIN a[n MOD {size}] := {operand} RETURN F(n + 1) + a[0] END F;
                BEGIN n := F(0) END Main."
            );
            let errors = Folder::with(&[&text]).risc5("run Main.Mod").fails(3, "Main.Mod:2:");
            assert!(errors.contains("trap[stack]") && errors.contains("called from Main.F"), "{errors}");
        }
    }
}
