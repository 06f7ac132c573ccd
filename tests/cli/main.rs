//! Tests of the `risc5` command, as a user runs it. A module a topic.

mod bad_input;
mod benchmarks;
mod cases;
mod examples;
mod heap;
mod images;
mod imports;
mod library;
mod show;
mod streams;
mod support;
mod traps;
