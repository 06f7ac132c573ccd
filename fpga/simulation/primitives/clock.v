// One output of a PLL or a divider. It measures its reference, and has the bench make a clock from that:
// its VCO runs MULTIPLY / DIVIDE times as fast, and a period has CYCLES of the VCO's, delayed by so many EIGHTHS of one.
// The limits are in MHz. Those of the phase detector apply to the reference over DIVIDE.
module risc5_bench_clock #(
    parameter USED = 1, MULTIPLY = 1, DIVIDE = 1, CYCLES = 1, EIGHTHS = 0,
    parameter real LEAST_DETECTOR = 0, MOST_DETECTOR = 1e6, LEAST_VCO = 0, MOST_VCO = 1e6
) (input reference, reset, output clock, locked);
    import "DPI-C" function longint bench_now();
    import "DPI-C" function int bench_add_clock();
    import "DPI-C" function void bench_start_clock(int number, longint period, longint delay);
    import "DPI-C" function void bench_complain(string part, string text);

    localparam MEASURED = 2, LOCKED = 15;

    if (USED) begin : used
        reg [4:0] number;
        initial number = bench_add_clock();
        assign clock = risc5_bench.clocks[number];

        reg [3:0] edges = 0;
        longint last_edge, period, eighth;
        real detector;
        assign locked = edges == LOCKED;
        always @(posedge reference) if (!reset && !locked) begin
            edges <= edges + 1;
            period = bench_now() - last_edge;
            last_edge = bench_now();
            if (edges == MEASURED) begin
                detector = 1e9 / period / DIVIDE;
                check("phase detector", detector, LEAST_DETECTOR, MOST_DETECTOR);
                check("VCO", detector * MULTIPLY, LEAST_VCO, MOST_VCO);
                eighth = (period * DIVIDE + 8 * MULTIPLY - 1) / (8 * MULTIPLY);
                bench_start_clock(number, 8 * CYCLES * eighth, EIGHTHS * eighth);
            end
        end
    end else begin : unused
        assign {clock, locked} = 0;
    end

    task check(string what, real mhz, real least, real most);
        if (mhz < least - 0.001 || mhz > most + 0.001)
            bench_complain("PLL", $sformatf("its %s runs at %.1f MHz, outside %.0f to %.0f MHz", what, mhz, least, most));
    endtask
endmodule
