// Stand-ins for Lattice's ECP5 primitives, with those of the ports and parameters that the top levels need.

// The VCO runs so that the output that is fed back is at CLKI * CLKFB_DIV / CLKI_DIV.
// Each output is delayed by CPHASE cycles of the VCO and FPHASE eighths of one, as `ecppll` takes it.
module EHXPLLL #(
    parameter CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_DIV = 8, CLKOS_DIV = 8, CLKOS2_DIV = 8, CLKOS3_DIV = 8,
    CLKOP_ENABLE = "ENABLED", CLKOS_ENABLE = "DISABLED", CLKOS2_ENABLE = "DISABLED", CLKOS3_ENABLE = "DISABLED",
    CLKOP_CPHASE = 0, CLKOS_CPHASE = 0, CLKOS2_CPHASE = 0, CLKOS3_CPHASE = 0,
    CLKOP_FPHASE = 0, CLKOS_FPHASE = 0, CLKOS2_FPHASE = 0, CLKOS3_FPHASE = 0, FEEDBK_PATH = "CLKOP"
) (
    input CLKI, CLKFB, RST, STDBY, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG, PLLWAKESYNC,
    input ENCLKOP, ENCLKOS, ENCLKOS2, ENCLKOS3,
    output CLKOP, CLKOS, CLKOS2, CLKOS3, LOCK);

    localparam FEEDBACK = FEEDBK_PATH == "CLKOS" ? 1 : FEEDBK_PATH == "CLKOS2" ? 2 : FEEDBK_PATH == "CLKOS3" ? 3 : 0;
    localparam [3:0] ENABLED =
        {CLKOS3_ENABLE == "ENABLED", CLKOS2_ENABLE == "ENABLED", CLKOS_ENABLE == "ENABLED", CLKOP_ENABLE == "ENABLED"};

    function integer pick(integer which, p, s, s2, s3);
        pick = which == 0 ? p : which == 1 ? s : which == 2 ? s2 : s3;
    endfunction

    wire clocks[4], locked[4];
    for (genvar n = 0; n < 4; n++) begin : outputs
        risc5_bench_clock #(
            .USED(ENABLED[n]), .DIVIDE(CLKI_DIV),
            .MULTIPLY(CLKFB_DIV * pick(FEEDBACK, CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, CLKOS3_DIV)),
            .CYCLES(pick(n, CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, CLKOS3_DIV)),
            .EIGHTHS(8 * pick(n, CLKOP_CPHASE, CLKOS_CPHASE, CLKOS2_CPHASE, CLKOS3_CPHASE)
                + pick(n, CLKOP_FPHASE, CLKOS_FPHASE, CLKOS2_FPHASE, CLKOS3_FPHASE)),
            .LEAST_DETECTOR(10), .MOST_DETECTOR(400), .LEAST_VCO(400), .MOST_VCO(800)
        ) source(CLKI, RST, clocks[n], locked[n]);
    end
    assign CLKOP = clocks[0], CLKOS = clocks[1], CLKOS2 = clocks[2], CLKOS3 = clocks[3], LOCK = locked[FEEDBACK];
endmodule

// D0 goes out while the clock is high, and then D1.
module ODDRX1F(input D0, D1, SCLK, RST, output Q);
    reg first = 0, second = 0;
    always @(posedge SCLK) {second, first} <= RST ? 0 : {D1, D0};
    assign Q = SCLK ? first : second;
endmodule

// The registers in the pads, which power up high.
module OFS1P3BX(input D, SP, SCLK, PD, output reg Q = 1);
    always @(posedge SCLK) if (PD) Q <= 1; else if (SP) Q <= D;
endmodule

module IFS1P3BX(input D, SP, SCLK, PD, output reg Q = 1);
    always @(posedge SCLK) if (PD) Q <= 1; else if (SP) Q <= D;
endmodule

module BB(input I, T, output O, inout B);
    assign B = T ? 1'bz : I;
    assign O = B;
endmodule
