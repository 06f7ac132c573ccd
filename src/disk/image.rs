//! The file that holds a file system.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use risc5_loader::disk::{
    CARD_BYTES, CARD_OFFSET, ChangeError, LARGEST_VOLUME, SIGNATURE, Volume, card_preamble,
};

use crate::{Error, files};

/// How long to wait for another command that is changing the image.
const PATIENCE: Duration = Duration::from_secs(5);
/// A run of so many zeros becomes a hole in the file.
const BLOCK_BYTES: usize = 1 << 16;

/// What an image holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The file system alone.
    FileSystem,
    /// A whole SD card, where the file system starts after 256 MB.
    Card,
}

impl Kind {
    fn offset(self) -> u64 {
        match self {
            Kind::FileSystem => 0,
            Kind::Card => CARD_OFFSET,
        }
    }
}

pub(super) struct ImageFile<'a> {
    path: &'a Path,
    pub kind: Kind,
    /// The file that is there now. One that is to be replaced is locked.
    old: Option<File>,
    /// Whether what lies before and after the old file system is carried over.
    keeps_the_rest: bool,
}

impl<'a> ImageFile<'a> {
    pub fn read(path: &'a Path) -> Result<(Self, Volume), Error> {
        files::protect(path)?;
        Self::load(path, File::open(path).map_err(Error::file(path, "read"))?)
    }

    /// Reads an image that is to be written again.
    pub fn edit(path: &'a Path) -> Result<(Self, Volume), Error> {
        files::claim(path)?;
        let (image, volume) = Self::load(path, lock(path)?)?;
        match volume.damage().first() {
            Some(damage) => Err(Error::input(path, ChangeError::Damaged(damage.clone()))),
            None => Ok((image, volume)),
        }
    }

    /// The guard must have been told of the path.
    pub fn create(path: &'a Path, kind: Kind) -> Result<Self, Error> {
        // A path through a folder that is yet to be made may lead to a file that is there.
        let target = if path.exists() { path.into() } else { risc5_guard::resolve(path) };
        let old = target.exists().then(|| lock(&target)).transpose()?;
        // Someone who forgets to name the image must not lose the first of their files.
        if let Some(file) = &old
            && file.metadata().map_err(Error::file(path, "read"))?.len() > 0
            && recognize(file).map_err(Error::file(path, "read"))?.is_none()
        {
            return Err(Error::input(path, "this file is no Oberon disk image, so it is not replaced"));
        }
        Ok(ImageFile { path, kind, old, keeps_the_rest: false })
    }

    fn load(path: &'a Path, file: File) -> Result<(Self, Volume), Error> {
        let Some(kind) = recognize(&file).map_err(Error::file(path, "read"))? else {
            let mark = u32::from_le_bytes(SIGNATURE);
            let cause = format!(
                "this is no Oberon disk image, or sector 1 is damaged: the directory's mark {mark:08X} \
                 is neither at byte 0 nor, as on an SD card, at byte {CARD_OFFSET}"
            );
            return Err(Error::input(path, cause));
        };
        let bytes = read_at(&file, kind.offset(), LARGEST_VOLUME).map_err(Error::file(path, "read"))?;
        Ok((ImageFile { path, kind, old: Some(file), keeps_the_rest: true }, Volume::read(bytes)))
    }

    pub fn write(self, volume: Volume) -> Result<(), Error> {
        let bytes = volume.into_bytes().map_err(|cause| Error::input(self.path, cause))?;
        self.replace(|file| write_changes(file, self.kind.offset(), &bytes))
            .map_err(Error::file(self.path, "write"))
    }

    /// Writes a whole card with the file system of `source`, sector for sector.
    pub fn write_card(self, source: &ImageFile) -> Result<(), Error> {
        let file = source.old.as_ref().expect("the source has been read");
        let volume =
            read_at(file, source.kind.offset(), LARGEST_VOLUME).map_err(Error::file(source.path, "read"))?;
        let fill = |file: &mut File| {
            file.set_len(CARD_BYTES)?;
            let mut parts = card_preamble().into_iter().chain([(CARD_OFFSET, volume)]);
            parts.try_for_each(|(offset, bytes)| write_changes(file, offset, &bytes))
        };
        self.replace(fill).map_err(Error::file(self.path, "write"))
    }

    fn replace(&self, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        // A link keeps pointing to the image.
        let target = fs::canonicalize(self.path).unwrap_or_else(|_| self.path.into());
        let folder = target.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        let file = new.as_file_mut();
        if let Some(old) = &self.old {
            file.set_permissions(old.metadata()?.permissions())?;
            if self.keeps_the_rest {
                copy_with_holes(old, file)?;
            }
        }
        fill(file)?;
        file.sync_all()?;
        new.persist(&target)?;
        Ok(())
    }
}

fn recognize(file: &File) -> io::Result<Option<Kind>> {
    for kind in [Kind::FileSystem, Kind::Card] {
        if read_at(file, kind.offset(), SIGNATURE.len())? == SIGNATURE {
            return Ok(Some(kind));
        }
    }
    Ok(None)
}

/// So many bytes, or fewer at the end of the file.
fn read_at(mut file: &File, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(length.min(BLOCK_BYTES));
    file.seek(SeekFrom::Start(offset))?;
    file.take(length as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Leaves alone what the file holds already, so that its holes stay.
fn write_changes(file: &mut File, start: u64, bytes: &[u8]) -> io::Result<()> {
    for (block, offset) in bytes.chunks(BLOCK_BYTES).zip((start..).step_by(BLOCK_BYTES)) {
        if read_at(file, offset, block.len())? != block {
            file.seek(SeekFrom::Start(offset))?;
            file.write_all(block)?;
        }
    }
    Ok(())
}

/// A card's image is mostly zeros, which need take no room.
fn copy_with_holes(old: &File, new: &mut File) -> io::Result<()> {
    static ZEROS: [u8; BLOCK_BYTES] = [0; BLOCK_BYTES];
    let length = old.metadata()?.len();
    new.set_len(length)?;
    for offset in (0..length).step_by(BLOCK_BYTES) {
        let block = read_at(old, offset, BLOCK_BYTES)?;
        if block != ZEROS {
            new.seek(SeekFrom::Start(offset))?;
            new.write_all(&block)?;
        }
    }
    Ok(())
}

/// Opens an image to replace it. Commands that do so at the same time take turns, so that no change is lost.
fn lock(path: &Path) -> Result<File, Error> {
    let deadline = Instant::now() + PATIENCE;
    while Instant::now() < deadline {
        let metadata = fs::metadata(path).map_err(Error::file(path, "read"))?;
        if !metadata.is_file() {
            return Err(Error::input(path, "only an image in a plain file can be written; work on a copy"));
        }
        if metadata.permissions().readonly() {
            return Err(Error::input(path, "the image is read-only"));
        }
        let file = File::options().read(true).write(true).open(path).map_err(Error::file(path, "write"))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            // Where there are no locks, the work goes on without one.
            _ if is_current(&file, path).map_err(Error::file(path, "read"))? => return Ok(file),
            _ => {}
        }
    }
    Err(Error::input(path, "another program is using the image"))
}

/// Whether the path still leads to this file: the last holder of the lock may have replaced it.
fn is_current(file: &File, path: &Path) -> io::Result<bool> {
    #[cfg(unix)]
    let identity = |metadata| std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = |metadata: fs::Metadata| metadata.modified().ok();
    Ok(identity(file.metadata()?) == identity(fs::metadata(path)?))
}
