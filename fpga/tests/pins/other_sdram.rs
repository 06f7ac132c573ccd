//! rust-hdl's `SDRAMSimulator`, which others wrote, judges the commands that our model has taken at the pins.
//!
//! It counts in cycles, and takes one more than the data sheet for tRP, tRFC and tWR. So it gets the commands at their
//! true times on a clock that is four times as fast, and its tRP and tWR are a tick short.

use risc5_fpga::simulation::SdramCommand;
use rust_hdl::prelude::*;

use super::{BOARDS, Design, MEMORY, built_in, start, test_memory};

const TICKS: u32 = 4;
const NOP: u32 = 7;

/// With few cells, since only its checks are wanted.
type Chip = SDRAMSimulator<2, 2, 4, 16>;

/// The edge at which it objects, if it does.
pub fn objection(design: &Design, commands: &[SdramCommand]) -> Option<u32> {
    let cycle_nanoseconds = 1e3 / design.clock_mhz();
    let mut timings = MemoryTimings::is42s16320f7(design.clock_mhz() * 1e6 * f64::from(TICKS));
    // Its own figure is for chips that run hot.
    timings.t_refresh_max_interval_nanoseconds = 64e6 / 8192.0;
    // Those of the ULX3S's slowest chip.
    let less_a_tick = 19.9 - cycle_nanoseconds / f64::from(TICKS);
    timings.t_rcd_row_to_column_min_time_nanoseconds = 20.0;
    timings.t_rp_recharge_period_nanoseconds = less_a_tick;
    timings.t_wr_write_recovery_time_nanoseconds = less_a_tick;
    timings.load_mode_command_timing_clocks = timings.load_mode_command_timing_clocks * TICKS - 1;
    // The second half of a burst comes a whole cycle after the first, and not a tick.
    let mode = commands.iter().find(|command| command.code == 0).map_or(0, |command| command.address);
    timings.t_wr_write_recovery_time_nanoseconds += f64::from(mode & 1) * cycle_nanoseconds * 0.75;
    // Our model checks the pause at power-up. Here it would be most of the work.
    timings.initial_delay_in_nanoseconds = cycle_nanoseconds;

    let mut chip = Chip::new(timings);
    chip.sdram.link_connect_dest();
    chip.connect_all();
    let (first, end) = (commands[0].edge - 2, commands[commands.len() - 1].edge + 6);
    let mut commands = commands.iter().peekable();
    (first * TICKS..end * TICKS).find_map(|tick| {
        let command = commands.next_if(|command| command.edge * TICKS == tick);
        let (code, bank, address) = command.map_or((NOP, 0, 0), |it| (it.code, it.bank, it.address));
        let pins = &mut chip.sdram;
        [pins.ras_not.next, pins.cas_not.next, pins.we_not.next] = [4, 2, 1].map(|bit| code & bit != 0);
        (pins.bank.next, pins.address.next) = (bank.to_bits(), address.to_bits());
        for clk in [false, true] {
            chip.sdram.clk.next = Clock { clk };
            assert!(simulate(&mut chip, 100));
        }
        chip.test_error.val().then_some(tick / TICKS)
    })
}

#[test]
fn it_accepts_the_controller_on_each_board() {
    for design in BOARDS.map(built_in) {
        let mut simulation = start(&design, MEMORY);
        test_memory(&mut simulation).unwrap();
        let commands = simulation.sdram_commands().unwrap();
        assert!((0..6).all(|code| commands.iter().any(|command| command.code == code)));
        assert_eq!(objection(&design, &commands), None);
    }
}
