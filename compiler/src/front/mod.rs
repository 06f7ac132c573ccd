//! The front ends, and the parts that they are all built from.

pub mod c_minus;
mod cursor;
pub mod francis;
mod lexeme;
mod lexer;
pub mod oberon;
mod parser;
pub mod program;
mod reals;
mod report;
mod scope;
mod storage;
pub mod straight_line;
pub mod symbols;
mod tokens;
mod tree;

pub use lexeme::Lexeme;
pub use report::Report;
pub use tree::Tree;
