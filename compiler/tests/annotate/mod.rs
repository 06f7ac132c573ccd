//! How the tests of all front ends show diagnostics.

use risc5_compiler::{Diagnostic, Source};

/// The source, with each message under the line that it names.
pub fn annotate(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let mut listing = String::new();
    for (line, number) in source.text().lines().zip(1..) {
        listing += &format!("{line}\n");
        for diagnostic in diagnostics {
            let at = source.position(diagnostic.span.start);
            if at.line == number {
                let indentation = " ".repeat(at.column as usize - 1);
                listing += &format!("{indentation}^ {}: {}\n", diagnostic.severity, diagnostic.message);
            }
        }
    }
    listing
}
