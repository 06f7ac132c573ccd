use std::ops::RangeInclusive;

use super::*;
use crate::Design;

fn file(board: &str) -> &'static str {
    &Board::named(board).unwrap().file
}

fn changed(board: &str, old: &str, new: &str) -> String {
    assert!(file(board).contains(old), "{board} has no {old}");
    file(board).replacen(old, new, 1)
}

/// The file is refused with these words, which point at the text that starts with `place`.
#[track_caller]
fn refuses(board: &str, (old, new): (&str, &str), place: &str, words: &str) {
    let text = changed(board, old, new);
    let Err(fault) = Board::read(&text) else { panic!("{new} is accepted") };
    assert!(fault.message.contains(words), "{new}: {}", fault.message);
    assert!(text[fault.span.start..].starts_with(place), "{new}: {}", &text[fault.span.start..]);
}

fn top_level(design: Result<Design, Error>) -> String {
    design.unwrap().files().remove(0).text
}

/// The number in `.NAME(number)`.
fn setting(verilog: &str, name: &str) -> Option<f64> {
    let value = verilog.split_once(&format!(".{name}("))?.1.split_once(')')?.0;
    value.rsplit('d').next()?.parse().ok()
}

#[test]
fn keys_are_checked() {
    refuses("ulx3s", ("leds =", "lads ="), "lads", "unknown key `lads`: `pins` takes reset, serial_in");
    refuses("ulx3s", ("[video]", "[vidoe]"), "vidoe", "unknown key `vidoe`: a board takes name");
    refuses("ulx3s", ("miso = \"J3\"", ""), "[spi]", "`spi` needs the key `miso`");
    refuses("ulx3s", ("title = \"ULX3S 85F\"", ""), "# A board", "a board needs the key `title`");
    refuses("ulx3s", ("jtag = true", "jtag = 1"), "1\n", "`jtag` must be true or false");
    refuses("ulx3s", ("[spi]", "[[spi]]"), "[[spi]]", "`spi` must be a table");
    refuses("ulx3s", ("jtag = true", "jtag = true\njtag = false"), "jtag = false", "not TOML: duplicate key");
    refuses("ulx3s", ("\"R1\", ", "\"R1\", \"U1\", "), "[\"R1\"", "a list of at most 4");
    refuses("ulx3s", ("\"J16\", ", ""), "[\n", "a list of 16 or 32");
    refuses("ulx3s", ("columns = 512", "columns = 256"), "256", "from 512 to 1024, with 16 data pins");
    refuses("ulx3s", ("kilobytes = 384", "kilobytes = 416"), "416", "a multiple of 16, from 16 to 400");
    refuses(
        "ulx3s",
        ("kilobytes = 384", "kilobytes = 64"),
        "64, clock_mhz = 50",
        "more than the size before",
    );
    refuses("tangnano20k", ("[sdram]", "[sdram]\ncolumns = 256"), "columns", "`sdram` takes phase_degrees");
    refuses("icebreaker", ("[spi]", "[mouse]\n[spi]"), "[mouse]", "too small for the workstation");
    refuses("icebreaker", ("jtag", "bootloader_kilobytes = 64\njtag"), "64", "cannot be recognized");
}

#[test]
fn pins_are_checked() {
    for pin in ["", "!", "A0", "A21", "A01", "I1", "AA1", "12", "M1 ", "M1\\\"; x", "Ä1"] {
        let pin = format!("\"{pin}\"");
        refuses("ulx3s", ("\"M1\"", &pin), &pin, "not the name of a pin: the package has A1 to Y20");
    }
    refuses("tangnano20k", ("\"70\"", "89"), "89", "the package has 1 to 88");
    refuses("ulx3s", ("\"M1\"", "\"!M1\""), "\"!M1\"", "can be inverted");
    // The later use is at fault, whichever is read first.
    refuses(
        "ulx3s",
        ("\"C18\"", "\"b16\""),
        "\"b16\"",
        "pin B16 is used twice: it is already given for `blue`",
    );
    refuses("icebreaker", ("\"4\"", "45"), "\"45\"", "already given for `select`");
}

#[test]
fn no_text_can_leave_its_place() {
    for name in ["", "..", "../up", "/root", "a b", "-o", "a\\nb", &"x".repeat(41)] {
        let name = format!("\"{name}\"");
        refuses("ulx3s", ("\"ulx3s-85f\"", &name), &name, "`name` must be 1 to 40 letters");
        refuses("ulx3s", ("\"ulx3s\"", &name), &name, "`board` must be 1 to 40 letters");
    }
    for title in ["a\\nmodule b;", "*/ wire", "`include", "a\\\\", "\\u202E"] {
        let title = format!("\"{title}\"");
        refuses("ulx3s", ("\"ULX3S 85F\"", &title), &title, "`title` must be");
    }
    for part in ["LFE5U-85F-6BG381 --run x.py", "LFE5U-85F-9BG381", "LFE5U-85F-", "LFE5U-85F-é", "XC7A35T"] {
        refuses("ulx3s", ("LFE5U-85F-6BG381", part), &format!("\"{part}"), "must be an ECP5 such as");
    }
}

#[test]
fn impossible_clocks_are_refused() {
    for mhz in ["0", "-50", "nan", "inf", "101", "99999999999", "\"50\""] {
        refuses(
            "ulx3s",
            ("\nclock_mhz = 50", &format!("\nclock_mhz = {mhz}")),
            mhz,
            "a number from 25 to 100",
        );
    }
    refuses("ulx3s", ("mhz = 25", "mhz = 8"), "8 }", "a number from 10 to 400");
    refuses("icebreaker", ("clock_mhz = 18", "clock_mhz = 12"), "12 }]", "the nearest is 16.125 MHz");
    refuses("ulx3s", ("mhz = 25", "mhz = 12.4"), "[video]", "cannot make 325 MHz from 12.4 MHz");
}

/// The rates follow from the Verilog alone, by the makers' formulas.
#[test]
fn every_pll_is_within_its_makers_limits_and_makes_the_clock_that_the_system_is_told() {
    type Rates = fn(&str, f64) -> Option<[f64; 3]>;
    let ecp5: Rates = |text, oscillator| {
        let detector = oscillator / setting(text, "CLKI_DIV")?;
        let vco = detector * setting(text, "CLKFB_DIV")? * setting(text, "CLKOP_DIV")?;
        Some([
            detector,
            vco,
            vco / setting(text, if text.contains(".CLKOP(clock)") { "CLKOP_DIV" } else { "CLKOS_DIV" })?,
        ])
    };
    let gowin: Rates = |text, oscillator| {
        let detector = oscillator / (setting(text, "IDIV_SEL")? + 1.0);
        let clock = detector * (setting(text, "FBDIV_SEL")? + 1.0);
        Some([detector, clock * setting(text, "ODIV_SEL")?, clock])
    };
    let ice40: Rates = |text, oscillator| {
        let detector = oscillator / (setting(text, "DIVR")? + 1.0);
        let vco = detector * (setting(text, "DIVF")? + 1.0);
        Some([detector, vco, vco / setting(text, "DIVQ")?.exp2()])
    };
    let families: [(_, _, _, _, f64, RangeInclusive<f64>); 3] = [
        ("ulx3s", "clock_mhz = 70", 25.0, ecp5, 10.0, 400.0..=800.0),
        ("tangnano20k", "clock_mhz = 40.5", 27.0, gowin, 3.0, 500.0..=1250.0),
        ("icebreaker", "clock_mhz = 18", 12.0, ice40, 10.0, 533.0..=1066.0),
    ];
    for (name, clock, oscillator, rates, least_detector, vco_range) in families {
        let mut possible = 0;
        for wanted in (20..=100).step_by(2) {
            let Ok(board) = Board::read(&changed(name, clock, &format!("clock_mhz = {wanted}"))) else {
                continue;
            };
            let text = top_level(Design::new(&board, Some(64 << 10)));
            let [detector, vco, mhz] = rates(&text, oscillator).unwrap();
            assert!(detector >= least_detector && vco_range.contains(&vco), "{text}");
            assert_eq!(setting(&text, "CLOCK_HZ"), Some((mhz * 1e6).round()), "{text}");
            assert!((mhz / f64::from(wanted) - 1.0).abs() <= 0.01, "{text}");
            possible += 1;
        }
        assert!(possible > 25, "{name}: {possible}");
    }
    let fast = top_level(Design::new(Board::named("ulx3s").unwrap(), Some(64 << 10)));
    assert_eq!(ecp5(&fast, 25.0), Some([25.0, 700.0, 70.0]));
}

#[test]
fn the_sdrams_phase_reaches_the_pll() {
    let design = |board, old, new: &str| {
        top_level(Design::workstation(&Board::read(&changed(board, old, new)).unwrap()))
    };
    for (degrees, eighths) in [(0, 0.0), (90, 24.0), (100, 27.0), (359, 0.0)] {
        let text = design("ulx3s", "phase_degrees = 90", &format!("phase_degrees = {degrees}"));
        let coarse = setting(&text, "CLKOS_CPHASE").unwrap() - setting(&text, "CLKOP_CPHASE").unwrap();
        assert_eq!(setting(&text, "CLKOS_DIV"), Some(12.0));
        assert_eq!(8.0 * coarse + setting(&text, "CLKOS_FPHASE").unwrap_or(0.0), eighths);
    }
    assert!(
        design("tangnano20k", "phase_degrees = 135", "phase_degrees = 230").contains(".PSDA_SEL(\"1010\")")
    );
}

#[test]
fn the_esp32_is_held_in_reset_and_no_line_of_a_card_floats() {
    let held = [
        ("ulx3s", "held_low", "F1 J5"),
        ("ulx3s", "held_high", "H1 K1"),
        ("tangnano20k", "held_high", "80 85"),
    ];
    for (board, name, sites) in held {
        let board = Board::named(board).unwrap();
        for design in [Design::new(board, None), Design::workstation(board)].map(Result::unwrap) {
            let (ports, level) = (design.ports(), if name == "held_high" { "1" } else { "0" });
            let port = ports.iter().find(|port| port.name == name).unwrap();
            assert!(
                sites.split(' ').all(|wanted| port.pins().any(|(_, site, ..)| site == wanted)),
                "{sites}"
            );
            let assignment = format!("assign {name} = {}'b{};", port.width(), level.repeat(port.width()));
            assert!(design.top_level().contains(&assignment), "{assignment}");
        }
    }
}

#[test]
fn the_sizes_of_the_ulx3s_differ_in_nothing_else() {
    for (size, kilobytes) in [("12", "96"), ("25", "96"), ("45", "192")] {
        let largest = file("ulx3s").replace("85F", &format!("{size}F")).replace("85f", &format!("{size}f"));
        assert_eq!(largest.replace("384", kilobytes), file(&format!("ulx3s-{size}f")));
    }
}

#[test]
fn no_line_can_be_left_out_or_cut_short_without_an_answer() {
    for board in BOARDS.iter().take(3) {
        for (at, line) in board.file.lines().map(|line| (board.file.find(line).unwrap(), line)) {
            for kept in [0, line.len() / 2] {
                let text = [&board.file[..at + kept], &board.file[at + line.len()..]].concat();
                match Board::read(&text) {
                    Ok(board) => assert!(top_level(Design::new(&board, None)).ends_with("endmodule\n")),
                    Err(fault) => assert!(text.get(fault.span).is_some(), "{line}"),
                }
            }
        }
    }
}
