// The circuit board: it joins the pins of a top level to what bench.h can drive and sense.
// board.vh has what differs between boards.
`include "board.vh"

module risc5_bench(
    // The oscillator, and then the clocks of primitives/clock.v.
    input [31:0] clocks,
    input reset_closed, serial_in, spi_miso,
    output serial_out, spi_clock, spi_mosi, spi_select,
    output [3:0] tmds, tmds_n,

    // Whether a device pulls its clock low, and its data.
    input [1:0] keyboard_pulls, mouse_pulls,
    output keyboard_clock, keyboard_data, mouse_clock, mouse_data,

    output sdram_clock, sdram_driven,
    output [4:0] sdram_control,
    output [1:0] sdram_bank,
    output [3:0] sdram_mask,
    output [12:0] sdram_address,
    output [31:0] sdram_data,
    // When the offer changes, the chip drives the data pins for the next edge of the CPU's clock.
    input sdram_offer,
    input [31:0] sdram_read_data,

    // Probes.
    output [31:0] cpu_hz, retire_value,
    output cpu_clock, retire_valid, retire_load, retire_writes,
    output [23:0] retire_pc, retire_address,
    output [3:0] retire_destination,
    output [7:0] leds);

    tri1 mouse_clock_line, mouse_data_line;
    assign mouse_clock_line = mouse_pulls[1] ? 1'b0 : 1'bz;
    assign mouse_data_line = mouse_pulls[0] ? 1'b0 : 1'bz;
    assign mouse_clock = mouse_clock_line, mouse_data = mouse_data_line;
    assign {keyboard_clock, keyboard_data} = ~keyboard_pulls;

    // The chip lets go with that edge, so whatever drives the pins after it is the FPGA.
    wire [`SDRAM_BITS-1:0] data_pins;
    reg sdram_taken = 0;
    always @(posedge cpu_clock) sdram_taken <= sdram_offer;
    assign data_pins = sdram_offer != sdram_taken ? sdram_read_data[`SDRAM_BITS-1:0] : {`SDRAM_BITS{1'bz}};
    assign sdram_driven = data_pins !== {`SDRAM_BITS{1'bz}};
    assign sdram_data = data_pins;

    risc5_board board(
        `OTHER_PINS
        .oscillator(clocks[0]), .reset_button(reset_closed ^ `RESET_IDLE), .serial_in, .serial_out,
        .spi_clock, .spi_mosi, .spi_miso, .spi_select, .tmds,
        .keyboard_clock, .keyboard_data, .mouse_clock(mouse_clock_line), .mouse_data(mouse_data_line),
        .O_sdram_clk(sdram_clock), .O_sdram_cke(sdram_control[4]), .O_sdram_cs_n(sdram_control[3]),
        .O_sdram_ras_n(sdram_control[2]), .O_sdram_cas_n(sdram_control[1]), .O_sdram_wen_n(sdram_control[0]),
        .O_sdram_ba(sdram_bank), .O_sdram_dqm(sdram_mask), .O_sdram_addr(sdram_address), .IO_sdram_dq(data_pins));
`ifndef NEGATIVE_TMDS_PINS
    assign tmds_n = ~tmds;
`endif

    assign cpu_hz = `CPU_HZ, cpu_clock = board.system.clock, leds = board.system.leds;
    assign retire_valid = board.system.retire_valid, retire_pc = board.system.retire_pc;
    assign retire_load = board.system.retire_load, retire_address = board.system.retire_address;
    assign retire_writes = board.system.retire_writes, retire_destination = board.system.retire_destination;
    assign retire_value = board.system.retire_value;
endmodule
