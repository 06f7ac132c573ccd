//! What `SYSTEM` and the processor's own operations do is the same at both levels.

use crate::support::{Folder, output_of};

#[test]
fn a_distance_leads_from_one_variable_to_another() {
    for (globals, locals) in
        [("a, b: Row;", ""), ("", "a, b: Row;"), ("a: Row;", "b: Row;"), ("b: Row;", "a: Row;")]
    {
        for store in [
            "SYSTEM.PUT(SYSTEM.ADR(a) + distance, seven)",
            "SYSTEM.PUT(zero + SYSTEM.ADR(a) + distance, seven)",
            "SYSTEM.COPY(SYSTEM.ADR(seven), SYSTEM.ADR(a[0]) + distance, 1)",
            "p := SYSTEM.VAL(Cell, SYSTEM.ADR(a) + distance); p.x := seven",
            "p := SYSTEM.VAL(Cell, zero + (SYSTEM.ADR(a) + distance)); p.x := seven",
        ] {
            let program = format!(
                "IMPORT SYSTEM, Out; TYPE Row = ARRAY 4 OF INTEGER; Cell = POINTER TO RECORD x: INTEGER END;
                VAR seven: INTEGER; {globals}
                PROCEDURE Run*(zero: INTEGER); VAR p: Cell; distance: INTEGER; {locals}
                BEGIN distance := SYSTEM.ADR(b) - SYSTEM.ADR(a); b[0] := 1; {store}; Out.Int(b[0], 0) END Run;
                BEGIN seven := 7; Run(seven - 7)"
            );
            assert_eq!(output_of(&program, ""), "7", "{program}");
        }
    }
}

#[test]
fn a_pointer_that_is_written_as_bits_may_lead_to_any_type() {
    for forge in [
        "SYSTEM.PUT(SYSTEM.ADR(p), address)",
        "SYSTEM.COPY(SYSTEM.ADR(address), SYSTEM.ADR(p), 1)",
        "SYSTEM.GET(SYSTEM.ADR(address), p)",
        "Set(SYSTEM.VAL(INTEGER, p))",
        "Copy(p, address)",
    ] {
        for target in ["n", "row[1]", "other.y"] {
            let program = format!(
                "IMPORT SYSTEM, Out; TYPE Bytes = ARRAY 4 OF BYTE;
                VAR p: POINTER TO RECORD x: INTEGER END; address, n: INTEGER; row: ARRAY 2 OF INTEGER;
                  other: POINTER TO RECORD y: INTEGER END;
                PROCEDURE Set(VAR word: INTEGER); BEGIN word := address END Set;
                PROCEDURE Copy(VAR to: Bytes; from: Bytes); BEGIN to := from END Copy;
                PROCEDURE Run*; BEGIN {target} := 1; p.x := 2; Out.Int({target}, 0) END Run;
                BEGIN NEW(other); address := SYSTEM.ADR({target}); {forge}; Run"
            );
            assert_eq!(output_of(&program, ""), "2", "{program}");
        }
    }
}

#[test]
fn another_module_may_aim_a_pointer_at_a_variable() {
    let folder = Folder::with(&[
        "MODULE Aim; IMPORT SYSTEM; TYPE R* = RECORD x*: INTEGER END; P* = POINTER TO R;
        PROCEDURE At*(VAR r: R): P; RETURN SYSTEM.VAL(P, SYSTEM.ADR(r)) END At; END Aim.",
        "MODULE Main; IMPORT Aim, Out; VAR global: Aim.R;
        PROCEDURE Run; VAR local: Aim.R; p, q: Aim.P;
        BEGIN p := Aim.At(global); q := Aim.At(local);
          global.x := 1; local.x := 1; p.x := 2; q.x := 3; Out.Int(10 * global.x + local.x, 0) END Run;
        BEGIN Run END Main.",
    ]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "23");
}

#[test]
fn the_carry_outlasts_every_designator() {
    for [x, y, z] in [
        ["a", "b", "c"],
        ["p", "q^", "r(Ext)"],
        ["all[0]", "all[1]", "all[2]"],
        ["all[i]", "all[i + 1]", "all[i + 2]"],
    ] {
        let program = format!(
            "IMPORT Out; TYPE Long = RECORD low, high: INTEGER END; Ptr = POINTER TO Long; Ext = POINTER TO RECORD (Long) END;
            VAR a, b: Long; p, q, r: Ptr; e: Ext; all: ARRAY 3 OF Long;
            PROCEDURE Run(i, low: INTEGER); VAR c: Long;
            BEGIN {x}.low := low; {x}.high := 10; {y}.low := 2; {y}.high := 3;
              {z}.low := {x}.low + {y}.low; {z}.high := ADC({x}.high, {y}.high); Out.Int({z}.high, 3);
              {z}.low := {x}.low - {y}.low; {z}.high := SBC({x}.high, {y}.high); Out.Int({z}.high, 3)
            END Run;
            BEGIN NEW(p); NEW(q); NEW(e); r := e; Run(0, -1); Run(0, 1)"
        );
        assert_eq!(output_of(&program, ""), " 14  7 13  6", "{program}");
    }
}

#[test]
fn all_four_flags_outlast_a_designator() {
    let folder =
        Folder::with(&["MODULE Main; IMPORT SYSTEM, Out; VAR flags: ARRAY 2 OF INTEGER; i: INTEGER;
        PROCEDURE Double(x: INTEGER); VAR sum: INTEGER;
        BEGIN sum := x + x; flags[i + 1] := SYSTEM.H(1); Out.Int(ROR(flags[1], 28) MOD 16, 3) END Double;
        BEGIN Double(1); Double(40000000H); Double(-1); Double(80000000H) END Main."]);
    // N is 8, Z is 4, C is 2 and V is 1.
    assert_eq!(folder.risc5("run Main.Mod").output(), "  0  9 10  7");
}

#[test]
fn the_carry_outlasts_the_address_of_a_distant_global() {
    let program = "IMPORT Out; VAR huge*: ARRAY 140000 OF INTEGER; a, b, low, high: INTEGER;
        BEGIN a := -1; b := 3; low := a + b; high := ADC(b, b); Out.Int(high, 0)";
    assert_eq!(output_of(program, ""), "7");
}

#[test]
fn a_procedure_of_another_type_may_get_one_variable_as_two_types() {
    let program = "IMPORT SYSTEM, Out; TYPE Two = PROCEDURE (VAR a, b: INTEGER); VAR two: Two; n: INTEGER;
        PROCEDURE Both(VAR a: INTEGER; VAR s: SET); BEGIN a := 1; s := {1}; Out.Int(a, 0) END Both;
        BEGIN two := SYSTEM.VAL(Two, Both); two(n, n)";
    assert_eq!(output_of(program, ""), "2");
}
