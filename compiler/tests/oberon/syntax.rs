//! Tokens, syntax trees and headers.

use insta::assert_snapshot;
use risc5_compiler::{Language, header, show_ast, show_tokens};

use crate::source;

#[test]
fn tokens_end_at_the_final_period() {
    let text = "MODULE M; (* a (* nested *) one *)\n\t1..2 1.5E-3 0FFH 0DX 1DO \"é\" $0A FF$ <= :=\nEND M. 'any text";
    assert_snapshot!(show_tokens(&source(text), Language::Oberon).unwrap());
}

#[test]
fn tree_of_every_construct() {
    let text = "MODULE M; IMPORT A, B := C;
        CONST k* = -1 + 2 * 3 - 4;
        TYPE P = POINTER TO RECORD (A.R) f*, g: ARRAY 2, 3 OF SET; h: PROCEDURE (VAR x: P): P; END;
        VAR p: P;
        PROCEDURE F*(a: ARRAY OF CHAR): BOOLEAN;
        BEGIN
          IF ~p.ok & (k IN {1, 2 .. 3}) THEN p(P)^.f[0, 1] := {} ELSIF p IS A.P THEN Go ELSE Go() END;
          CASE a[0] OF | \"a\" .. \"z\", 0X: END;
          WHILE TRUE DO ELSIF FALSE DO END;
          REPEAT UNTIL p = NIL;
          FOR i := 1 TO 9 BY 2 DO END
          RETURN a < \"b\"
        END F;
        END M.";
    assert_snapshot!(show_ast(&source(text), Language::Oberon).unwrap().to_string());
}

fn imports(text: &str) -> Vec<String> {
    header(&source(text), Language::Oberon).unwrap().imports.into_iter().map(|import| import.name).collect()
}

#[test]
fn header_names_modules_and_not_aliases() {
    assert_eq!(imports("MODULE M; IMPORT SYSTEM, B := C, D, E := C; BEGIN ??? END M."), ["C", "D"]);
    assert_eq!(imports("ORP.Compile @\n\nMODULE M; IMPORT D; END M."), ["D"]);
}

#[test]
fn header_finds_the_modules_behind_predeclared_procedures() {
    assert_eq!(imports("MODULE M; BEGIN WriteLn END M."), ["IO"]);
    assert_eq!(imports("MODULE M; BEGIN WriteLn; Write(1) END M."), ["IO2005"]);
    assert_eq!(imports("MODULE M; BEGIN WriteHex(1); WriteInt(1, 2) END M."), ["IO2005", "IO"]);
    assert!(imports("MODULE M; PROCEDURE Write; END Write; BEGIN Write END M.").is_empty());
    assert!(imports("MODULE M; IMPORT SYSTEM; BEGIN WriteLn END M.").is_empty());
}

#[test]
fn language_follows_the_extension_in_any_case() {
    for name in ["a b/É.Mod", "A.MOD", "A.mod.TXT", "A.obn"] {
        assert_eq!(Language::from_path(name.as_ref()), Some(Language::Oberon));
    }
    assert_eq!(Language::from_path("A.txt".as_ref()), None);
    assert_eq!(Language::from_name("Oberon-0"), Some(Language::Oberon0));
}
