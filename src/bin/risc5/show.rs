//! `risc5 show`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use risc5::{Error, Stage};

use crate::arguments::Compiling;
use crate::console::Status;

/// Print a module at one stage of its compilation
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 show ast Hello.Mod
  risc5 show asm -O0 Hello.Mod
  risc5 show object Sieve.rsc")]
pub struct Arguments {
    /// What to print
    stage: StageName,
    /// A source file; for asm and object also an .rsc file
    file: PathBuf,
    /// For ir: stop after the first run of this pass
    #[arg(long, value_name = "PASS", value_parser = PossibleValuesParser::new(risc5::pass_names()))]
    after: Option<String>,
    #[command(flatten)]
    compiling: Compiling,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum StageName {
    /// What the lexer makes of the text
    Tokens,
    /// The syntax tree
    Ast,
    /// The intermediate representation
    Ir,
    /// The instructions, with their lines of source
    Asm,
    /// Every part of the object file
    Object,
}

impl Arguments {
    pub fn execute(self) -> Result<Status, Error> {
        let stage = match (self.stage, self.after) {
            (StageName::Ir, after) => Stage::Ir(after),
            (_, Some(_)) => {
                clap::Error::raw(ErrorKind::ArgumentConflict, "--after is for the stage ir\n").exit()
            }
            (StageName::Tokens, _) => Stage::Tokens,
            (StageName::Ast, _) => Stage::Ast,
            (StageName::Asm, _) => Stage::Assembly,
            (StageName::Object, _) => Stage::Object,
        };
        let text = risc5::show(&stage, &self.file, &self.compiling.options())?;
        io::stdout().write_all(text.as_bytes()).map_err(Error::Stream)?;
        Ok(Status::Done)
    }
}
