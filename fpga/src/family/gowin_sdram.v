    // Each signal has a register, which powers up as no command and no drive. They must stay in the logic:
    // gowin_pack leaves a pad's register switched off, even where nextpnr has moved one there.
    ODDR sdram_clock_pad(.CLK(sdram_clock), .TX(1'b0), .D0(1'b1), .D1(1'b0), .Q0(O_sdram_clk), .Q1());
    reg [CONTROL_BITS - 1:0] control = {CONTROL_BITS{1'b1}};
    reg [DATA_BITS - 1:0] leaving = 0, arrived = 0;
    reg floating = 1;
    always @(posedge clock) begin
        control <= sdram_control;
        leaving <= sdram_data_out;
        floating <= !sdram_drive;
        arrived <= IO_sdram_dq;
    end
    assign control_pins = control;
    assign IO_sdram_dq = floating ? {DATA_BITS{1'bz}} : leaving;
    assign sdram_data_in = arrived;
