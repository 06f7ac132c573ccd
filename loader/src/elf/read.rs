//! From an ELF file that [`Image::to_elf`] wrote back to the image.

use std::ops::Range;

use goblin::elf::program_header::PT_LOAD;
use goblin::elf::{Elf, SectionHeader};
use risc5_isa::memory::ADDRESS_MASK;
use risc5_rsc::Debug;

use super::{CODE, DATA, DEBUG, MARK, MARK_SECTION};
use crate::{Image, Loaded};

/// Why a file is not an image.
#[derive(Debug, thiserror::Error)]
pub enum ElfError {
    /// It is not sound as an ELF file, or not as an image.
    #[error("the ELF file is truncated or damaged: {0}")]
    Damaged(String),
    /// It is for another machine.
    #[error("this ELF file is not a RISC5 image made by `risc5 link` (its machine is {0})")]
    Foreign(&'static str),
}

fn damaged(cause: impl ToString) -> ElfError {
    ElfError::Damaged(cause.to_string())
}

impl Image {
    /// Whether a file begins as ELF files do.
    pub fn is_elf(file: &[u8]) -> bool {
        file.starts_with(goblin::elf::header::ELFMAG)
    }

    /// Reads the contents of an `.elf` file.
    pub fn from_elf(file: &[u8]) -> Result<Image, ElfError> {
        let elf = Elf::parse(file).map_err(damaged)?;
        let contents = |offset: u64, size: u64| {
            let rest = file.get(offset as usize..);
            rest.and_then(|rest| rest.get(..size as usize)).ok_or(damaged("it ends too early"))
        };
        let name_of = |section: &SectionHeader| elf.shdr_strtab.get_at(section.sh_name).unwrap_or_default();
        let find = |name: &str| elf.section_headers.iter().find(|section| name_of(section) == name);
        let read = |name: &str| find(name).map(|found| contents(found.sh_offset, found.sh_size)).transpose();
        if read(MARK_SECTION)? != Some(MARK) {
            return Err(ElfError::Foreign(goblin::elf::header::machine_to_str(elf.header.e_machine)));
        }

        let segment = elf.program_headers.iter().find(|segment| segment.p_type == PT_LOAD);
        let segment =
            segment.filter(|segment| segment.p_vaddr == 0 && segment.p_filesz <= (ADDRESS_MASK / 2).into());
        let segment = segment.ok_or(damaged("it has no segment for address 0 that fits the machine"))?;
        let mut image = Image::default();
        image.push_bytes(contents(segment.p_offset, segment.p_filesz)?);

        let addresses = |section: &SectionHeader| -> Result<Range<u32>, ElfError> {
            let end = section.sh_addr.checked_add(section.sh_size).filter(|&end| end <= segment.p_filesz);
            Ok(section.sh_addr as u32..end.ok_or(damaged("a section lies outside the image"))? as u32)
        };
        for code in &elf.section_headers {
            let Some(name) = name_of(code).strip_prefix(CODE) else { continue };
            let data = find(&format!("{DATA}{name}")).ok_or(damaged("a module has no data section"))?;
            let debug = Debug::read(read(&format!("{DEBUG}{name}"))?.unwrap_or_default()).map_err(damaged)?;
            image.modules.push(Loaded {
                name: name.into(),
                data: addresses(data)?,
                code: addresses(code)?,
                debug,
            });
        }
        Ok(image)
    }
}
