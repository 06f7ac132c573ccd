//! `risc5 profile`

use std::collections::BTreeMap;

use crate::support::Folder;

const WORK: &str = "MODULE Work; IMPORT Out;
VAR sum, step: INTEGER;
PROCEDURE Square(x: INTEGER): INTEGER;
BEGIN x := x * x
  RETURN x
END Square;
PROCEDURE Run*;
  VAR i: INTEGER;
BEGIN
  FOR i := 1 TO 1000 DO
    sum := sum + Square(i + step)
  END;
  Out.Int(sum, 0)
END Run;
END Work.";

struct Profile {
    output: String,
    report: String,
    stacks: BTreeMap<String, u64>,
}

impl Profile {
    /// Also checks what must hold for every profile: each view adds up to the cycles that `run` counts.
    #[track_caller]
    fn of(folder: &Folder, arguments: &str, status: i32) -> Profile {
        let run = folder.risc5(&format!("run --stats stats.json {arguments}"));
        let outcome =
            folder.risc5(&format!("profile -o report.txt --folded stacks.txt --top 9999 {arguments}"));
        assert_eq!((outcome.status, &outcome.text, &outcome.errors), (Some(status), &run.text, &run.errors));
        let [report, folded] =
            ["report.txt", "stacks.txt"].map(|name| String::from_utf8(folder.read(name)).unwrap());
        let stack =
            |line: &str| line.split_once(' ').map(|(names, cycles)| (names.into(), number(cycles))).unwrap();
        let stacks: BTreeMap<String, u64> = folded.lines().map(stack).collect();

        let cycles = folder.json("stats.json")["cycles"].as_u64().unwrap();
        assert_eq!((number(&report), stacks.values().sum()), (cycles, cycles));
        for table in report.split("\n\n").skip(1) {
            assert_eq!(table.lines().skip(1).map(number).sum::<u64>(), cycles, "{table}");
        }
        Profile { output: outcome.text, report, stacks }
    }

    /// A procedure's own cycles, those with its callees, and its calls.
    #[track_caller]
    fn procedure(&self, name: &str) -> [u64; 3] {
        let row = self.row(&format!("  {name}"));
        let cells = Vec::from_iter(row.split_whitespace());
        [cells[0], cells[2], cells[4]].map(|cell| if cell == "-" { 0 } else { number(cell) })
    }

    #[track_caller]
    fn row(&self, end: &str) -> &str {
        self.report
            .lines()
            .find(|row| row.ends_with(end))
            .unwrap_or_else(|| panic!("no {end:?} in\n{}", self.report))
    }

    fn chains_from(&self, name: &str) -> Vec<&str> {
        self.stacks.keys().map(String::as_str).filter(|chain| chain.starts_with(name)).collect()
    }
}

/// The number that a text starts with.
fn number(text: &str) -> u64 {
    text.split_whitespace().next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn an_inlined_procedure_keeps_its_name_and_its_line() {
    let profile = Profile::of(&Folder::with(&[WORK]), "Work.Mod Work.Run", 0);
    assert_eq!(profile.output, "333833500");
    // A thousand multiplications of 34 cycles each.
    assert_eq!(profile.procedure("Work.Square (inlined)"), [34_000, 34_000, 0]);
    assert_eq!(profile.stacks["Work.Run;Work.Square"], 34_000);
    let line = profile.row("  BEGIN x := x * x");
    assert!(line.contains("Work.Mod:4 ") && number(line) == 34_000, "{line}");
}

#[test]
fn calls_are_counted_and_callees_are_added() {
    let profile = Profile::of(&Folder::with(&[WORK]), "-O0 Work.Mod Work.Run", 0);
    let [run, square, print] =
        ["Work.Run", "Work.Square", "runtime.Out.Int"].map(|name| profile.procedure(name));
    assert_eq!([run[2], square[2], print[2]], [1, 1000, 1]);
    assert_eq!(run[1], run[0] + square[1] + print[1]);
}

#[test]
fn recursion_is_charged_once_and_keeps_chains_short() {
    let folder = Folder::with(&["MODULE Deep; VAR back: PROCEDURE (n: INTEGER): INTEGER; sum: INTEGER;
        PROCEDURE Alone(n: INTEGER): INTEGER; BEGIN IF n > 0 THEN n := Alone(n - 1) + 1 END RETURN n END Alone;
        PROCEDURE A(n: INTEGER): INTEGER; BEGIN IF n > 0 THEN n := back(n - 1) + 1 END RETURN n END A;
        PROCEDURE B(n: INTEGER): INTEGER; RETURN A(n) + 1 END B;
        BEGIN back := B; sum := Alone(5000) + A(5000) END Deep."]);
    let profile = Profile::of(&folder, "-O0 Deep.Mod", 0);
    let chains =
        ["Deep", "Deep;Deep.A", "Deep;Deep.A;Deep.B", "Deep;Deep.A;Deep.B;Deep.A", "Deep;Deep.Alone"];
    assert_eq!(profile.chains_from("Deep"), chains);
    let [alone, a, b] = ["Deep.Alone", "Deep.A", "Deep.B"].map(|name| profile.procedure(name));
    assert_eq!([alone[1], a[1]], [alone[0], a[0] + b[0]]);
    assert_eq!([alone[2], a[2], b[2]], [5001, 5001, 5000]);
}

#[test]
fn a_tail_call_stays_under_its_caller() {
    let folder = Folder::with(&[
        "MODULE Tail; VAR sum*: INTEGER;
        PROCEDURE Last*(n: INTEGER); BEGIN IF n > 0 THEN Last(n - 1); Last(n - 2); INC(sum) END END Last;
        PROCEDURE First*(n: INTEGER); BEGIN INC(sum); Last(n) END First;
        END Tail.",
        "MODULE Main; IMPORT Tail; VAR i: INTEGER; BEGIN FOR i := 1 TO 500 DO Tail.First(-i); Tail.Last(-i) END END Main.",
    ]);
    let assembly = folder.risc5("show asm Tail.Mod").output();
    assert!(assembly.contains(" B Last"), "the program no longer has a tail call:\n{assembly}");
    let profile = Profile::of(&folder, "Main.Mod", 0);
    let chains = ["Main", "Main;Tail.First", "Main;Tail.First;Tail.Last", "Main;Tail.Last"];
    assert_eq!(profile.chains_from("Main"), chains);
    assert_eq!(profile.stacks[chains[2]], profile.stacks[chains[3]]);
    assert_eq!(profile.procedure("Tail.Last")[2], 1000);
}

#[test]
fn new_is_a_callee_and_a_trap_still_has_a_profile() {
    let folder = Folder::with(&["MODULE Fault; VAR p: POINTER TO RECORD x: INTEGER END; i: INTEGER;
        PROCEDURE Make; BEGIN NEW(p) END Make;
        BEGIN FOR i := 1 TO 100 DO Make END; p := NIL; p.x := 1 END Fault."]);
    let profile = Profile::of(&folder, "-O0 Fault.Mod", 3);
    let [own, with_callees, calls] = profile.procedure("Fault.Make");
    assert!(with_callees > own && calls == 100);
    assert!(
        profile.chains_from("Fault;Fault.Make;").iter().all(|chain| chain.contains("Make;runtime.Heap."))
    );
    assert!(
        !profile.chains_from("Fault;runtime.").is_empty(),
        "the handler is missing: {:?}",
        profile.stacks
    );
}

#[test]
fn an_interrupt_is_a_callee_of_what_it_interrupts() {
    let folder = Folder::with(&["MODULE Tick; IMPORT SYSTEM; VAR ticks, seen: INTEGER;
        PROCEDURE* Handle; BEGIN INC(ticks) END Handle;
        PROCEDURE Wait; BEGIN REPEAT SYSTEM.GET(SYSTEM.ADR(ticks), seen) UNTIL seen = 3 END Wait;
        BEGIN SYSTEM.PUT(4, 0E7000000H + SYSTEM.ADR(Handle) DIV 4 - 2); SYSTEM.LDPSR(1); Wait; SYSTEM.LDPSR(0) END Tick."]);
    let profile = Profile::of(&folder, "-O0 Tick.Mod", 0);
    assert_eq!(profile.chains_from("Tick"), ["Tick", "Tick;Tick.Wait", "Tick;Tick.Wait;Tick.Handle"]);
    assert_eq!(profile.procedure("Tick.Handle")[2], 3);
}

#[test]
fn an_endless_program_has_a_profile_up_to_the_limit() {
    let folder = Folder::with(&["MODULE Spin; BEGIN REPEAT UNTIL FALSE END Spin."]);
    let profile = Profile::of(&folder, "--max-instructions 100000 Spin.Mod", 1);
    assert!(profile.report.contains(" 100,000 instructions") && profile.procedure("Spin")[0] > 99_000);
}

#[test]
fn procedures_are_found_in_objects_without_tables() {
    let profile = Profile::of(&Folder::copy_of("tests/benchmarks/orp"), "Queens.rsc Queens.Run", 0);
    assert_eq!([profile.procedure("Queens")[2], profile.procedure("Queens.Run")[2]], [1, 1]);
    // The same calls as our unoptimized code makes.
    let named = Profile::of(&Folder::copy_of("tests/benchmarks"), "-O0 Queens.Mod Queens.Run", 0);
    let calls = |profile: &Profile| {
        let rows = profile.report.lines().filter(|row| row.contains("  Queens.") && !row.contains(".Mod"));
        let mut calls = Vec::from_iter(rows.map(|row| number(row.split_whitespace().nth(4).unwrap())));
        calls.sort();
        calls
    };
    assert!(calls(&named).len() > 3);
    assert_eq!(calls(&profile), calls(&named));
    assert_eq!(profile.procedure("Queens.@0")[2], named.procedure("Queens.Clear")[2]);
}

#[test]
fn an_image_has_the_profile_of_its_source() {
    let folder = Folder::with(&[WORK]);
    folder.risc5("link Work.Mod Work.Run -o work.elf").output();
    assert_eq!(
        Profile::of(&folder, "work.elf", 0).report,
        Profile::of(&folder, "Work.Mod Work.Run", 0).report
    );
}

#[test]
fn the_report_goes_to_standard_error_and_can_list_instructions() {
    let outcome = Folder::with(&[WORK]).risc5("profile --annotate --top 1 Work.Mod Work.Run");
    let hottest = outcome.errors.split("\n\n").nth(3).expect(&outcome.errors);
    assert!(hottest.starts_with("Work.Run: ") && hottest.contains("; 4: BEGIN x := x * x\n"), "{hottest}");
    // The loop may have been unrolled.
    let products = hottest.lines().filter(|row| row.contains(" MUL "));
    assert_eq!(products.map(number).sum::<u64>(), 1000);
    assert_eq!(outcome.errors.matches(" more)").count(), 2);
    assert_eq!(outcome.output(), "333833500");
}

#[test]
fn a_file_that_cannot_be_written_is_named() {
    let folder = Folder::with(&[WORK]);
    folder.risc5("profile --folded Work.Mod/stacks.txt Work.Mod").fails(1, "Work.Mod/stacks.txt");
}
