//! A pointer that changes within an arm of a CASE on its type.

use crate::support::{Folder, WAYS};

/// `Arm` stands on line 9, and is called with the global `g` for `v`. The other pointers are equal to it.
fn program(selector: &str, arm: &str) -> Folder {
    Folder::with(&[&format!(
        "MODULE Main; IMPORT Out;
        TYPE Base = POINTER TO Small; Small = RECORD a: INTEGER END; Holder = RECORD p: Base END;
          Wide = POINTER TO Large; Large = RECORD (Small) b: INTEGER END;
        VAR g, small: Base; wide, kept*: Wide; holder, other: Holder; i*: INTEGER;
        PROCEDURE Shrink(): INTEGER; BEGIN g := small RETURN 0 END Shrink;
        PROCEDURE TakeBase(p: Base; VAR r: Small); END TakeBase; PROCEDURE TakeWide(p: Wide); END TakeWide;
        PROCEDURE TakeLarge(VAR r: Large); END TakeLarge; PROCEDURE Renew(VAR p: Wide); BEGIN NEW(p) END Renew;
        PROCEDURE Arm(VAR v, field: Base; value: Base); VAR local: Base;
        BEGIN local := value; CASE {selector} OF Wide: {arm} END END Arm;
        BEGIN NEW(small); NEW(wide); g := wide; holder.p := g; other.p := small; Arm(g, holder.p, g); Out.Int(1, 0)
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
