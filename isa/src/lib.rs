//! The RISC5 instruction set.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
