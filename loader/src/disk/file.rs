//! A file: a header that lists its first 64 sectors, and index sectors that list the rest.
//!
//! The first of those sectors is the header's own, and the contents begin behind the header.

use super::damage::{Cause, Part};
use super::sectors::{SECTOR_BYTES, Sector, Sectors, address, word};
use super::{ChangeError, Damage, Name};

const MARK: u32 = 0x9BA7_1D86;
const DIRECT_SECTORS: usize = 64;
const INDEX_SECTORS: usize = 12;
const SECTORS_PER_INDEX: usize = SECTOR_BYTES / 4;
const MOST_SECTORS: usize = DIRECT_SECTORS + INDEX_SECTORS * SECTORS_PER_INDEX;

// The header's fields, after the mark and the name.
const FULL_SECTORS: usize = 36;
const LAST_BYTES: usize = 40;
const DATE: usize = 44;
const INDEX_TABLE: usize = 48;
const DIRECT_TABLE: usize = INDEX_TABLE + 4 * INDEX_SECTORS;
const HEADER_BYTES: usize = DIRECT_TABLE + 4 * DIRECT_SECTORS;

/// The most bytes that a file can hold.
pub const LARGEST_FILE: usize = MOST_SECTORS * SECTOR_BYTES - HEADER_BYTES;

/// A file of a [`Volume`](super::Volume).
#[derive(Clone, Debug)]
pub struct File {
    /// Its length in bytes.
    pub length: usize,
    date: u32,
    data: Vec<u32>,
    indices: Vec<u32>,
}

impl File {
    /// When it was made: year, month, day, hour, minute and second. `None` if the clock was not set.
    pub fn date(&self) -> Option<[u32; 6]> {
        let field = |shift: u32, bits: u32| (self.date >> shift) % (1 << bits);
        let date = [2000 + field(26, 6), field(22, 4), field(17, 5), field(12, 5), field(6, 6), field(0, 6)];
        (self.date != 0).then_some(date)
    }

    pub(super) fn header(&self) -> u32 {
        self.data[0]
    }

    pub(super) fn sectors(&self) -> impl Iterator<Item = u32> {
        self.data.iter().chain(&self.indices).copied()
    }

    pub(super) fn contents(&self, sectors: &Sectors) -> Vec<u8> {
        let bytes = self.data.iter().filter_map(|&sector| sectors.get(sector)).flatten();
        bytes.skip(HEADER_BYTES).take(self.length).copied().collect()
    }

    /// Reads the header in sector `first`, and the index sectors.
    pub(super) fn read(sectors: &Sectors, part: &Part, first: u32, header: &Sector) -> Result<File, Damage> {
        let (found, full, last) = (word(header, 0), word(header, FULL_SECTORS), word(header, LAST_BYTES));
        if found != MARK {
            return Err(part.damage(first, Cause::Mark { found, expected: MARK }));
        }
        let least = if full == 0 { HEADER_BYTES } else { 0 };
        if full as usize >= MOST_SECTORS || !(least..=SECTOR_BYTES).contains(&(last as usize)) {
            return Err(part.damage(first, Cause::Length { sectors: full, bytes: last }));
        }
        let follow = |holder: u32, table: &[u8], index: usize| {
            sectors.follow(word(table, 4 * index)).map_err(|cause| part.damage(holder, cause))
        };

        let count = full as usize + 1;
        let (mut data, mut indices) = (Vec::new(), Vec::new());
        for index in 0..count.min(DIRECT_SECTORS) {
            data.push(follow(first, &header[DIRECT_TABLE..], index)?.0);
        }
        if data[0] != first {
            return Err(part.damage(first, Cause::FirstSector(data[0])));
        }
        while data.len() < count {
            let (sector, table) = follow(first, &header[INDEX_TABLE..], indices.len())?;
            indices.push(sector);
            for index in 0..(count - data.len()).min(SECTORS_PER_INDEX) {
                data.push(follow(sector, table, index)?.0);
            }
        }
        let length = full as usize * SECTOR_BYTES + last as usize - HEADER_BYTES;
        Ok(File { length, date: word(header, DATE), data, indices })
    }

    /// Writes a file of at most [`LARGEST_FILE`] bytes. It has no date, so that the same files make the same image.
    pub(super) fn write(sectors: &mut Sectors, name: &Name, contents: &[u8]) -> Result<File, ChangeError> {
        let total = HEADER_BYTES + contents.len();
        let count = total.div_ceil(SECTOR_BYTES);
        let index_count = count.saturating_sub(DIRECT_SECTORS).div_ceil(SECTORS_PER_INDEX);
        let mut data = sectors.allocate(count + index_count)?;
        let indices = data.split_off(count);
        let (direct, indirect) = data.split_at(count.min(DIRECT_SECTORS));

        // The tables are filled up with zeros: by those `Files` knows that a growing file needs a new sector.
        let table = |list: &[u32]| Vec::from_iter(list.iter().copied().flat_map(address));
        let mut bytes = [&MARK.to_le_bytes()[..], &name.to_field()].concat();
        bytes.extend(
            [count - 1, total - (count - 1) * SECTOR_BYTES].map(|it| (it as u32).to_le_bytes()).concat(),
        );
        bytes.resize(INDEX_TABLE, 0);
        bytes.extend(table(&indices));
        bytes.resize(DIRECT_TABLE, 0);
        bytes.extend(table(direct));
        bytes.resize(HEADER_BYTES, 0);
        bytes.extend(contents);

        for (&sector, chunk) in data.iter().zip(bytes.chunks(SECTOR_BYTES)) {
            sectors.write(sector, chunk);
        }
        for (&sector, list) in indices.iter().zip(indirect.chunks(SECTORS_PER_INDEX)) {
            sectors.write(sector, &table(list));
        }
        Ok(File { length: contents.len(), date: 0, data, indices })
    }
}
