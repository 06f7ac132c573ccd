// The CPU's outputs, each of them zero while the rules of its port give it no meaning.
module observed(
    input clock, reset, interrupt_request, code_valid, data_busy,
    input [31:0] code_word, data_read_data,
    input [15:0] mutant,
    output [271:0] seen
);
    wire data_read, retire_valid, retire_interrupt, retire_writes, retire_load, retire_store;
    wire [3:0] data_write, retire_destination, retire_flags;
    wire [21:0] code_address;
    wire [23:0] data_address, retire_pc, retire_address;
    wire [31:0] data_write_data, retire_word, retire_value, retire_h, retire_data;
    risc5_simulation_cpu cpu(.*);

    wire [31:0] lanes = {{8{data_write[3]}}, {8{data_write[2]}}, {8{data_write[1]}}, {8{data_write[0]}}};
    wire [23:0] address = data_read || data_write ? data_address : 0;
    wire [35:0] written = retire_writes ? {retire_destination, retire_value} : 0;
    wire [55:0] accessed = retire_load || retire_store ? {retire_address, retire_data} : 0;
    wire [187:0] retired = !retire_valid ? 0 : {
        retire_interrupt, retire_writes, retire_load, retire_store, retire_pc, retire_word, retire_flags, retire_h,
        written, accessed
    };
    assign seen = {code_address, data_read, data_write, address, data_write_data & lanes, retire_valid, retired};
endmodule
