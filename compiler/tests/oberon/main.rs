//! Tests of the Oberon front end. `INSTA_UPDATE=always cargo test -p risc5-compiler` renews the snapshots.

#[path = "../annotate/mod.rs"]
mod annotate;
mod diagnostics;
mod limits;
mod programs;
mod symbol_files;
mod syntax;

use risc5_compiler::{Diagnostic, Language, Source, Unit, analyze, ir};

fn source(text: &str) -> Source {
    Source::decode("Test.Mod", text.as_bytes())
}

/// Compiles `text` against modules that have been compiled before.
fn compile_with(text: &str, language: Language, imports: &[Unit]) -> Result<Unit, Vec<Diagnostic>> {
    let files = |name: &str| imports.iter().find(|unit| unit.ir.name == name).map(|unit| &unit.symbols[..]);
    analyze(&source(text), language, &files).inspect(|unit| ir::verify(&unit.ir).unwrap())
}

/// Compiles modules that are correct, each after those that it imports.
fn compile_all(texts: &[&str]) -> Vec<Unit> {
    let mut units = vec![];
    for text in texts {
        let result = compile_with(text, Language::Oberon, &units);
        units.push(result.unwrap_or_else(|errors| panic!("{}", short(text, &errors))));
    }
    units
}

fn short(text: &str, diagnostics: &[Diagnostic]) -> String {
    let source = source(text);
    diagnostics.iter().map(|diagnostic| diagnostic.short(&source) + "\n").collect()
}

/// The errors of a module that imports nothing, one a line.
fn errors(text: &str) -> String {
    short(text, &compile_with(text, Language::Oberon, &[]).expect_err("the module has errors"))
}
