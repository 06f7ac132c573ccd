// The sound CPU, made to look as if it did not forward a load to an ADD two instructions later.
// The fault is put in at the retire port, so that it outlives any change to the pipeline.
module risc5_simulation(
    input clock, reset, load_enable, serial_in_valid, stall_code, stall_data, interrupt_request,
    input [17:0] load_address,
    input [31:0] load_data,
    input [7:0] serial_in_data,
    output serial_in_taken, serial_out_valid,
    output retire_valid, retire_interrupt, retire_writes, retire_load, retire_store,
    output [7:0] serial_out_data,
    output [3:0] retire_destination, retire_flags,
    output [23:0] retire_pc, retire_address,
    output [31:0] retire_word, retire_value, retire_h, retire_data
);
    wire [31:0] sound_value;
    sound_simulation sound(
        .clock, .reset, .load_enable, .serial_in_valid, .stall_code, .stall_data,
        .interrupt_request, .load_address, .load_data, .serial_in_data, .serial_in_taken,
        .serial_out_valid, .retire_valid, .retire_interrupt, .retire_writes, .retire_load,
        .retire_store, .serial_out_data, .retire_destination, .retire_flags, .retire_pc,
        .retire_address, .retire_word, .retire_value(sound_value), .retire_h, .retire_data
    );

    reg [31:0] registers[0:15];
    // For the last two instructions: whether it loaded, into which register, and what that held before.
    reg [36:0] last = 0, last_but_one = 0;
    always @(posedge clock) if (retire_valid) begin
        if (retire_writes) registers[retire_destination] <= retire_value;
        last <= {retire_load, retire_destination, registers[retire_destination]};
        last_but_one <= last;
    end

    wire [3:0] left = retire_word[23:20];
    wire adds = !retire_word[31] && retire_word[19:16] == 8;
    wire stale = adds && last_but_one[36:32] == {1'b1, left};
    assign retire_value = stale ? sound_value - registers[left] + last_but_one[31:0] : sound_value;
endmodule
