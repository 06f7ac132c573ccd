// A CPU that finishes the boot ROM's instruction and no other.
module risc5_simulation(
    input clock, reset, load_enable, serial_in_valid, stall_code, stall_data, interrupt_request,
    input bench_devices,
    input [17:0] load_address,
    input [31:0] load_data, device_answer,
    input [7:0] serial_in_data,
    output device_read, device_write, serial_in_taken, serial_out_valid,
    output retire_valid, retire_interrupt, retire_writes, retire_load, retire_store,
    output [7:0] serial_out_data,
    output [3:0] device_number, retire_destination, retire_flags,
    output [23:0] retire_pc, retire_address,
    output [31:0] device_value, retire_word, retire_value, retire_h, retire_data
);
    reg [3:0] age = 0;
    always @(posedge clock) if (!reset && age < 15) age <= age + 1;
    assign retire_valid = age == 1;
endmodule
