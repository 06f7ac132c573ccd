//! The parts of an object other than its code.

use std::fmt::{self, Display, Formatter};

use risc5_compiler::diagnostic::harmless;
use risc5_rsc::Module;

pub(super) struct Tables<'a>(pub &'a Module);

impl Display for Tables<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let object = self.0;
        let strings_start = object.data_size() as usize - object.strings.len();
        writeln!(
            out,
            "module {}{}",
            harmless::line(&object.name),
            if object.standalone { " (stand-alone)" } else { "" }
        )?;
        writeln!(out, "key {:08X}", object.key)?;
        writeln!(out, "size {} bytes", object.size())?;
        section(
            out,
            "imports",
            object.imports.iter().map(|it| format!("{} with key {:08X}", it.name, it.key)),
        )?;
        let descriptors = object.type_descriptors.chunks(8).zip((0..).step_by(32)).map(|(row, offset)| {
            row.iter().fold(format!("{offset:6} "), |line, word| format!("{line} {word:08X}"))
        });
        section(out, "type descriptors", descriptors)?;
        writeln!(out, "variables {} bytes", object.variables_size)?;
        section(out, "strings", strings(&object.strings, strings_start))?;
        section(
            out,
            "commands",
            object.commands.iter().map(|it| format!("{} at byte {}", it.name, it.offset)),
        )?;
        let entries = object.entries.iter().enumerate();
        section(out, "entries", entries.map(|(number, offset)| format!("#{number} at byte {offset}")))?;
        let pointers = object.pointers.chunks(12).map(|row| row.iter().map(|it| format!("{it:6}")).collect());
        section(out, "pointers", pointers)?;
        let (procedures, data, types) = (object.procedure_fixups, object.data_fixups, object.type_fixups);
        writeln!(
            out,
            "fixup chains start at words {procedures} (procedures), {data} (data), {types} (types)"
        )?;
        writeln!(out, "body at byte {}", object.body)?;
        match &object.debug {
            Some(debug) => writeln!(out, "debug table for {}\n", harmless::line(&debug.source)),
            None => writeln!(out, "no debug table\n"),
        }
    }
}

fn section(out: &mut Formatter, title: &str, lines: impl IntoIterator<Item = String>) -> fmt::Result {
    let mut lines = lines.into_iter().peekable();
    writeln!(out, "{}{title}", if lines.peek().is_none() { "no " } else { "" })?;
    lines.try_for_each(|line| writeln!(out, "  {line}"))
}

/// Each run of bytes between zeros, with its offset in the data.
fn strings(bytes: &[u8], mut offset: usize) -> impl Iterator<Item = String> {
    bytes.split(|&byte| byte == 0).filter_map(move |text| {
        let line = (!text.is_empty()).then(|| format!("{offset:6}  \"{}\"", text.escape_ascii()));
        offset += text.len() + 1;
        line
    })
}
