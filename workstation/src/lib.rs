//! The Oberon workstation and its window.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
