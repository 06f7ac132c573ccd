//! `risc5 show`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use risc5::{Error, Stage};

use crate::arguments::{Compiling, TinyMemory};
use crate::console::{Status, print};

/// Print a module at one stage of its compilation
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 show ast Hello.Mod
  risc5 show symbols --format json Hello.Mod
  risc5 show asm -O0 Hello.Mod
  risc5 show object Sieve.rsc
  risc5 show quads Pascal.fra
  risc5 show ir --format dot Hello.Mod | dot -Tsvg -o ir.svg
  risc5 show page Hello.Mod -o Hello.html")]
pub struct Arguments {
    /// What to print
    stage: StageName,
    /// A source file; for asm and object also an .rsc file
    file: PathBuf,
    /// For ir: stop after the first run of this pass
    #[arg(long, value_name = "PASS", value_parser = PossibleValuesParser::new(risc5::pass_names()))]
    after: Option<String>,
    /// For ast and ir: dot is a graph for Graphviz. For tokens, ast and symbols: json is for scripts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// For FRANCIS: place each name in table 5 by its hash, as courses do
    #[arg(long)]
    hash: bool,
    /// Write to this file, not to standard output
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
    #[command(flatten)]
    tiny: TinyMemory,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Dot,
    Json,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StageName {
    /// What the lexer makes of the text
    Tokens,
    /// The syntax tree
    Ast,
    /// The symbol table: scopes, types, sizes and offsets
    Symbols,
    /// FRANCIS: the book's numbered tables
    Tables,
    /// FRANCIS: the steps through reverse Polish notation
    Polish,
    /// FRANCIS: the quadruples
    Quads,
    /// FRANCIS: the book's one-address assembly
    Accumulator,
    /// The intermediate representation
    Ir,
    /// The instructions, with their lines of source
    Asm,
    /// Every part of the object file
    Object,
    /// An HTML page with source, IR and machine code side by side
    Page,
}

impl Arguments {
    pub fn execute(mut self) -> Result<Status, Error> {
        self.compiling.tiny_memory = self.tiny.memory;
        let conflict = |message| clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        let stage = match (self.stage, self.format, self.after) {
            (StageName::Ir, Format::Text, after) => Stage::Ir(after),
            (StageName::Ir, Format::Dot, after) => Stage::IrGraph(after),
            (.., Some(_)) => conflict("--after is for the stage ir\n"),
            (StageName::Ast, Format::Dot, _) => Stage::AstGraph,
            (_, Format::Dot, _) => conflict("--format dot is for the stages ast and ir\n"),
            (StageName::Tokens, Format::Json, _) => Stage::TokensJson,
            (StageName::Ast, Format::Json, _) => Stage::AstJson,
            (StageName::Symbols, Format::Json, _) => Stage::SymbolsJson,
            (_, Format::Json, _) => conflict("--format json is for the stages tokens, ast and symbols\n"),
            (StageName::Symbols, ..) => Stage::Symbols,
            (StageName::Tokens, ..) => Stage::Tokens,
            (StageName::Ast, ..) => Stage::Ast,
            (StageName::Tables, ..) => Stage::Tables,
            (StageName::Polish, ..) => Stage::Polish,
            (StageName::Quads, ..) => Stage::Quadruples,
            (StageName::Accumulator, ..) => Stage::Accumulator,
            (StageName::Asm, ..) => Stage::Assembly,
            (StageName::Object, ..) => Stage::Object,
            (StageName::Page, ..) => Stage::Page,
        };
        let mut options = self.compiling.options();
        options.hash_names = self.hash;
        let text = risc5::show(&stage, &self.file, &options)?;
        match self.output {
            Some(path) => risc5::write_files(&[(path, text.into_bytes())])?,
            None => print(text)?,
        }
        Ok(Status::Done)
    }
}
