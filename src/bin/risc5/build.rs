//! `risc5 build`

use std::path::PathBuf;

use risc5::Error;

use crate::arguments::Compiling;
use crate::console::{Console, Status};

/// Compile modules, and the imports that have a source, to NAME.rsc and NAME.smb
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 build Main.Mod
  risc5 build *.Mod -I ../library -o objects")]
pub struct Arguments {
    /// Source files, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, value_name = "DIR", default_value = ".")]
    output: PathBuf,
    #[command(flatten)]
    compiling: Compiling,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let build = risc5::build(&self.files, &self.compiling.options())?;
        console.say(&build.warnings);
        let mut files = Vec::new();
        for object in build.objects {
            files.push((self.output.join(format!("{}.rsc", object.name)), object.code));
            if !object.symbols.is_empty() {
                files.push((self.output.join(format!("{}.smb", object.name)), object.symbols));
            }
        }
        risc5::write_files(&files)?;
        Ok(Status::Done)
    }
}
