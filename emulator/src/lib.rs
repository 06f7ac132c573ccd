//! The RISC5 emulator and its devices.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! [`Cpu`] is the specification of the instruction set in executable form. [`Reference`] joins it
//! with [`Memory`] and [`Devices`] into a machine, which is run through [`Engine`].
//! [`fast::Fast`] is the engine that does the same in less time.

mod cpu;
mod devices;
mod engine;
pub mod fast;
mod memory;
mod reference;

pub use cpu::Cpu;
pub use devices::{BufferedSerial, DeviceBus, Devices, Serial, SerialPort};
pub use engine::{Counts, Emulator, Engine, EngineError, Stop};
pub use memory::{Memory, TooLarge};
pub use reference::Reference;
