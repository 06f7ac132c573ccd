//! The programs in `examples/`.

use crate::support::{Folder, WAYS, names, repository};

/// Arguments, input and output.
const RUNS: &[(&str, &str, &str)] = &[
    ("Calculator.Mod", "2 * (3 + 4) - r(16)\n1 / -8\n2 +\n", "1.000000E+01\n-1.250000E-01\nsyntax error\n"),
    ("Derivative.Mod", "", "x*x*(x+5)\n(x+x)*(x+5)+x*x\n2*(x+5)+x+x+x+x\n6\n"),
    ("Hello.Mod", "", "Hello, RISC5!\n"),
    ("Numbers.Mod Numbers.Gcd 1071 462", "", "21\n"),
    ("Numbers.Mod Numbers.Factors 360 97 1001", "", "  360: 2 2 2 3 3 5\n   97: 97\n 1001: 7 11 13\n"),
    ("Pascal.fra", "4", "1\n4\n6\n4\n1\n3.750000E-01\n"),
    (
        "Queens.Mod",
        "",
        " . Q . . . .\n . . . Q . .\n . . . . . Q\n Q . . . . .\n . . Q . . .\n . . . . Q .\n",
    ),
    ("Root.slp", "", "1500 1083\n1083 1003\n1003 1000\n0\n"),
    ("Sieve.cm", "20", "2\n3\n5\n7\n11\n13\n17\n19\n"),
    ("Words.Mod", "To be or\nnot to be", "   2 BE\n   1 NOT\n   1 OR\n   2 TO\n"),
];

fn check(subcommand: &str) {
    let folder = Folder::copy_of("examples");
    for (arguments, input, output) in RUNS {
        assert_eq!(
            folder.feed(&format!("{subcommand} {arguments}"), *input).output(),
            *output,
            "{subcommand}"
        );
    }
}

#[test]
fn each_has_a_run_here_and_compiles_without_a_warning() {
    let folder = Folder::copy_of("examples");
    for file in names(&repository("examples")) {
        assert!(RUNS.iter().any(|(arguments, ..)| arguments.starts_with(&file)), "{file} is not tested");
        assert_eq!(folder.risc5(&format!("build {file}")).errors, "");
    }
    folder.risc5("build --lang oberon0 Numbers.Mod").output();
}

#[test]
fn print_what_they_should() {
    WAYS.iter().chain(&["--on reference"]).for_each(|way| check(&format!("run {way}")));
}

#[test]
fn agree_in_lockstep_under_verilator() {
    check("cosim --on verilator");
}

#[test]
fn agree_in_lockstep_in_the_native_simulator() {
    check("cosim --on hdl");
}

#[test]
fn cosim_writes_a_waveform() {
    let folder = Folder::copy_of("examples");
    let run = folder.risc5("cosim Numbers.Mod --vcd wave.vcd");
    assert!(run.errors.starts_with("CPU and emulator agree on "), "{}", run.errors);
    assert!(String::from_utf8_lossy(&folder.read("wave.vcd")).contains("$enddefinitions"));
}

#[test]
fn every_machine_counts_the_same_instructions() {
    let folder = Folder::copy_of("examples");
    let counts = ["emulator", "reference", "hdl", "verilator"].map(|engine| {
        let output = folder.risc5(&format!("run --on {engine} --stats stats.json Hello.Mod")).output();
        assert_eq!(output, "Hello, RISC5!\n");
        folder.json("stats.json")["instructions"].as_u64().unwrap()
    });
    assert_eq!(counts, [counts[0]; 4]);
}

#[test]
fn cosim_runs_a_shard_of_random_programs() {
    let run = Folder::new().risc5("cosim --random 9 --seed 7 --shard 2/4 --on verilator");
    assert!(run.output().contains("2 random programs"));
}
