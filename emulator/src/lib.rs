//! The RISC5 emulator and its devices.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
