//! The Tiny Machine of Louden's *Compiler Construction: Principles and Practice*.
//!
//! [`compile`] turns the IR of a whole program into an [`Image`], and [`assemble`] loads assembly text.
//! `docs/tm.md` describes the machine.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod backend;
mod image;
mod instruction;
mod machine;
mod text;

pub use image::{Image, compile};
pub use text::assemble;

/// The size of each of the two memories in Louden's simulator.
pub const WORDS: usize = 1024;
