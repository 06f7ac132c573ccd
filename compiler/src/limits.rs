//! What the compiler refuses to go past, so that no input exhausts the stack, memory or patience.

/// The size of a source file, in bytes.
pub const SOURCE_BYTES: usize = 8 << 20;

/// The tokens of a file. Its trees and its IR are built whole, and take some hundred bytes for each.
pub const TOKENS: usize = 2_000_000;

/// The bytes of a name. Messages and tables repeat a name where the source does not, so it must be bounded.
pub const LONGEST_NAME: usize = 1000;

/// How deep statements, expressions, types and procedures may nest in one another, all counted together.
pub const NESTING_DEPTH: u32 = 200;

/// How deep types may be built from other types, by name or not.
pub const TYPE_DEPTH: u32 = 500;

/// The operators and selectors of one expression.
pub const EXPRESSION_OPERATORS: u32 = 10_000;

/// The size of a type, of a module's variables and of a procedure's, in bytes: all that 24 bits address.
pub const DATA_BYTES: u32 = 16 << 20;

/// The pointers in one type, and in a module's variables and type descriptors together.
/// An object file lists each of them.
pub const POINTERS: u32 = 1 << 18;

/// The words that a procedure's parameters take.
pub const PARAMETER_WORDS: usize = 256;

/// The operations in one procedure's IR, before it is optimized. A usual statement takes about 17.
pub const PROCEDURE_SIZE: usize = 600_000;

/// The same for all procedures of a module together.
pub const MODULE_SIZE: usize = 2_400_000;

/// The values that are live at the start of a block, summed over the blocks of a procedure.
pub const LIVE_VALUES: usize = 10_000_000;

/// The same for all procedures of a module together.
pub const MODULE_LIVE_VALUES: usize = 20_000_000;

/// The text of `show polish`, in bytes. It grows with the square of an expression's length.
pub const POLISH_BYTES: usize = 16 << 20;

/// The names in a symbol table that is shown.
pub const SHOWN_SYMBOLS: usize = 100_000;

/// The characters of a type or a constant there.
pub const SHOWN_TYPE: usize = 200;

/// The errors reported for one file. The same number of warnings is.
pub const ERRORS: usize = 50;
