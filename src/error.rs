//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use crate::Message;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why something could not be built, linked or run. A trap is no error, but an [`Ending`](crate::Ending).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Source files have errors. The warnings are among the messages.
    #[error("{}", .0.iter().map(Message::to_string).collect::<Vec<_>>().join("\n"))]
    Source(Vec<Message>),
    /// A file cannot be read or written.
    #[error("{}: cannot {action} it: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// `read` or `write`.
        action: &'static str,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is damaged, of the wrong kind, or does not fit with the others.
    #[error("{}: {cause}", path.display())]
    Input {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Cause,
    },
    /// An engine cannot start or go on, or cosimulation has found a difference.
    #[error("{0}")]
    Engine(Cause),
    /// A stream, such as the running program's input or output, has failed.
    #[error("input or output has failed: {0}")]
    Stream(io::Error),
}

impl Error {
    /// The error as messages for the user.
    pub fn into_messages(self) -> Vec<Message> {
        vec![match self {
            Error::Source(messages) => return messages,
            Error::File { path, action, cause } => {
                Message::error(Some(path), format!("cannot {action} it: {cause}"))
            }
            Error::Input { path, cause } => Message::error(Some(path), cause.to_string()),
            other => Message::error(None, other.to_string()),
        }]
    }

    pub(crate) fn input(path: &Path, cause: impl Into<Cause>) -> Error {
        Error::Input { path: path.into(), cause: cause.into() }
    }

    pub(crate) fn clash(clash: risc5_guard::Clash) -> Error {
        Error::Input { path: clash.path.clone(), cause: clash.into() }
    }

    pub(crate) fn file(path: &Path, action: &'static str) -> impl FnOnce(io::Error) -> Error {
        move |cause| Error::File { path: path.into(), action, cause }
    }
}
