//! The front ends, and the parts that they are all built from.

mod cursor;
pub mod oberon;
mod report;
mod scope;
mod tokens;
mod tree;

pub use report::Report;
pub use tree::Tree;
