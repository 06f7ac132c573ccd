//! The rules of FRANCIS that show at run time, and its book's forms.

use super::result;
use crate::support::Folder;

/// The statements start on line 2.
fn program(statements: &str, subroutines: &str) -> String {
    format!(
        "PROGRAM MAIN; VARIABLE INTEGER: I, J, K; VARIABLE REAL: X, Y; VARIABLE BOOLEAN: P, Q; \
         DIMENSION INTEGER: B(2,3); DIMENSION REAL: V(2); DIMENSION BOOLEAN: F(2); LABEL L, OUT;\n\
         {statements} OUT ENP; {subroutines}"
    )
}

#[track_caller]
fn run(statements: &str, input: &str) -> String {
    result("a.fra", program(statements, ""), input)
}

#[test]
fn a_negative_power_is_a_quotient() {
    let powers = "L INPUT I; INPUT J; K = I ↑ J; OUTPUT K; GTO L;";
    let input = "2 -1  -1 -3  -1 -2147483648  1 -5  2 -32  0 0  3 21  -2 5  0 -1";
    assert_eq!(run(powers, input), "0 -1 1 1 0 1 1870418611 -32 trap[division] 2");
    let reals = "L INPUT X; INPUT J; Y = X ↑ J; OUTPUT Y; GTO L;";
    assert_eq!(run(reals, "2 -2  -1.5 3  0 -1"), "2.500000E-01 -3.375000E+00 trap[division] 2");
}

#[test]
fn a_real_exponent_needs_a_base_that_has_such_a_power() {
    let powers = "L INPUT I; INPUT Y; X = I ↑ Y; OUTPUT X; GTO L;";
    assert_eq!(run(powers, "-2 3  2 0.5  0 -1"), "-8.000000E+00 1.414214E+00 trap[division] 2");
    assert_eq!(run(powers, "-2 0.5"), "trap[assert] 2");
}

#[test]
fn reals_lose_their_fraction_and_cannot_be_divided_by_zero() {
    let statements = "L INPUT X; I = X; OUTPUT I; Y = I; P = -Y EQ -X; OUTPUT P;\nY = 1 / X; GTO L;";
    assert_eq!(
        run(statements, "2.9 -2.9 -0.3 2000000000 -0.0"),
        "2 0 -2 0 0 0 2000000000 1 0 1 trap[division] 3"
    );
}

#[test]
fn elements_of_every_type_are_read_converted_and_written() {
    let statements =
        "INPUT V(2); INPUT F(1); INPUT B(2,3); B(1,1) = V(2) * 2; V(1) = B(2,3) / 2; F(2) = F(1) NE P;
        OUTPUT B(1,1); OUTPUT V(1); OUTPUT F(1); OUTPUT F(2); INPUT X;";
    assert_eq!(run(statements, "1.75 -4 7 x"), "3 3.000000E+00 1 1 trap[assert] 3");
}

#[test]
fn and_and_or_compute_both_operands() {
    assert_eq!(run("P = I EQ 0 OR 1 / I GT 0;", ""), "trap[division] 2");
    assert_eq!(run("IF P AND B(I,1) GT 0 THEN;", ""), "trap[index] 2");
}

#[test]
fn else_belongs_to_the_nearest_if() {
    let statements = "L INPUT P; INPUT Q; K = 0; IF P THEN IF Q THEN K = 1 ELSE K = 2; OUTPUT K;
        IF P THEN IF Q THEN GTO OUT ELSE ELSE OUTPUT P; GTO L;";
    assert_eq!(run(statements, "0 0  1 0  1 1"), "0 0 2 1");
}

#[test]
fn each_subscript_is_checked() {
    let text = program(
        "INPUT I; INPUT J; INPUT K; B(I,J) = 5; CALL RELAY(B, K);",
        "SUBROUTINE RELAY(INTEGER: A(), K); CALL SHOW(K, A); ENS;\nSUBROUTINE SHOW(INTEGER: K, A()); OUTPUT A(K); ENS;",
    );
    assert_eq!(result("a.fra", &text, "2 3 6"), "5");
    for (input, line) in
        [("3 1 1", 2), ("0 2 1", 2), ("1 4 1", 2), ("1 -2147483647 1", 2), ("1 1 7", 3), ("1 1 0", 3)]
    {
        assert_eq!(result("a.fra", &text, input), format!("trap[index] {line}"));
    }
}

#[test]
fn a_constant_argument_is_a_copy() {
    let text = program(
        "L CALL BUMP(2, -3); J = 2; OUTPUT J; I = I + 1; IF I LT 2 THEN GTO L; CALL BUMP(-J, +0.5); OUTPUT J;",
        "SUBROUTINE BUMP(INTEGER: N, REAL: R); N = N + 1 + R * 2; R = 0; OUTPUT N; ENS;",
    );
    assert_eq!(result("a.fra", text, ""), "-3 2 -3 2 0 2");
}

#[test]
fn subroutines_recurse_mutually_with_arrays_of_their_own() {
    let text = program(
        "INPUT I; CALL EVEN(I, P); OUTPUT P;",
        "\nSUBROUTINE EVEN(INTEGER: N, BOOLEAN: EVEN); DIMENSION INTEGER: A(2); VARIABLE INTEGER: M; A(2) = N;
           M = N - 1; IF N EQ 0 THEN EVEN = N EQ 0 ELSE CALL ODD(M, EVEN); OUTPUT A(2); ENS;
         SUBROUTINE ODD(INTEGER: N, BOOLEAN: R); N = N - 1; IF N LT 0 THEN R = N EQ 0 ELSE CALL EVEN(N, R); ENS;",
    );
    assert_eq!(result("a.fra", &text, "4"), "0 2 4 1");
    assert_eq!(result("a.fra", &text, "3"), "1 3 0");
    assert!(result("a.fra", &text, "1000000").starts_with("trap[stack]"));
}

#[test]
fn the_arrow_is_read_in_every_encoding() {
    let text = program("I = 2; I = I↑I↑3; OUTPUT I;", "");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let arrows: [&[u8]; 6] = [b"^", b"\x88", b"\x18", b"\xA1\xF4", b"\xA1\xFC", b"\x81\xAA"];
    let legacy = arrows.map(|arrow| Vec::from_iter(text.split('↑').map(str::as_bytes)).join(arrow));
    for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), format!("\u{FEFF}{text}").into()]
        .iter()
        .chain(&legacy)
    {
        assert_eq!(result("a.fra", bytes, ""), "64");
    }
}

const SHOWN: &str = "PROGRAM P;
VARIABLE INTEGER: I;
DIMENSION REAL: B(3,2);
LABEL L;
L I = I + 1;
IF I GT 2 THEN GTO L ELSE I = -I;
B(I,2) = 0.5 ^ I;
IF I EQ 3 THEN CALL S(I, 2) ELSE INPUT I;
ENP;
SUBROUTINE S(INTEGER: I, J);
OUTPUT J;
ENS;";

fn shown(stage: &str) -> String {
    let folder = Folder::new();
    folder.write("a.fra", SHOWN);
    let text = folder.risc5(&format!("show {stage} a.fra")).output();
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}

#[test]
fn tokens_are_pairs() {
    let expected = "SUBROUTINE S ( INTEGER : I , J ) ;
(2,23) (5,5) (1,2) (2,14) (1,12) (5,6) (1,11) (5,7) (1,3) (1,1)\n";
    assert!(shown("tokens").contains(expected), "{}", shown("tokens"));
}

#[test]
fn quadruples_have_the_books_form() {
    let expected = "\
1 ((5,2), , , ) I
2 ((5,3), , , ) B
3 ((5,4), , , ) L
4 ((1,5),(5,2),(3,3),(5,2)) I=I+1
5 ((2,10),(5,2),(3,2),(0,1)) T1=I GT 2
6 ((2,12),(0,1),(6,7),(6,8)) IF T1 GO TO 7, ELSE GO TO 8
7 ((2,11), , ,(6,4)) GTO 4
8 ((1,6), ,(5,2),(0,2)) T2=-I
9 ((1,4),(0,2), ,(5,2)) I=T2
10 ((1,9),(4,1),(5,2),(0,3)) T3=0.5↑I
11 ((1,6),(3,2),(3,3),(0,4)) T4=2-1
12 ((1,7),(0,4),(3,1),(0,5)) T5=T4*3
13 ((1,5),(5,2),(0,5),(0,6)) T6=I+T5
14 ((1,4),(0,3),(5,3),(0,6)) B(T6)=T3
15 ((2,8),(5,2),(3,1),(0,7)) T7=I EQ 3
16 ((2,12),(0,7),(6,17),(6,19)) IF T7 GO TO 17, ELSE GO TO 19
17 ((2,3),(5,5), ,(7,5)) CALL S(I,2)
18 ((2,11), , ,(6,20)) GTO 20
19 ((2,13), , ,(5,2)) INPUT I
20 ((2,6), , , ) ENP
21 ((5,6), , , ) I
22 ((5,7), , , ) J
23 ((2,20),(5,7), , ) OUTPUT J
24 ((2,7), , , ) ENS
";
    assert_eq!(shown("quads"), expected);
}

#[test]
fn tables_point_to_one_another() {
    let tables = shown("tables");
    for part in [
        "9 ↑\n10\n11 ,\n",
        "25 VARIABLE\n",
        "(Integer Table)\n1 3\n2 2\n3 1\n\n",
        "(Real Number Table)\n1 0.5\n\n",
        "Pointer\n1 P 1\n2 I 1 4\n3 B 1 1 1\n4 L 1 5 4\n5 S 21\n6 I 5 4\n7 J 5 4\n\n",
        "(Information Table)\n1 6\n2 2\n3 3\n4 2\n5 2\n6 5\n7 2\n8 3\n9 2\n",
    ] {
        assert!(tables.contains(part), "{part} is not in {tables}");
    }
}
