//! Placing modules and patching their references to each other.

use risc5_isa::{Instruction, Register, Width};
use risc5_rsc::{Fixup, Module, Target};

use crate::layout::{FIRST_MODULE, IMAGE_END, MODULE_TABLE};
use crate::startup::{self, Hooks};
use crate::{Image, LinkError, descriptor, margin};

/// Links `modules`, in which each comes after its imports, for a machine with so many bytes of memory.
/// The image runs their bodies in that order; [`Image::set_command`] adds a command.
pub fn link(modules: &[Module], hooks: &Hooks, memory_bytes: u32) -> Result<Image, LinkError> {
    startup::check_room(end(modules), 0, memory_bytes)?;
    let mut image = place_and_patch(modules)?;
    if modules.iter().any(margin::switches_stacks) {
        image.drop_optional_checks();
    }
    image.add_startup(modules, hooks, memory_bytes)?;
    Ok(image)
}

/// Links Project Oberon's inner core, in which each module comes after its imports, into so many bytes.
/// It has no start-up code: the boot ROM sets the registers, and only the last module's body runs.
pub(crate) fn link_core(modules: &[Module], available: u32) -> Result<Image, LinkError> {
    let needed = end(modules);
    if needed > available.into() {
        return Err(LinkError::CoreTooBig { needed, available });
    }
    let mut image = place_and_patch(modules)?;
    if let Some((module, loaded)) = modules.last().zip(image.modules.last()) {
        image.set(0, startup::jump(0, loaded.code.start + module.body).encode());
        image.set(IMAGE_END, image.end());
    }
    Ok(image)
}

/// The address of the first module's descriptor.
fn start(modules: &[Module]) -> u32 {
    let table_end = MODULE_TABLE + 4 * (modules.len() as u32 + 1);
    table_end.next_multiple_of(32).max(FIRST_MODULE)
}

/// The address after the last module.
fn end(modules: &[Module]) -> u64 {
    u64::from(start(modules)) + modules.iter().map(descriptor::footprint).sum::<u64>()
}

fn place_and_patch(modules: &[Module]) -> Result<Image, LinkError> {
    let mut image = Image::default();
    image.zeros_to(start(modules));
    for (index, module) in modules.iter().enumerate() {
        check(module)?;
        let imports = resolve(module, &modules[..index])?;
        image.place(module, &imports);
        let broken = |source| LinkError::BrokenChain { module: module.name.clone(), source };
        let mut patcher =
            Patcher { image: &mut image, modules, index, imports: &imports, last_ancestor: None };
        module.fixups().map_err(broken)?.into_iter().try_for_each(|fixup| patcher.patch(fixup))?;
    }
    Ok(image)
}

/// The image of a `MODULE*`: its code, and nothing else.
pub fn link_standalone(module: &Module, memory_bytes: u32) -> Result<Image, LinkError> {
    let refuse = |cause| Err(LinkError::Standalone { module: module.name.clone(), cause });
    if !module.imports.is_empty() {
        return refuse("cannot import other modules");
    }
    if !module.strings.is_empty() {
        return refuse("cannot have strings, since only its code is loaded");
    }
    let needed = 4 * module.code.len() as u64;
    if needed > memory_bytes.into() {
        return Err(LinkError::TooBig { needed, available: memory_bytes });
    }
    let (name, debug) = (module.name.clone(), module.debug.clone());
    let loaded = crate::Loaded { name, data: 0..0, code: 0..needed as u32, debug };
    Ok(Image { words: module.code.clone(), modules: vec![loaded] })
}

/// Refuses a module whose tables point outside it.
fn check(module: &Module) -> Result<(), LinkError> {
    let outside = |what: String| Err(LinkError::Outside { module: module.name.clone(), what });
    let in_code = |offset: u32| offset.is_multiple_of(4) && (offset as usize / 4) < module.code.len();
    if module.standalone {
        Err(LinkError::Standalone { module: module.name.clone(), cause: "cannot be linked with others" })
    } else if !in_code(module.body) {
        outside("its body".into())
    } else if let Some(command) = module.commands.iter().find(|command| !in_code(command.offset)) {
        outside(format!("command {}", command.name))
    } else if module.pointers.iter().any(|&offset| u64::from(offset) >= module.data_size()) {
        outside("a global pointer".into())
    } else {
        Ok(())
    }
}

/// The index among the `earlier` modules of each import, with its key checked.
fn resolve(module: &Module, earlier: &[Module]) -> Result<Vec<usize>, LinkError> {
    let find = |name: &str| earlier.iter().position(|other| other.name == name);
    if find(&module.name).is_some() {
        return Err(LinkError::Duplicate { module: module.name.clone() });
    }
    let resolve_import = |wanted: &risc5_rsc::Import| {
        let (module, import) = (module.name.clone(), wanted.name.clone());
        match find(&import).map(|index| (index, earlier[index].key)) {
            Some((index, key)) if key == wanted.key => Ok(index),
            Some((_, found)) => Err(LinkError::KeyConflict { module, import, expected: wanted.key, found }),
            None => Err(LinkError::MissingImport { module, import }),
        }
    };
    module.imports.iter().map(resolve_import).collect()
}

/// Patches the module that was placed last.
struct Patcher<'a> {
    image: &'a mut Image,
    modules: &'a [Module],
    index: usize,
    imports: &'a [usize],
    /// The word and the address of the imported ancestor that was patched last.
    last_ancestor: Option<(usize, u32)>,
}

impl Patcher<'_> {
    fn patch(&mut self, Fixup { word, target }: Fixup) -> Result<(), LinkError> {
        let own = &self.image.modules[self.index];
        let (data, offset) = (own.data.start, 4 * word as u32);
        let address = own.code.start + offset;
        match target {
            Target::Call { import, entry } => {
                self.image.set(address, startup::call(address, self.procedure(import, entry)?).encode());
            }
            Target::OwnData => self.load_data_address(word, self.index),
            Target::ImportedData { import, entry } => {
                self.address_import(word, import, self.variable(import, entry)?, "a variable or type")?;
            }
            Target::ImportedProcedure { import, entry } => {
                self.address_import(word, import, self.procedure(import, entry)?, "a procedure's address")?;
            }
            Target::OwnAncestor { offset: ancestor } => self.image.set(data + offset, data + ancestor),
            Target::ImportedAncestor { import, entry } => {
                let named = self.variable(import, entry)?;
                let ancestor = self.base_of_next_ancestor(word).unwrap_or(named);
                self.image.set(data + offset, ancestor);
                self.last_ancestor = Some((word, ancestor));
            }
        }
        Ok(())
    }

    /// The descriptor that the imported ancestor after `word` extends, by that one's own table.
    ///
    /// It goes before what the fixup names: from a symbol file without an appendix, a compiler cannot tell which
    /// module a hidden ancestor belongs to. The chain runs backward, so the next ancestor is patched already.
    fn base_of_next_ancestor(&self, word: usize) -> Option<u32> {
        let (_, next) = self.last_ancestor.filter(|&(last, _)| last == word + 1)?;
        let at_level = |level: u32| self.image.word(next.saturating_add(4 * level));
        [2, 3].into_iter().find(|&level| at_level(level) == Some(next)).and_then(|level| at_level(level - 1))
    }

    fn procedure(&self, import: usize, entry: usize) -> Result<u32, LinkError> {
        let code = &self.image.modules[self.imports[import]].code;
        self.entry(import, entry, code.start, code.end)
    }

    /// An empty variable may lie at the very end of the data.
    fn variable(&self, import: usize, entry: usize) -> Result<u32, LinkError> {
        let data = &self.image.modules[self.imports[import]].data;
        self.entry(import, entry, data.start, data.end + 1)
    }

    /// The address of an import's entry, which counts from `start` and must lie before `end`.
    fn entry(&self, import: usize, entry: usize, start: u32, end: u32) -> Result<u32, LinkError> {
        let exporter = &self.modules[self.imports[import]];
        match exporter.entries.get(entry) {
            Some(&offset) if offset < end - start => Ok(start + offset),
            Some(_) => {
                Err(LinkError::Outside { module: exporter.name.clone(), what: format!("entry {entry}") })
            }
            None => {
                let module = self.modules[self.index].name.clone();
                Err(LinkError::MissingEntry { module, import: exporter.name.clone(), entry })
            }
        }
    }

    /// Makes a code word load the data address of the module with this index from the module table.
    fn load_data_address(&mut self, word: usize, module: usize) {
        let destination = Register::from_bits(self.modules[self.index].code[word] >> 24);
        let (base, offset) = (Register::MODULE_TABLE, 4 * (module as i32 + 1));
        self.set_code(word, Instruction::Load { width: Width::Word, destination, base, offset }.encode());
    }

    /// Makes a code word and the next refer to an address in an import.
    fn address_import(
        &mut self,
        word: usize,
        import: usize,
        address: u32,
        what: &'static str,
    ) -> Result<(), LinkError> {
        let (module, exporter) = (&self.modules[self.index], &self.image.modules[self.imports[import]]);
        let (user, offset) = (module.code[word + 1] & !0xFFFF, address - exporter.data.start);
        // Oberon's loader adds the offset to the word, so a load or store has three more bits for it.
        let reach = match Instruction::decode(user) {
            Instruction::Load { offset: 0, .. } | Instruction::Store { offset: 0, .. } => 1 << 19,
            _ => 1 << 16,
        };
        if offset >= reach {
            let (module, import) = (module.name.clone(), exporter.name.clone());
            return Err(LinkError::OutOfReach { module, import, what, offset });
        }
        self.load_data_address(word, self.imports[import]);
        self.set_code(word + 1, user + offset);
        Ok(())
    }

    fn set_code(&mut self, word: usize, value: u32) {
        self.image.set(self.image.modules[self.index].code.start + 4 * word as u32, value);
    }
}
