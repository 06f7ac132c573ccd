//! Writes the CPU, the systems around it and the boards' top levels as Verilog.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use risc5_compiler::diagnostic::harmless;

/// Write the RISC5 CPU, the systems around it and the boards' top levels as Verilog
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// Write only what this board needs: one that `risc5 fpga boards` lists, or a .toml file
    #[arg(long)]
    board: Option<String>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "verilog")]
    output: PathBuf,
}

fn main() -> ExitCode {
    match generate(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            match error.downcast_ref() {
                // It has the form of a compiler's message already.
                Some(risc5::Error::Source(_)) => eprintln!("{}", harmless::line(error)),
                _ => eprintln!("error: {}", harmless::line(error)),
            }
            ExitCode::FAILURE
        }
    }
}

fn generate(Arguments { board, output }: Arguments) -> anyhow::Result<()> {
    risc5_guard::start()?;
    let files = risc5::board::verilog_files(board.as_deref())?;
    Ok(risc5::write_files(&Vec::from_iter(
        files.into_iter().map(|(path, bytes)| (output.join(path), bytes)),
    ))?)
}
