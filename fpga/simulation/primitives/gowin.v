// Stand-ins for Gowin's GW2A primitives, with those of the ports and parameters that the top levels need.

// CLKOUT runs at CLKIN * (FBDIV_SEL + 1) / (IDIV_SEL + 1), and the VCO ODIV_SEL times as fast.
// CLKOUTP follows it by PSDA_SEL sixteenths of a period.
module rPLL #(
    parameter DEVICE = "", FCLKIN = "", IDIV_SEL = 0, FBDIV_SEL = 0, ODIV_SEL = 8,
    parameter [31:0] PSDA_SEL = "0000", DUTYDA_SEL = "1000", parameter DYN_DA_EN = "false"
) (
    input CLKIN, CLKFB, RESET, RESET_P,
    input [5:0] FBDSEL, IDSEL, ODSEL,
    input [3:0] PSDA, DUTYDA, FDLY,
    output CLKOUT, CLKOUTP, LOCK);

    // The parameter is a text of binary digits.
    localparam integer SIXTEENTHS = {PSDA_SEL[24], PSDA_SEL[16], PSDA_SEL[8], PSDA_SEL[0]};
    localparam DIVIDE = IDIV_SEL + 1, MULTIPLY = (FBDIV_SEL + 1) * ODIV_SEL;

    risc5_bench_clock #(
        .DIVIDE(DIVIDE), .MULTIPLY(MULTIPLY), .CYCLES(ODIV_SEL),
        .LEAST_DETECTOR(3), .MOST_DETECTOR(500), .LEAST_VCO(500), .MOST_VCO(1250)
    ) plain(CLKIN, RESET, CLKOUT, LOCK);

    wire shifted;
    risc5_bench_clock #(
        .USED(SIXTEENTHS != 0), .DIVIDE(DIVIDE), .MULTIPLY(MULTIPLY), .CYCLES(ODIV_SEL), .EIGHTHS(SIXTEENTHS * ODIV_SEL / 2)
    ) late(CLKIN, RESET, shifted, );
    assign CLKOUTP = SIXTEENTHS != 0 ? shifted : CLKOUT;
endmodule

// Its output does not hang on its input's edges, so it goes on while the bench stops the serial clock.
module CLKDIV #(parameter DIV_MODE = "2", GSREN = "false") (input HCLKIN, RESETN, CALIB, output CLKOUT);
    risc5_bench_clock #(.CYCLES(DIV_MODE - "0")) divided(HCLKIN, !RESETN, CLKOUT, );
endmodule

// D0 goes out while the clock is high, and then D1, both two cycles after they were taken.
module ODDR #(parameter TXCLK_POL = 0, INIT = 0) (input D0, D1, TX, CLK, output Q0, Q1);
    reg [2:0] first = 0, second = 0, enable = 0;
    always @(posedge CLK) {first, second, enable} <= {first[1:0], D0, second[1:0], D1, enable[1:0], TX};
    assign Q0 = CLK ? first[2] : second[2];
    assign Q1 = enable[2];
endmodule

// D0 goes out first. Like Gowin's own model, it takes a word every five cycles of FCLK, whatever the phase of PCLK.
module OSER10 #(parameter GSREN = "false", LSREN = "true") (
    input D0, D1, D2, D3, D4, D5, D6, D7, D8, D9, FCLK, PCLK, RESET, output Q);
    reg [9:0] word = 0, shifter = 0;
    reg [2:0] pair = 0;
    always @(posedge PCLK) word <= {D9, D8, D7, D6, D5, D4, D3, D2, D1, D0};
    always @(posedge FCLK) begin
        pair <= RESET || pair == 4 ? 0 : pair + 1;
        shifter <= RESET ? 0 : pair == 2 ? word : shifter >> 2;
    end
    assign Q = FCLK ? shifter[0] : shifter[1];
endmodule

module TLVDS_OBUF(input I, output O, OB);
    assign O = I, OB = !I;
endmodule
