//! A program that is stopped, or has wrecked itself, is told so in its own terms.

use serde_json::Value;

use crate::support::Folder;

const PRINTER: &str = "void print(int n) { while (n > 0) output(n); if (n < 0) print(n); output(0); }
void main(void) {
  print(input()); output(1); }";

fn stop(folder: &Folder, options: &str) -> Value {
    let errors =
        folder.feed(&format!("run main.cm --message-format json {options}"), "12345").fails(1, "stopped");
    serde_json::from_str(&errors).unwrap()
}

#[test]
fn a_stop_inside_the_runtime_names_the_programs_line_and_its_calls() {
    let folder = Folder::new();
    folder.write("main.cm", PRINTER);
    let mut in_runtime = 0;
    for (way, count) in [("", 60), ("-O0", 60), ("--on reference", 3), ("--on hdl", 3), ("--on ir", 3)] {
        for limit in (1500..).step_by(3).take(count) {
            let message = stop(&folder, &format!("{way} --max-instructions {limit}"));
            assert_eq!(
                (&message["file"], &message["line"], &message["kind"]),
                (&"main.cm".into(), &1.into(), &"limit".into()),
                "{way} {limit}"
            );
            let calls = message["calls"].as_array().unwrap();
            assert!(calls.iter().any(|it| it["file"] == "main.cm" && it["line"] == 3), "{way} {message}");
            in_runtime += usize::from(calls[0]["file"] != "main.cm");
        }
    }
    assert!(in_runtime > 60, "{in_runtime}");
}

#[test]
fn a_stop_inside_new_names_the_programs_line() {
    let folder = Folder::with(&[
        "MODULE Main; VAR p: POINTER TO RECORD END;\nBEGIN REPEAT NEW(p) UNTIL FALSE END Main.",
    ]);
    for limit in 5000..5050 {
        folder
            .risc5(&format!("run Main.Mod --message-format short --max-instructions {limit}"))
            .fails(1, "Main.Mod:2:");
    }
}

#[test]
fn a_wrecked_c_minus_program_is_told_of_the_switch() {
    let folder = Folder::new();
    folder.write("main.cm", "void main(void) { int a[3]; int i; int x;\n x = input(); while (i < 9) { a[i] = x; i = i + 1; } output(a[x - x]); }");
    for word in ["0", "1", "77777"] {
        folder.feed("run main.cm --max-instructions 3000000", word).fails(1, "`--check-bounds`");
    }
    folder.write("main.cm", "int a[3]; void main(void) { a[input()] = 1; }");
    let errors = folder
        .feed("run main.cm --target risc2005 --message-format json", "900000")
        .fails(1, "`--check-bounds`");
    assert_eq!(serde_json::from_str::<Value>(&errors).unwrap()["kind"], "fault");
    folder.feed("run main.cm --target tm", "900000").fails(3, "`--check-bounds`");
    assert!(!folder.feed("run main.cm --target tm", "-1").fails(3, "index").contains("--check-bounds"));
    folder.write("main.cm", PRINTER);
    assert_eq!(stop(&folder, "--max-instructions 2000")["notes"], serde_json::json!([]));
}

#[test]
fn the_switch_says_that_it_comes_too_late_for_compiled_code() {
    let folder = Folder::new();
    folder.write("main.cm", "void main(void) { output(1); }");
    folder.risc5("build main.cm").output();
    folder.risc5("link main.cm -o main.elf").output();
    for file in ["main.rsc", "main.elf"] {
        let warning = format!("{file}: warning: `--check-bounds` adds no checks");
        folder.risc5(&format!("run --check-bounds {file}")).fails(0, &warning);
    }
}

#[test]
fn a_procedure_with_its_modules_name_is_not_called_the_body() {
    let folder =
        Folder::with(&["MODULE Main; PROCEDURE Main; BEGIN ASSERT(FALSE) END Main;\nBEGIN Main END Main."]);
    folder.write("main.cm", "void main(void) { output(1 / input()); }");
    for way in ["", "-O0", "--on ir", "--target risc2005"] {
        let errors = folder.feed(&format!("run main.cm {way}"), "0").fails(3, "in main.main at main.cm:1:");
        assert!(!errors.contains("called from"), "{errors}");
        let errors = folder.risc5(&format!("run Main.Mod {way}")).fails(3, "in Main.Main at Main.Mod:1:");
        assert!(errors.contains("called from the body of Main at Main.Mod:2:"), "{errors}");
    }
}
