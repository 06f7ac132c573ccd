//! What is refused, so that no input exhausts the stack, memory or patience.

/// How deep brackets may nest in a production.
pub const NESTING_DEPTH: usize = 100;
/// The names, strings, characters of ranges, sequences, choices and brackets of a grammar.
pub const NODES: usize = 50_000;
/// The different terminal symbols of a grammar.
pub const TERMINALS: usize = 2_000;
/// The characters of a name or a string.
pub const SYMBOL_LENGTH: usize = 100;
/// The faults reported for one grammar.
pub const FAULTS: usize = 200;
/// The bytes of a listing of first and follow sets, which can grow with the square of a grammar.
pub const SETS_BYTES: usize = 32 << 20;
/// The lines of a syntax tree.
pub const TREE_LINES: usize = 3_000_000;
/// The steps through the graph that one input may take.
pub const STEPS: usize = 200_000_000;
