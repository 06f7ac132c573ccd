//! The programs in `tests/benchmarks`, compiled by us, by Wirth's compiler, and by both.

use std::fs;

use crate::support::{Folder, repository};

/// Each benchmark's name and its cycles on the original CPU.
fn benchmarks() -> Vec<(String, f64)> {
    let table = fs::read_to_string(repository("tests/benchmarks/orp.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = rows.map(|row| (row[0].into(), row[2].parse().unwrap())).collect();
    assert!(!rows.is_empty());
    rows
}

/// Checks the output, and gives the cycles.
#[track_caller]
fn run(folder: &Folder, name: &str, extension: &str) -> f64 {
    let expected = fs::read_to_string(repository(&format!("tests/benchmarks/{name}.out"))).unwrap();
    assert_eq!(
        folder.risc5(&format!("run --stats stats.json {name}.{extension} {name}.Run")).output(),
        expected
    );
    folder.json("stats.json")["cycles"].as_f64().unwrap()
}

#[test]
fn wirths_objects_take_the_cycles_that_they_take_on_the_original() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    for (name, original) in benchmarks() {
        let cycles = run(&folder, &name, "rsc");
        assert!((cycles / original - 1.0).abs() < 0.02, "{name}: {cycles} cycles, not {original}");
    }
}

#[test]
fn our_objects_link_with_wirths_report() {
    let (folder, theirs) = (Folder::copy_of("tests/benchmarks"), Folder::copy_of("tests/benchmarks/orp"));
    folder.remove("Report.Mod");
    for file in ["Report.rsc", "Report.smb"] {
        folder.write(file, theirs.read(file));
    }
    for (name, _) in benchmarks() {
        run(&folder, &name, "Mod");
    }
}

#[test]
fn wirths_objects_link_with_our_report() {
    let folder = Folder::copy_of("tests/benchmarks/orp");
    folder.remove("Report.rsc");
    folder.write("Report.Mod", fs::read(repository("tests/benchmarks/Report.Mod")).unwrap());
    folder.risc5("build Report.Mod").output();
    folder.remove("Report.Mod");
    for (name, _) in benchmarks() {
        run(&folder, &name, "rsc");
    }
}
