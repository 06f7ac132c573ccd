//! From an image to an ELF executable with one segment.

use std::ops::Range;

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

use super::{CODE, DATA, DEBUG, MARK, MARK_SECTION};
use crate::layout::{ARGUMENTS, MODULE_TABLE};
use crate::{Image, Loaded};

const DATA_FLAGS: u32 = elf::SHF_ALLOC | elf::SHF_WRITE;
const CODE_FLAGS: u32 = elf::SHF_ALLOC | elf::SHF_EXECINSTR;

/// A part of the file's contents. These begin with the image, so a loaded section's range is its addresses.
struct Section {
    name: String,
    flags: u32,
    range: Range<u32>,
    symbols: Vec<Symbol>,
}

/// It reaches to the next symbol, or to the end of its section.
struct Symbol {
    name: String,
    address: u32,
}

impl Image {
    /// The contents of an `.elf` file, with a section for each module's data, code and debug table.
    pub fn to_elf(&self) -> Vec<u8> {
        let mut contents = self.to_binary();
        let mut sections = self.loaded_sections();
        let tables = self.modules.iter().filter_map(|module| {
            module.debug.as_ref().map(|debug| (format!("{DEBUG}{}", module.name), debug.write()))
        });
        for (name, bytes) in tables.chain([(MARK_SECTION.into(), MARK.to_vec())]) {
            let start = contents.len() as u32;
            contents.extend(bytes);
            sections.push(Section {
                name,
                flags: 0,
                range: start..contents.len() as u32,
                symbols: Vec::new(),
            });
        }
        write(&contents, self.end(), &sections)
    }

    fn loaded_sections(&self) -> Vec<Section> {
        let symbol = |name: &str, address| Symbol { name: name.into(), address };
        let section = |name, flags, range, symbols| Section { name, flags, range, symbols };
        let mut sections = Vec::new();
        for module in &self.modules {
            let data = vec![symbol(&format!("{}.$data", module.name), module.data.start)];
            sections.push(section(format!("{DATA}{}", module.name), DATA_FLAGS, module.data.clone(), data));
            let code = self.procedures(module);
            sections.push(section(format!("{CODE}{}", module.name), CODE_FLAGS, module.code.clone(), code));
        }
        if let Some(first) = self.modules.first().filter(|first| first.code.start > 0) {
            let branch_target = |from: u32| from + 4 + 4 * (self.word(from).unwrap_or(0) & 0x3F_FFFF);
            let (vector, arguments) = (branch_target(MODULE_TABLE), self.word(ARGUMENTS).unwrap_or(0));
            let symbols = vec![symbol("_trap", vector), symbol("_start", branch_target(0))];
            sections.insert(0, section(".vectors".into(), DATA_FLAGS, 0..first.data.start, Vec::new()));
            sections.push(section(".init".into(), CODE_FLAGS, vector..arguments, symbols));
            sections.push(section(".arguments".into(), elf::SHF_ALLOC, arguments..self.end(), Vec::new()));
        }
        sections
    }

    /// Without a debug table, only the commands have names.
    fn procedures(&self, module: &Loaded) -> Vec<Symbol> {
        let mut procedures: Vec<(u32, String)> = match &module.debug {
            Some(debug) => debug.procedures.iter().map(|row| (row.word, row.name.clone())).collect(),
            None => self.commands(module).into_iter().map(|row| (row.offset / 4, row.name)).collect(),
        };
        procedures.retain(|&(word, _)| (word as usize) < module.code.len() / 4);
        procedures.sort();
        let symbol = |(word, name): (u32, String)| Symbol {
            name: format!("{}.{}", module.name, if name.is_empty() { &module.name } else { &name }),
            address: module.code.start + 4 * word,
        };
        procedures.into_iter().map(symbol).collect()
    }
}

/// `object` wants everything twice: first to reserve its place, then to write it.
fn write(contents: &[u8], image_bytes: u32, sections: &[Section]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(Endianness::Little, false, &mut file);
    writer.reserve_file_header();
    writer.reserve_program_headers(1);
    let start = writer.reserve(contents.len(), 4) as u64;
    writer.reserve_null_symbol_index();
    let (mut headers, mut symbols) = (Vec::new(), Vec::new());
    for section in sections {
        let index = Some(writer.reserve_section_index());
        let is_loaded = section.flags != 0;
        headers.push(SectionHeader {
            name: Some(writer.add_section_name(section.name.as_bytes())),
            sh_type: elf::SHT_PROGBITS,
            sh_flags: section.flags.into(),
            sh_addr: if is_loaded { section.range.start.into() } else { 0 },
            sh_offset: start + u64::from(section.range.start),
            sh_size: section.range.len() as u64,
            sh_link: 0,
            sh_info: 0,
            sh_addralign: if is_loaded { 4 } else { 1 },
            sh_entsize: 0,
        });
        let ends = section.symbols.iter().skip(1).map(|next| next.address).chain([section.range.end]);
        for (symbol, end) in section.symbols.iter().zip(ends) {
            let kind = if section.flags == CODE_FLAGS { elf::STT_FUNC } else { elf::STT_OBJECT };
            writer.reserve_symbol_index(index);
            symbols.push(Sym {
                name: Some(writer.add_string(symbol.name.as_bytes())),
                section: index,
                st_info: elf::STB_GLOBAL << 4 | kind,
                st_other: elf::STV_DEFAULT,
                st_shndx: 0,
                st_value: symbol.address.into(),
                st_size: end.saturating_sub(symbol.address).into(),
            });
        }
    }
    writer.reserve_symtab_section_index();
    writer.reserve_strtab_section_index();
    writer.reserve_shstrtab_section_index();
    writer.reserve_symtab();
    writer.require_strtab();
    writer.reserve_strtab();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    let (e_type, e_machine) = (elf::ET_EXEC, elf::EM_NONE);
    let header =
        FileHeader { os_abi: elf::ELFOSABI_NONE, abi_version: 0, e_type, e_machine, e_entry: 0, e_flags: 0 };
    writer.write_file_header(&header).expect("a vector can grow");
    writer.write_align_program_headers();
    writer.write_program_header(&ProgramHeader {
        p_type: elf::PT_LOAD,
        p_flags: elf::PF_R | elf::PF_W | elf::PF_X,
        p_offset: start,
        p_vaddr: 0,
        p_paddr: 0,
        p_filesz: image_bytes.into(),
        p_memsz: image_bytes.into(),
        p_align: 4,
    });
    writer.write_align(4);
    writer.write(contents);
    writer.write_null_symbol();
    symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
    writer.write_strtab();
    writer.write_shstrtab();
    writer.write_null_section_header();
    headers.iter().for_each(|header| writer.write_section_header(header));
    writer.write_symtab_section_header(1);
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    file
}
