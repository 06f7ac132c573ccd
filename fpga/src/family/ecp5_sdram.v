    // nextpnr cannot constrain the timing of pins, so each signal has a register in its pad. These power up high,
    // which is no command and no drive. `keep` stops Yosys from merging those that have the same input.
    ODDRX1F sdram_clock_pad(.SCLK(sdram_clock), .RST(1'b0), .D0(1'b1), .D1(1'b0), .Q(O_sdram_clk));
    generate
        for (i = 0; i < CONTROL_BITS; i = i + 1) begin: control_pads
            (* keep *) OFS1P3BX out(.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(sdram_control[i]), .Q(control_pins[i]));
        end
        for (i = 0; i < DATA_BITS; i = i + 1) begin: data_pads
            wire leaving, floating, arriving;
            (* keep *) OFS1P3BX out(.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(sdram_data_out[i]), .Q(leaving));
            (* keep *) OFS1P3BX off(.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(!sdram_drive), .Q(floating));
            IFS1P3BX in(.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(arriving), .Q(sdram_data_in[i]));
            BB buffer(.I(leaving), .T(floating), .O(arriving), .B(IO_sdram_dq[i]));
        end
    endgenerate
