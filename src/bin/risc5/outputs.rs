//! Telling the guard of the files that a command's options name as outputs.

use std::path::Path;

use clap::{Arg, ArgMatches, Command};
use risc5::Error;
use risc5_guard::Clash;

/// Starts the guard, and claims every output. No subcommand has to remember this: the name `OUT` is enough.
pub fn guard(command: &Command, matches: &ArgMatches) -> Result<(), Error> {
    let claimed = risc5_guard::start().and_then(|()| claim(command, matches));
    claimed.map_err(|clash| Error::Input { path: clash.path.clone(), cause: clash.into() })
}

fn claim(command: &Command, matches: &ArgMatches) -> Result<(), Clash> {
    for argument in command.get_arguments().filter(|argument| placeholder(argument).starts_with("OUT")) {
        let long = argument.get_long().map(|name| format!("--{name}"));
        let option = long.or(argument.get_short().map(|letter| format!("-{letter}")));
        for path in matches.get_raw(argument.get_id().as_str()).into_iter().flatten() {
            risc5_guard::claim(Path::new(path), option.as_deref())?;
        }
    }
    let inner =
        matches.subcommand().and_then(|(name, matches)| Some((command.find_subcommand(name)?, matches)));
    inner.map_or(Ok(()), |(command, matches)| claim(command, matches))
}

fn placeholder(argument: &Arg) -> &str {
    argument.get_value_names().and_then(<[_]>::first).map_or("", |name| name)
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;
    use std::path::PathBuf;

    use clap::CommandFactory;

    use super::*;

    /// The options with a path that is no output file. The files that go into a folder are noted one by one.
    const OTHERS: [&str; 6] = [
        "-I <DIR>",
        "-o <DIR>",
        "--verilog <FILE>",
        "--disk <DISK>",
        "--core <Modules.rsc>",
        "--port <DEVICE>",
    ];

    #[test]
    fn an_option_with_a_path_is_called_out_unless_it_is_known_to_be_no_output() {
        let mut root = crate::Arguments::command();
        root.build();
        let mut commands = vec![&root];
        while let Some(command) = commands.pop() {
            commands.extend(command.get_subcommands());
            for option in
                command.get_opts().filter(|it| it.get_value_parser().type_id() == TypeId::of::<PathBuf>())
            {
                assert!(
                    placeholder(option).starts_with("OUT") || OTHERS.contains(&&*option.to_string()),
                    "{option}"
                );
            }
        }
    }
}
