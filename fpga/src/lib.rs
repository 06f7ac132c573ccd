//! The boards, and the tools that synthesize and flash.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
