//! The reset button, between a top level's pin and its system.

use std::process::Command;

use super::simulated::run;
use crate::support::{Folder, repository};

/// The system only tells when its reset changes. The button bounces for 5 ms as it goes down, and again as it comes up.
const BENCH: &str = "
module risc5_system #(parameter CLOCK_HZ = 0, RAM_BYTES = 0, SINGLE_PORT = 0, IMAGE = 0) (
    input clock, reset, serial_in, spi_miso, input [11:0] switches,
    output serial_out, spi_clock, spi_mosi, output [7:0] leds, output [1:0] spi_select);
    reg before = 1;
    always @(posedge clock) begin
        if (reset != before) $fdisplay(bench.log, \"%0d at %0d ms\", reset, $time / bench.MILLISECOND);
        before <= reset;
    end
endmodule

module bench;
    localparam MILLISECOND = 2 * 18000;
    integer log;
    reg oscillator = 0, button = 1;
    always #1 oscillator = !oscillator;
    risc5_board board(.oscillator(oscillator), .reset_button(button));
    initial begin
        log = $fopen(\"resets\");
        repeat (2) begin
            #MILLISECOND button = !button;
            repeat (4) #(5 * MILLISECOND / 4) button = !button;
        end
        #(22 * MILLISECOND) $finish;
    end
endmodule";

#[test]
fn a_bouncing_button_gives_one_reset_and_power_up_does_not_wait_for_it() {
    let folder = Folder::new();
    folder.write("bench.v", BENCH);
    let sources = ["verilog/icebreaker/risc5_board.v", "fpga/simulation/pll.v"].map(repository);
    run(Command::new("iverilog").args(["-s", "bench", "bench.v"]).args(sources).current_dir(folder.path("")));
    run(Command::new("vvp").arg("a.out").current_dir(folder.path("")));
    assert_eq!(String::from_utf8(folder.read("resets")).unwrap(), "0 at 0 ms\n1 at 1 ms\n0 at 32 ms\n");
}
