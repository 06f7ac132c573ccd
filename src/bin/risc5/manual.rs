//! `risc5 completions` and `risc5 man`

use std::io;

use clap_complete::Shell;
use risc5::Error;
use risc5_compiler::diagnostic::harmless;

use crate::console::{Status, print};

/// Print a script that completes risc5's arguments in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  risc5 completions bash > ~/.local/share/bash-completion/completions/risc5")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 man > ~/.local/share/man/man1/risc5.1
  risc5 man disk new | man -l -")]
pub struct Man {
    /// The subcommand whose page to print
    subcommand: Vec<String>,
}

impl Completions {
    pub fn execute(self, mut command: clap::Command) -> Result<Status, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "risc5", &mut script);
        print(script)?;
        Ok(Status::Done)
    }
}

impl Man {
    pub fn execute(self, mut command: clap::Command) -> Result<Status, Error> {
        command.build();
        for name in &self.subcommand {
            command = command.find_subcommand(name).cloned().unwrap_or_else(|| {
                command
                    .error(
                        clap::error::ErrorKind::InvalidSubcommand,
                        format!("there is no subcommand {}", harmless::line(name)),
                    )
                    .exit()
            });
        }
        clap_mangen::Man::new(command).render(&mut io::stdout()).map_err(Error::Stream)?;
        Ok(Status::Done)
    }
}
