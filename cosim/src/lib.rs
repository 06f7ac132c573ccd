//! Checks the RISC5 CPU against the emulator.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
