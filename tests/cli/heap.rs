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
