//! Links Oberon objects into a RISC5 memory image, and keeps images in files and on Oberon's disks.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//! `docs/formats.md` describes the layout of memory and of the files.

mod descriptor;
pub mod disk;
mod elf;
mod error;
mod image;
pub mod layout;
mod link;
mod margin;
pub mod serial_boot;
mod startup;

pub use elf::ElfError;
pub use error::LinkError;
pub use image::{Image, Loaded};
pub use link::{link, link_standalone};
pub use startup::{Entry, Hooks};
