//! `risc5 disk`

use std::path::{Path, PathBuf};

use risc5::Error;
use risc5::disk::{self, Additions, Disk, Entry, Kind};

use crate::console::{Console, Status, print};

/// Make, read and change Project Oberon disk images
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 disk ls -l Oberon.dsk
  risc5 disk get Oberon.dsk --all --text -o files
  risc5 disk put Oberon.dsk --text Hello.Mod
  risc5 disk card Oberon.dsk -o card.img
  risc5 disk new Mine.dsk --core objects/Modules.rsc objects/* files/*.Fnt files/*.Tool")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make an image of files
    New {
        /// The image
        disk: PathBuf,
        /// Make the image of a whole SD card, not of the file system alone
        #[arg(long)]
        card: bool,
        #[command(flatten)]
        adding: Adding,
    },
    /// Turn an image into one that a card flasher can write to an SD card
    Card {
        /// The image: an emulator's disk, or a whole card
        disk: PathBuf,
        /// The card's image, of 320 MB
        #[arg(short, value_name = "OUT")]
        output: PathBuf,
    },
    /// List the files
    Ls {
        /// The image
        disk: PathBuf,
        /// With length and date
        #[arg(short, long)]
        long: bool,
    },
    /// Copy files out of an image
    Get {
        /// The image
        disk: PathBuf,
        /// The files
        #[arg(value_name = "NAME", required_unless_present = "all")]
        names: Vec<String>,
        /// Every file
        #[arg(long, conflicts_with = "names")]
        all: bool,
        /// The folder to write to
        #[arg(short, value_name = "DIR", default_value = ".")]
        output: PathBuf,
        /// Turn Oberon texts into plain text; other files stay as they are
        #[arg(long)]
        text: bool,
    },
    /// Copy files into an image, in place of those with the same names
    #[command(mut_arg("files", |files| files.required_unless_present("core")))]
    Put {
        /// The image
        disk: PathBuf,
        #[command(flatten)]
        adding: Adding,
    },
    /// Remove files from an image
    Rm {
        /// The image
        disk: PathBuf,
        /// The files
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
    },
    /// Look for damage in the directory, the files and the boot area
    Check {
        /// The image
        disk: PathBuf,
    },
}

#[derive(clap::Args)]
struct Adding {
    /// The files; each keeps its name, without the folder
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Link this object and its imports into the boot area
    #[arg(long, value_name = "Modules.rsc")]
    core: Option<PathBuf>,
    /// Turn plain text into Oberon texts; other files stay as they are
    #[arg(long)]
    text: bool,
}

impl From<Adding> for Additions {
    fn from(adding: Adding) -> Additions {
        let mut additions = Additions::default();
        (additions.files, additions.core, additions.as_text) = (adding.files, adding.core, adding.text);
        additions
    }
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let done = |()| Status::Done;
        match self.action {
            Action::New { disk, card, adding } => {
                disk::create(&disk, if card { Kind::Card } else { Kind::FileSystem }, &adding.into())
                    .map(done)
            }
            Action::Card { disk, output } => {
                console.say(&disk::make_card(&disk, &output)?);
                Ok(Status::Done)
            }
            Action::Put { disk, adding } => disk::put(&disk, &adding.into()).map(done),
            Action::Rm { disk, names } => disk::remove(&disk, &names).map(done),
            Action::Ls { disk, long } => read(&disk, console, |disk| {
                print(String::from_iter(disk.entries().iter().map(|entry| line(entry, long))))
            }),
            Action::Get { disk, mut names, all, output, text } => read(&disk, console, |disk| {
                if all {
                    names.extend(disk.entries().into_iter().map(|entry| entry.name));
                }
                disk.extract(&names, &output, text)
            }),
            Action::Check { disk } => read(&disk, console, |disk| print(summary(disk))),
        }
    }
}

/// Damage is told and fails the command, which still does what it can with the files that are whole.
fn read(
    path: &Path,
    console: &Console,
    work: impl FnOnce(&Disk) -> Result<(), Error>,
) -> Result<Status, Error> {
    let disk = Disk::open(path)?;
    let damage = disk.damage();
    console.say(&damage);
    work(&disk)?;
    Ok(if damage.is_empty() { Status::Done } else { Status::Failed })
}

fn line(Entry { name, length, date, .. }: &Entry, long: bool) -> String {
    match date {
        _ if !long => format!("{name}\n"),
        Some(date) => format!("{name:31} {length:7}  {date}\n"),
        None => format!("{name:31} {length:7}\n"),
    }
}

fn summary(disk: &Disk) -> String {
    let entries = disk.entries();
    let (count, bytes) = (entries.len(), entries.iter().map(|entry| entry.length).sum::<usize>());
    let kind = if disk.kind() == Kind::Card { "SD card" } else { "file system" };
    let files = if count == 1 { "file" } else { "files" };
    match disk.core_length() {
        _ if !disk.damage().is_empty() => format!("damaged {kind}: {count} whole {files}, {bytes} bytes\n"),
        Some(core) => format!("sound {kind}: {count} {files}, {bytes} bytes; inner core of {core} bytes\n"),
        None => format!("sound {kind}: {count} {files}, {bytes} bytes; no inner core\n"),
    }
}
