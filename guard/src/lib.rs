//! Keeps a command from writing over a file that it reads, or over another of its outputs.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//!
//! All code that opens a user's file first says so here, and a use that clashes with an earlier one is refused.
//! A command [claims](claim) its outputs before it reads anything, so the refusal comes before any work is done.
//!
//! The list of uses belongs to the process, as the standard streams do, since a command is a process. Nothing is
//! noted or refused before [`start`]: a user of the library may well read a file and later write it.

mod place;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use same_file::Handle;

use self::place::{Place, is_empty};
pub use self::place::{is_stream, resolve};

static USES: OnceLock<Mutex<HashMap<Place, Vec<Use>>>> = OnceLock::new();
/// The file that standard error leads to, if that held anything at the start.
static BEHIND_REPORT: OnceLock<Option<Place>> = OnceLock::new();

/// Two uses of one file that cannot both be.
#[derive(Debug, thiserror::Error)]
#[error("this file would be lost: it is both {earlier} and {later}")]
pub struct Clash {
    /// The file, as the later use spells it.
    pub path: PathBuf,
    /// Whether an option names it as an output.
    pub is_usage: bool,
    /// Whether standard error leads to the file, so that a message would spoil what it holds.
    pub must_be_silent: bool,
    earlier: String,
    later: String,
}

#[derive(Clone, PartialEq)]
struct Use {
    role: Role,
    path: PathBuf,
    /// For the message.
    title: String,
    is_option: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Read,
    Replace,
    /// Through a stream that is open already.
    Append,
    /// Standard error, which may share a file with other streams.
    Report,
    /// Read and replaced in any order, as the user asks during the run.
    Exchange,
}

impl Role {
    fn clashes_with(self, other: Role) -> bool {
        match (self, other) {
            (Role::Replace, _) | (_, Role::Replace) => true,
            (Role::Report, Role::Read) | (Role::Read, Role::Report) => true,
            (Role::Report, _) | (_, Role::Report) => false,
            _ => self != other,
        }
    }
}

/// Turns the guard on, and notes the files that the standard streams lead to.
pub fn start() -> Result<(), Clash> {
    USES.get_or_init(Mutex::default);
    let has_content = |handle: &Handle| handle.as_file().metadata().is_ok_and(|found| !is_empty(&found));
    let report = Handle::stderr().ok().filter(has_content);
    BEHIND_REPORT.get_or_init(|| report.as_ref().and_then(Place::of_stream));
    let streams = [
        (Handle::stdin().ok().filter(has_content), Role::Read, "<stdin>", "standard input"),
        (Handle::stdout().ok(), Role::Append, "<stdout>", "standard output"),
        (Handle::stderr().ok(), Role::Report, "<stderr>", "standard error"),
    ];
    streams.into_iter().try_for_each(|(handle, role, path, title)| {
        let stream = Use { role, path: path.into(), title: title.into(), is_option: false };
        stream.note(|| handle.iter().filter_map(Place::of_stream).collect(), |_| false)
    })
}

/// Notes a file that is read, or may be later. One that is empty or not there has nothing to lose.
pub fn read(path: &Path) -> Result<(), Clash> {
    let places =
        || if path.metadata().is_ok_and(|found| !is_empty(&found)) { Place::all(path) } else { Vec::new() };
    Use::new(Role::Read, "the input", path).note(places, |_| false)
}

/// Reserves a file for one output, ahead of the work that makes it. `option` is the one that names it, if any.
pub fn claim(path: &Path, option: Option<&str>) -> Result<(), Clash> {
    let title = option.map_or("the output".into(), |option| format!("the output of {option}"));
    Use { is_option: option.is_some(), ..Use::output(&title, path) }.note(|| Place::all(path), |_| false)
}

/// Notes a file that is about to be written. It may have been claimed, under the same spelling.
pub fn write(path: &Path) -> Result<(), Clash> {
    let output = Use::output("the output", path);
    output.note(|| Place::all(path), |earlier| earlier.role == output.role && earlier.path == path)
}

/// Notes a file that goes to or from a running machine, which it may do any number of times.
pub fn exchange(path: &Path) -> Result<(), Clash> {
    Use::new(Role::Exchange, "the transferred file", path).note(|| Place::all(path), |_| false)
}

impl Use {
    fn new(role: Role, title: &str, path: &Path) -> Use {
        Use { role, path: path.into(), title: format!("{title} {}", path.display()), is_option: false }
    }

    fn output(title: &str, path: &Path) -> Use {
        Use::new(if is_stream(path) { Role::Append } else { Role::Replace }, title, path)
    }

    /// A use that is refused is noted too, so that a caller who carries on still cannot write over the file.
    fn note(&self, places: impl FnOnce() -> Vec<Place>, is_own: impl Fn(&Use) -> bool) -> Result<(), Clash> {
        let Some(uses) = USES.get() else { return Ok(()) };
        let mut uses = uses.lock().expect("nothing panics with the lock");
        let mut clash = None;
        let places = places();
        let must_be_silent =
            BEHIND_REPORT.get().and_then(Option::as_ref).is_some_and(|it| places.contains(it));
        for place in places {
            let earlier = uses.entry(place).or_default();
            let other = earlier.iter().find(|other| self.role.clashes_with(other.role) && !is_own(other));
            clash = clash.or(other.map(|other| Clash {
                path: self.path.clone(),
                is_usage: self.is_option || other.is_option,
                must_be_silent,
                earlier: other.title.clone(),
                later: self.title.clone(),
            }));
            if !earlier.contains(self) {
                earlier.push(self.clone());
            }
        }
        clash.map_or(Ok(()), Err)
    }
}
