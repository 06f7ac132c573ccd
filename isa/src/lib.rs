//! The RISC5 instruction set: encoding, syntax, arithmetic, timing and the memory map.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! ```
//! use risc5_isa::{Instruction, Operation, Register};
//!
//! let stack = Register::STACK;
//! let push = Instruction::compute(Operation::Subtract, stack, stack, 4);
//! assert_eq!(push.encode(), 0x4EE9_0004);
//! assert_eq!(Instruction::decode(0x4EE9_0004), push);
//! assert_eq!(push.to_string(), "SUB R14, R14, 4");
//! ```

mod assemble;
mod condition;
mod encoding;
pub mod float;
mod instruction;
pub mod integer;
pub mod memory;
mod operation;
mod print;
mod retired;
pub mod stack;
mod timing;
mod trap;

pub use assemble::{AssembleError, Assembly, assemble, assemble_all};
pub use condition::{Condition, Flags};
pub use encoding::EncodeError;
pub use instruction::{Instruction, Operand, Register, Target, Width};
pub use operation::{Operation, Outcome};
pub use print::disassemble;
pub use retired::{Access, Direction, Retired};
pub use timing::CYCLES_PER_MILLISECOND;
pub use trap::TrapKind;
