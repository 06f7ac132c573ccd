//! The workstation at its pins, running small programs from its boot ROM.

mod devices;
mod faults;
mod other_sdram;
mod window;

use risc5_fpga::simulation::{NoCard, Options, Simulation, Sources, Status, Stop};
use risc5_fpga::{Board, Design};

const BOARDS: [&str; 2] = ["ulx3s", "tangnano20k"];

const MEMORY: &str = include_str!("programs/memory.s");
const SCREEN: &str = include_str!("programs/screen.s");
const INPUTS: &str = include_str!("programs/inputs.s");
const CARD: &str = include_str!("programs/card.s");

/// More than any of the programs that halt needs.
const PATIENCE: u64 = 200_000;

fn built_in(name: &str) -> Design {
    Design::workstation(Board::named(name).unwrap()).unwrap()
}

/// A user's board: a ULX3S with other polarities, at a clock at which each of the SDRAM's times takes several cycles.
fn users_board() -> Design {
    let changes = [
        ("[workstation]\nclock_mhz = 50", "[workstation]\nclock_mhz = 62.5"),
        ("\"!D6\"", "\"D6\""),
        ("\"E8\"", "\"!E8\""),
    ];
    let text = changes
        .iter()
        .fold(Board::named("ulx3s").unwrap().file.clone(), |text, (old, new)| replace(&text, old, new));
    Design::workstation(&Board::read(&text).unwrap()).unwrap()
}

fn replace(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "places with `{old}`");
    text.replace(old, new)
}

fn sources(design: &Design, program: &str) -> Sources {
    Sources::new(design, &risc5_isa::assemble(program).unwrap().words, &[]).unwrap()
}

fn start(design: &Design, program: &str) -> Simulation {
    Simulation::of(&sources(design, program), &Options::default()).unwrap()
}

/// The words that `memory.s` and `screen.s` write.
fn pattern() -> impl Iterator<Item = u32> {
    std::iter::successors(Some(0x9E37_u32), |word| Some(word.rotate_right(5).wrapping_add(0x9E37)))
}

/// Runs `memory.s`, and compares the SDRAM's cells with what it should have left there.
fn test_memory(simulation: &mut Simulation) -> Result<Status, String> {
    let status = simulation.run_until_idle(PATIENCE, &mut NoCard).map_err(|error| error.to_string())?;
    if (status.stop, status.leds) != (Stop::Halted, 1) {
        return Err("the program has read a wrong word".into());
    }
    simulation.run(100, &mut NoCard).map_err(|error| error.to_string())?;
    for (index, word) in (0..300).zip(pattern()) {
        let wanted = word & !0xFF00 | (300 - index) << 8 & 0xFF00;
        if simulation.memory_at(index * 0x6844, 1).unwrap() != [wanted] {
            return Err("a cell holds a wrong word".into());
        }
    }
    Ok(status)
}
