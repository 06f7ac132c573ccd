//! The simulation top level: the CPU with 1 MB of RAM, the boot ROM and the devices.
//!
//! Natively, `Simulator::new(image: &[u32], boot_rom: &[u32]) -> Result<Simulator, Error>` builds it with
//! `image` from address 0, `tick(&mut self, Inputs) -> Outputs` runs a cycle, and
//! `record(&mut self, impl Write + 'static)` starts a VCD waveform.
//! `simulation::verilog(boot_rom: &[u32]) -> Result<String, Error>` gives the Verilog module `risc5_simulation`.
//! An empty `boot_rom` stands for one jump to address 0, which retires like any instruction.

mod ports;

pub use ports::{Inputs, Outputs};
