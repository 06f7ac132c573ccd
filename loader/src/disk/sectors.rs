//! The sectors of a file system, and which of them are free.

use std::collections::BTreeSet;
use std::ops::Range;

use super::ChangeError;
use super::damage::Cause;

pub(super) const SECTOR_BYTES: usize = 1024;
/// The size of the Kernel's map of sectors.
pub(super) const SECTORS: u32 = 0x10000;
/// The root of the directory.
pub(super) const ROOT: u32 = 1;
/// The Kernel allocates only after these sectors.
pub(super) const BOOT_AREA: Range<u32> = 2..64;
pub(super) const BOOT_BYTES: u32 = (BOOT_AREA.end - BOOT_AREA.start) * SECTOR_BYTES as u32;
/// On disk a sector's number is multiplied by this, so that most wrong words are no address.
const ADDRESS_FACTOR: u32 = 29;

pub(super) type Sector = [u8; SECTOR_BYTES];

/// How the disk refers to a sector.
pub(super) fn address(sector: u32) -> [u8; 4] {
    (sector * ADDRESS_FACTOR).to_le_bytes()
}

/// The word at a byte offset.
pub(super) fn word(bytes: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|index| bytes[offset + index]))
}

#[derive(Clone, Debug)]
pub(super) struct Sectors {
    /// From sector 1 on. An image ends after the last sector that has been written.
    bytes: Vec<u8>,
    /// The disk holds no such list: free is what no file uses.
    free: BTreeSet<u32>,
}

impl Sectors {
    /// With every sector free.
    pub fn new(bytes: Vec<u8>) -> Sectors {
        Sectors { bytes, free: (BOOT_AREA.end..SECTORS).collect() }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// A sector, unless the image ends before it does.
    pub fn get(&self, sector: u32) -> Option<&Sector> {
        self.bytes.as_chunks().0.get(sector as usize - 1)
    }

    /// The sector that an address in a file or in the directory stands for.
    pub fn follow(&self, address: u32) -> Result<(u32, &Sector), Cause> {
        let sector = address / ADDRESS_FACTOR;
        if !address.is_multiple_of(ADDRESS_FACTOR) || !(ROOT..SECTORS).contains(&sector) {
            Err(Cause::Address(address))
        } else if sector < BOOT_AREA.end {
            Err(Cause::Reserved(sector))
        } else {
            Ok((sector, self.get(sector).ok_or(Cause::PastEnd(sector))?))
        }
    }

    /// A word of the inner core's first sector; 0 if that is missing.
    pub fn core_word(&self, address: u32) -> u32 {
        self.get(BOOT_AREA.start).map_or(0, |sector| word(sector, address as usize))
    }

    /// Fills a sector with these bytes and then zeros.
    pub fn write(&mut self, sector: u32, bytes: &[u8]) {
        let end = sector as usize * SECTOR_BYTES;
        self.bytes.resize(self.bytes.len().max(end), 0);
        let (used, rest) = self.bytes[end - SECTOR_BYTES..end].split_at_mut(bytes.len());
        used.copy_from_slice(bytes);
        rest.fill(0);
    }

    /// Takes the first free sectors, or none if there are too few.
    pub fn allocate(&mut self, count: usize) -> Result<Vec<u32>, ChangeError> {
        if count > self.free.len() {
            return Err(ChangeError::Full);
        }
        Ok(std::iter::from_fn(|| self.free.pop_first()).take(count).collect())
    }

    pub fn reserve(&mut self, sector: u32) {
        self.free.remove(&sector);
    }

    pub fn free(&mut self, sector: u32) {
        self.free.insert(sector);
    }
}
