//! An optimizing compiler for RISC5.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

pub mod backend;
pub mod ir;
pub mod opt;
