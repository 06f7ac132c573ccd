//! The ports of the simulation top level, as plain values. Each field is the Verilog port of the same name.
//!
//! A cycle is: set the inputs with `clock` low, raise `clock`, read the outputs. Every output comes from a
//! register, and tells what happened at that edge.
//!
//! The Verilog has five more inputs. `clock`; and to fill the RAM, which starts as zeros, hold `reset` and
//! `load_enable` high from the first cycle, and give one `load_address` (18 bits, counting words) and
//! `load_data` a cycle. The first cycle with `reset` low then equals the first of the native driver.

/// What a test bench drives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Inputs {
    /// Switches in bits 0 to 7, buttons in bits 8 to 11.
    pub switches: u16,
    /// `serial_in_data` holds a byte for the program. Keep both until `serial_in_taken`.
    pub serial_in_valid: bool,
    /// The byte that the program reads next.
    pub serial_in_data: u8,
    /// Refuses the instruction fetch of this cycle.
    pub stall_code: bool,
    /// Makes the load or store under way, if any, take a cycle longer.
    pub stall_data: bool,
    /// Requests an interrupt, as the millisecond tick does. The request is kept until it is served.
    pub interrupt_request: bool,
    /// Loads from all sixteen device words get `device_answer`, so that the bench can play any device.
    pub bench_devices: bool,
    /// The answer to the last `device_read`. Give it in the next cycle, and keep it.
    pub device_answer: u32,
}

/// What a test bench sees. The `retire_` fields mean something only with `retire_valid`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    /// The CPU has asked for the device word `device_number`.
    pub device_read: bool,
    /// The CPU has written `device_value` to the device word `device_number`.
    pub device_write: bool,
    /// Which of the sixteen words from -64 up.
    pub device_number: u8,
    /// The word written.
    pub device_value: u32,
    /// The LED register.
    pub leds: u8,
    /// The program has read the serial data register.
    pub serial_in_taken: bool,
    /// The program has sent `serial_out_data`.
    pub serial_out_valid: bool,
    /// The byte sent.
    pub serial_out_data: u8,
    /// An instruction has finished. Its effects on the serial port show in the same cycle.
    pub retire_valid: bool,
    /// An interrupt was taken just before it, so it is the instruction at address 4, unless a reset came between.
    pub retire_interrupt: bool,
    /// Its byte address, of 24 bits.
    pub retire_pc: u32,
    /// The instruction.
    pub retire_word: u32,
    /// It wrote `retire_value` to `retire_destination`.
    pub retire_writes: bool,
    /// The number of the register written.
    pub retire_destination: u8,
    /// The value written.
    pub retire_value: u32,
    /// N, Z, C and V after it; N is bit 3.
    pub retire_flags: u8,
    /// H after it.
    pub retire_h: u32,
    /// It read memory or a device.
    pub retire_load: bool,
    /// It wrote memory or a device.
    pub retire_store: bool,
    /// The byte address of the access, of 24 bits, with its low bits as computed.
    pub retire_address: u32,
    /// The word, or the byte extended with zeros, that was loaded or stored.
    pub retire_data: u32,
}
