//! Symbol files (`.smb`), byte for byte as Wirth's compiler writes them.
//!
//! ```text
//! file      = 0:int key:int name:string version {export} 0 {0} [appendix].    each padded to words
//! export    = CONSTANT name type value | VARIABLE name type entry:number
//!           | TYPE name type {reference} 0.                 the earlier pointer types bound to it
//! type      = -reference | (reference | 0) form (0 | module:string key:int name:string).
//! form      = POINTER type | ARRAY type length:number size:number
//!           | RECORD base:type entry:number level:number size:number {field} 0      the last first
//!           | PROCEDURE result:type {(VARIABLE | REFERENCE) readOnly type} 0.       the last first
//! field     = FIELD (name type | 0) offset:number.              with no name, a hidden pointer
//! appendix  = count:number {type:number entry:number (0 | module:string key:int)} {0} balance:int.
//! ```
//!
//! An `int` has four bytes, a `number` is in signed LEB128, a `string` ends with 0, and the rest are bytes. A
//! procedure is a constant whose value is its entry. The key is the sum of the file's words.
//!
//! Four additions cover what that compiler cannot express:
//!
//! - The value of a string constant is the number `-1 - length`, and then its bytes.
//! - A reference from [`LONG_REFERENCE`] on is that byte, negative for a repeat, and then a number.
//! - A record that has no entry of its own, since its name is hidden or it has none, gets one after all
//!   declared entries, in the order in which the file completes such records. The bytes do not show this.
//! - Such a record has no name to be known by, so one that is spelt out twice, or that comes from another
//!   module, would pass for a new type. The appendix gives the module and entry of its original. It counts
//!   the types from 0 as they begin in the file. Its `balance` brings its sum to 0, so the key is the same
//!   with it and without, and a reader that stops at the last export loses nothing else.

mod import;
mod read;
mod write;

pub use import::Importer;
pub use write::{Written, write};

const VERSION: u8 = 1;
const LONG_REFERENCE: u32 = 127;

/// What kind of thing is declared.
mod class {
    pub const CONSTANT: u8 = 1;
    pub const VARIABLE: u8 = 2;
    pub const REFERENCE: u8 = 3;
    pub const FIELD: u8 = 4;
    pub const TYPE: u8 = 5;
}

mod form {
    pub const POINTER: u8 = 7;
    pub const PROCEDURE: u8 = 10;
    pub const ARRAY: u8 = 12;
    pub const RECORD: u8 = 13;
}

/// The key by which objects refer to a symbol file.
pub fn key(file: &[u8]) -> Option<u32> {
    file.as_chunks().0.get(1).copied().map(u32::from_le_bytes)
}

/// The sum of all words but the key itself.
fn checksum(bytes: &[u8]) -> u32 {
    sum(bytes).wrapping_sub(key(bytes).unwrap_or(0))
}

fn sum(bytes: &[u8]) -> u32 {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).fold(0, u32::wrapping_add)
}
