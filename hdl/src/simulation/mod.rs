//! The simulation top level: the CPU with 1 MB of RAM, the boot ROM, and devices that take no time.
//!
//! An empty boot ROM stands for one jump to address 0, which retires like any instruction.

pub(crate) mod cached;
mod ports;
mod sdram;
mod top;
mod waveform;

use std::io::{self, Write};

pub use self::cached::{ACTIVITIES, with_sdram};
pub use self::ports::{Inputs, Outputs};
use self::top::Top;
use self::waveform::Waveform;
use crate::Error;
use crate::clocking::settle;
use crate::prelude::*;

/// The top level, as the Verilog module `risc5_simulation`.
pub fn verilog(boot_rom: &[u32]) -> Result<String, Error> {
    // rust-hdl joins the names of a port's signals with `$`, which is awkward in a C++ test bench.
    Ok(crate::export::verilog(Top::new(&[], boot_rom)?, "risc5_simulation").replace("retire$", "retire_"))
}

/// Runs the top level in rust-hdl's own simulator.
pub struct Simulator {
    /// The design, for the ports that [`Inputs`] leaves out. After `top.reset.next = true` it stays in reset.
    pub top: Box<Top>,
    waveform: Option<Waveform>,
}

impl Simulator {
    /// A machine at power-up, with `image` in RAM from address 0.
    pub fn new(image: &[u32], boot_rom: &[u32]) -> Result<Self, Error> {
        Ok(Self { top: Box::new(Top::new(image, boot_rom)?), waveform: None })
    }

    /// Writes every signal of the cycles from now on to `output`, as VCD.
    pub fn record(&mut self, output: impl Write + 'static) {
        self.waveform = Some(Waveform::new(output, &*self.top));
    }

    /// Ends the recording, if any, and tells whether all of it was written.
    pub fn finish_recording(&mut self) -> io::Result<()> {
        self.waveform.take().map_or(Ok(()), Waveform::finish)
    }

    /// Runs one cycle.
    pub fn tick(&mut self, inputs: Inputs) -> Outputs {
        let top = &mut *self.top;
        top.switches.next = u32::from(inputs.switches & 0xFFF).to_bits();
        top.serial_in_valid.next = inputs.serial_in_valid;
        top.serial_in_data.next = inputs.serial_in_data.to_bits();
        top.stall_code.next = inputs.stall_code;
        top.stall_data.next = inputs.stall_data;
        top.interrupt_request.next = inputs.interrupt_request;
        top.bench_devices.next = inputs.bench_devices;
        top.device_answer.next = inputs.device_answer.to_bits();
        for level in [false, true] {
            settle(top, |top| &mut top.clock, level);
            if let Some(waveform) = &mut self.waveform {
                waveform.sample(top);
            }
        }
        let retire = &top.retire;
        Outputs {
            device_read: top.device_read.val(),
            device_write: top.device_write.val(),
            device_number: top.device_number.val().to_u32() as u8,
            device_value: top.device_value.val().to_u32(),
            leds: top.leds.val().to_u32() as u8,
            serial_in_taken: top.serial_in_taken.val(),
            serial_out_valid: top.serial_out_valid.val(),
            serial_out_data: top.serial_out_data.val().to_u32() as u8,
            retire_valid: retire.valid.val(),
            retire_interrupt: retire.interrupt.val(),
            retire_pc: retire.pc.val().to_u32(),
            retire_word: retire.word.val().to_u32(),
            retire_writes: retire.writes.val(),
            retire_destination: retire.destination.val().to_u32() as u8,
            retire_value: retire.value.val().to_u32(),
            retire_flags: retire.flags.val().to_u32() as u8,
            retire_h: retire.h.val().to_u32(),
            retire_load: retire.load.val(),
            retire_store: retire.store.val(),
            retire_address: retire.address.val().to_u32(),
            retire_data: retire.data.val().to_u32(),
        }
    }
}
