//! The runtime that programs are linked with: its Oberon sources, and the host's end of its serial protocol.
//!
//! This crate is internal to `risc5`: its interface may change in any release.
//! `docs/runtime.md` describes the modules and the protocol.

pub mod protocol;

/// The source of the boards' boot ROM, which loads a program from the serial line.
pub const SERIAL_BOOT: &str = include_str!("../oberon/SerialBoot.Mod");
/// The source of the workstation's boot ROM, which loads Project Oberon from its disk.
pub const DISK_BOOT: &str = include_str!("../oberon/DiskBoot.Mod");

/// A module of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Module {
    /// The name in its heading.
    pub name: &'static str,
    /// Whether programs may import it. The others serve the runtime itself.
    pub public: bool,
    /// Its Oberon source.
    pub source: &'static str,
}

impl Module {
    /// Its source in the test mode, in which the heap collects at every NEW and spoils what it frees.
    pub fn stressing_source(&self) -> String {
        self.source.replace("isStressed = FALSE", "isStressed = TRUE")
    }
}

macro_rules! modules {
    ($($name:ident: $public:literal,)*) => {
        [$(Module {
            name: stringify!($name),
            public: $public,
            source: include_str!(concat!("../oberon/", stringify!($name), ".Mod")),
        }),*]
    };
}

/// Every module of the runtime.
pub const MODULES: &[Module] = &modules! {
    Serial: false,
    Kernel: false,
    Heap: false,
    Out: true,
    In: true,
    Math: true,
    Strings: true,
    IO: true,
    IO2005: true,
    FrancisReals: true,
};

/// The module of the runtime with this name.
pub fn module(name: &str) -> Option<&'static Module> {
    MODULES.iter().find(|module| module.name == name)
}

/// A procedure that machine code calls: its module, and its entry number.
pub type Entry = (&'static str, usize);

/// `Kernel.Verify`
pub const VERIFY: Entry = ("Kernel", 1);
/// `Kernel.Exit`
pub const EXIT: Entry = ("Kernel", 2);
/// `Kernel.Trap`
pub const TRAP: Entry = ("Kernel", 3);
/// `Heap.New`
pub const ALLOCATE: Entry = ("Heap", 1);
