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
/// The bytes of a table or a listing of sets, which can grow with the square of a grammar.
pub const LISTING_BYTES: usize = 32 << 20;
/// The lines of a syntax tree.
pub const TREE_LINES: usize = 3_000_000;
/// The steps through the graph that one input, or the making of one table, may take.
pub const STEPS: usize = 200_000_000;
/// The names, strings and marks of a grammar in a notation whose lexer looks ahead.
pub const TOKENS: usize = 250_000;
/// The exceptions of a grammar.
pub const EXCEPTIONS: usize = 200;
/// The characters that are searched for the end of a class or of a bare quote.
pub const LOOKAHEAD: usize = 1_000;
/// The states of an LR(1) table.
pub const LR_STATES: usize = 50_000;
/// The items of Earley's method for one input.
pub const EARLEY_ITEMS: usize = 10_000_000;
/// The steps of a trace.
pub const TRACE_LINES: usize = 100_000;

/// The last line of a listing that is longer than [`LISTING_BYTES`].
pub(crate) fn rest_left_out() -> String {
    format!("the rest is left out: the limit is {} MB\n", LISTING_BYTES >> 20)
}

/// Counts work against [`STEPS`].
#[derive(Default)]
pub(crate) struct Steps(usize);

/// There were more than [`STEPS`].
pub(crate) struct Exhausted;

impl Steps {
    /// What keeping a few dozen bytes counts as, so that the limit bounds memory too.
    pub const TO_KEEP: usize = 50;
    /// What a look-up in a hash table counts as.
    pub const TO_LOOK_UP: usize = 4;

    pub fn take(&mut self, count: usize) -> Result<(), Exhausted> {
        self.0 += count;
        if self.0 > STEPS { Err(Exhausted) } else { Ok(()) }
    }
}
