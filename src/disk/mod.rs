//! Project Oberon disk images: the file system alone, or a whole SD card.
//!
//! [`Disk`] reads an image. [`create`], [`make_card`], [`put`] and [`remove`] write a new one beside it and rename that, so
//! that the old one stays whole if they fail.

mod additions;
mod image;

use std::path::{Path, PathBuf};

use risc5_loader::disk::{Name, Volume, text};

pub use self::additions::Additions;
use self::image::ImageFile;
pub use self::image::Kind;
use crate::{Error, Message, files};

/// Of an image that is mostly noise, only so many faults are told.
const MOST_FAULTS: usize = 100;

/// An image that has been read.
#[derive(Debug)]
pub struct Disk {
    path: PathBuf,
    kind: Kind,
    volume: Volume,
}

/// A file in a [`Disk`]'s directory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its name.
    pub name: String,
    /// Its length in bytes.
    pub length: usize,
    /// When it was made, as in `2013-12-01 09:30:00`, if Oberon's clock was set.
    pub date: Option<String>,
}

impl Disk {
    /// Reads an image, even one with [`damage`](Disk::damage).
    pub fn open(path: &Path) -> Result<Disk, Error> {
        let (image, volume) = ImageFile::read(path)?;
        Ok(Disk { path: path.into(), kind: image.kind, volume })
    }

    /// What the image holds besides the file system.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The length in bytes of the inner core, if the boot area holds one.
    pub fn core_length(&self) -> Option<usize> {
        Some(self.volume.core_bytes() as usize).filter(|&length| length > 0)
    }

    /// The faults in the file system, each with its sector and cause.
    pub fn damage(&self) -> Vec<Message> {
        let faults = self.volume.damage();
        let untold = faults.len().saturating_sub(MOST_FAULTS);
        let told = faults.iter().take(MOST_FAULTS).map(ToString::to_string);
        let texts = told.chain((untold > 0).then(|| format!("there are {untold} more faults")));
        texts.map(|text| Message::error(Some(self.path.clone()), text)).collect()
    }

    /// The files that are whole, by name.
    pub fn entries(&self) -> Vec<Entry> {
        let date = |[year, month, day, hour, minute, second]: [u32; 6]| {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        };
        let files = self.volume.files().iter();
        files
            .map(|(name, file)| Entry {
                name: name.to_string(),
                length: file.length,
                date: file.date().map(date),
            })
            .collect()
    }

    /// What a file holds.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let contents = Name::new(name).ok().and_then(|name| self.volume.contents(&name));
        contents.ok_or_else(|| no_such_file(&self.path, &self.volume, name))
    }

    /// Copies files into a folder, all or none. With `as_text`, the texts among them become UTF-8 with LF.
    pub fn extract(&self, names: &[String], folder: &Path, as_text: bool) -> Result<(), Error> {
        let mut files = Vec::new();
        for name in names {
            let contents = self.read(name)?;
            // The image chooses the name, so nothing that lies there may lead elsewhere.
            let path = folder.join(name);
            if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
                return Err(Error::input(&path, "this is a link, a folder or a device, and is not replaced"));
            }
            if is_same_path(&path, &self.path) {
                return Err(Error::input(&path, "the image holds a file of its own name; -o names a folder"));
            }
            let plain = as_text.then(|| text::to_plain(&contents)).flatten();
            files.push((path, plain.map_or(contents, String::into_bytes)));
        }
        crate::write_files(&files)
    }
}

/// Makes an image. It takes the place of another image, but of no other file.
pub fn create(path: &Path, kind: Kind, additions: &Additions) -> Result<(), Error> {
    let mut volume = Volume::default();
    additions.add_to(&mut volume, path)?;
    files::claim(path)?;
    ImageFile::create(path, kind)?.write(volume)
}

/// Makes the image of a whole SD card, with a partition table and the file system of the image `source`.
/// It takes the place of another image, but of no other file. There is a warning if the card would not boot.
pub fn make_card(source: &Path, card: &Path) -> Result<Vec<Message>, Error> {
    let (image, volume) = ImageFile::read(source)?;
    risc5_guard::write(card).map_err(Error::clash)?;
    if card.exists() && !card.is_file() {
        return Err(Error::input(
            card,
            "this is no plain file: write an image, and give that to a card flasher",
        ));
    }
    let target = ImageFile::create(card, Kind::Card)?;
    if let Some(damage) = volume.damage().first() {
        return Err(Error::input(source, format!("{damage}; a damaged image is not put on a card")));
    }
    target.write_card(&image)?;
    let warning = "the image has no inner core, so the card will not boot; `risc5 disk put --core` links one";
    Ok(Vec::from_iter((volume.core_bytes() == 0).then(|| Message::warning(source, warning))))
}

/// Adds files to an image, in place of those with the same names.
pub fn put(path: &Path, additions: &Additions) -> Result<(), Error> {
    let (image, mut volume) = ImageFile::edit(path)?;
    additions.add_to(&mut volume, path)?;
    image.write(volume)
}

/// Removes files from an image, all or none.
pub fn remove(path: &Path, names: &[String]) -> Result<(), Error> {
    let (image, mut volume) = ImageFile::edit(path)?;
    for (index, name) in names.iter().enumerate() {
        if !Name::new(name).is_ok_and(|name| volume.remove(&name)) && !names[..index].contains(name) {
            return Err(no_such_file(path, &volume, name));
        }
    }
    image.write(volume)
}

fn no_such_file(path: &Path, volume: &Volume, name: &str) -> Error {
    let similar = volume.files().keys().find(|other| other.as_str().eq_ignore_ascii_case(name));
    let cause = match similar {
        Some(similar) => format!("there is no file {name}, but there is {similar}"),
        None if volume.damage().is_empty() => format!("there is no file {name}"),
        None => format!("there is no file {name} among those that are whole"),
    };
    Error::input(path, cause)
}

fn is_same_path(first: &Path, second: &Path) -> bool {
    first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}
