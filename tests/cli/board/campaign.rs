//! Real builds for the ECP5 and the Gowin, which take too long for every run and need YoWASP's tools:
//!
//! ```sh
//! cargo test --test cli board::campaign -- --ignored --nocapture
//! ```

use crate::support::Folder;

/// Prints a row of the table in docs/boards.md, and returns the folder with the build.
fn build(options: &str, clocks: usize) -> Folder {
    let folder = Folder::new();
    folder.risc5(&format!("fpga build --board {options} -o . --report report.json")).output();
    let report = folder.json("report.json");
    let timings = report["clocks"].as_array().unwrap();
    assert_eq!(timings.len(), clocks, "{report}");
    assert!(timings.iter().all(|it| it["fmax_mhz"].as_f64() >= it["mhz"].as_f64()), "{report}");
    let cells = ["luts", "flip_flops", "block_rams", "dsps"].map(|key| &report[key]);
    let cells = timings.iter().map(|it| &it["fmax_mhz"]).chain(cells);
    println!("| `{options}` |{}", String::from_iter(cells.map(|cell| format!(" {cell} |"))));
    folder
}

#[test]
#[ignore = "takes a quarter of an hour, and needs YoWASP's tools"]
fn the_ulx3s_meets_every_clock() {
    for board in ["85f --seed 1", "85f --seed 2", "85f --seed 3", "45f", "25f", "12f"] {
        let folder = build(&format!("ulx3s-{board} --system workstation"), 3);
        // The SDRAM has 21 control pins, 16 data pins and a clock, and each needs the logic of its pad.
        assert_eq!(folder.json("nextpnr.json")["utilization"]["IOLOGIC"]["used"], 38);
    }
    build("ulx3s-85f --memory 64K", 1);
}

#[test]
#[ignore = "takes many minutes, and needs YoWASP's tools"]
fn the_tang_nano_meets_every_clock() {
    build("tangnano20k --system workstation", 2);
}
