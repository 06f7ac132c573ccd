//! Writes the CPU and the systems around it as Verilog.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

/// Write the RISC5 CPU and the systems around it as Verilog
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "verilog")]
    output: PathBuf,
}

fn main() -> ExitCode {
    match generate(&Arguments::parse().output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn generate(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create the folder {}", folder.display()))?;
    for file in risc5_hdl::verilog_files(&[])? {
        let path = folder.join(file.module).with_extension("v");
        write_whole(folder, &path, &file.text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Writes beside `path`, then renames, so that a failure leaves the old file as it was.
fn write_whole(folder: &Path, path: &Path, text: &str) -> std::io::Result<()> {
    // Created like any other file: a temporary one would be private to its owner.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.persist(path)?;
    Ok(())
}
