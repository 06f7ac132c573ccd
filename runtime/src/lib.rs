//! The Oberon sources of the RISC5 runtime.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
