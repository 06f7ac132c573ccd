//! The files, commands and library of the first release still work. `README.md` says where the files come from.

mod commands;
mod disks;
mod images;
mod library;
mod objects;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;

const SOURCES: &str = "tests/release/0.1.0/sources";
const WRITTEN: &str = "tests/release/0.1.0/written";

/// What the body of `Client` prints.
const CLIENT: &str = "shapess 2 40 cube 5\n";
