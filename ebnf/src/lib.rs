//! Grammars in Wirth's EBNF.
//!
//! [`Grammar::read`] makes a graph of a grammar's text, which [`diagram`] draws. An [`Analysis`] holds
//! its first and follow sets, checks it, and parses other text by walking the graph.
//!
//! This crate is internal to `risc5`: its interface may change in any release.

mod analysis;
mod check;
mod diagram;
mod grammar;
mod lexer;
mod limits;
mod parse;
mod read;
mod scanner;
mod set;
mod words;

pub use analysis::Analysis;
pub use diagram::diagram;
pub use grammar::Grammar;
