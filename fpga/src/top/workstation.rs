//! The workstation in a top level, with its mouse, its SDRAM and its screen.

use crate::Design;
use crate::board::{Geometry, Workstation};
use crate::family::Pads;

pub fn verilog(design: &Design, parts: &Workstation, pads: &dyn Pads) -> String {
    [system(design, parts.sdram.geometry), sdram(parts.sdram.geometry, pads), video(parts, pads)].join("\n")
}

fn system(design: &Design, Geometry { data_bits, .. }: Geometry) -> String {
    let (clock_hz, memory_bytes, connections) = (design.pll.hz, design.memory_bytes(), design.connections());
    format!(
        "    wire mouse_clock_low, mouse_data_low, video_next, video_restart, sdram_clock_enable, sdram_drive;
    wire [1:0] sdram_bank;
    wire [2:0] sdram_command;
    wire [3:0] sdram_mask;
    wire [12:0] sdram_address;
    wire [31:0] sdram_data_out, sdram_data_in, video_word;
    risc5_workstation #(.CLOCK_HZ({clock_hz}), .RAM_BYTES({memory_bytes}), .SDRAM_BITS({data_bits})) system(
        .clock(clock), .starting(starting), .reset(button_reset),
        {connections},
        .keyboard_clock(keyboard_clock), .keyboard_data(keyboard_data),
        .mouse_clock(mouse_clock), .mouse_data(mouse_data), .mouse_clock_low(mouse_clock_low), .mouse_data_low(mouse_data_low),
        .sdram_clock_enable(sdram_clock_enable), .sdram_command(sdram_command), .sdram_bank(sdram_bank),
        .sdram_address(sdram_address), .sdram_mask(sdram_mask), .sdram_drive(sdram_drive),
        .sdram_data_out(sdram_data_out), .sdram_data_in(sdram_data_in),
        .video_word(video_word), .video_next(video_next), .video_restart(video_restart));

    assign mouse_clock = mouse_clock_low ? 1'b0 : 1'bz;
    assign mouse_data = mouse_data_low ? 1'b0 : 1'bz;
"
    )
}

fn sdram(Geometry { data_bits, row_bits, .. }: Geometry, pads: &dyn Pads) -> String {
    let (top_mask, top_address, control_bits) =
        (data_bits / 8 - 1, row_bits - 1, 6 + data_bits / 8 + row_bits);
    let unused = if data_bits == 16 { "    assign sdram_data_in[31:16] = 0;\n" } else { "" };
    format!(
        "    localparam DATA_BITS = {data_bits}, CONTROL_BITS = {control_bits};
    genvar i;
    wire [CONTROL_BITS - 1:0] control_pins, sdram_control =
        {{sdram_clock_enable, sdram_command, sdram_bank, sdram_mask[{top_mask}:0], sdram_address[{top_address}:0]}};
    assign {{O_sdram_cke, O_sdram_ras_n, O_sdram_cas_n, O_sdram_wen_n, O_sdram_ba, O_sdram_dqm, O_sdram_addr}} = control_pins;
    assign O_sdram_cs_n = 1'b0;
{unused}{}",
        pads.sdram()
    )
}

fn video(parts: &Workstation, pads: &dyn Pads) -> String {
    let (pll, pads) = (pads.video_pll(parts.video.pll), pads.video());
    format!(
        "    wire bit_clock, pixel_clock;
    {pll}

    wire [9:0] blue, red_green;
    wire toggle;
    risc5_video video(
        .clock(pixel_clock), .word(video_word), .next(video_next), .restart(video_restart),
        .blue(blue), .red_green(red_green), .toggle(toggle));
{pads}"
    )
}
