//! Each model objects to faults that are planted in the Verilog of a user's board.
//!
//! All of them are in one simulator, and `+fault=N` turns one on.

use std::sync::LazyLock;

use risc5_fpga::simulation::Error;

use super::devices::Echo;
use super::other_sdram::objection;
use super::*;

/// A place in the Verilog with `@` before an expression, what the fault has there instead, and the complaint.
type Fault = (&'static str, &'static str, &'static str);

/// The other SDRAM model must object to these too.
const SDRAM_TIMES: &[Fault] = &[
    ("pause$d = @row_time;\n                    closed$d", "0", "ACTIVE comes after 16.0 ns, but tRP is"),
    ("pause$d = @row_time;\n                    stay_open$d", "0", "after 16.0 ns, but tRCD is"),
    ("stay_open$d = @open_time", "0", "PRECHARGE comes after 32.0 ns, but tRAS is"),
    ("if (@stay_open$q == 32'h0 && writes$q == 32'h0)", "stay_open$q == 0", "after 16.0 ns, but tWR is"),
    (
        "pause$d = @refresh_time;\n                    refresh_due$d",
        "ready$q ? 2 : 5",
        "48.0 ns, but tRFC is",
    ),
    ("pause$d = @refresh_time;\n                    ready$d", "0", "after 16.0 ns, but tMRD is"),
    ("refresh_due$d = @age$q[32'h5]", "age$q[5] && !ready$q", "no refresh for 7812 ns"),
    ("if (@closed$q) begin\n                    command", "0", "which has no open row"),
    ("if (@age$q == 32'h28)", "age$q == 33", "LOAD MODE comes before the second REFRESH"),
];

const SDRAM_OTHERS: &[Fault] = &[
    ("if (@age$q[32'h5] && pause$q == 32'h0)", "age$q[4]", "but the pause at power-up is"),
    ("pins$address = @narrow | 32'h20", "'h11", "the mode 011H is not"),
    ("pins$address = @narrow | 32'h20", "'h31", "the program has read a wrong word"),
    ("pins$drive = @", "reads$q[1:0] == 0", "the FPGA drives the data pins while the chip does"),
    ("pins$drive = @", "command == Command$Write", "nothing drives the data"),
    ("pins$clock_enable = @", "!starting && !refresh_due$q", "CKE goes low"),
    ("pins$mask = @unwritten", "0", "a cell holds a wrong word"),
    ("pins$mask = @32'h0", "1", "the program has read a wrong word"),
];

const CARD_PINS: &[Fault] = &[
    ("spi$slow_time = @", "slow_spi_time - 1", "runs at 0.401 MHz, above the 400 kHz"),
    ("spi$fast_time = @", "0", "above the 25 MHz"),
    (" serial_clock = @", "!high$q", "selected while the clock is high"),
    (" mosi = @", "ready || shifting$q[7] ^ high$q", "MOSI changes while the clock is high"),
    ("assign spi_select = @", "starting", "selected after 0 clocks"),
];

const MOUSE: &[Fault] = &[
    ("holding$d = @32'h3f", "3", "before it sends, not 100"),
    ("pulling$d = @edges_left$q == 32'h3", "edges_left$q == 3 && !odd$q", "F5H has the wrong parity"),
    ("pulling$d = @edges_left$q == 32'h3", "edges_left$q == 3 ? odd$q : 1", "F5H has no stop bit"),
    ("sender$data = @32'hf5", "'hf1", "no command F1H"),
    ("sender$data = @32'hc8", "201", "no sample rate 201"),
    ("assign mouse_clock = @", "!mouse_clock_low", "drives an open-drain line high"),
];

const MONITOR: &[Fault] = &[
    (".D0(@pairs[2 * i])", "pairs[2 * i + 1]", "no control symbols"),
    (".D0(@pairs[2 * i])", "i == 3 || pairs[2 * i]", "not five ones and five zeros"),
    (" x$d = @32'h0", "1", "the mode has the control symbol"),
    ("if (@y$q == 32'h309)", "y$q == 776", "at pixel 1048 of line 775 the mode has the control symbol 354H"),
    ("other_symbol$d = @32'h200", "'h2f0", "neither black nor white"),
    ("if (@~disparity$q[32'h4])", "1'b1", "out of DC balance by -16 bits at pixel 1 of line 0"),
];

/// Here the place is a parameter of a PLL, and the second text its new value.
const CPU_PLL: &[Fault] = &[
    (".CLKI_DIV(@", "5", "phase detector runs at 5.0 MHz"),
    (".CLKOP_DIV(@", "35", "VCO runs at 875.0 MHz"),
    (".CLKOP_DIV(@", "24", "runs at 60.000 MHz, but the design counts on 62.500"),
    (".CLKOS2_CPHASE(@", "12", "setup time"),
];
const VIDEO_PLL: &[Fault] = &[(".CLKFB_DIV(@", "12", "pixels come at 60.00 MHz")];

const EXPRESSIONS: [&[Fault]; 5] = [SDRAM_TIMES, SDRAM_OTHERS, CARD_PINS, MOUSE, MONITOR];

fn number(fault: &Fault) -> usize {
    let mut all = EXPRESSIONS.into_iter().chain([CPU_PLL, VIDEO_PLL]).flatten();
    1 + all.position(|each| each == fault).unwrap()
}

/// The system and the top level in one text, with all faults.
static PLANTED: LazyLock<String> = LazyLock::new(|| {
    let mut text: String = sources(&users_board(), "").verilog.into_iter().map(|file| file.text).collect();
    let mut places = Vec::from_iter(EXPRESSIONS.into_iter().flatten().map(|fault @ (place, ..)| {
        let plain = place.replace('@', "");
        assert_eq!(text.matches(&plain).count(), 1, "places with `{plain}`");
        (text.find(&plain).unwrap() + place.find('@').unwrap(), fault)
    }));
    places.sort_unstable();
    for (place, fault) in places.into_iter().rev() {
        text.insert_str(place, &format!("risc5_bench.board.fault == {} ? ({}) : ", number(fault), fault.1));
    }
    text = with_other_plls(&text, "pll", "{locked, sdram_clock, clock, pll_feedback}", CPU_PLL);
    text = with_other_plls(&text, "video_pll", "{pixel_clock, bit_clock}", VIDEO_PLL);
    let choice = "int fault;\n    initial if (!$value$plusargs(\"fault=%d\", fault)) fault = 0;\n    wire clock, locked;";
    replace(&text, "wire clock, locked;", choice)
});

/// A parameter cannot change at run time. So each fault gets a PLL of its own, and all but one stay in reset.
fn with_other_plls(text: &str, name: &str, outputs: &str, faults: &[Fault]) -> String {
    let middle = text.find(&format!(" {name}(")).unwrap();
    let (start, end) = (text[..middle].rfind("EHXPLLL").unwrap(), middle + text[middle..].find(';').unwrap());
    let (mut plls, mut choice, mut any) = (String::new(), String::new(), String::from("0"));
    let mut add = |parameters: &str, number: usize, reset: &str| {
        let net = format!("{name}_{number}");
        plls += &format!(
            "wire [3:0] {net};
            {parameters} {net}_instance(.CLKI(oscillator), .RST({reset}), .CLKOP({net}[0]),
                .CLKOS({net}[1]), .CLKOS2({net}[2]), .LOCK({net}[3]));\n"
        );
        choice += &format!("{net} | ");
    };
    for fault @ (place, value, _) in faults {
        let (before, after) = text[start..middle].split_once(place.trim_end_matches('@')).unwrap();
        let parameters = [before, &place.replace('@', value), &after[after.find(')').unwrap()..]].concat();
        add(&parameters, number(fault), &format!("fault != {}", number(fault)));
        any += &format!(" || fault == {}", number(fault));
    }
    add(&text[start..middle], 0, &any);
    format!("{}{plls}assign {outputs} = {choice}0{}", &text[..start], &text[end..])
}

fn start_with(fault: usize, program: &str) -> Simulation {
    let mut sources = sources(&users_board(), program);
    sources.verilog.truncate(1);
    sources.verilog[0].text.clone_from(&PLANTED);
    Simulation::of(&sources, &Options { arguments: vec![format!("+fault={fault}")], ..Options::default() })
        .unwrap()
}

/// The run must succeed without a fault, and fail in the right words with each.
fn check<T, E: ToString>(faults: &[Fault], program: &str, run: impl Fn(&mut Simulation) -> Result<T, E>) {
    let complaint = |number| run(&mut start_with(number, program)).err().map(|error| error.to_string());
    assert_eq!(complaint(0), None);
    let results = faults.iter().map(|fault| (fault, complaint(number(fault))));
    let missed = Vec::from_iter(
        results.filter(|((.., wanted), got)| !got.as_ref().is_some_and(|it| it.contains(wanted))),
    );
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn the_sdram_objects() {
    check(&[SDRAM_TIMES, SDRAM_OTHERS].concat(), MEMORY, test_memory);
}

#[test]
fn so_does_the_sdram_that_others_wrote() {
    // How many edges lie between its objection and the last command, at which our model has stopped.
    let distance = |number| {
        let mut simulation = start_with(number, MEMORY);
        assert_eq!(test_memory(&mut simulation).is_ok(), number == 0);
        let commands = simulation.sdram_commands().unwrap();
        objection(&users_board(), &commands).map(|edge| edge.abs_diff(commands.last().unwrap().edge))
    };
    assert_eq!(distance(0), None);
    for fault @ (.., complaint) in SDRAM_TIMES {
        // A missing refresh is noticed between commands.
        let most = if complaint.starts_with("no refresh") { 5 } else { 0 };
        assert!(distance(number(fault)).is_some_and(|edges| edges <= most), "{complaint}");
    }
}

#[test]
fn the_card_objects() {
    check(CARD_PINS, CARD, |simulation| simulation.run_until_idle(PATIENCE, &mut Echo::default()));
}

#[test]
fn the_mouse_objects() {
    check(MOUSE, INPUTS, |simulation| simulation.run(500_000, &mut NoCard));
}

#[test]
fn the_monitor_objects() {
    check(&[MONITOR, VIDEO_PLL].concat(), INPUTS, |simulation| simulation.screen(&mut NoCard));
}

#[test]
fn the_plls_object() {
    check(CPU_PLL, MEMORY, test_memory);
}

#[test]
fn no_time_passes_after_a_complaint() {
    let mut simulation = start_with(number(&CPU_PLL[0]), MEMORY);
    for _ in 0..2 {
        assert!(
            matches!(simulation.run(1, &mut NoCard), Err(Error::Complaint { part, .. }) if part == "PLL")
        );
    }
}
