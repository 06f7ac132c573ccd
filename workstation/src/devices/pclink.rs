//! The host's end of `PCLink1`, on the serial line.
//!
//! A job is a file in the current folder that holds a file's name: `PCLink.REC` to have Oberon receive
//! it, `PCLink.SND` to have Oberon send it. The job's file is removed when the job is over.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const ACKNOWLEDGE: u8 = 0x10;
/// A shorter block is the last.
const BLOCK_BYTES: usize = 255;
/// The most that Oberon's sector tables hold.
const LARGEST_FILE: u64 = (64 + 12 * 256) * 1024 - 352;
/// Milliseconds between two looks for a job.
const LOOK_PERIOD: u32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Receive = 0x21,
    Send = 0x22,
}

impl Way {
    fn job_file(self) -> &'static str {
        match self {
            Way::Receive => "PCLink.REC",
            Way::Send => "PCLink.SND",
        }
    }
}

struct Job {
    way: Way,
    path: PathBuf,
    contents: Vec<u8>,
    state: State,
}

enum State {
    Requested,
    /// Oberon still has to acknowledge so many times.
    Delivering(usize),
    BetweenBlocks,
    InBlock {
        missing: usize,
        is_last: bool,
    },
}

#[derive(Default)]
pub(crate) struct PcLink {
    /// What became of each job, for the user.
    pub reports: Vec<String>,
    job: Option<Job>,
    outgoing: VecDeque<u8>,
    next_look: u32,
}

impl PcLink {
    /// Whether a byte waits for Oberon.
    pub fn poll(&mut self, time: u32) -> bool {
        if self.job.is_none() && self.outgoing.is_empty() && time >= self.next_look {
            self.next_look = time.saturating_add(LOOK_PERIOD);
            if let Some(way) = [Way::Receive, Way::Send].into_iter().find(|way| has_job(*way))
                && let Err(cause) = self.start(way)
            {
                self.finish(way, Err(cause));
            }
        }
        !self.outgoing.is_empty()
    }

    pub fn take(&mut self) -> u8 {
        self.outgoing.pop_front().unwrap_or(0)
    }

    /// Takes a byte from Oberon.
    pub fn give(&mut self, byte: u8) {
        let Some(job) = &mut self.job else { return };
        job.state = match job.state {
            State::Requested if byte != ACKNOWLEDGE => {
                let (way, cause) = (job.way, format!("{}: Oberon has no such file", job.path.display()));
                return self.finish(way, Err(cause));
            }
            State::Requested if job.way == Way::Send => State::BetweenBlocks,
            State::Requested => {
                let blocks = job.contents.len() / BLOCK_BYTES + 1;
                for block in job.contents.chunks(BLOCK_BYTES).chain([&[][..]]).take(blocks) {
                    self.outgoing.push_back(block.len() as u8);
                    self.outgoing.extend(block);
                }
                // One more says that the file is in the directory.
                State::Delivering(blocks + 1)
            }
            State::Delivering(missing) => State::Delivering(missing - 1),
            State::BetweenBlocks => {
                State::InBlock { missing: byte.into(), is_last: usize::from(byte) < BLOCK_BYTES }
            }
            State::InBlock { missing, is_last } => {
                job.contents.push(byte);
                State::InBlock { missing: missing - 1, is_last }
            }
        };
        let (way, name, bytes) = (job.way, job.path.display(), job.contents.len());
        match job.state {
            State::Delivering(0) => {
                let report = format!("{name}: {bytes} bytes to Oberon");
                self.finish(way, Ok(report));
            }
            State::InBlock { missing: 0, is_last } => {
                self.outgoing.push_back(ACKNOWLEDGE);
                job.state = State::BetweenBlocks;
                if is_last {
                    let outcome = write_whole(&job.path, &job.contents)
                        .map(|()| format!("{name}: {bytes} bytes from Oberon"))
                        .map_err(|cause| format!("{name}: cannot write it: {cause}"));
                    self.finish(way, outcome);
                }
            }
            _ => {}
        }
    }

    /// Forgets a transfer that a reset has cut off. Its job will be found again.
    pub fn reset(&mut self) {
        self.job = None;
        self.outgoing.clear();
    }

    fn start(&mut self, way: Way) -> Result<(), String> {
        let text = read(Path::new(way.job_file()))?;
        let path = PathBuf::from(String::from_utf8_lossy(&text).trim());
        let name = path.file_name().and_then(|name| name.to_str()).filter(|name| is_oberon_name(name));
        let name = name.ok_or_else(|| {
            format!(
                "{}: a name in Oberon is a letter and up to 30 more letters, digits and periods",
                path.display()
            )
        })?;
        risc5_guard::exchange(&path).map_err(|clash| format!("{}: {clash}", path.display()))?;
        let contents = if way == Way::Receive { read(&path)? } else { Vec::new() };
        self.outgoing.extend([way as u8].into_iter().chain(name.bytes()).chain([0]));
        self.job = Some(Job { way, path, contents, state: State::Requested });
        Ok(())
    }

    fn finish(&mut self, way: Way, outcome: Result<String, String>) {
        let (Ok(report) | Err(report)) = outcome;
        self.reports.push(format!("{}: {report}", way.job_file()));
        self.job = None;
        self.next_look = 0;
        if let Err(cause) = fs::remove_file(way.job_file())
            && cause.kind() != io::ErrorKind::NotFound
        {
            self.reports.push(format!("{}: cannot remove it, so PCLink ends: {cause}", way.job_file()));
            self.next_look = u32::MAX;
        }
    }
}

/// An empty file is one that the shell has not written yet.
fn has_job(way: Way) -> bool {
    fs::metadata(way.job_file()).is_ok_and(|file| file.len() > 0)
}

fn is_oberon_name(name: &str) -> bool {
    name.len() < 32
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '.')
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= LARGEST_FILE => Ok(bytes),
        Ok(_) => Err(format!("{}: a file in Oberon has at most {LARGEST_FILE} bytes", path.display())),
        Err(cause) => Err(format!("{}: cannot read it: {cause}", path.display())),
    }
}

fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}
