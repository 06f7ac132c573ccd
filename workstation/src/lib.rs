//! The Oberon workstation and its window.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! A [`Workstation`] is an emulator with [`Peripherals`]. It runs until Oberon has nothing to do, and
//! then either takes a command from a script ([`Workstation::execute`]) or waits for a person
//! ([`window::run`]). The peripherals alone can boot any engine that asks its host for devices
//! ([`Peripherals::boot`]). A [`board::Board`] does the same for a machine that can only be watched, and
//! worked with keyboard and mouse.

pub mod board;
mod devices;
mod error;
mod image;
mod layout;
mod machine;
mod oberon;
mod screen;
pub mod window;

pub use devices::{Card, Mouse, Peripherals};
pub use error::Error;
pub use image::Image;
pub use layout::Layout;
pub use machine::Workstation;
pub use oberon::Outcome;
pub use screen::Screen;
