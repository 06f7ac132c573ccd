//! The unchanged top levels with each of their devices.

use risc5_fpga::simulation::{Card, Mouse, SCREEN_WORDS};

use super::*;

fn run_milliseconds(design: &Design, simulation: &mut Simulation, milliseconds: u32) -> Status {
    simulation.run((design.clock_mhz() * 1e3) as u64 * u64::from(milliseconds), &mut NoCard).unwrap()
}

/// Runs `inputs.s` until all has been sent, and gives the mouse's word as x, y and buttons.
fn deliver(design: &Design, simulation: &mut Simulation) -> [u32; 3] {
    let is_done = |status: Status| !status.sending && status.mouse_started;
    assert!((0..120).any(|_| is_done(run_milliseconds(design, simulation, 1))), "the mouse is not started");
    let word = simulation.run(100, &mut NoCard).unwrap().registers[5];
    assert_eq!(word >> 27 & 1, 1, "the bit for a started mouse");
    [word & 0xFFF, word >> 12 & 0xFFF, word >> 24 & 7]
}

#[test]
fn words_and_bytes_reach_their_cells_which_start_as_garbage() {
    for design in BOARDS.map(built_in) {
        let mut simulation = start(&design, MEMORY);
        let mut garbage = simulation.memory().unwrap();
        garbage.sort_unstable();
        garbage.dedup();
        assert!(garbage.len() > 250_000);
        test_memory(&mut simulation).unwrap();
    }
}

#[test]
fn the_monitor_shows_the_framebuffer_while_the_cpu_competes_for_it() {
    for design in BOARDS.map(built_in) {
        let mut simulation = start(&design, SCREEN);
        assert_eq!(simulation.run(400_000, &mut NoCard).unwrap().leds, 1);
        let wanted = Vec::from_iter(pattern().take(SCREEN_WORDS));
        // For the second, the serial clock has been stopped and started again.
        for _ in 0..2 {
            assert!(simulation.screen(&mut NoCard).unwrap() == wanted);
        }
    }
}

/// It answers each byte with the complement of the one before, and has started after two.
#[derive(Default)]
pub struct Echo {
    received: Vec<u8>,
    deselections: usize,
}

impl Card for Echo {
    fn answer(&self) -> u8 {
        self.received.last().map_or(0x5A, |byte| !byte)
    }

    fn receive(&mut self, byte: u8) {
        self.received.push(byte);
    }

    fn deselect(&mut self) {
        self.deselections += 1;
    }

    fn is_started(&self) -> bool {
        self.received.len() >= 2
    }
}

#[test]
fn bytes_and_words_pass_to_the_card_and_back() {
    for design in BOARDS.map(built_in) {
        let (mut simulation, mut card) = (start(&design, CARD), Echo::default());
        simulation.run_until_idle(PATIENCE, &mut card).unwrap();
        let status = simulation.run(100, &mut card).unwrap();
        assert_eq!((&card.received[..], card.deselections), (&[0x41, 0x82, 3, 4, 5, 6][..], 1));
        assert_eq!(status.registers[4..7], [0x5A, 0xBE, 0xFAFB_FC7D]);
        // Sixteen bits at just under 400 kHz, and the word.
        let microseconds = status.counts.card_cycles as f64 / design.clock_mhz();
        assert!((42.0..48.0).contains(&microseconds), "{microseconds}");
    }
}

#[test]
fn a_run_stops_at_a_breakpoint_and_when_the_program_only_polls() {
    let mut simulation = start(&built_in(BOARDS[0]), INPUTS);
    // The ROM starts with four words that choose a program.
    let store_of_a_key = risc5_isa::memory::ROM_START + 4 * (4 + 9);
    simulation.set_breakpoints(&[store_of_a_key]);
    simulation.send_codes(&[0x1C]);
    let status = simulation.run_until_idle(PATIENCE, &mut NoCard).unwrap();
    assert_eq!((status.stop, status.registers[2]), (Stop::Breakpoint(store_of_a_key), 0x1C));
    let status = simulation.run_until_idle(PATIENCE, &mut NoCard).unwrap();
    assert_eq!((status.stop, status.sending), (Stop::Idle, false));
    let later = simulation.run(1000, &mut NoCard).unwrap();
    assert_eq!((later.stop, later.counts.cycles), (Stop::Limit, status.counts.cycles + 1000));
}

#[test]
fn a_lost_edge_of_the_keyboard_costs_only_its_byte() {
    let design = built_in(BOARDS[1]);
    let mut simulation = start(&design, INPUTS);
    for (pulse, code) in [(0, 0x1C), (4, 0xF0), (10, 0xFF)] {
        simulation.send_damaged_code(0x55, pulse);
        simulation.send_codes(&[code, 0x00]);
    }
    deliver(&design, &mut simulation);
    assert_eq!(simulation.run(100, &mut NoCard).unwrap().registers[6], 6);
    assert_eq!(simulation.memory_at(0x1000, 6).unwrap(), [0x1C, 0, 0xF0, 0, 0xFF, 0]);
}

#[test]
fn a_mouse_may_come_late_and_be_changed_for_another_kind() {
    let design = built_in(BOARDS[1]);
    let options = Options { mouse: None, ..Options::default() };
    let mut simulation = Simulation::of(&sources(&design, INPUTS), &options).unwrap();
    assert_eq!(run_milliseconds(&design, &mut simulation, 5).registers[5], 0);

    simulation.plug_mouse(Some(Mouse::Wheel));
    simulation.move_mouse(600, 300, 4);
    assert_eq!(deliver(&design, &mut simulation), [600, 300, 4]);
    for (kind, buttons, place) in [(Mouse::Plain, 2, [340, 301]), (Mouse::Wheel, 1, [80, 302])] {
        simulation.plug_mouse(Some(kind));
        simulation.move_mouse(-260, 1, buttons);
        assert_eq!(deliver(&design, &mut simulation), [place[0], place[1], buttons.into()]);
    }
    simulation.move_mouse(-100, 500, 0);
    assert_eq!(deliver(&design, &mut simulation), [0, 767, 0]);
}

/// The SDRAM's model would object if the refresh paused.
#[test]
fn a_bouncing_button_gives_one_reset_which_keeps_memory_and_the_mouse() {
    for design in BOARDS.map(built_in) {
        let mut simulation = start(&design, INPUTS);
        simulation.send_codes(&[0x1C]);
        simulation.move_mouse(7, 9, 0);
        deliver(&design, &mut simulation);
        let before = simulation.memory().unwrap();

        simulation.press_reset();
        let pressed = run_milliseconds(&design, &mut simulation, 1).counts;
        assert_eq!(run_milliseconds(&design, &mut simulation, 35).counts.instructions, pressed.instructions);
        assert_eq!(run_milliseconds(&design, &mut simulation, 20).registers[10], 2);
        assert_eq!(deliver(&design, &mut simulation), [7, 9, 0]);
        let after = simulation.memory().unwrap();
        assert_eq!((after[1], after[2], after[0x1000 / 4]), (1, 2, 0x1C));
        assert!(after[3..] == before[3..]);
    }
}
