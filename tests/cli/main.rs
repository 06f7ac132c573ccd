//! Tests of the `risc5` command, as a user runs it. A module a topic.

mod assembly;
mod bad_input;
mod benchmarks;
mod board;
mod boot;
mod cases;
mod code;
mod cosim;
mod disk;
mod ebnf;
mod examples;
mod files;
mod heap;
mod images;
mod imports;
mod languages;
mod library;
mod manual;
mod pictures;
mod profile;
mod rebuild;
mod risc2005;
mod show;
mod streams;
mod support;
mod traps;
