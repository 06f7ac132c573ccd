//! Real programs keep to the memory model after each pass, and survive a collection at every NEW.

use std::fs;
use std::path::{Path, PathBuf};

use risc5::testing::{run_after_each_pass, stress_collector};
use risc5::{Command, Ending, Language, Options, Program, RunOptions};

use crate::support::{Folder, names, repository};

/// The main source of each case that compiles, with its command, its switches and its input.
fn cases() -> Vec<(PathBuf, Option<Command>, Options, Vec<u8>)> {
    let folders = names(&repository("tests/cases")).into_iter().map(|it| repository("tests/cases").join(it));
    let case = |folder: PathBuf| {
        let mut sources = names(&folder).into_iter().filter(|it| Language::from_path(it.as_ref()).is_some());
        let main = sources.clone().find(|it| it == "Main.Mod").or(sources.next()).unwrap();
        let args = fs::read_to_string(folder.join("args")).unwrap_or_default();
        let mut options = Options::default();
        (options.relaxed, options.check_bounds) =
            (args.contains("--relaxed"), args.contains("--check-bounds"));
        let command = args.starts_with(char::is_alphabetic).then(|| {
            let (name, arguments) = args.trim().split_once(' ').unwrap_or((args.trim(), ""));
            Command { name: name.into(), arguments: arguments.into() }
        });
        (folder.join(main), command, options, fs::read(folder.join("stdin")).unwrap_or_default())
    };
    folders.filter(|it| it.is_dir() && !it.join("expected.error").exists()).map(case).collect()
}

fn stressed(main: &Path, command: Option<Command>, input: &[u8]) -> String {
    let (mut program, mut output) = (Program::load(main, command, &Options::default()).unwrap(), Vec::new());
    stress_collector(&mut program);
    let run = program.run(&RunOptions::default(), &mut &*input, &mut output).unwrap();
    assert!(!matches!(run.ending, Ending::Stopped(_)));
    String::from_utf8_lossy(&output).into()
}

#[test]
fn every_case_keeps_to_the_memory_model_after_each_pass() {
    let mut total = 0;
    let mut checked = cases();
    checked.retain(|it| Language::from_path(&it.0) == Some(Language::CMinus) && !it.2.check_bounds);
    checked.iter_mut().for_each(|it| it.2.check_bounds = true);
    for (main, command, options, input) in cases().into_iter().chain(checked) {
        let runs =
            run_after_each_pass(&main, command, &options, &input, &RunOptions::default(), true).unwrap();
        for it in &runs {
            it.run.as_ref().unwrap_or_else(|fault| panic!("after {}: {fault}", it.after));
            assert_eq!(it.output, runs[0].output, "{} after {}", main.display(), it.after);
        }
        total += runs.len();
    }
    assert!(total > 20 * cases().len(), "only {total} runs");
}

#[test]
fn every_case_that_allocates_survives_a_collection_at_every_new() {
    let cases =
        Vec::from_iter(cases().into_iter().filter(|it| fs::read_to_string(&it.0).unwrap().contains("NEW")));
    assert!(cases.len() > 10);
    for (main, command, _, input) in cases {
        let expected = fs::read_to_string(main.with_file_name("expected.out")).unwrap_or_default();
        let found = stressed(&main, command, &input);
        assert!(found.split_whitespace().eq(expected.split_whitespace()), "{}: {found}", main.display());
    }
}

/// The back end folds constants into offsets, which the strict interpreter cannot see. Here the loop's
/// pointer starts at one column, and the address of another is all that is kept across NEW.
/// The first NEW clears the word of the frame in which the record was made.
#[test]
fn no_folded_offset_takes_an_address_out_of_its_record() {
    let (mut procedures, mut calls) = (String::new(), String::new());
    for (first, second) in [0, 20, 61].into_iter().flat_map(|first| [0, 20, 61].map(|second| (first, second)))
    {
        for (name, start, step, row) in [("Up", -1, 1, 3), ("Down", 4, -1, 0)] {
            for (form, index) in [("Plain", "j"), ("Less", "j + 100 - far"), ("More", "j + far - 100")] {
                let name = format!("{name}{form}{first}x{second}");
                procedures += &format!(
                    "PROCEDURE {name}*(last, far: INTEGER); VAR p, q: Table; i, j, sum: INTEGER;
                    BEGIN NEW(p); p.m[{row}, {second}] := 1; i := {start}; sum := 0;
                      REPEAT INC(i, {step}); j := (p.m[i, {first}] DIV 2 + {second}) MOD 62; INC(sum, p.m[i, {index}]) UNTIL i = last;
                      NEW(q); NEW(q); Out.Int(sum + p.m[i, {index}], 0)
                    END {name};"
                );
                calls += &format!("run := {name}; run({row}, 100);");
            }
        }
    }
    let folder = Folder::with(&[&format!(
        "MODULE Main; IMPORT Out; TYPE Table = POINTER TO RECORD m: ARRAY 4, 62 OF INTEGER END;
        VAR run*: PROCEDURE (last, far: INTEGER); {procedures} BEGIN {calls} END Main."
    )]);
    assert_eq!(stressed(&folder.path("Main.Mod"), None, &[]), "2".repeat(54));
}

/// A global INTEGER holds no record. The second record is too large to take the first one's place.
#[test]
fn the_test_mode_frees_and_spoils_at_once() {
    let folder = Folder::with(&["MODULE Main; IMPORT SYSTEM, Out;
        VAR small, fence: POINTER TO RECORD x: INTEGER END; large: POINTER TO RECORD a: ARRAY 40 OF INTEGER END;
          address, x: INTEGER;
        BEGIN NEW(small); NEW(fence); small.x := 7; address := SYSTEM.VAL(INTEGER, small); small := NIL;
          NEW(large); SYSTEM.GET(address, x); Out.Int(x, 0)
        END Main."]);
    assert_eq!(folder.risc5("run Main.Mod").output(), "7");
    assert_eq!(stressed(&folder.path("Main.Mod"), None, &[]), 0x5EAD_BEEF.to_string());
}

#[test]
fn a_breach_is_named_with_its_line_and_the_plain_interpreter_accepts_it() {
    let folder = Folder::new();
    folder.write("Main.cm", "int a[2]; int b[2];\nvoid main(void) {\n  a[input()] = 1; output(5);\n}");
    assert_eq!(folder.feed("run --on ir Main.cm", "2").output(), "5\n");
    let runs = run_after_each_pass(
        &folder.path("Main.cm"),
        None,
        &Options::default(),
        b"2",
        &RunOptions::default(),
        false,
    )
    .unwrap();
    let fault = runs[0].run.as_ref().unwrap_err().to_string();
    assert!(fault.contains("main breaks the memory model in line 3: it writes memory outside"), "{fault}");
}
