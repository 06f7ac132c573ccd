//! A pointer that changes within an arm of a CASE on its type.

use crate::support::{Folder, WAYS};

/// `Arm` stands on line 9, and is called with the global `g` for `v`. The other pointers are equal to it.
fn program(selector: &str, arm: &str) -> Folder {
    Folder::with(&[&format!(
        "MODULE Main; IMPORT SYSTEM, Out;
        TYPE Base = POINTER TO Small; Small = RECORD a: INTEGER END; Holder = RECORD p: Base END;
          Mid = POINTER TO Medium; Medium = RECORD (Small) m: INTEGER END; Wide = POINTER TO Large; Large = RECORD (Medium) b: INTEGER END;
        VAR g, small: Base; wide, kept*: Wide; holder, other: Holder; i*: INTEGER; mid: Mid; medium: Medium;
        PROCEDURE Shrink(): INTEGER; BEGIN g := small RETURN 0 END Shrink; PROCEDURE Both(VAR p: Wide; VAR q: Base); END Both;
        PROCEDURE TakeBase(p: Base; VAR r: Small); END TakeBase; PROCEDURE TakeWide(p: Wide); END TakeWide; PROCEDURE Clear(VAR p: Base): INTEGER; BEGIN p := small RETURN 0 END Clear;
        PROCEDURE TakeLarge(VAR r: Large); END TakeLarge; PROCEDURE Renew(VAR p: Wide); BEGIN NEW(p) END Renew; PROCEDURE Then(VAR p: Wide; i: INTEGER); END Then;
        PROCEDURE Arm(VAR v, field: Base; value: Base); VAR local: Base; pair: ARRAY 2 OF Base;
        BEGIN local := value; pair[0] := value; pair[1] := value; CASE {selector} OF Wide: {arm} END END Arm;
        BEGIN NEW(small); NEW(mid); NEW(wide); g := wide; holder.p := g; other.p := small; Arm(g, holder.p, g); Out.Int(1, 0)
        END Main."
    )])
}

#[test]
fn a_use_that_needs_the_lost_type_traps() {
    for (selector, arm) in [
        ("g", "i := Shrink(); g.b := 1"),
        ("v", "i := Shrink(); i := v.b"),
        ("g", "v := small; g.b := 1"),
        ("v", "NEW(g); v.b := 1"),
        ("field", "holder.p := small; field.b := 1"),
        ("field", "holder := other; field.b := 1"),
        ("g", "i := g.b + Shrink() + g.b"),
        ("g", "WHILE g.b < 2 DO INC(g.b); v := small END"),
        ("g", "REPEAT INC(g.b); INC(i) UNTIL i + Shrink() = 2"),
        ("g", "FOR i := 0 TO g.b + 1 DO v := small END"),
        ("g", "v := small; kept := g"),
        ("g", "v := small; TakeWide(g)"),
        ("g", "v := small; TakeLarge(g^)"),
        ("g", "v := small; g^ := wide^"),
        ("g", "v := small; Renew(g)"),
        ("g", "v := small; CASE g OF Wide: END; g.b := 1"),
        ("g", "v := small; TakeWide((g))"),
        ("g", "v := small; g.m := 1"),
        ("g", "v := small; mid := g"),
        ("g", "v := small; medium := SYSTEM.VAL(Medium, g^)"),
        ("g", "v := mid; g.b := 1"),
        ("g", "v := mid; g^ := wide^"),
        ("g", "SYSTEM.VAL(INTEGER, g) := ORD(small); g.b := 1"),
        ("g", "INC(SYSTEM.VAL(INTEGER, g), ORD(small) - ORD(g)); g.b := 1"),
        ("g", "v := small; SYSTEM.GET(SYSTEM.ADR(small), g); g.b := 1"),
    ] {
        let folder = program(selector, arm);
        for way in WAYS {
            let errors =
                folder.risc5(&format!("run --message-format short {way} Main.Mod")).fails(3, "trap[guard]");
            assert!(errors.lines().last().unwrap().starts_with("Main.Mod:9:"), "{arm}: {errors}");
        }
    }
}

#[test]
fn other_uses_go_on() {
    for (selector, arm) in [
        ("g", "v := small; g.a := 1; TakeBase(g, g^); other.p := g; ASSERT((g # NIL) & ~(g IS Wide))"),
        ("g", "v := small; g := wide; g.b := 1"),
        ("g", "v := small; NEW(g); g.b := 1"),
        ("g", "v := small; CASE g OF Wide: ASSERT(FALSE) END"),
        ("g", "v := NIL; kept := g"),
        ("g", "g.b := Shrink() + 7; ASSERT(wide.b = 7)"),
        ("g", "v := small; ASSERT(~(g^ IS Large) & ~((g) IS Wide) & ((g) = small)); TakeBase(((g)), (g^))"),
        ("g", "v := small; i := SYSTEM.ADR(g); ASSERT(SYSTEM.ADR(g^) = SYSTEM.VAL(INTEGER, g))"),
        ("g", "v := small; small.a := 7; ASSERT((SYSTEM.VAL(INTEGER, g^) = 7) & (ORD(g) = ORD(small)))"),
        ("g", "v := small; SYSTEM.PUT(SYSTEM.ADR(other), g); SYSTEM.GET(SYSTEM.ADR(wide), g); g.b := 1"),
        ("g", "v := mid; g.m := 7; mid := g; mid := (g); medium := g^; ASSERT(medium.m = 7)"),
        ("g", "v := mid; medium := SYSTEM.VAL(Medium, g^)"),
    ] {
        let folder = program(selector, arm);
        for way in WAYS {
            assert_eq!(folder.risc5(&format!("run {way} Main.Mod")).output(), "1", "{arm}");
        }
    }
}

#[test]
fn a_pointer_that_cannot_have_changed_is_not_checked() {
    let guards = |selector, arm| {
        program(selector, arm).risc5("show ir -O0 Main.Mod").output().matches("guard").count()
    };
    assert_eq!(guards("local", "i := Shrink(); local.b := 1; Renew(local); local.b := 2"), 0);
    assert_eq!(guards("value", "WHILE value.b = 0 DO value.b := Shrink() + 1 END"), 0);
    assert_eq!(guards("g", "g.b := 1; local := small; TakeWide(g)"), 0);
    assert_eq!(guards("g", "TakeWide(g); g.b := 1"), 1);
}

#[test]
fn a_shared_pointer_gets_a_warning_as_a_var_argument() {
    let warns =
        |selector, arm| program(selector, arm).risc5("run Main.Mod").errors.contains("may lose that type");
    assert!(warns("g", "Renew(g)") && warns("v", "Renew(v)") && warns("local", "Renew(g(Wide))"));
    assert!(!warns("local", "Renew(local); Renew(wide)") && !warns("g", "Renew(value(Wide)); TakeLarge(g^)"));
}

#[test]
fn a_local_pointer_gets_the_warning_if_one_call_passes_it_twice() {
    let warnings = |selector, arm| {
        let outcome = program(selector, arm).risc5("run Main.Mod");
        let count = outcome.errors.matches("may lose that type").count();
        assert_eq!(outcome.output(), "1");
        count
    };
    for (selector, arm) in [
        ("g", "Both(local(Wide), local)"),
        ("g", "Both(pair[0](Wide), pair[i])"),
        ("g", "Then(local(Wide), Clear(local))"),
        ("local", "Both(local, SYSTEM.VAL(Base, local))"),
    ] {
        assert_eq!(warnings(selector, arm), 1, "{arm}");
    }
    let apart =
        "Both(local(Wide), value); Both(pair[0](Wide), pair[1]); Renew(local(Wide)); i := Clear(local)";
    assert_eq!(warnings("g", apart), 0);
}

/// A guard cannot ask for a hidden ancestor, or one of a module that is not imported.
#[test]
fn a_field_of_a_distant_ancestor_is_guarded() {
    let folder = Folder::with(&[
        "MODULE A; TYPE P* = POINTER TO R; R* = RECORD END; Hidden = RECORD (R) h*: INTEGER END;
        M* = RECORD (Hidden) m*: INTEGER END; END A.",
        "MODULE B; IMPORT A; TYPE P* = A.P; E* = POINTER TO RECORD (A.M) END; END B.",
        "MODULE Main; IMPORT B, Out; VAR p: B.P; e: B.E;
        BEGIN NEW(e); p := e; CASE p OF B.E: Out.Int(1, 0); p.h := 2; p.m := 3; Out.Int(p.h * p.m, 0) END END Main.",
    ]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "16");
    folder.write(
        "Main.Mod",
        "MODULE Main; IMPORT A, B, Out; VAR p: B.P; e: B.E; m: POINTER TO A.M;
        PROCEDURE Shrink; BEGIN NEW(m); p := m END Shrink;
        BEGIN NEW(e); p := e; CASE p OF B.E: Shrink; p.h := 2; p.m := 3; Out.Int(p.h * p.m, 0) END END Main.",
    );
    assert_eq!(folder.risc5("run Main.Mod").output(), "6");
}
