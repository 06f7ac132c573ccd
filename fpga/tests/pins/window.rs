//! The delays at which the SDRAM works. `cargo test -p risc5-fpga --test pins window -- --ignored --nocapture`
//! prints the tables of docs/board-simulation.md.

use risc5_fpga::simulation::Delays;

use super::*;

fn works(sources: &Sources, clock: f64, data: f64) -> Result<Status, String> {
    let options = Options { delays: Delays { clock, data }, ..Options::default() };
    test_memory(&mut Simulation::of(sources, &options).unwrap())
}

/// The pads' delays are not known, so a board must work with any that are likely.
#[test]
fn each_board_works_at_the_corners_of_a_wide_window() {
    for name in BOARDS {
        let sources = sources(&built_in(name), MEMORY);
        for (clock, data) in [(-1.5, 0.0), (-1.5, 7.0), (1.5, 0.0), (1.5, 7.0)] {
            works(&sources, clock, data).unwrap_or_else(|cause| panic!("{name}, {clock}, {data}: {cause}"));
        }
    }
}

#[test]
fn outside_it_the_model_names_the_time_that_is_missed() {
    let sources = sources(&built_in("ulx3s"), MEMORY);
    for (clock, data, cause) in [
        (-4.0, 4.0, "the setup time is 1.5 ns"),
        (-5.5, 4.0, "the hold time is 1.0 ns"),
        (0.0, 10.0, "read data are valid from"),
        // Now the data are valid at an edge, but at the next one.
        (0.0, 15.0, "the program has read a wrong word"),
    ] {
        let error = works(&sources, clock, data).err().unwrap_or_default();
        assert!(error.contains(cause), "{clock}, {data}: {error}");
    }
}

#[test]
#[ignore = "runs 3,700 simulations"]
fn sweep() {
    let halves = |range: std::ops::RangeInclusive<i32>| range.map(|half| f64::from(half) / 2.0);
    for name in BOARDS {
        let sources = sources(&built_in(name), MEMORY);
        println!("{name}: clock delay, and the data delays that work, in ns");
        let mut working = 0;
        for clock in halves(-20..=24) {
            let good = Vec::from_iter(halves(0..=40).filter(|&data| works(&sources, clock, data).is_ok()));
            if let (Some(least), Some(most)) = (good.first(), good.last()) {
                assert_eq!(good.len() as f64, 2.0 * (most - least) + 1.0, "the window has a hole");
                println!("{clock:5.1}  {least:.1} to {most:.1}");
                working += 1;
            }
        }
        assert!(working > 0);
    }
}
