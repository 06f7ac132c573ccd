//! The boards, and the tools that synthesize and flash.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! A [`Board`] is data. A [`Design`] adds what the user has chosen, and turns into Verilog and then a bitstream.
//! All that differs between the makers of FPGAs is in `family/`.

mod board;
mod build;
mod design;
mod error;
mod family;
mod pll;
mod programmer;
mod report;
pub mod simulation;
mod tool;
mod top;

pub use board::{BOARDS, Board, Fault};
pub use design::Design;
pub use error::Error;
pub use programmer::{Destination, Programmer};
pub use report::{Report, Resource, Timing};

/// The start of a line of progress that the user must not miss.
pub const WARNING: &str = "warning: ";
