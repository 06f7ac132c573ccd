//! Messages and the exit status.

use std::io::{self, ErrorKind, IsTerminal, Write};

use risc5::{Ending, Error, Message, MessageFormat};
use risc5_compiler::diagnostic::harmless;
use risc5_guard::Clash;

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    Failed = 1,
    WrongUsage = 2,
    Trapped = 3,
}

/// Standard error.
pub struct Console {
    format: MessageFormat,
    colour: bool,
}

impl Console {
    pub fn new(format: MessageFormat) -> Console {
        let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Console { format, colour: io::stderr().is_terminal() && !no_colour }
    }

    pub fn say(&self, messages: &[Message]) {
        messages.iter().for_each(|message| write(&message.render(self.format, self.colour)));
    }

    /// A line that only a person needs.
    pub fn remark(&self, text: &str) {
        if self.format == MessageFormat::Human {
            write(&(harmless::lines(text) + "\n"));
        }
    }

    /// A warning about the command as a whole.
    pub fn warn(&self, text: &str) {
        let json = serde_json::json!({ "severity": "warning", "message": text, "file": null, "line": null, "column": null });
        match self.format {
            MessageFormat::Json => write(&format!("{json}\n")),
            _ => write(&format!("risc5: warning: {text}\n")),
        }
    }

    pub fn fail(&self, error: Error) -> Status {
        let clash = match &error {
            // The reader has seen enough, as with `| head`.
            Error::Stream(cause) if cause.kind() == ErrorKind::BrokenPipe => return Status::Done,
            Error::Input { cause, .. } => cause.downcast_ref::<Clash>(),
            _ => None,
        };
        let status =
            if clash.is_some_and(|clash| clash.is_usage) { Status::WrongUsage } else { Status::Failed };
        if !clash.is_some_and(|clash| clash.must_be_silent) {
            self.say(&error.into_messages());
        }
        status
    }

    pub fn conclude(&self, ending: Ending) -> Status {
        let (message, status) = match ending {
            Ending::Done => return Status::Done,
            Ending::Trapped(message) => (message, Status::Trapped),
            Ending::Stopped(message) => (message, Status::Failed),
        };
        self.say(&[message]);
        status
    }
}

/// Writes to standard output. A reader that has seen enough, as with `| head`, changes neither the status nor
/// the files written.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    match io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::Stream(cause)),
        _ => Ok(()),
    }
}

/// If standard error fails, there is nowhere left to say so.
fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
