//! NEW and the collector.

use crate::support::{Folder, output_of};

const LIST: &str = "IMPORT Out; TYPE List = POINTER TO Cell; Cell = RECORD value: INTEGER; next: List END;";

/// What `Churn.Mod` computes.
fn churn_checksum() -> i32 {
    let mut sum = 0_i32;
    let mut fold = |value: i32| sum = sum.rotate_right(1).wrapping_add(value);
    for round in 1..=1024 {
        (0..70).filter(|_| round > 1).for_each(|page| fold((round - 1) * page));
        fold(round);
        (1..=500).rev().for_each(|cell| fold(round + cell - 2 * (3 * round + cell)));
    }
    sum
}

#[test]
fn a_program_allocates_100_megabytes_in_one() {
    let output = Folder::copy_of("tests/programs").risc5("run Churn.Mod Churn.Run").output();
    assert_eq!(output, churn_checksum().to_string());
}

#[test]
fn a_list_that_fills_most_of_memory_survives() {
    let program = "VAR list, cell: List; i, sum: INTEGER;
        BEGIN
          FOR i := 1 TO 22000 DO NEW(cell); cell.value := i; cell.next := list; list := cell; NEW(cell) END;
          WHILE list # NIL DO INC(sum, list.value); list := list.next END;
          Out.Int(sum, 0)";
    assert_eq!(output_of(&format!("{LIST} {program}"), ""), (22000 * 22001 / 2).to_string());
}

#[test]
fn a_large_block_finds_room_when_small_ones_are_scattered() {
    let program = "VAR list, cell: List; large: POINTER TO RECORD bytes: ARRAY 300000 OF BYTE END; i: INTEGER;
        BEGIN
          FOR i := 1 TO 20000 DO NEW(cell); IF i MOD 100 = 0 THEN cell.next := list; list := cell END END;
          FOR i := 1 TO 4 DO large := NIL; NEW(large); Out.Int(large.bytes[299999], 2); large.bytes[299999] := 1 END";
    let folder = Folder::with(&[&format!("MODULE Main; {LIST} {program} END Main.")]);
    assert_eq!(folder.risc5("run Main.Mod").output(), " 0 0 0 0");
}

#[test]
fn garbage_leaves_most_of_memory_to_the_stack() {
    let program = "VAR cell: List; i: INTEGER;
        PROCEDURE Depth(n: INTEGER): INTEGER;
          VAR frame: ARRAY 250 OF INTEGER;
        BEGIN frame[n MOD 250] := 1; IF n > 1 THEN n := Depth(n - 1) + frame[n MOD 250] END
          RETURN n
        END Depth;
        BEGIN FOR i := 1 TO 50000 DO NEW(cell); cell.value := i END; Out.Int(Depth(600), 0)";
    assert_eq!(output_of(&format!("{LIST} {program}"), ""), "600");
}

#[test]
fn an_optimized_address_keeps_its_record() {
    let program = "IMPORT Out; TYPE Row = POINTER TO RECORD a: ARRAY 100 OF INTEGER END;
        VAR junk: Row; churn: PROCEDURE; make: PROCEDURE (x: INTEGER): Row; rounds*: INTEGER;
        PROCEDURE Make(x: INTEGER): Row; VAR p: Row; i: INTEGER;
        BEGIN NEW(p); FOR i := 0 TO 99 DO p.a[i] := x END RETURN p END Make;
        PROCEDURE Churn; VAR i: INTEGER; BEGIN FOR i := 1 TO 5000 DO junk := Make(0) END END Churn;
        PROCEDURE Folded*(k: INTEGER): INTEGER; VAR p: Row;
        BEGIN p := make(1);
          IF (k >= 1000) & (k < 1100) THEN p.a[k - 1000] := 7; churn; k := p.a[k - 1000] END
        RETURN k END Folded;
        PROCEDURE Counted*(first, round: INTEGER): INTEGER; VAR p: Row; i, sum: INTEGER;
        BEGIN p := make(1); sum := p.a[0];
          FOR i := -9000 TO 99 DO
            IF sum = first THEN IF rounds = round THEN churn; INC(rounds) END END;
            IF i >= 0 THEN INC(sum, p.a[i]) END
          END
        RETURN sum END Counted;
        BEGIN churn := Churn; make := Make; Out.Int(Folded(1005), 0); Out.Int(Counted(1, 0), 4)";
    let folder = Folder::with(&[&format!("MODULE Main; {program} END Main.")]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "7 101");
}
