//! The RISC of Compiler Construction (2005).
//!
//! This crate is internal to `risc5`: its interface may change in any release.
