//! Grammars, in Wirth's EBNF and four other notations.
//!
//! [`Grammar::read`] makes a graph of a grammar's text, which [`diagram`] draws. An [`Analysis`] holds
//! its first and follow sets, checks it and prints its tables. A [`Parser`] parses other text by it.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod analysis;
mod check;
mod classes;
mod diagram;
mod grammar;
mod limits;
mod notation;
mod parse;
mod read;
mod set;
mod table;
mod text;
mod words;

pub use analysis::Analysis;
pub use diagram::diagram;
pub use grammar::Grammar;
pub use parse::{Method, Parsed, Parser};
