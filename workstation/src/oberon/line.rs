//! A script's command line.

use crate::Error;

const NAME_BYTES: usize = 32;

/// `Module.Command parameters`.
pub(crate) struct Line<'a> {
    pub name: &'a str,
    /// All of it as Oberon gets it, with CR between its lines.
    pub text: String,
}

impl<'a> Line<'a> {
    pub fn parse(line: &'a str) -> Result<Self, Error> {
        let line = line.trim();
        let name = line.split(|it: char| !it.is_ascii_alphanumeric() && it != '.').next().unwrap_or(line);
        // Past its end a text starts again, so a list of parameters must be closed.
        let closing = if line.ends_with('~') { "" } else { " ~" };
        let text = line.replace("\r\n", "\r").replace('\n', "\r") + closing;
        let parsed = Self { name: if name.is_empty() { line } else { name }, text };
        match name.split('.').collect::<Vec<_>>()[..] {
            [module, command] if !module.is_empty() && !command.is_empty() => {
                let fits = (module.len() + ".rsc".len()).max(command.len()) < NAME_BYTES;
                if fits { Ok(parsed) } else { Err(parsed.failure("the name is too long")) }
            }
            _ => Err(parsed.failure("a command has the form Module.Command")),
        }
    }

    /// Whether `Texts.Scan` reads the whole name, as a click needs.
    pub fn check_clickable(&self) -> Result<(), Error> {
        if self.name.len() >= NAME_BYTES {
            Err(self.failure("the name is too long: Oberon reads 31 characters of a clicked one"))
        } else if self.name.starts_with(|it: char| it.is_ascii_digit()) {
            Err(self.failure("a module's name starts with a letter"))
        } else {
            Ok(())
        }
    }

    pub fn waits_for_a_person(&self) -> Error {
        self.failure("it waits for the keyboard or the mouse")
    }

    pub fn failure(&self, cause: impl Into<String>) -> Error {
        Error::Command { command: self.name.into(), cause: cause.into() }
    }
}
