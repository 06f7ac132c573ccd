//! What a trap says.

use crate::support::{Folder, WAYS};

const FAULTS: &str = r#"MODULE Main;
  IMPORT Math;
  TYPE Base = POINTER TO Record; Record = RECORD next: Base END; Extension = POINTER TO RECORD (Record) END;
  VAR zero*: INTEGER; a: ARRAY 4 OF CHAR; p, q: Base; e: Extension; call: PROCEDURE; x*: REAL;
  PROCEDURE Set(s: ARRAY OF CHAR); BEGIN a := s END Set;
  PROCEDURE index*; BEGIN a[zero + 4] := "x" END index;
  PROCEDURE guard*; BEGIN NEW(p); e := p(Extension) END guard;
  PROCEDURE copy*; BEGIN Set("too long") END copy;
  PROCEDURE nil*; BEGIN p := p.next END nil;
  PROCEDURE procedure*; BEGIN call END procedure;
  PROCEDURE division*; BEGIN zero := 1 DIV zero END division;
  PROCEDURE assert*; BEGIN ASSERT(zero = 1) END assert;
  PROCEDURE case*; BEGIN CASE zero OF 1: zero := 2 END END case;
  PROCEDURE stack*; BEGIN stack; INC(zero) END stack;
  PROCEDURE heap*; BEGIN REPEAT NEW(q); q.next := p; p := q UNTIL zero = 1 END heap;
  PROCEDURE Huge*; VAR b: ARRAY 500000 OF CHAR; BEGIN b[zero] := "x"; Huge; Set(b) END Huge;
  PROCEDURE Root*; BEGIN x := Math.sqrt(x - 1.0) END Root;
END Main."#;

#[test]
fn each_kind_names_its_line() {
    let folder = Folder::with(&[FAULTS]);
    let kinds = ["index", "guard", "copy", "nil", "procedure", "division", "assert", "case", "stack", "heap"];
    let named =
        kinds.into_iter().zip([6, 7, 5, 9, 10, 11, 12, 13, 14, 15]).map(|(kind, line)| (kind, kind, line));
    for (command, kind, line) in named.chain([("Huge", "stack", 16), ("Root", "assert", 17)]) {
        for way in WAYS {
            let run = folder.risc5(&format!("run --message-format short {way} Main.Mod Main.{command}"));
            let errors = run.fails(3, &format!(": trap[{kind}]: "));
            assert!(
                errors.lines().last().unwrap().starts_with(&format!("Main.Mod:{line}:")),
                "{way}: {errors}"
            );
        }
    }
}

#[test]
fn an_assertion_in_the_runtime_explains_itself() {
    Folder::with(&[FAULTS]).risc5("run Main.Mod Main.Root").fails(3, "the square root of a negative number");
    let folder = Folder::with(&["MODULE Main; VAR x: INTEGER; BEGIN Read(x) END Main."]);
    folder.feed("run Main.Mod", "twelve").fails(3, "Main.Mod:1:36: trap[assert]: expected an integer");
}

const LIBRARY: &str = "MODULE Library;
  VAR table: ARRAY 3 OF INTEGER;
  PROCEDURE Check(i: INTEGER);
  BEGIN
\tASSERT(table[i MOD 3] = 1)
  END Check;
  PROCEDURE Store*(i: INTEGER);
  BEGIN Check(i)
  END Store;
END Library.";

const MAIN: &str = "MODULE Main;
  IMPORT Library;
  VAR count: INTEGER;
  PROCEDURE Down(n: INTEGER);
  BEGIN
    IF n = 0 THEN Library.Store(count)
    ELSE Down(n - 1) END; INC(count)
  END Down;
BEGIN Down(100)
END Main.";

const REPORT: &str = "\
Library.Mod:5:2: trap[assert]: the assertion has failed
     5 | \tASSERT(table[i MOD 3] = 1)
       | \t^
  in Library.Check at Library.Mod:5:2
  called from Library.Store at Library.Mod:8:9
  called from Main.Down at Main.Mod:6:19
  called from Main.Down at Main.Mod:7:10
  ... that call 99 more times
  called from the body of Main at Main.Mod:9:7
";

#[test]
fn the_chain_of_calls_is_the_same_however_the_program_runs() {
    let folder = Folder::with(&[LIBRARY, MAIN]);
    folder.risc5("link Main.Mod -o main.elf").output();
    folder.risc5("build Main.Mod -o objects").output();
    let sources = WAYS.map(|way| format!("{way} Main.Mod"));
    for program in
        sources.iter().map(String::as_str).chain(["main.elf", "objects/Main.rsc", "--on verilator Main.Mod"])
    {
        assert_eq!(folder.risc5(&format!("run {program}")).fails(3, ""), REPORT, "{program}");
    }
}

#[test]
fn json_has_every_call() {
    let errors = Folder::with(&[LIBRARY, MAIN]).risc5("run --message-format json Main.Mod").fails(3, "");
    let trap: serde_json::Value = serde_json::from_str(&errors).unwrap();
    assert_eq!([&trap["severity"], &trap["kind"], &trap["file"]], ["trap", "assert", "Library.Mod"]);
    assert_eq!([&trap["line"], &trap["column"]], [5, 2]);
    assert_eq!(trap["calls"].as_array().unwrap().len(), 104);
    assert_eq!(trap["calls"][1]["procedure"], "Store");
}

#[test]
fn an_endless_recursion_gets_a_short_report() {
    let errors = Folder::with(&[FAULTS]).risc5("run Main.Mod Main.stack").fails(3, "more times");
    assert!(errors.lines().count() < 20, "{errors}");
}

#[test]
fn an_object_without_a_debug_table_gives_module_and_position() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    let mut object = risc5_rsc::Module::read(&folder.read("Report.rsc")).unwrap();
    object.code[object.body as usize / 4] = 0xD700_0000 | 1234 << 8 | 4 << 4 | 12;
    folder.write("Report.rsc", object.write());
    let report = "Report.rsc: trap[nil]: the pointer is NIL, in module Report at source position 1234\n";
    assert_eq!(folder.risc5("run Sieve.rsc").fails(3, ""), report);
}

const RUNAWAY: &str =
    "MODULE Main; IMPORT Out; VAR n: INTEGER;\nBEGIN Out.Ln;\n  REPEAT INC(n, 2) UNTIL n = 1\nEND Main.";

#[test]
fn a_runaway_program_stops_at_the_limit() {
    for way in WAYS {
        let run = Folder::with(&[RUNAWAY]).risc5(&format!("run {way} --max-instructions 5000 Main.Mod"));
        assert!(run.fails(1, "stopped after 5000 instructions").starts_with("Main.Mod:3:"));
    }
}

#[cfg(unix)]
#[test]
fn a_runaway_program_stops_on_control_c() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    // The output tells that the program runs. The loop is on its line, since the signal may come before the loop.
    let folder = Folder::with(&[&RUNAWAY.replace(";\n  REPEAT", "; REPEAT").replace("BEGIN", "\nBEGIN")]);
    for way in WAYS {
        let mut command = folder.command(&format!("run {way} Main.Mod"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let output = child.wait_with_output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(errors.starts_with("Main.Mod:3:") && errors.contains("was interrupted"), "{way}: {errors}");
        assert_eq!(output.status.code(), Some(1));
    }
}
