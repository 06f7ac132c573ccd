//! `risc5 fpga` and `risc5 load`, as near to a board as one can get without one.
#![cfg(target_os = "linux")]

mod booting;
mod building;
mod campaign;
mod emulated;
mod files;
mod flashing;
mod loading;
mod mocks;
mod reset;
mod simulated;
mod workstation;
