//! A pipelined RISC5 CPU in rust-hdl.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

pub mod simulation;
