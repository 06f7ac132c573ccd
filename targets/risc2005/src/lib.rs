//! The RISC of Wirth's *Compiler Construction* (2005), chapter 9.
//!
//! [`compile`] turns the IR of a whole program into an [`Image`], and [`assemble`] loads assembly text.
//! `docs/risc2005.md` describes the machine and the conventions of the code.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod assembled;
mod backend;
mod image;
mod instruction;
mod machine;
mod text;

pub use assembled::assemble;
pub use image::{Image, compile};

/// The size of the store: all that an instruction's 18-bit constant can address.
const MEMORY_BYTES: i32 = 1 << 17;
