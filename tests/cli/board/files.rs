//! `--board FILE.toml`

use super::mocks::Mocks;
use crate::support::{Folder, names, repository};

fn mine() -> String {
    let text = Folder::new().risc5("fpga boards --show ulx3s").output();
    text.replace("\"ulx3s-85f\"", "\"mine\"")
        .replace("\"M1\"", "\"A2\"")
        .replace("85F-6BG381", "45F-8BG554")
        .replace("kilobytes = 384, clock_mhz = 50", "kilobytes = 128, clock_mhz = 40")
}

#[test]
fn a_board_of_ones_own_is_built_and_flashed() {
    let mocks = Mocks::new(80.0);
    mocks.0.write("boards/Own.TOML", mine());
    let calls = mocks.fpga("flash --board boards/Own.TOML --report r.json", 0).0;
    assert!(
        calls[1].contains("--45k --package CABGA554 --speed 8") && calls[1].contains("--freq 40 "),
        "{calls:?}"
    );
    let report = mocks.0.json("r.json");
    assert_eq!((&report["board"], &report["memory_bytes"]), (&"mine".into(), &(128 << 10).into()));
    let pins = String::from_utf8(mocks.0.read("build/mine/pins.lpf")).unwrap();
    assert!(pins.contains("LOCATE COMP \"serial_in\" SITE \"A2\";"), "{pins}");
}

#[test]
fn gen_verilog_takes_one_too() {
    let folder = Folder::new();
    let generate = |text: String| {
        folder.write("mine.toml", text);
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_gen-verilog"));
        command.args(["--board", "mine.toml"]).current_dir(folder.path("")).output().unwrap()
    };
    assert!(generate(mine()).status.success());
    assert_eq!(names(&folder.path("verilog/mine/workstation")), ["pins.lpf", "risc5_board.v"]);
    assert!(folder.path("verilog/risc5_workstation.v").is_file());
    let errors = String::from_utf8(generate(mine().replace("title", "tilte")).stderr).unwrap();
    assert!(errors.starts_with("mine.toml:3:1: error: unknown key `tilte`"), "{errors}");
}

#[test]
fn an_error_has_its_line_however_the_file_is_saved() {
    let folder = Folder::new();
    let saved = |text: &str| -> [Vec<u8>; 5] {
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1 = text.chars().map(|it| it as u8).collect();
        [text.into(), text.trim_end().into(), windows.into(), utf16, latin1]
    };
    let good = mine().replace("ULX3S 85F", "Carte à moi");
    for (good_bytes, bad_bytes) in saved(&good).into_iter().zip(saved(&good.replace("\"L4\"", "\"A2\""))) {
        folder.write("mine.toml", good_bytes);
        assert_eq!(folder.risc5("fpga boards --show mine.toml").output().trim_end(), good.trim_end());
        folder.write("mine.toml", bad_bytes);
        let errors = folder.risc5("fpga build --board mine.toml").fails(1, "pin A2 is used twice");
        assert!(errors.contains("mine.toml:12:14"), "{errors}");
    }
}

#[test]
fn a_file_that_is_missing_large_or_lacks_parts_is_named() {
    let mocks = Mocks::new(80.0);
    mocks.refuses("build --board absent.toml", "absent.toml: error: cannot read it");
    mocks.refuses("build --board mine", "ends in .toml");
    mocks.0.write("mine.toml", mine() + &"#".repeat(64 << 10));
    mocks.refuses("build --board mine.toml", "at most 64 KB");
    mocks.0.write("mine.toml", format!("name = {}", "[".repeat(60_000)));
    mocks.refuses("build --board mine.toml", "this is not TOML");
    mocks.0.write("mine.toml", mine().split_once("[video]").unwrap().0);
    mocks.refuses(
        "build --board mine.toml --system workstation",
        "its file has no [video], [keyboard], [mouse]",
    );
    mocks.fpga("build --board mine.toml", 0);
}

#[test]
fn no_output_takes_its_place() {
    let mocks = Mocks::new(80.0);
    mocks.0.write("mine.toml", mine());
    let (calls, errors) = mocks.fpga("build --board mine.toml --report ./mine.toml", 2);
    assert!(calls.is_empty() && errors.contains("would be lost"), "{errors}");
    assert_eq!(mocks.0.read("mine.toml"), mine().as_bytes());
}

#[test]
fn the_manuals_least_file_is_enough() {
    let (mocks, page) =
        (Mocks::new(80.0), std::fs::read_to_string(repository("docs/board-files.md")).unwrap());
    mocks.0.write("mine.toml", page.split_once("```toml").unwrap().1.split_once("```").unwrap().0);
    assert_eq!(mocks.fpga("flash --board mine.toml", 0).0[3], "openFPGALoader -b colorlight -f risc5.bit");
}
