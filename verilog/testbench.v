// Runs a program under Icarus Verilog, and prints its output. Written by hand, unlike the other Verilog here.
//
//   iverilog -o testbench testbench.v risc5_simulation.v
//   vvp -n testbench +program=hello.hex [+input=FILE] [+cycles=LIMIT] [+vcd=FILE]
module testbench;
    // The runtime's serial protocol: an escape, then what it means.
    localparam ESCAPE = 8'h10, LITERAL = 8'hF5, END = 8'hF6, TRAP = 8'hF7;

    reg clock = 0, reset = 1, load_enable = 1;
    reg [17:0] load_address = 0;
    reg [31:0] load_data = 0;
    // Up to two bytes that wait for the program, the first in the low half.
    reg [15:0] pending = 0;
    integer pending_count = 0;
    wire taken, sent;
    wire [7:0] sent_byte;

    risc5_simulation machine(
        .clock(clock), .reset(reset), .load_enable(load_enable), .load_address(load_address), .load_data(load_data),
        .serial_in_valid(pending_count != 0), .serial_in_data(pending[7:0]), .serial_in_taken(taken),
        .serial_out_valid(sent), .serial_out_data(sent_byte), .bench_devices(1'b0), .device_answer(32'b0),
        .switches(12'b0), .stall_code(1'b0), .stall_data(1'b0), .interrupt_request(1'b0));

    reg [8 * 1024 - 1:0] name;
    reg escaped = 0;
    integer file, character, cycle, limit;

    task tick;
        begin #1 clock = 1; #1 clock = 0; end
    endtask

    task open_named_file;
        begin
            file = $fopen(name, "rb");
            if (file == 0) $fatal(1, "cannot read %0s", name);
        end
    endtask

    task load_program;
        begin
            if (!$value$plusargs("program=%s", name)) $fatal(1, "name a .hex file with +program=FILE");
            open_named_file;
            while ($fscanf(file, "%h\n", load_data) == 1) begin
                tick;
                load_address = load_address + 1;
            end
            if (load_address == 0 || !$feof(file)) $fatal(1, "%0s is not a .hex file", name);
            {reset, load_enable} = 0;
        end
    endtask

    task offer_input;
        begin
            character = file == 0 ? -1 : $fgetc(file);
            pending = character < 0 ? {END, ESCAPE} : {LITERAL, character[7:0]};
            pending_count = pending[7:0] == ESCAPE ? 2 : 1;
        end
    endtask

    task print_output;
        begin
            if (escaped && sent_byte == TRAP) $fatal(1, "the program has trapped; `risc5 run` says where");
            else if (escaped && sent_byte == END) $finish;
            else begin
                if (escaped) $write("%c", ESCAPE);
                if (sent_byte != ESCAPE && !(escaped && sent_byte == LITERAL)) $write("%c", sent_byte);
                escaped = sent_byte == ESCAPE;
            end
        end
    endtask

    initial begin
        load_program;
        if ($value$plusargs("vcd=%s", name)) begin $dumpfile(name); $dumpvars; end
        if ($value$plusargs("input=%s", name)) open_named_file; else file = 0;
        if (!$value$plusargs("cycles=%d", limit)) limit = 1000000;
        for (cycle = 0; cycle < limit; cycle = cycle + 1) begin
            if (pending_count == 0) offer_input;
            tick;
            if (taken) begin pending = pending >> 8; pending_count = pending_count - 1; end
            if (sent) print_output;
        end
        $fatal(1, "the program has not ended after %0d cycles; +cycles=LIMIT allows more", limit);
    end
endmodule
