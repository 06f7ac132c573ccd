//! The directory: a B-tree of names, a page a sector.

use super::damage::Cause;
use super::name::NAME_BYTES;
use super::sectors::{ROOT, Sector, Sectors, address, word};
use super::{BadName, ChangeError, Name};

pub(super) const MARK: u32 = 0x9B1E_A38D;
pub(super) const MOST_ENTRIES: usize = 24;
/// Of every page but the root. Oberon's `FileDir` relies on it when it merges pages.
pub(super) const LEAST_ENTRIES: usize = MOST_ENTRIES / 2;

// A page's fields, after the mark.
const COUNT: usize = 4;
const FIRST_BRANCH: usize = 8;
const ENTRIES: usize = 64;
/// A name, the address of the file's header, and that of the page with the names that follow.
const ENTRY_BYTES: usize = NAME_BYTES + 8;

/// A page as it lies on the disk.
pub(super) struct Page {
    /// Each name with the address of its file's header.
    pub entries: Vec<(Result<Name, BadName>, u32)>,
    /// The addresses of the pages before, between and after the entries; zeros in a leaf.
    pub branches: Vec<u32>,
}

impl Page {
    pub fn read(sector: &Sector) -> Result<Page, Cause> {
        let (found, count) = (word(sector, 0), word(sector, COUNT));
        if found != MARK {
            return Err(Cause::Mark { found, expected: MARK });
        }
        if count as usize > MOST_ENTRIES {
            return Err(Cause::Overfull(count));
        }
        let mut page = Page { entries: Vec::new(), branches: vec![word(sector, FIRST_BRANCH)] };
        for entry in sector[ENTRIES..].chunks(ENTRY_BYTES).take(count as usize) {
            page.entries.push((Name::from_field(&entry[..NAME_BYTES]), word(entry, NAME_BYTES)));
            page.branches.push(word(entry, NAME_BYTES + 4));
        }
        Ok(page)
    }
}

/// Writes the tree of these sorted names, each with its header's sector, level by level from the leaves.
pub(super) fn write(sectors: &mut Sectors, entries: &[(&Name, u32)]) -> Result<(), ChangeError> {
    let mut entries = entries.to_vec();
    let mut branches = vec![0; entries.len() + 1];
    while entries.len() > MOST_ENTRIES {
        // The fewest pages share the branches evenly, so each is at least half full.
        // The entry between two pages moves up a level.
        let pages = sectors.allocate(branches.len().div_ceil(MOST_ENTRIES + 1))?;
        let boundary = |page: usize| page * branches.len() / pages.len();
        let mut above = Vec::new();
        for (index, &page) in pages.iter().enumerate() {
            let (start, end) = (boundary(index), boundary(index + 1));
            sectors.write(page, &encode(&entries[start..end - 1], &branches[start..end]));
            above.extend(entries.get(end - 1));
        }
        (entries, branches) = (above, pages);
    }
    sectors.write(ROOT, &encode(&entries, &branches));
    Ok(())
}

fn encode(entries: &[(&Name, u32)], branches: &[u32]) -> Vec<u8> {
    let mut page = [MARK.to_le_bytes(), (entries.len() as u32).to_le_bytes(), address(branches[0])].concat();
    page.resize(ENTRIES, 0);
    for (&(name, header), &branch) in entries.iter().zip(&branches[1..]) {
        page.extend(name.to_field());
        page.extend([header, branch].into_iter().flat_map(address));
    }
    page
}
