//! A disk image file, as the blocks of an SD card.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use risc5_isa::{Condition, Instruction};

use crate::Error;

pub(crate) const BLOCK_BYTES: usize = 512;
pub(crate) type Block = [u8; BLOCK_BYTES];

/// The card's block of sector 0, which does not exist. A sector is two blocks.
pub(crate) const FILE_SYSTEM: u32 = 0x8_0000;
const DIRECTORY_ROOT: u32 = FILE_SYSTEM + 2;
const CORE: u32 = FILE_SYSTEM + 4;
const DIRECTORY_MARK: u32 = 0x9B1E_A38D;
/// A card of 4 GB. A stray write must not make a file of any size.
const CARD_BLOCKS: u32 = 1 << 23;

/// An image of a whole card, or of its file system alone. What is written stays in memory until [`Image::save`].
pub struct Image {
    path: PathBuf,
    file: File,
    /// The card's block with which the file starts.
    first_block: u32,
    unsaved: BTreeMap<u32, Block>,
    /// When the file was last changed, as far as we know.
    modified: Option<SystemTime>,
}

impl Image {
    /// Opens an image that can be booted.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = File::open(path).map_err(Error::Read)?;
        let modified = last_change(path);
        let length = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        let mut image = Self { path: path.into(), file, first_block: 0, unsaved: BTreeMap::new(), modified };
        let word =
            |image: &Self, block, index| image.read(block).map(|it| word(&it, index)).map_err(Error::Read);
        if word(&image, 0, 0)? == DIRECTORY_MARK {
            image.first_block = DIRECTORY_ROOT;
        } else if word(&image, DIRECTORY_ROOT, 0)? != DIRECTORY_MARK {
            return Err(Error::Foreign);
        }

        let (start, core_bytes) = (Instruction::decode(word(&image, CORE, 0)?), word(&image, CORE, 4)?);
        if !matches!(start, Instruction::Branch { condition: Condition::Always, .. }) || core_bytes == 0 {
            return Err(Error::NoCore(
                "its boot area holds no inner core; `risc5 disk new --core` links one",
            ));
        }
        if image.position(CORE) + u64::from(core_bytes) > length {
            return Err(Error::NoCore("the file ends before its inner core does"));
        }
        Ok(image)
    }

    /// Whether the image has room for this block.
    pub(crate) fn holds(&self, block: u32) -> bool {
        (self.first_block..CARD_BLOCKS).contains(&block)
    }

    /// What the file lacks reads as zeros.
    pub(crate) fn read(&self, block: u32) -> io::Result<Block> {
        if let Some(bytes) = self.unsaved.get(&block) {
            return Ok(*bytes);
        }
        let mut bytes = Vec::with_capacity(BLOCK_BYTES);
        if self.holds(block) {
            (&self.file).seek(SeekFrom::Start(self.position(block)))?;
            (&self.file).take(BLOCK_BYTES as u64).read_to_end(&mut bytes)?;
        }
        bytes.resize(BLOCK_BYTES, 0);
        Ok(bytes.try_into().expect("it has the length of a block"))
    }

    pub(crate) fn write(&mut self, block: u32, bytes: Block) {
        self.unsaved.insert(block, bytes);
    }

    /// Brings the file up to date, in place, since it may be a real card. The directory is written only when
    /// all that it points to is safe.
    pub(crate) fn save(&mut self) -> Result<(), Error> {
        if self.unsaved.is_empty() {
            return Ok(());
        }
        let mut file = File::options().write(true).open(&self.path).map_err(Error::Write)?;
        // The lock only keeps two saves apart, so a file system without locks is no reason to lose work.
        let _ = file.lock();
        if last_change(&self.path) != self.modified {
            return Err(Error::Changed);
        }
        let is_directory =
            |&&block: &&u32| self.read(block & !1).is_ok_and(|it| word(&it, 0) == DIRECTORY_MARK);
        let (directory, rest): (Vec<u32>, Vec<u32>) = self.unsaved.keys().partition(is_directory);
        let written = [rest, directory].iter().try_for_each(|blocks| {
            // From the end: a full host disk then shows before anything old is overwritten.
            for block in blocks.iter().rev() {
                file.seek(SeekFrom::Start(self.position(*block)))?;
                file.write_all(&self.unsaved[block])?;
            }
            file.sync_data()
        });
        self.modified = last_change(&self.path);
        written.map_err(Error::Write)?;
        self.unsaved.clear();
        Ok(())
    }

    fn position(&self, block: u32) -> u64 {
        u64::from(block - self.first_block) * BLOCK_BYTES as u64
    }
}

fn word(block: &Block, index: usize) -> u32 {
    u32::from_le_bytes(block.as_chunks().0[index])
}

fn last_change(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}
