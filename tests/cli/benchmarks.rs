//! The programs in `tests/benchmarks`, compiled by us, by Wirth's compiler, and by both.

use std::fs;
use std::process::Command;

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

#[test]
fn our_code_is_faster_and_smaller_than_wirths() {
    let (folder, theirs) = (Folder::copy_of("tests/benchmarks"), Folder::copy_of("tests/benchmarks/orp"));
    let (all, mut product) = (benchmarks(), 1.0);
    for (name, original) in &all {
        folder.risc5(&format!("build {name}.Mod -o out")).output();
        let words = |bytes: Vec<u8>| risc5_rsc::Module::read(&bytes).unwrap().code.len();
        assert!(
            words(folder.read(&format!("out/{name}.rsc"))) <= words(theirs.read(&format!("{name}.rsc"))),
            "{name}"
        );
        let speedup = original / run(&folder, name, "Mod");
        assert!(speedup > 1.5, "{name}: {speedup}");
        product *= speedup;
    }
    let mean = product.powf(1.0 / all.len() as f64);
    assert!(mean > 2.8, "{mean}");
}

#[test]
fn objects_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::copy_of("tests/benchmarks");
    let files = Vec::from_iter(benchmarks().into_iter().map(|(name, _)| format!("{name}.Mod"))).join(" ");
    folder.risc5(&format!("build {files} -o all")).output();
    let build = folder.command(&format!("build {files} -o one"));
    let mut on_one_core = Command::new("taskset");
    on_one_core
        .args(["-c", "0"])
        .arg(build.get_program())
        .args(build.get_args())
        .current_dir(folder.path(""));
    assert!(on_one_core.status().expect("taskset, from util-linux").success());
    for (name, _) in benchmarks() {
        assert!(folder.read(&format!("one/{name}.rsc")) == folder.read(&format!("all/{name}.rsc")), "{name}");
    }
}
