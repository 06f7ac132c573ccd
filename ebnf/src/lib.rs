//! Grammars in Wirth's EBNF.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
