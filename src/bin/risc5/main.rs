//! The `risc5` command. Each subcommand has a file of its own, with its arguments and its printing.

mod arguments;
mod boot;
mod build;
mod console;
mod cosim;
mod disk;
mod ebnf;
mod fpga;
mod link;
mod load;
mod manual;
mod outputs;
mod profile;
mod run;
mod show;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use risc5::{Error, MessageFormat};
use risc5_compiler::diagnostic::harmless;

use crate::console::{Console, Status};

const AFTER_HELP: &str = "\
Examples:
  risc5 run Hello.Mod
  risc5 show asm Hello.Mod
  risc5 cosim Hello.Mod

Exit status: 0 done, 1 bad input or failed check, 2 wrong usage, 3 the program trapped";

/// A hardware/software codesign toolchain for Wirth's RISC5 computer
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How errors, warnings and traps are written to standard error
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT", display_order = 100)]
    message_format: MessageFormat,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    Build(build::Arguments),
    Link(link::Arguments),
    Show(show::Arguments),
    Cosim(cosim::Arguments),
    Profile(profile::Arguments),
    Boot(boot::Arguments),
    Disk(disk::Arguments),
    Fpga(fpga::Arguments),
    Load(load::Arguments),
    Ebnf(ebnf::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn main() -> ExitCode {
    let matches = parse();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let console = Console::new(arguments.message_format);
    let result =
        outputs::guard(&Arguments::command(), &matches).and_then(|()| execute(arguments.command, &console));
    ExitCode::from(result.unwrap_or_else(|error| console.fail(error)) as u8)
}

/// Clap quotes a wrong argument as it is, so its complaint is asked for again, about harmless ones.
fn parse() -> ArgMatches {
    let words = Vec::from_iter(std::env::args_os().map(shield_negative_number));
    Arguments::command().try_get_matches_from(&words).unwrap_or_else(|error| {
        let shown = words.iter().map(|word| harmless::line(word.display()));
        Arguments::command().try_get_matches_from(shown).err().unwrap_or(error).exit()
    })
}

fn execute(command: Command, console: &Console) -> Result<Status, Error> {
    match command {
        Command::Run(arguments) => arguments.execute(console),
        Command::Build(arguments) => arguments.execute(console),
        Command::Link(arguments) => arguments.execute(console),
        Command::Show(arguments) => arguments.execute(),
        Command::Cosim(arguments) => arguments.execute(console),
        Command::Profile(arguments) => arguments.execute(console),
        Command::Boot(arguments) => arguments.execute(console),
        Command::Disk(arguments) => arguments.execute(console),
        Command::Fpga(arguments) => arguments.execute(console),
        Command::Load(arguments) => arguments.execute(console),
        Command::Ebnf(arguments) => arguments.execute(console),
        Command::Completions(arguments) => arguments.execute(Arguments::command()),
        Command::Man(arguments) => arguments.execute(Arguments::command()),
    }
}

/// A blank before `-5` or `-5~` keeps clap from taking it for an option, and means nothing to a command.
fn shield_negative_number(argument: OsString) -> OsString {
    match argument.as_encoded_bytes() {
        [b'-', b'0'..=b'9', ..] => [OsString::from(" "), argument].into_iter().collect::<OsString>(),
        _ => argument,
    }
}
