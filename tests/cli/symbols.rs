//! `risc5 show symbols`.

use crate::json::shown;
use crate::support::Folder;

/// The listing without its heading, its empty lines and its padding.
#[track_caller]
fn assert_lists(file: &str, options: &str, text: &str, expected: &str) {
    let folder = Folder::with(&["MODULE Base; TYPE R* = RECORD hidden: CHAR; n*: INTEGER END; END Base."]);
    folder.write(file, text);
    let listing = folder.risc5(&format!("show symbols {options} {file}")).output();
    let plain = |text: &str| {
        let lines = text.lines().filter(|line| !line.is_empty());
        Vec::from_iter(lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" "))).join("\n")
    };
    assert_eq!(plain(listing.split_once('\n').unwrap().1), plain(expected), "{listing}");
}

/// The offset of the last symbol with this name, which must count from `base`.
#[track_caller]
fn offset(table: &serde_json::Value, name: &str, base: &str) -> i64 {
    let mut symbols =
        table["scopes"].as_array().unwrap().iter().flat_map(|it| it["symbols"].as_array().unwrap());
    let symbol = symbols.rfind(|symbol| symbol["name"] == name).unwrap();
    assert_eq!(symbol["base"], base, "{symbol}");
    symbol["offset"].as_i64().unwrap()
}

#[test]
fn oberon_has_constants_types_records_and_nested_procedures() {
    let text = r#"MODULE M; IMPORT B := Base;
        CONST n* = -3; r = 1.5E20; t = ~FALSE; c = 0AX; s = "ab"; e = {1, 3..4}; z = NIL;
        TYPE P = POINTER TO E; E = RECORD (B.R) a*, b: CHAR; in: RECORD p: P END END; Same = E;
          F = PROCEDURE (VAR x: P): BYTE;
        VAR u, v: ARRAY 2, 3 OF RECORD k: SET END; x, y: CHAR;
        PROCEDURE Outer(c: CHAR; e: E; VAR m: ARRAY OF ARRAY OF REAL); VAR x: BOOLEAN;
          PROCEDURE Inner; CONST n = 1; END Inner;
        END Outer; END M."#;
    let expected = r#"module M: level 0
        B module Base
        n* constant INTEGER = -3
        r constant REAL = 1.5E20
        t constant BOOLEAN = TRUE
        c constant CHAR = 00AX
        s constant string = "ab"
        e constant SET = {1, 3, 4}
        z constant NIL = NIL
        P type 4 POINTER TO E
        E type 16 RECORD (Base.R)
        Same type 16 E
        F type 4 PROCEDURE (VAR P): BYTE
        u variable 24 data+8 0 ARRAY 2 OF ARRAY 3 OF RECORD
        v variable 24 data+32 24 ARRAY 2 OF ARRAY 3 OF RECORD
        x variable 1 data+0 48 CHAR
        y variable 1 data+4 49 CHAR
        Outer procedure PROCEDURE (CHAR, E, VAR ARRAY OF ARRAY OF REAL)
        record E: level 1, line 3
        a* field 1 record+8 CHAR
        b field 1 record+9 CHAR
        in field 4 record+12 RECORD
        record in: level 2, line 3
        p field 4 record+0 P
        record u: level 1, line 5
        k field 4 record+0 SET
        procedure Outer: level 1, line 6
        c parameter 1 registers 0 CHAR
        e reference 8 registers 4 E
        m reference 12 registers 12 ARRAY OF ARRAY OF REAL
        x variable 1 registers 24 BOOLEAN
        Inner procedure PROCEDURE ()
        procedure Inner: level 2, line 7
        n constant INTEGER = 1"#;
    assert_lists("M.Mod", "", text, expected);
}

#[test]
fn c_minus_has_blocks_that_hide_names() {
    let text = "int a[5]; int first(void) { return input(); } int _input;
        int f(int n, int v[]) { int x[3];
          if (n) { int x[2]; x[n] = 1; }
          else { { int y; } } return x[n]; }
        void main(void) { }";
    let expected = "global: level 0
        a variable 20 data+8 0 int[5]
        first procedure int(void)
        _input variable 4 data+0 20 int
        f procedure int(int, int[])
        main procedure void(void)
        procedure first: level 1, line 1
        procedure f: level 1, line 2
        n parameter 4 registers 0 int
        v reference 8 registers 4 int[]
        x variable 12 frame+8 12 int[3]
        block: level 2, line 3
        x variable 8 frame+0 24 int[2]
        block: level 2, line 4
        y variable 4 registers 24 int
        procedure main: level 1, line 5";
    assert_lists("a.cm", "--relaxed --check-bounds", text, expected);
}

#[test]
fn francis_has_a_scope_for_each_unit() {
    let text = "PROGRAM P; VARIABLE INTEGER: I, J; DIMENSION REAL: A(2,3); LABEL L; L CALL S(J, A); ENP;
        SUBROUTINE S(INTEGER: I, REAL: V()); DIMENSION BOOLEAN: A(4); A(I) = I EQ 1; ENS;";
    let expected = "global: level 0
        P procedure PROGRAM
        S procedure SUBROUTINE(INTEGER, REAL())
        procedure P: level 1, line 1
        I variable 4 registers 0 INTEGER
        J variable 4 frame+0 4 INTEGER
        A variable 24 data+0 8 REAL(2,3)
        L label
        procedure S: level 1, line 2
        I reference 4 registers 0 INTEGER
        V reference 8 registers 4 REAL()
        A variable 16 frame+0 12 BOOLEAN(4)";
    assert_lists("a.fra", "", text, expected);
}

#[test]
fn a_straight_line_program_has_the_variables_that_it_mentions() {
    let expected = "global: level 0\n b variable 4 registers 0 integer\n a variable 4 registers 4 integer";
    assert_lists("a.slp", "", "b := 1; a := b; print(a, b)", expected);
}

#[test]
fn offsets_are_those_that_a_running_program_sees() {
    let folder = Folder::with(&["MODULE M; IMPORT S := SYSTEM, Out;
        TYPE R* = RECORD c: CHAR; f: INTEGER END;
        VAR big: ARRAY 9 OF R; small: CHAR; shown*: R;
        PROCEDURE P(p: INTEGER); VAR l: ARRAY 5 OF R; k: CHAR;
        BEGIN Out.Int(S.ADR(l) - S.REG(14), 9); Out.Int(S.ADR(k) - S.REG(14), 9); Out.Int(S.ADR(p) - S.REG(14), 9)
        END P;
        BEGIN P(0); Out.Int(S.ADR(big) - S.ADR(shown), 9); Out.Int(S.ADR(small) - S.ADR(shown), 9);
          Out.Int(S.ADR(shown.f) - S.ADR(shown), 9)
        END M."]);
    let table = shown(&folder, "symbols M.Mod");
    let locals = ["l", "k", "p"].map(|name| offset(&table, name, "frame"));
    let globals = ["big", "small"].map(|name| offset(&table, name, "data") - offset(&table, "shown", "data"));
    let expected = [&locals[..], &globals, &[offset(&table, "f", "record")]].concat();
    let seen = |options: &str| -> Vec<i64> {
        let output = folder.risc5(&format!("run {options} M.Mod")).output();
        output.split_whitespace().map(|number| number.parse().unwrap()).collect()
    };
    assert_eq!(seen("-O0"), expected);
    assert_eq!(seen("")[3..], expected[3..]);
}

#[test]
fn offsets_tell_what_a_store_past_an_array_overwrites() {
    let folder = Folder::new();
    folder.write(
        "a.cm",
        "int g[7]; int h[2];
         void main(void) { int a[6]; int b[3]; int one; one = input();
           h[input()] = 11; b[input()] = 22; output(g[one]); output(a[one]); }",
    );
    let table = shown(&folder, "symbols a.cm");
    let index = |from, to, base| (offset(&table, to, base) - offset(&table, from, base)) / 4 + 1;
    let input = format!("1 {} {}", index("h", "g", "data"), index("b", "a", "frame"));
    assert_eq!(folder.feed("run -O0 a.cm", input).output(), "11\n22\n");
}

#[test]
fn the_table_has_limits_and_one_target() {
    let doubling = (0..60).fold("INTEGER".to_owned(), |inner, _| format!("PROCEDURE (a, b: {inner})"));
    let names = String::from_iter((0..100_000).map(|number| format!("v{number}, ")));
    let folder = Folder::with(&[
        &format!("MODULE Wide; VAR p: {doubling}; END Wide."),
        &format!("MODULE Many; VAR {names} last: CHAR; END Many."),
    ]);
    let table = shown(&folder, "symbols Wide.Mod");
    assert_eq!(table["scopes"][0]["symbols"][0]["type"].as_str().unwrap().len(), 203);
    folder.risc5("show symbols --message-format short Many.Mod").fails(1, "limit of 100000");
    folder.risc5("show symbols --target risc2005 Wide.Mod").fails(1, "offsets of RISC5");
}
