//! Why modules cannot be linked.

use risc5_rsc::BrokenChain;

/// Why modules cannot be linked. `module` is the one at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum LinkError {
    #[error("module {module} imports {import}, which is missing")]
    MissingImport { module: String, import: String },
    #[error(
        "key conflict: {module} was compiled against another version of {import} \
         (key {expected:08X}, now {found:08X}); compile {module} again"
    )]
    KeyConflict { module: String, import: String, expected: u32, found: u32 },
    #[error("there are two modules named {module}")]
    Duplicate { module: String },
    #[error("module {module} is damaged: {source}")]
    BrokenChain { module: String, source: BrokenChain },
    #[error("module {module} is damaged: {what} lies outside it")]
    Outside { module: String, what: String },
    #[error(
        "module {module} uses entry {entry} of {import}, which has no such entry; \
         Wirth's compiler gives none to a record type whose name is not exported"
    )]
    MissingEntry { module: String, import: String, entry: usize },
    #[error(
        "module {module} uses {what} that lies {offset} bytes into {import}, \
         beyond the reach of the object format's 16-bit offsets"
    )]
    OutOfReach { module: String, import: String, what: &'static str, offset: u32 },
    #[error("{module} is a stand-alone MODULE*, which {cause}")]
    Standalone { module: String, cause: &'static str },
    #[error("the program is too big for memory: it needs {needed} bytes, and there are {available}")]
    TooBig { needed: u64, available: u32 },
    #[error("the inner core needs {needed} bytes, and a disk's boot area has {available}")]
    CoreTooBig { needed: u64, available: u32 },
    #[error("there is no command {command}; {}", list(known))]
    UnknownCommand { command: String, known: Vec<String> },
}

impl LinkError {
    /// The module at fault, if one is.
    pub fn module(&self) -> Option<&str> {
        match self {
            Self::MissingImport { module, .. }
            | Self::KeyConflict { module, .. }
            | Self::Duplicate { module }
            | Self::BrokenChain { module, .. }
            | Self::Outside { module, .. }
            | Self::MissingEntry { module, .. }
            | Self::OutOfReach { module, .. }
            | Self::Standalone { module, .. } => Some(module),
            Self::TooBig { .. } | Self::CoreTooBig { .. } | Self::UnknownCommand { .. } => None,
        }
    }
}

fn list(commands: &[String]) -> String {
    match commands {
        [] => "the program has none (a command is an exported procedure without parameters)".into(),
        _ => format!("the program has {}", commands.join(", ")),
    }
}
