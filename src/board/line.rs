//! The serial port, with errors that name it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort};

use crate::Error;

pub(super) struct Line {
    port: Box<dyn SerialPort>,
    path: PathBuf,
    /// How long the port may take to accept what is sent.
    timeout: Duration,
}

impl Line {
    pub fn open(path: &Path, baud: u32, timeout: Duration) -> Result<Line, Error> {
        let port = serialport::new(path.to_string_lossy(), baud).open().map_err(|cause| {
            let advice = match cause.kind() {
                serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
                    "On Linux, you must be in the port's group, which is usually dialout".into()
                }
                _ if path.exists() => "It must be a serial port that no other program has open".into(),
                _ => format!("Is the board plugged in?{}", usb_ports()),
            };
            Error::input(path, format!("cannot open the port: {cause}. {advice}"))
        })?;
        let line = Line { port, path: path.into(), timeout };
        line.port.clear(ClearBuffer::All).map_err(|cause| line.broken(cause))?;
        Ok(line)
    }

    /// What was sent before must have left.
    pub fn set_baud(&mut self, baud: u32) -> Result<(), Error> {
        self.port.set_baud_rate(baud).map_err(|cause| self.error(format!("cannot set {baud} baud: {cause}")))
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.port.set_timeout(self.timeout).map_err(|cause| self.broken(cause))?;
        self.port.write_all(bytes).map_err(|cause| self.broken(cause))
    }

    /// The bytes that have come, after a wait of up to `patience` for the first.
    pub fn receive<'a>(&mut self, buffer: &'a mut [u8], patience: Duration) -> Result<&'a [u8], Error> {
        self.port.set_timeout(patience).map_err(|cause| self.broken(cause))?;
        match self.port.read(buffer) {
            Ok(0) => Err(self.broken("it has been closed")),
            Ok(count) => Ok(&buffer[..count]),
            Err(cause) if matches!(cause.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => Ok(&[]),
            Err(cause) => Err(self.broken(cause)),
        }
    }

    pub fn error(&self, text: impl Into<String>) -> Error {
        Error::input(&self.path, text.into())
    }

    fn broken(&self, cause: impl std::fmt::Display) -> Error {
        self.error(format!("the connection to the board is lost: {cause}"))
    }
}

/// A sentence that names the ports that may be a board's, if there are any.
fn usb_ports() -> String {
    // The library panics on a Linux that has no sysfs.
    let can_list = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = can_list.then(serialport::available_ports).and_then(Result::ok).unwrap_or_default();
    let names = ports.into_iter().map(|port| port.port_name).filter(|name| !name.starts_with("/dev/ttyS"));
    match names.collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => none,
        names => format!(" These ports exist: {names}"),
    }
}
