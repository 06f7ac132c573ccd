//! `risc5 cosim`. These tests need Verilator, and the one with mutants needs Yosys.

use std::fs;

use crate::support::{Folder, names, repository};

const FORWARDS: &str = "from_bypass$d = memory_write";

/// The number before a word in the text.
fn figure(text: &str, word: &str) -> u64 {
    text[..text.rfind(word).expect(word)].split_whitespace().last().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_every_bin_is_hit(arguments: &str) {
    let output = Folder::new().risc5(arguments).output();
    let bins = figure(&output, "bins hit");
    assert!(bins > 400 && output.contains(&format!("\n{bins} of {bins} bins hit")), "{output}");
}

#[test]
fn a_campaign_on_verilator_hits_every_bin() {
    assert_every_bin_is_hit("cosim --on verilator --random 1000 --seed 5");
}

#[test]
fn a_campaign_on_hdl_hits_every_bin() {
    assert_every_bin_is_hit("cosim --on hdl --random 300 --seed 1");
}

#[test]
fn shards_add_up_to_the_whole_and_write_junit() {
    let folder = Folder::new();
    let run = |shard: &str| {
        let output =
            folder.risc5(&format!("cosim --on verilator --random 10 {shard} --junit out.xml")).output();
        let report = String::from_utf8(folder.read("out.xml")).unwrap();
        let programs = report.matches("<testcase ").count();
        assert!(report.contains(&format!("tests=\"{programs}\" failures=\"0\"")), "{report}");
        (programs, figure(&output, "cycles"))
    };
    let parts = ["--shard 1/3", "--shard 2/3", "--shard 3/3"].map(run);
    assert_eq!(parts.map(|part| part.0), [3, 3, 4]);
    assert_eq!(run(""), (10, parts.iter().map(|part| part.1).sum()));
}

#[test]
fn a_forwarding_fault_is_shrunk_saved_and_replayed() {
    let folder = Folder::with(&["MODULE Sum; IMPORT Out; BEGIN Out.Int(12345, 0) END Sum."]);
    let sound = fs::read_to_string(repository("verilog/risc5_cpu.v")).unwrap();
    assert!(sound.contains(FORWARDS), "the CPU forwards in another way now");
    folder.write("cpu.v", sound.replace(FORWARDS, "from_bypass$d = 1'b0 && memory_write"));

    let campaign = folder.risc5("cosim --verilog cpu.v --random 50 --seed 2 -o found --junit out.xml");
    let errors = campaign.fails(1, "risc5 cosim --verilog cpu.v found/failure-2-0.s");
    assert_eq!(names(&folder.path("found")), ["failure-2-0.s", "failure-2-0.vcd"]);
    let text = |name| String::from_utf8(folder.read(name)).unwrap();
    let saved = text("found/failure-2-0.s");
    assert!(saved.lines().filter(|line| !line.is_empty() && !line.starts_with(';')).count() <= 10, "{saved}");
    assert!(text("found/failure-2-0.vcd").contains("retire_value"));
    assert!(
        text("out.xml").contains("name=\"program 0\"><failure message=\"the CPU and the emulator differ")
    );

    let difference = errors.lines().find(|line| line.contains("the CPU has")).unwrap();
    folder.risc5("cosim --verilog cpu.v found/failure-2-0.s").fails(1, difference);
    folder.risc5("cosim --verilog cpu.v Sum.Mod").fails(1, "the CPU and the emulator differ");
    folder.risc5("cosim found/failure-2-0.s").output();
}

#[test]
fn a_test_program_is_counted_and_its_faults_are_placed() {
    let folder = Folder::new();
    folder.write("good.s", "MOV R1, 3\nnext: SUB R1, R1, 1 ;@ code=0,1\nBNE next\nB -1\n");
    folder.risc5("cosim good.s --stats stats.json").output();
    assert_eq!(folder.json("stats.json")["instructions"], 8);
    folder.risc5("cosim good.s --max-instructions 5").fails(1, "has not reached `B -1` after 5 instructions");
    folder.risc5("cosim good.s Good.Run").fails(1, "has no commands");
    folder.write("bad.s", "MOV R1, 3\nMOV R16, 3\n");
    folder.risc5("cosim bad.s").fails(1, "bad.s:2:5");
}

#[test]
fn bad_verilog_and_bad_usage_are_refused() {
    let folder = Folder::new();
    folder.write("other.v", "module other;\nendmodule\n");
    folder.write("broken.v", "module risc5_cpu;\nwire wire;\nendmodule\n");
    folder.risc5("cosim --random 1 --verilog other.v").fails(1, "other.v: expected a module `risc5_cpu`");
    folder.risc5("cosim --random 1 --verilog broken.v").fails(1, "broken.v:2");
    folder.risc5("cosim --random 1 --verilog missing.v").fails(1, "missing.v");
    folder.risc5("cosim --random 1 --verilog other.v --on hdl").fails(1, "needs the engine verilator");
    folder.risc5("cosim --disk missing.dsk").fails(1, "missing.dsk");
    for arguments in
        ["", "--random 1 --shard 3/2", "--random 1 a.s", "a.s --junit out", "--mutants 1 --disk a"]
    {
        folder.risc5(&format!("cosim {arguments}")).fails(2, "error");
    }
}

#[test]
fn a_run_that_checks_nothing_says_so_and_claims_nothing() {
    let folder = Folder::with(&["MODULE Empty; END Empty."]);
    folder.write("end.s", "B -1");
    for (arguments, status) in [
        ("--random 0 --junit out.xml", 0),
        ("--random 2 --shard 5/8 --junit out.xml", 0),
        ("--mutants 0 --random 1", 0),
        ("Empty.Mod --max-instructions 0", 1),
        ("end.s --max-instructions 0", 1),
    ] {
        let outcome = folder.risc5(&format!("cosim {arguments}"));
        assert_eq!(outcome.text, "", "{arguments}");
        assert!(!outcome.fails(status, "risc5: warning: nothing was checked").contains("agree"));
        let errors =
            folder.risc5(&format!("cosim {arguments} --message-format json")).fails(status, "nothing");
        let first: serde_json::Value = serde_json::from_str(errors.lines().next().unwrap()).unwrap();
        assert_eq!(first["severity"], "warning");
    }
    let junit = String::from_utf8(folder.read("out.xml")).unwrap();
    assert!(
        junit.contains("tests=\"0\"") && junit.contains("nothing was checked") && !junit.contains("agree")
    );
}

#[test]
fn project_oberon_boots_in_lockstep() {
    let folder = Folder::new();
    let disk = fs::read(crate::boot::disk_2013()).unwrap();
    folder.write("oberon.dsk", &disk);
    folder.risc5("cosim --on verilator --disk oberon.dsk --stats stats.json").output();
    assert!(folder.json("stats.json")["instructions"].as_u64().unwrap() > 1_000_000);
    assert!(folder.read("oberon.dsk") == disk);
}

#[test]
fn mutants_are_built_and_caught() {
    let output = Folder::new().risc5("cosim --mutants 8 --random 100").text;
    assert!(figure(&output, "mutants, of") == 8 && figure(&output, "caught,") >= 6, "{output}");
}

#[test]
fn a_program_runs_through_the_caches_in_more_cycles() {
    let folder = Folder::with(&["MODULE Sum; IMPORT Out; BEGIN Out.Int(12345, 0) END Sum."]);
    let cycles = ["--on verilator", "--sdram 32", "--sdram 16"].map(|memory| {
        assert_eq!(folder.risc5(&format!("cosim Sum.Mod {memory} --stats stats.json")).output(), "12345");
        folder.json("stats.json")["cycles"].as_u64().unwrap()
    });
    assert!(cycles[0] < cycles[1] && cycles[1] < cycles[2], "{cycles:?}");
    folder.risc5("cosim Sum.Mod --sdram 16 --on hdl").fails(1, "it needs Verilator");
}
