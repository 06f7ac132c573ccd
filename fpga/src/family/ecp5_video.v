    // Two bits leave in each cycle of `bit_clock`. The constraints make each pad drive its neighbour too, inverted.
    wire [1:0] blue_pair, red_green_pair, clock_pair;
    risc5_serializer serializer(
        .clock(bit_clock), .toggle(toggle), .blue(blue), .red_green(red_green),
        .blue_pair(blue_pair), .red_green_pair(red_green_pair), .clock_pair(clock_pair));
    wire [7:0] pairs = {clock_pair, red_green_pair, red_green_pair, blue_pair};
    generate
        for (i = 0; i < 4; i = i + 1) begin: lanes
            (* keep *) ODDRX1F pad(.SCLK(bit_clock), .RST(1'b0), .D0(pairs[2 * i]), .D1(pairs[2 * i + 1]), .Q(tmds[i]));
        end
    endgenerate
