//! What can be wrong with a file system.

use std::fmt;

use super::directory::MOST_ENTRIES;
use super::sectors::BOOT_BYTES;
use super::{BadName, Name};

/// A fault in a file system: in which sector, in what, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("sector {sector} ({part}): {cause}")]
pub struct Damage {
    pub(super) sector: u32,
    pub(super) part: Part,
    pub(super) cause: Cause,
}

/// What a sector belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Core,
    Directory,
    File(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("the image ends before this sector does")]
    Cut,
    #[error("it holds {0:#X} as a sector's address, and no sector has that")]
    Address(u32),
    #[error("it refers to sector {0}, which is kept for the directory's root and the inner core")]
    Reserved(u32),
    #[error("it refers to sector {0}, which lies past the end of the image")]
    PastEnd(u32),
    #[error("it is in use already, by {0}")]
    Shared(Part),
    #[error("it begins with {found:08X}, not with the mark {expected:08X}")]
    Mark { found: u32, expected: u32 },
    #[error("no file has a length of {sectors} sectors and {bytes} bytes, its header included")]
    Length { sectors: u32, bytes: u32 },
    #[error("the header gives sector {0} as the first of the file, not its own")]
    FirstSector(u32),
    #[error("the page counts {0} entries, and has room for {MOST_ENTRIES}")]
    Overfull(u32),
    #[error("the page has {found} entries, and must have at least {least}")]
    Underfull { found: usize, least: usize },
    #[error("some of the page's entries have a page below them, and some have none")]
    Branches,
    #[error("the page lies at level {0}, which puts the tree out of balance")]
    Level(usize),
    #[error("{name} comes after {previous}, which is out of order")]
    Order { name: Name, previous: Name },
    #[error(transparent)]
    Name(BadName),
    #[error("it gives the core {0} bytes, and the boot area has {BOOT_BYTES}")]
    CoreLength(u32),
    #[error("it begins with {0:08X}, which is no branch into the core")]
    CoreStart(u32),
}

impl Part {
    pub(super) fn damage(&self, sector: u32, cause: Cause) -> Damage {
        Damage { sector, part: self.clone(), cause }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Core => write!(formatter, "the inner core"),
            Part::Directory => write!(formatter, "the directory"),
            Part::File(name) => write!(formatter, "file {name}"),
        }
    }
}
