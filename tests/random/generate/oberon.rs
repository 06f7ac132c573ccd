//! The Oberon that both styles of program write.

use super::scope::Scope;
use crate::draft::{optional, tied};

pub const RELATIONS: [&str; 6] = ["=", "#", "<", "<=", ">", ">="];

/// Fills the heap, so that the collector runs while the caller holds pointers in registers.
/// The export keeps it from being inlined.
const LITTER: &str = "PROCEDURE Litter*;
VAR waste: POINTER TO RECORD bulk: ARRAY 4000 OF INTEGER END; i: INTEGER;
BEGIN
FOR i := 1 TO 16 DO NEW(waste) END;
END Litter;
";

/// An INTEGER constant that can stand as a factor.
pub fn number(value: i32) -> String {
    match value {
        i32::MIN => "80000000H".into(),
        _ if value < 0 => format!("({value})"),
        _ => value.to_string(),
    }
}

/// The module `M{index}` of `count`, which imports all before it. Its own names lose their qualifier.
pub fn module(index: usize, count: usize, types: &str, scope: Scope, procedures: &str, body: &str) -> String {
    let (name, Scope { declarations, setup, .. }) = (format!("M{index}"), scope);
    let imports = String::from_iter((0..index).map(|it| tied(&format!("M{it}"), format!(", M{it}"))));
    let litter = if procedures.contains("Litter") || body.contains("Litter") {
        optional(LITTER)
    } else {
        String::new()
    };
    let text = format!(
        "MODULE {name};\nIMPORT SYSTEM, Out{imports};\nTYPE\n{types}VAR\n{declarations}{litter}{procedures}\
         BEGIN\n{setup}{body}END {name}"
    );
    let text = text.replace(&format!("{name}."), "") + ".\n";
    if index + 1 == count { text } else { tied(&name, text) }
}
