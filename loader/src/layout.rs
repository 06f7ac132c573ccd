//! The fixed addresses of an image. They are Project Oberon's, but for the two words that it leaves unused.

/// Holds the address of the command's arguments: text that ends with a zero byte.
pub const ARGUMENTS: u32 = 8;
/// Holds the size of memory.
pub const MEMORY_LIMIT: u32 = 12;
/// Holds the end of the image. The word before that end is the checksum.
pub const IMAGE_END: u32 = 16;
/// Holds the address of the last module's descriptor.
pub const LAST_MODULE: u32 = 20;
/// Holds the address from which the stack grows down.
pub const STACK_ORIGIN: u32 = 24;
/// Holds the address that procedures compare the stack pointer with.
pub const STACK_LIMIT: u32 = 28;
/// The branch to the trap handler. Module `n`'s data address is `n` words further on.
pub const MODULE_TABLE: u32 = 0x20;
/// The first module's descriptor, unless the module table needs more room.
pub const FIRST_MODULE: u32 = 0x100;

/// The trap handler's own stack, at the top of memory: the program's may be what has failed.
pub(crate) const HANDLER_STACK_BYTES: u32 = 512;
/// The least stack that a program is linked with.
pub(crate) const MINIMUM_STACK_BYTES: u32 = 1024;
