//! One HTML page, which needs no other file, with source, IR and machine code side by side.

use std::fmt::{self, Display, Formatter, Write};

use risc5_compiler::diagnostic::harmless;
use risc5_compiler::{Source, ir};

use super::assembly::{Assembly, Row};

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("script.js");

pub(super) fn page(source: &Source, module: &ir::Module, assembly: &Assembly) -> String {
    let name = source.path().file_name().unwrap_or_default().to_string_lossy();
    let name = Escaped(&name);
    let [text, ir, code] = [source_rows(source), ir_rows(source, module), code_rows(assembly)];
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{name}</h1><p id="status">Point at a line to see what came of it. A click holds it, the arrow keys move it.</p></header>
<main>
<section id="source"><h2>Source</h2><div class="pane">
{text}</div></section>
<section id="ir"><h2>IR</h2><div class="pane">
{ir}</div></section>
<section id="code"><h2>Machine code</h2><div class="pane">
{code}</div></section>
</main>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    )
}

fn source_rows(source: &Source) -> String {
    let mut rows = String::new();
    for (text, line) in source.text().lines().zip(1..) {
        row(&mut rows, "", line, &line.to_string(), text);
    }
    rows
}

fn ir_rows(source: &Source, module: &ir::Module) -> String {
    let mut rows = String::new();
    let line_of = |line: &ir::Line| source.line_number(line.location.offset);
    for listing in module.listings() {
        for (index, line) in listing.heading.iter().enumerate() {
            row(&mut rows, if index == 0 { "heading" } else { "step" }, 0, "", &line.text);
        }
        for block in listing.blocks {
            row(&mut rows, "label", 0, "", &format!("{}:", block.label));
            block.lines.iter().for_each(|line| row(&mut rows, "step", line_of(line), "", &line.text));
        }
    }
    rows
}

fn code_rows(assembly: &Assembly) -> String {
    let mut rows = String::new();
    for Row { word, bits, procedure, label, line, text } in assembly.rows() {
        procedure.inspect(|name| row(&mut rows, "heading", 0, "", &format!("{name}:")));
        label.inspect(|name| row(&mut rows, "label", 0, "", &format!("{name}:")));
        row(&mut rows, "", line, &format!("{word:4} {bits:08X}"), &text);
    }
    rows
}

/// `line` is the line of source that the row comes from, or 0. The style sheet draws the `margin`.
fn row(rows: &mut String, class: &str, line: u32, margin: &str, text: &str) {
    *rows += "<div";
    let line = if line == 0 { String::new() } else { line.to_string() };
    for (attribute, value) in [("class", class), ("data-line", &line), ("data-margin", margin)] {
        if !value.is_empty() {
            _ = write!(rows, " {attribute}=\"{value}\"");
        }
    }
    _ = writeln!(rows, ">{}</div>", Escaped(text));
}

/// Text that stays text, and in its order: controls, those of writing direction too, are shown as a sign.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            _ => out.write_char(harmless::character(character)),
        })
    }
}
