//! Project Oberon's file system, held in memory. `docs/disks.md` describes the format.
//!
//! A [`Volume`] is read in one survey, which follows every reference once and notes what is wrong. A change
//! leaves the other files where they lie, and the directory is written anew at the end.

mod card;
mod damage;
mod directory;
mod file;
mod name;
mod sectors;
mod survey;
pub mod text;

use std::collections::BTreeMap;

use risc5_rsc::Module;

pub use self::card::{CARD_BYTES, card_preamble};
pub use self::damage::Damage;
pub use self::file::{File, LARGEST_FILE};
pub use self::name::{BadName, Name};
use self::sectors::{BOOT_AREA, BOOT_BYTES, SECTOR_BYTES, SECTORS, Sectors};
use crate::LinkError;

/// The first bytes of a file system: the mark of its directory's root.
pub const SIGNATURE: [u8; 4] = directory::MARK.to_le_bytes();
/// Where the file system starts on an SD card.
pub const CARD_OFFSET: u64 = 0x80002 * 512;
/// The most that a file system takes. There is no sector 0.
pub const LARGEST_VOLUME: usize = (SECTORS as usize - 1) * SECTOR_BYTES;

/// Why a volume cannot be changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ChangeError {
    #[error("the file has {0} bytes, and one on an Oberon disk can have {LARGEST_FILE}")]
    TooLarge(usize),
    #[error("the disk is full: Oberon's file system ends at 64 MB")]
    Full,
    #[error("{0}; a damaged image is not changed")]
    Damaged(Damage),
}

/// A file system: the boot area, the directory and the files.
#[derive(Clone, Debug)]
pub struct Volume {
    sectors: Sectors,
    files: BTreeMap<Name, File>,
    damage: Vec<Damage>,
}

/// A volume without files that does not boot.
impl Default for Volume {
    fn default() -> Volume {
        let sectors = Sectors::new(vec![0; (BOOT_AREA.end as usize - 1) * SECTOR_BYTES]);
        Volume { sectors, files: BTreeMap::new(), damage: Vec::new() }
    }
}

impl Volume {
    /// Reads the bytes from sector 1 on, whatever they are. What is wrong with them is in [`Volume::damage`].
    pub fn read(bytes: Vec<u8>) -> Volume {
        survey::survey(Sectors::new(bytes))
    }

    /// What was wrong when the volume was read.
    pub fn damage(&self) -> &[Damage] {
        &self.damage
    }

    /// The files that are whole.
    pub fn files(&self) -> &BTreeMap<Name, File> {
        &self.files
    }

    /// What a file holds.
    pub fn contents(&self, name: &Name) -> Option<Vec<u8>> {
        Some(self.files.get(name)?.contents(&self.sectors))
    }

    /// The length of the inner core; 0 if the volume does not boot.
    pub fn core_bytes(&self) -> u32 {
        self.sectors.core_word(crate::layout::IMAGE_END)
    }

    /// Adds a file, in place of any of that name. If the disk is full, the old one is gone all the same.
    pub fn put(&mut self, name: Name, contents: &[u8]) -> Result<(), ChangeError> {
        if contents.len() > LARGEST_FILE {
            return Err(ChangeError::TooLarge(contents.len()));
        }
        self.remove(&name);
        let file = File::write(&mut self.sectors, &name, contents)?;
        self.files.insert(name, file);
        Ok(())
    }

    /// Removes a file, and tells whether there was one.
    pub fn remove(&mut self, name: &Name) -> bool {
        let file = self.files.remove(name);
        file.iter().flat_map(File::sectors).for_each(|sector| self.sectors.free(sector));
        file.is_some()
    }

    /// Links `modules`, in which each comes after its imports, into the boot area.
    pub fn set_core(&mut self, modules: &[Module]) -> Result<(), LinkError> {
        let mut core = crate::link::link_core(modules, BOOT_BYTES)?.to_binary();
        core.resize(BOOT_BYTES as usize, 0);
        BOOT_AREA
            .zip(core.chunks(SECTOR_BYTES))
            .for_each(|(sector, bytes)| self.sectors.write(sector, bytes));
        Ok(())
    }

    /// The bytes from sector 1 on. A damaged volume has none: its directory would lose the damaged files.
    pub fn into_bytes(mut self) -> Result<Vec<u8>, ChangeError> {
        if let Some(damage) = self.damage.into_iter().next() {
            return Err(ChangeError::Damaged(damage));
        }
        let entries: Vec<_> = self.files.iter().map(|(name, file)| (name, file.header())).collect();
        directory::write(&mut self.sectors, &entries)?;
        Ok(self.sectors.into_bytes())
    }
}
