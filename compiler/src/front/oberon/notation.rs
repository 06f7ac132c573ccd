//! Types and constants as the source would spell them, for the symbol table.

use super::types::{BOOLEAN, CHAR, Form, NOTHING, REAL, SET, TypeId, Types};
use crate::limits::SHOWN_TYPE;

/// A type by its name if it has one, unless its `structure` is asked for.
pub fn type_(types: &Types, id: TypeId, structure: bool) -> String {
    let mut text = String::new();
    write_type(types, id, structure, &mut text);
    text
}

/// Stops where the table will cut the text, since that of procedure types can grow exponentially.
fn write_type(types: &Types, id: TypeId, structure: bool, text: &mut String) {
    match &types[id].form {
        _ if text.len() > SHOWN_TYPE => {}
        _ if types[id].name.is_some() && !structure => *text += &types.describe(id),
        Form::Basic => *text += &types.describe(id),
        Form::Pointer(target) => {
            *text += "POINTER TO ";
            write_type(types, *target, false, text);
        }
        Form::Array { element, length } => {
            *text += &length.map_or("ARRAY OF ".into(), |length| format!("ARRAY {length} OF "));
            write_type(types, *element, false, text);
        }
        Form::Record(record) => {
            *text += "RECORD";
            if let Some(base) = record.base {
                *text += " (";
                write_type(types, base, false, text);
                *text += ")";
            }
        }
        Form::Procedure(signature) => {
            *text += "PROCEDURE (";
            for (index, parameter) in signature.parameters.iter().take(SHOWN_TYPE).enumerate() {
                text.extend(
                    [(index > 0).then_some(", "), parameter.is_var.then_some("VAR ")].into_iter().flatten(),
                );
                write_type(types, parameter.type_, false, text);
            }
            *text += ")";
            if signature.result != NOTHING {
                *text += ": ";
                write_type(types, signature.result, false, text);
            }
        }
    }
}

pub fn constant(types: &Types, type_: TypeId, bits: i32) -> String {
    match type_ {
        BOOLEAN => if bits == 0 { "FALSE" } else { "TRUE" }.into(),
        CHAR if is_plain(bits as u8) => format!("\"{}\"", bits as u8 as char),
        CHAR => format!("0{bits:02X}X"),
        REAL => match format!("{:?}", f32::from_bits(bits as u32)) {
            text if text.contains('.') => text.replace('e', "E"),
            text => text.replace('e', ".0E"),
        },
        SET => {
            let elements = (0..32).filter(|bit| bits >> bit & 1 == 1).map(|bit: u32| bit.to_string());
            format!("{{{}}}", Vec::from_iter(elements).join(", "))
        }
        _ if types[type_].pointers > 0 && bits == 0 => "NIL".into(),
        _ => bits.to_string(),
    }
}

/// Between quotes, or in hexadecimal if it has characters that cannot stand there.
pub fn string(bytes: &[u8]) -> String {
    let bytes = &bytes[..bytes.len().min(SHOWN_TYPE + 1)];
    match bytes.strip_suffix(&[0]).unwrap_or(bytes) {
        text if text.iter().all(|&byte| is_plain(byte)) => format!("\"{}\"", String::from_utf8_lossy(text)),
        _ => format!("${}$", String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")))),
    }
}

fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && byte != b'"'
}
