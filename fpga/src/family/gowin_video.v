    wire [39:0] symbols = {10'b0000011111, red_green, red_green, blue};
    generate
        for (i = 0; i < 4; i = i + 1) begin: lanes
            wire [9:0] d = symbols[10 * i +: 10];
            wire serial;
            (* keep *) OSER10 serializer(.PCLK(pixel_clock), .FCLK(bit_clock), .RESET(!video_locked), .Q(serial),
                .D0(d[0]), .D1(d[1]), .D2(d[2]), .D3(d[3]), .D4(d[4]), .D5(d[5]), .D6(d[6]), .D7(d[7]), .D8(d[8]), .D9(d[9]));
            TLVDS_OBUF buffer(.I(serial), .O(tmds[i]), .OB(tmds_n[i]));
        end
    endgenerate
