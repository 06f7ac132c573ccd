//! Links Oberon objects into RISC5 memory images.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
