//! The intermediate representation: static single assignment over a control-flow graph.
//!
//! Every value is one 32-bit word, be it an integer, an address or the bits of a REAL. Blocks take
//! parameters where the textbooks have phi functions. Memory is a flat array of bytes; a front end
//! keeps each local variable in a [`Slot`] and leaves it to the optimizer to turn slots into values.
//!
//! Front ends write IR through a [`Builder`]. `docs/ir.md` describes the text form.

mod builder;
mod calls;
mod dominators;
mod edit;
mod function;
mod graph;
mod instruction;
mod interpreter;
mod loops;
mod module;
#[cfg(test)]
mod parse;
mod print;
mod size;
mod verify;

pub use builder::Builder;
pub(crate) use calls::CallGraph;
pub use function::{Block, BlockData, Edge, Exit, Function, FunctionKind, Slot, SlotData, Terminator, Value};
pub use graph::Graph;
pub use instruction::{
    Access, Binary, Callee, Condition, Instruction, Intrinsic, Location, Op, Part, Symbol, Unary, Width,
};
pub use interpreter::{Call, Devices, Interpreter, Stop};
pub use loops::{Loop, LoopId, Loops};
pub use module::{Contents, FunctionId, Global, GlobalId, Import, Imported, Module};
#[cfg(test)]
pub(crate) use parse::parse;
pub use print::{Line, ListedBlock, Listing};
pub use risc5_isa::TrapKind;
pub(crate) use verify::verify_function;
pub use verify::{Malformed, verify};
