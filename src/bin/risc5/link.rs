//! `risc5 link`

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use risc5::{Error, ImageFormat};

use crate::arguments::{ProgramArguments, memory_size};
use crate::console::{Console, Status};

/// Link a program with the runtime into a memory image
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 link Hello.Mod -o hello.elf
  risc5 link Numbers.Mod Numbers.Gcd 1071 462 --memory 64K -o gcd.hex")]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// The image: an .elf, .bin or .hex file
    #[arg(short, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(image_file))]
    output: (PathBuf, ImageFormat),
    /// The memory of the machine that will run it
    #[arg(long, value_name = "SIZE", default_value = "1M", value_parser = memory_size)]
    memory: u32,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let (path, format) = self.output;
        risc5::write_files(&[(path, self.program.load(console)?.link(format, self.memory)?)])?;
        Ok(Status::Done)
    }
}

fn image_file(path: PathBuf) -> Result<(PathBuf, ImageFormat), &'static str> {
    let format = ImageFormat::from_path(&path).ok_or("the name must end in .elf, .bin or .hex")?;
    Ok((path, format))
}
