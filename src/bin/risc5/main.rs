//! The `risc5` command.

fn main() {}
