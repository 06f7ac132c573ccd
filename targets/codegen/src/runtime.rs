//! The procedures of the runtime that become the machine's own input and output instructions.
//!
//! The rest of `IO`, which scans the command's arguments, and `Strings` are compiled like any other code.

use risc5_compiler::ir::FunctionId;

use crate::Unit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    /// Into the variable whose address is the argument.
    Read,
    /// Ignores the width of a field.
    Write,
    WriteHex,
    WriteLine,
    /// A line end for a line feed, and nothing for a blank, since numbers are set apart anyway.
    WriteCharacter,
    Nothing,
}

pub const WRITES_ONLY_INTEGERS: &str = "the machine writes only integers, blanks and line ends";

pub fn primitive(unit: &Unit, id: FunctionId) -> Option<Primitive> {
    Some(match (&*unit.module.name, &*unit.module.functions[id].name) {
        _ if !unit.is_runtime => return None,
        ("IO2005", "Read") | ("In", "Int" | "LongInt") => Primitive::Read,
        ("IO2005", "Write") | ("IO", "WriteInt") | ("Out", "Int") => Primitive::Write,
        ("IO2005", "WriteHex") => Primitive::WriteHex,
        ("IO2005" | "IO", "WriteLn") | ("Out", "Ln") => Primitive::WriteLine,
        ("IO", "Write") | ("Out", "Char") => Primitive::WriteCharacter,
        ("In" | "Out", "Open") => Primitive::Nothing,
        _ => return None,
    })
}

/// Why nothing but the primitives of a module can be used.
pub fn lack(unit: &Unit) -> Option<&'static str> {
    match &*unit.module.name {
        "Out" if unit.is_runtime => Some(WRITES_ONLY_INTEGERS),
        "In" if unit.is_runtime => {
            Some("the machine reads only integers, and cannot test for the end of the input")
        }
        _ => None,
    }
}
