//! Images as ELF files. `object` writes them and `goblin` reads them, so that each checks the other.

mod read;
mod write;

pub use read::ElfError;

/// RISC5 has no machine number, so `e_machine` is 0 and this section marks the file as ours.
const MARK_SECTION: &str = ".risc5";
/// What that section holds: the version of this layout.
const MARK: &[u8] = b"RISC5 image 1\0";

// Each of these, followed by a module's name, names a section.
const DATA: &str = ".data.";
const CODE: &str = ".text.";
const DEBUG: &str = ".risc5.debug.";
