//! Reading a file system that may be damaged in any way.
//!
//! Each sector can be claimed once, so no cycle and no shared sector makes the work grow.

use std::collections::{BTreeMap, HashMap};

use risc5_isa::{Condition, Instruction, Target};

use super::damage::{Cause, Part};
use super::directory::{LEAST_ENTRIES, Page};
use super::sectors::{BOOT_AREA, BOOT_BYTES, ROOT, SECTOR_BYTES, Sector, Sectors};
use super::{Damage, File, Name, Volume};
use crate::layout::IMAGE_END;

/// A tree of half-full pages with more levels has more files than a disk has sectors.
const MOST_LEVELS: usize = 5;

pub(super) fn survey(mut sectors: Sectors) -> Volume {
    let mut survey = Survey {
        sectors: &sectors,
        owners: HashMap::new(),
        leaf_level: None,
        previous: None,
        files: BTreeMap::new(),
        damage: Vec::new(),
    };
    match sectors.get(ROOT) {
        Some(root) => survey.page(ROOT, root, 1),
        None => survey.damage.push(Part::Directory.damage(ROOT, Cause::Cut)),
    }
    let Survey { files, mut damage, .. } = survey;
    damage.extend(check_core(&sectors).err());
    // The directory's pages stay free, since it is written anew.
    files.values().flat_map(File::sectors).for_each(|sector| sectors.reserve(sector));
    Volume { sectors, files, damage }
}

struct Survey<'a> {
    sectors: &'a Sectors,
    owners: HashMap<u32, Part>,
    /// The level of the first leaf, at which all must lie.
    leaf_level: Option<usize>,
    /// The last name that was met. The walk meets them in order.
    previous: Option<Name>,
    files: BTreeMap<Name, File>,
    damage: Vec<Damage>,
}

impl Survey<'_> {
    /// Walks the tree below a page, as far as it can be followed.
    fn page(&mut self, sector: u32, bytes: &Sector, level: usize) {
        let page = match Page::read(bytes) {
            Ok(page) if level <= MOST_LEVELS => page,
            Ok(_) => return self.note(sector, Cause::Level(level)),
            Err(cause) => return self.note(sector, cause),
        };
        if let Err(damage) = self.claim(sector, &Part::Directory) {
            return self.damage.push(damage);
        }
        if let Err(cause) = self.check_shape(&page, level) {
            self.note(sector, cause);
        }
        let mut entries = page.entries.into_iter();
        for branch in page.branches {
            match self.sectors.follow(branch) {
                Ok((below, bytes)) => self.page(below, bytes, level + 1),
                Err(_) if branch == 0 => {}
                Err(cause) => self.note(sector, cause),
            }
            match entries.next() {
                Some((Ok(name), header)) => self.entry(sector, name, header),
                Some((Err(name), _)) => self.note(sector, Cause::Name(name)),
                None => {}
            }
        }
    }

    fn check_shape(&mut self, page: &Page, level: usize) -> Result<(), Cause> {
        let is_leaf = page.branches[0] == 0;
        let least = if level > 1 { LEAST_ENTRIES } else { usize::from(!is_leaf) };
        if page.entries.len() < least {
            Err(Cause::Underfull { found: page.entries.len(), least })
        } else if page.branches.iter().any(|&branch| (branch == 0) != is_leaf) {
            Err(Cause::Branches)
        } else if is_leaf && *self.leaf_level.get_or_insert(level) != level {
            Err(Cause::Level(level))
        } else {
            Ok(())
        }
    }

    fn entry(&mut self, page: u32, name: Name, header: u32) {
        if let Some(previous) = self.previous.replace(name.clone()).filter(|previous| *previous >= name) {
            self.note(page, Cause::Order { name: name.clone(), previous });
        }
        match self.file(page, &Part::File(name.clone()), header) {
            Ok(file) => _ = self.files.insert(name, file),
            Err(damage) => self.damage.push(damage),
        }
    }

    fn file(&mut self, page: u32, part: &Part, header: u32) -> Result<File, Damage> {
        let (first, header) = self.sectors.follow(header).map_err(|cause| part.damage(page, cause))?;
        self.claim(first, part)?;
        let file = File::read(self.sectors, part, first, header)?;
        file.sectors().skip(1).try_for_each(|sector| self.claim(sector, part))?;
        Ok(file)
    }

    fn claim(&mut self, sector: u32, part: &Part) -> Result<(), Damage> {
        let Some(owner) = self.owners.get(&sector) else {
            self.owners.insert(sector, part.clone());
            return Ok(());
        };
        // Nothing tells whose contents the sector holds, so neither file counts as whole.
        if let Part::File(name) = owner {
            self.files.remove(name);
        }
        Err(part.damage(sector, Cause::Shared(owner.clone())))
    }

    fn note(&mut self, page: u32, cause: Cause) {
        self.damage.push(Part::Directory.damage(page, cause));
    }
}

/// Checks what the boot ROM relies on, if there is an inner core.
fn check_core(sectors: &Sectors) -> Result<(), Damage> {
    let (start, length) = (sectors.core_word(0), sectors.core_word(IMAGE_END));
    if length > BOOT_BYTES {
        return Err(Part::Core.damage(BOOT_AREA.start, Cause::CoreLength(length)));
    }
    let mut used = BOOT_AREA.take((length as usize).div_ceil(SECTOR_BYTES));
    if let Some(missing) = used.find(|&sector| sectors.get(sector).is_none()) {
        return Err(Part::Core.damage(missing, Cause::Cut));
    }
    match Instruction::decode(start) {
        _ if (start, length) == (0, 0) => Ok(()),
        Instruction::Branch { condition: Condition::Always, target: Target::Offset(words), .. }
            if (0..length as i32 / 4 - 1).contains(&words) =>
        {
            Ok(())
        }
        _ => Err(Part::Core.damage(BOOT_AREA.start, Cause::CoreStart(start))),
    }
}
