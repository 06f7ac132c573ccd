//! What courses do with FRANCIS: reverse Polish notation, hashed names and other spellings.

use super::result_with;
use crate::support::{Folder, Outcome};

fn risc5(arguments: &str, text: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("a.fra", text);
    folder.risc5(&format!("{arguments} --message-format short a.fra"))
}

/// With single blanks, and without empty lines.
fn shown(arguments: &str, text: &str) -> String {
    let text = risc5(&format!("show {arguments}"), text).output();
    let lines = text.lines().filter(|line| !line.is_empty());
    lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}

fn program(statements: &str) -> String {
    format!(
        "PROGRAM MAIN; VARIABLE INTEGER: X, Y, U, V; VARIABLE BOOLEAN: P; DIMENSION INTEGER: A(9), B(3,3); LABEL L;\n\
         {statements} ENP;"
    )
}

#[test]
fn polish_shows_each_move_and_each_reduction() {
    let expected = "\
Line 2: X=(Y+U)*V
Step Output Stack Input
start X = ( Y + U ) * V
pass X X = ( Y + U ) * V
push = X = ( Y + U ) * V
push ( X = ( Y + U ) * V
pass Y X,Y = ( + U ) * V
push + X,Y = ( + U ) * V
pass U X,Y,U = ( + ) * V
pop + X,Y,U,+ = ( ) * V
drop ( ) X,Y,U,+ = * V
push * X,Y,U,+ = * V
pass V X,Y,U,+,V = *
pop * X,Y,U,+,V,* =
pop = X,Y,U,+,V,*,=
Reverse Polish notation: X,Y,U,+,V,*,=
Notation Basic instruction Quadruple
X,Y,U,+,V,*,= T1=Y+U (+,Y,U,T1)
X,T1,V,*,= T2=T1*V (*,T1,V,T2)
X,T2,= X=T2 (=,T2, ,X)
";
    assert_eq!(shown("polish", &program("X=(Y+U)*V;")), expected);
}

#[test]
fn polish_takes_every_kind_of_formula() {
    for (statement, notation, last) in [
        ("X = Y + U * V;", "X,Y,U,V,*,+,=", "X,T2,= X=T2 (=,T2, ,X)"),
        ("L X = Y - U - V ^ 2 ^ 3;", "X,Y,U,-,V,2,↑,3,↑,-,=", "X,T4,= X=T4 (=,T4, ,X)"),
        ("X = Y + 1;", "X,Y,1,+,=", "X,Y,1,+,= X=Y+1 (+,Y,1,X)"),
        ("X = ((+Y));", "X,Y,=", "X,Y,= X=Y (=,Y, ,X)"),
        (
            "X = -Y * U + (-V);",
            "X,Y,U,*,~,V,~,+,=",
            "X,T2,T3,+,= T4=T2+T3 (+,T2,T3,T4)\nX,T4,= X=T4 (=,T4, ,X)",
        ),
        (
            "X = B(U, V) + 4;",
            "X,B(U,V),4,+,=",
            "T4=B(T3) (=,B,T3,T4)\nX,T4,4,+,= T5=T4+4 (+,T4,4,T5)\nX,T5,= X=T5 (=,T5, ,X)",
        ),
        ("B(1,Y) = A(X);", "B(1,Y),A(X),=", "B(1,Y),T1,= B(T4)=T1 (=,T1,B,T4)"),
        (
            "IF X GT Y OR Y LT -U AND P THEN;",
            "X,Y,GT,Y,U,~,LT,P,AND,OR",
            "T5 IF T5 GO TO 15, ELSE GO TO 15 (IF,T5,(6,15),(6,15))",
        ),
    ] {
        let text = shown("polish", &program(statement));
        assert!(
            text.contains(&format!("notation: {notation}\n")) && text.ends_with(&format!("{last}\n")),
            "{text}"
        );
    }
    assert_eq!(
        shown("polish", &program("IF P THEN X = 1 ELSE X = 2; OUTPUT X;")).matches("Line 2:").count(),
        3
    );
    risc5("show polish", &program(&format!("X = Y{};", " + Y".repeat(9000))))
        .fails(1, "a.fra:2:1: error: the steps");
}

#[test]
fn hashed_names_take_the_next_free_row() {
    // MAIN adds up to 293, AB and BA to 131, and c to 99.
    let text = "PROGRAM MAIN; VARIABLE INTEGER: AB, BA, c; CALL S(BA, 5); ENP; SUBROUTINE S(INTEGER: c, AB); c = AB; ENS;";
    assert!(
        shown("tokens --hash", text)
            .contains("(2,25) (2,14) (1,12) (5,31) (1,11) (5,32) (1,11) (5,99) (1,1)\n")
    );
    let quadruples = shown("quads --hash", text);
    assert!(
        quadruples.contains("((2,3),(5,83), ,(7,1))") && quadruples.contains("((1,4),(5,33), ,(5,0)) c=AB")
    );
    let tables = shown("tables --hash", text);
    assert!(
        tables.contains(
            "Pointer\n0 c 83 4\n31 AB 93 4\n32 BA 93 4\n33 AB 83 4\n83 S 6\n93 MAIN 1\n99 c 93 4\n"
        )
    );
    assert!(tables.ends_with("(Information Table)\n1 2\n2 5\n3 32\n4 3\n5 1\n"), "{tables}");
    assert_eq!(shown("polish --hash", text), shown("polish", text));
}

#[test]
fn the_hashed_table_has_a_hundred_rows() {
    let text = |count| {
        let declarations = (1..count).map(|number| format!("VARIABLE INTEGER: N{number};\n"));
        format!("PROGRAM P;\n{} ENP;", String::from_iter(declarations))
    };
    for stage in ["tokens", "tables", "quads"] {
        risc5(&format!("show {stage} --hash"), &text(100)).output();
        risc5(&format!("show {stage}"), &text(150)).output();
        let errors = risc5(&format!("show {stage} --hash"), &text(150))
            .fails(1, "a.fra:101:19: error: table 5 is full");
        assert_eq!(errors.lines().count(), 1);
    }
    risc5("show tokens --hash --lang c-minus", "int x;").fails(1, "--hash is only for FRANCIS");
}

fn relaxed(text: &str, input: &str) -> String {
    let errors = risc5("run", text).fails(1, "--relaxed");
    assert!(errors.lines().all(|line| line.contains("--relaxed")), "{errors}");
    result_with("--relaxed", "a.fra", text, input)
}

#[test]
fn relaxed_takes_a_number_sign_for_the_power() {
    let text = program("X = 2 * 3 # 2; OUTPUT X;");
    assert_eq!(relaxed(&text, ""), "18");
    assert!(shown("tokens --relaxed", &text).contains("(1,9)"));
}

#[test]
fn relaxed_takes_compound_statements() {
    let choice = program(
        "INPUT P; X = 0;\nIF P THEN BEG X = X + 1; Y = X + 2; END; ELSE BEG X = X + 2; Y = X + 4; END;\nOUTPUT Y;",
    );
    assert_eq!([relaxed(&choice, "1"), relaxed(&choice, "0")], ["3", "6"]);
    assert!(shown("tokens --relaxed", &choice).contains("(2,24) (2,26)"));
    assert!(shown("tables --relaxed", &choice).contains("26 BEG\n27 END\n"));
    assert!(shown("ast --relaxed", &choice).contains("BEG"));

    let nested = program(
        "X = 0; BEG L X = X + 1;
           IF X LT 4 THEN BEG IF X EQ 2 THEN BEG END ELSE BEG OUTPUT X END; GTO L END; ELSE OUTPUT X;
         END;",
    );
    assert_eq!(relaxed(&nested, ""), "1 3 4");
}

#[test]
fn beg_and_end_stay_names_where_they_are_declared() {
    let text = "PROGRAM P; VARIABLE INTEGER: END; LABEL BEG; END = 0;
        BEG END = END + 1; IF END LT 3 THEN GTO BEG; CALL BEG(END); ENP;
        SUBROUTINE BEG(INTEGER: END); OUTPUT END; ENS;";
    assert_eq!([result_with("", "a.fra", text, ""), result_with("--relaxed", "a.fra", text, "")], ["3", "3"]);
    assert_eq!(relaxed(&text.replace("OUTPUT END;", "BEG END = -END; OUTPUT END; END;"), ""), "-3");
}

#[test]
fn a_wrong_compound_statement_gets_one_error() {
    for (statements, message) in [
        ("IF P THEN BEG X = 1;".into(), "expected `END`, found `ENP`"),
        ("BEG X = 1 Y = 2; END;".into(), "expected `;`"),
        ("BEG ) ; END;".into(), "expected a statement"),
        ("BEG ELSE; END;".into(), "expected `;`"),
        ("IF P THEN X = 1; ELSE BEG END;".into(), "no `;` may stand before `ELSE`"),
        (String::from("BEG ").repeat(9999), "nested deeper"),
    ] {
        let errors = risc5("run --relaxed", &program(&statements)).fails(1, message);
        assert_eq!(errors.lines().count(), 1, "{errors}");
    }
}
