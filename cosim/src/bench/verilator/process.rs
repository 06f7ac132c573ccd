//! A simulator's process, which never outlives its handle.

use std::ffi::OsStr;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::Error;

#[derive(Debug)]
pub struct Process {
    path: PathBuf,
    child: Child,
    records: BufReader<ChildStdout>,
}

impl Process {
    pub fn spawn<'a>(path: &Path, arguments: impl Iterator<Item = &'a OsStr>) -> Result<Self, Error> {
        let mut command = Command::new(path);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().map_err(Error::file("run", path))?;
        let records = BufReader::with_capacity(1 << 16, child.stdout.take().expect("the output is piped"));
        Ok(Self { path: path.to_owned(), child, records })
    }

    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(bytes)
    }

    pub fn receive(&mut self) -> io::Result<[u32; 9]> {
        let mut record = [[0; 4]; 9];
        self.fill(record.as_flattened_mut())?;
        Ok(record.map(u32::from_ne_bytes))
    }

    pub fn fill(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        self.records.read_exact(bytes)
    }

    /// The error for a pipe that has broken.
    pub fn ended(&mut self) -> Error {
        let status = self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        Error::SimulatorEnded { path: self.path.clone(), status }
    }

    /// Closes the input of a paused simulator, and waits while it completes its waveform.
    pub fn finish(&mut self) {
        self.child.wait().ok();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
