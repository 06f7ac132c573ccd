//! Looking into the running system, and calling it.
//!
//! Only what every compiler must keep is relied on: the layout of records, the calling convention, and the
//! entry numbers of exported names.

mod command;
mod frames;
mod line;
mod texts;

use std::ops::Range;

use risc5_emulator::Memory;
use risc5_isa::TrapKind;
use risc5_isa::memory::{ADDRESS_MASK, ROM_START};

pub use self::command::Outcome;
pub(crate) use self::command::return_stub;
pub(crate) use self::frames::TextFrame;
pub(crate) use self::line::Line;
pub(crate) use self::texts::SeenLog;
use crate::Error;

/// Holds the address of the inner core's last module, which is `Modules`.
const LAST_CORE_MODULE: u32 = 20;
/// No list in a sound system is longer.
const MOST_MODULES: usize = 1000;
/// Nor has any of the modules that the host uses more entries.
const MOST_ENTRIES: usize = 1000;

/// An exported name. Its number is the same in all editions of Project Oberon from 2013 to 2020.
#[derive(Clone, Copy)]
pub(crate) struct Export {
    module: &'static str,
    entry: u32,
    /// How many entries the module declares. With any other count the numbers cannot be trusted.
    of: u32,
}

impl Export {
    pub const ALLOCATED: Self = Self::of_kernel(1);
    pub const SWEEP: Self = Self::of_kernel(10);
    pub const TIME: Self = Self::of_kernel(17);
    const ROOT: Self = Self::of_modules(2);
    const LOAD_RESULT: Self = Self::of_modules(5);
    const IMPORTING: Self = Self::of_modules(6);
    const IMPORTED: Self = Self::of_modules(7);
    const VIEWER_AT: Self = Self { module: "Viewers", entry: 9, of: 16 };
    const WRITER_TYPE: Self = Self::of_texts(5);
    const APPEND: Self = Self::of_texts(14);
    const OPEN_WRITER: Self = Self::of_texts(23);
    const WRITE: Self = Self::of_texts(27);
    pub const WRITE_STRING: Self = Self::of_texts(29);
    const LOG: Self = Self::of_oberon(13);
    const SET_PARAMETERS: Self = Self::of_oberon(39);
    pub const CALL: Self = Self::of_oberon(40);
    const COLLECT: Self = Self::of_oberon(45);
    const TEXT_HANDLER: Self = Self::of_text_frames(42);
    const OPEN_TEXT: Self = Self::of_text_frames(43);

    const fn of_kernel(entry: u32) -> Self {
        Self { module: "Kernel", entry, of: 22 }
    }

    const fn of_modules(entry: u32) -> Self {
        Self { module: "Modules", entry, of: 12 }
    }

    const fn of_texts(entry: u32) -> Self {
        Self { module: "Texts", entry, of: 35 }
    }

    const fn of_oberon(entry: u32) -> Self {
        Self { module: "Oberon", entry, of: 51 }
    }

    const fn of_text_frames(entry: u32) -> Self {
        Self { module: "TextFrames", entry, of: 46 }
    }
}

/// A loaded module, from its descriptor.
struct Module {
    name: String,
    next: u32,
    data: u32,
    code: Range<u32>,
    /// It ends where the addresses of the global pointers start.
    entries: Range<u32>,
}

/// Oberon's data structures in memory. They may be in any state, so every walk has a bound.
#[derive(Clone, Copy)]
pub(crate) struct System<'a> {
    memory: &'a Memory,
}

impl<'a> System<'a> {
    pub fn new(memory: &'a Memory) -> Self {
        Self { memory }
    }

    fn module(self, name: &str) -> Option<Module> {
        self.modules().find(|module| module.name == name)
    }

    /// An address of code, for a message.
    pub fn place(self, address: u32) -> String {
        // Before the boot, a board's memory holds anything.
        match self.modules().find(|module| module.code.contains(&address) && module.code.end <= ADDRESS_MASK)
        {
            Some(module) => format!("in the module {} at address {address:#X}", module.name),
            None => format!("outside all modules, at address {address:#X}"),
        }
    }

    /// Oberon enters its main loop even if `System` has failed to load, and then shows nothing but the mouse.
    pub fn check_desktop(self) -> Result<(), Error> {
        let failure = self.load_failure().filter(|_| self.module("System").is_none());
        failure.map_or(Ok(()), |cause| Err(Error::NoDesktop(cause)))
    }

    /// Before there is a log, the boot ROM, `Kernel` and `Modules` have only the LEDs to say why they stop.
    pub fn halt(self, address: u32, leds: u8) -> Error {
        let is_in = |name| self.module(name).is_some_and(|module| module.code.contains(&address));
        let trap = leds.checked_sub(0xC0).and_then(|number| TrapKind::from_number(number.into()));
        Error::Halted(match (trap, self.load_failure()) {
            (Some(trap), _) if is_in("Kernel") => {
                format!("a trap ({}) while Oberon starts; `risc5 disk check` looks for damage", trap.name())
            }
            (_, Some(cause)) if is_in("Modules") => cause,
            _ if address >= ROM_START && leds == 0x8A => "the inner core is too large".into(),
            _ => format!("its LEDs show {leds:#04X}, {}", self.place(address)),
        })
    }

    /// Why the last `Modules.Load` or search for a command has failed, if it has.
    pub fn load_failure(self) -> Option<String> {
        let name = self.string(self.variable(Export::IMPORTING).ok()?);
        let fault = match self.field(self.variable(Export::LOAD_RESULT).ok()?, 0) {
            1 => "is not on the disk".into(),
            2 => "has the wrong version".into(),
            3 => {
                format!("was compiled against another {}", self.string(self.variable(Export::IMPORTED).ok()?))
            }
            4 => "is damaged".into(),
            5 => return Some("its module has no such command".into()),
            7 => "does not fit into memory".into(),
            _ => return None,
        };
        // The loader remembers only the outermost name.
        Some(format!("{name}.rsc, or a module that it imports, {fault}"))
    }

    fn modules(self) -> impl Iterator<Item = Module> {
        let core = self.field(0, LAST_CORE_MODULE);
        let loader = self.descriptor(core).filter(|module| module.name == Export::ROOT.module);
        let root = loader.and_then(|it| Some(self.field(it.data, self.entry(&it, Export::ROOT).ok()?)));
        let first = self.descriptor(root.filter(|&root| root != 0).unwrap_or(core));
        std::iter::successors(first, move |module| self.descriptor(module.next)).take(MOST_MODULES)
    }

    fn descriptor(self, address: u32) -> Option<Module> {
        let field = |offset| self.field(address, offset);
        (address != 0).then(|| Module {
            name: self.string(address),
            next: field(32),
            data: field(52),
            code: field(56)..field(60),
            entries: field(68)..field(72),
        })
    }

    /// The address of a variable or a type descriptor.
    pub fn variable(self, export: Export) -> Result<u32, String> {
        let module = self.exporter(export)?;
        Ok(module.data.wrapping_add(self.entry(&module, export)?))
    }

    /// The address of a procedure. Like a branch, it keeps only the bits that the processor has.
    pub fn procedure(self, export: Export) -> Result<u32, String> {
        let module = self.exporter(export)?;
        Ok(module.code.start.wrapping_add(self.entry(&module, export)?) & ADDRESS_MASK & !3)
    }

    fn exporter(self, export: Export) -> Result<Module, String> {
        self.module(export.module).ok_or_else(|| format!("this system has no module {}", export.module))
    }

    fn entry(self, module: &Module, export: Export) -> Result<u32, String> {
        // Our compiler appends entries for hidden record types. A descriptor starts with the size of a heap block.
        let is_type = |entry| {
            let descriptor = module.data.wrapping_add(self.field(entry, 0));
            let size = self.field(descriptor, 0);
            descriptor < module.code.start && (32..1 << 24).contains(&size) && size.is_multiple_of(32)
        };
        let (entries, declared) = (module.entries.clone().step_by(4), export.of as usize);
        if !(declared..=MOST_ENTRIES).contains(&entries.len()) || !entries.skip(declared).all(is_type) {
            return Err(format!("the module {} exports other names than Project Oberon's", module.name));
        }
        Ok(self.field(module.entries.start, 4 * export.entry))
    }

    pub fn field(self, record: u32, offset: u32) -> u32 {
        self.memory.word(record.wrapping_add(offset))
    }

    fn byte(self, record: u32, offset: u32) -> u8 {
        self.field(record, offset).to_le_bytes()[record.wrapping_add(offset) as usize % 4]
    }

    fn string(self, address: u32) -> String {
        let bytes = (0..32).map(|offset| self.byte(address, offset)).take_while(|&byte| byte != 0);
        bytes.flat_map(u8::escape_ascii).map(char::from).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROCEDURE: Export = Export::of_modules(3);

    /// A system whose only module is `Modules`, with code from 0x2000. All other entries name a type.
    fn memory(entries: u32, procedure_offset: u32) -> Memory {
        let mut memory = Memory::new(&[], &[]).unwrap();
        let (descriptor, data, table) = (0x100, 0x1000, 0x4000);
        for (address, word) in [
            (LAST_CORE_MODULE, descriptor),
            (descriptor, u32::from_le_bytes(*b"Modu")),
            (descriptor + 4, u32::from_le_bytes(*b"les\0")),
            (descriptor + 52, data),
            (descriptor + 56, 0x2000),
            (descriptor + 68, table),
            (descriptor + 72, table + 4 * entries),
            (data, 32),
            (table + 4 * Export::ROOT.entry, 4),
            (table + 4 * PROCEDURE.entry, procedure_offset),
        ] {
            *memory.word_mut(address) = word;
        }
        memory
    }

    #[test]
    fn a_table_of_entries_that_is_too_short_or_too_long_is_refused() {
        let found =
            [11, 12, 20, 5000].map(|entries| System::new(&memory(entries, 8)).procedure(PROCEDURE).ok());
        assert_eq!(found, [None, Some(0x2008), Some(0x2008), None]);
    }

    #[test]
    fn a_damaged_entry_gives_an_address_that_the_processor_can_hold() {
        assert_eq!(System::new(&memory(12, u32::MAX - 0x2000)).procedure(PROCEDURE), Ok(0xFF_FFFC));
    }
}
