//! `risc5 boot --on board`: Project Oberon at the pins of each board. The oracle is the emulator.

use serde_json::Value;

use crate::boot::{DESKTOP_2013, PROBE, Window, execute, sha256, with_disk};

fn boots_to_the_desktop(board: &str) {
    let folder = with_disk();
    let before = folder.read("disk");
    let output = execute(&folder, &format!("--on board --board {board} --dump-framebuffer screen"), &[], 0);
    assert_eq!(output, Default::default());
    assert_eq!(sha256(&folder.read("screen")), DESKTOP_2013);
    assert!(folder.read("disk") == before);
}

/// The commands must leave the same log, screen and files on both machines. Gives the statistics of each.
fn compiles_like_the_emulator(board: &str, commands: &[&str], status: i32, written: &str) -> [Value; 2] {
    let [simulated, emulated] = [&format!("--on board --board {board}"), ""].map(|machine| {
        let folder = with_disk();
        folder.write("Probe.Mod", PROBE);
        folder.risc5("disk put disk --text Probe.Mod").output();
        let log =
            execute(&folder, &format!("{machine} --dump-framebuffer screen --stats stats"), commands, status)
                .0;
        assert!(log.contains("compilation done"), "{log}");
        folder.risc5(&format!("disk get disk {written}")).output();
        let files =
            Vec::from_iter(written.split(' ').chain(["screen"]).map(|name| sha256(&folder.read(name))));
        ((log, files), folder.json("stats"))
    });
    assert_eq!(simulated.0, emulated.0);
    [simulated.1, emulated.1]
}

#[test]
fn the_ulx3s_boots_to_the_desktop() {
    boots_to_the_desktop("ulx3s");
}

#[test]
fn the_tang_nano_boots_to_the_desktop() {
    boots_to_the_desktop("tangnano20k");
}

#[test]
fn the_ulx3s_compiles_faster_than_the_original() {
    let commands = ["ORP.Compile ~", "ORP.Compile ORS.Mod/s ORB.Mod/s"];
    let [board, original] =
        compiles_like_the_emulator("ulx3s", &commands, 0, "ORS.rsc ORS.smb ORB.rsc ORB.smb");
    let count = |stats: &Value, name: &str| stats["commands"][1][name].as_f64().unwrap();
    let (cycles, card_cycles) = (count(&board, "cycles"), count(&board, "card_cycles"));
    assert!(card_cycles > 0.0 && cycles - card_cycles > count(&original, "instructions"), "{board}");
    let microseconds = (cycles - card_cycles) / board["clock_mhz"].as_f64().unwrap();
    assert!(count(&original, "cycles") / 25.0 >= 1.6 * microseconds, "{board}\n{original}");
}

#[test]
fn the_tang_nano_compiles_a_module_and_reports_its_trap() {
    let commands = ["ORP.Compile Probe.Mod/s", "Probe.Fail"];
    compiles_like_the_emulator("tangnano20k", &commands, 3, "Probe.rsc Probe.smb");
}

#[test]
fn a_window_keeps_keys_and_clicks_until_the_board_can_take_them() {
    let folder = with_disk();
    let before = folder.read("disk");
    let mut window = Window::open(&folder, "--on board --board tangnano20k");
    window.type_and_click("System.DeleteFiles Blink.Mod~");
    window.wait_for(|_| folder.read("disk") != before);
    let list = || String::from_utf8(folder.command("disk ls disk").output().unwrap().stdout).unwrap();
    window.wait_for(|_| list().contains("Blink.rsc") && !list().contains("Blink.Mod"));
}

#[test]
fn a_boot_that_fails_says_why() {
    let folder = with_disk();
    folder.copy("fpga/boards", ".");
    let errors = execute(&folder, "--on board --board tangnano20k.toml --max-instructions 1000", &[], 1).1;
    assert!(errors.contains("still busy after 1000 instructions, outside all modules"), "{errors}");

    let mut disk = folder.read("disk");
    disk[1024 + 16..][..4].copy_from_slice(&[0, 0, 8, 0]);
    folder.write("disk", disk);
    folder.risc5("boot disk --headless --on board --board ulx3s").fails(1, "inner core is too large");
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let folder = with_disk();
    folder.write("empty", "");
    folder.write("bad.toml", "name = ");
    for (options, status, words) in [
        ("disk --on board", 2, "--board"),
        ("disk --board ulx3s", 2, "--board needs --on board"),
        ("disk --on board --board ulx3s --mem 4", 2, "cannot be used with"),
        ("disk --on board --board ulx3s --size 800x600", 2, "cannot be used with"),
        ("disk --on board --board nothing", 1, "tangnano20k"),
        ("disk --on board --board icebreaker", 1, "workstation"),
        ("disk --on board --board bad.toml", 1, "bad.toml:1"),
        ("empty --on board --board ulx3s", 1, "not an Oberon disk"),
    ] {
        folder.risc5(&format!("boot --headless {options}")).fails(status, words);
    }
}
