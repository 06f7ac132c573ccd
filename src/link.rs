//! Joining a program's objects with the runtime's.

use std::path::Path;
use std::sync::OnceLock;

use risc5_isa::{Instruction, TrapKind};
use risc5_loader::{Entry, Hooks, Image, LinkError};
use risc5_rsc::Module;
use risc5_runtime as runtime;

use crate::build::{Finder, Modules, Need, RUNTIME_PREFIX};
use crate::{Error, Options, Program};

/// The kinds of file that hold a linked program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// `.elf`: with symbols and line tables. It can be run.
    Elf,
    /// `.bin`: the bytes of memory from address 0.
    Binary,
    /// `.hex`: a word a line, for Verilog's `$readmemh`.
    Hex,
}

impl ImageFormat {
    /// The format that a file's extension stands for.
    pub fn from_path(path: &Path) -> Option<ImageFormat> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "elf" => Some(ImageFormat::Elf),
            "bin" => Some(ImageFormat::Binary),
            "hex" => Some(ImageFormat::Hex),
            _ => None,
        }
    }
}

impl Program {
    /// The contents of an image file, for a machine with so many bytes of memory.
    pub fn link(&self, format: ImageFormat, memory_bytes: u32) -> Result<Vec<u8>, Error> {
        let image = self.image(memory_bytes)?;
        Ok(match format {
            ImageFormat::Elf => image.to_elf(),
            ImageFormat::Binary => image.to_binary(),
            ImageFormat::Hex => image.to_hex().into_bytes(),
        })
    }

    pub(crate) fn image(&self, memory_bytes: u32) -> Result<Image, Error> {
        self.options.require_risc5(&self.path)?;
        let mut image = match &self.image {
            Some(image) => match image.memory_bytes() {
                needed if needed <= memory_bytes => image.clone(),
                needed => {
                    Err(self.link_error(LinkError::TooBig { needed: needed.into(), available: memory_bytes }))?
                }
            },
            None => self.link_objects(memory_bytes & !3)?,
        };
        if let Some(command) = &self.command {
            image.set_command(&command.name, &command.arguments).map_err(|cause| self.link_error(cause))?;
        }
        Ok(image)
    }

    fn link_objects(&self, memory_bytes: u32) -> Result<Image, Error> {
        let program = renamed_objects(&self.modules, &self.options)?;
        if let [.., main] = &program[..]
            && main.standalone
        {
            return risc5_loader::link_standalone(main, memory_bytes).map_err(|cause| self.link_error(cause));
        }
        let allocate = program.iter().any(allocates).then_some(runtime::ALLOCATE);
        // The heap's body must run before any other.
        let mut objects = support(allocate, self.stresses_collector, &self.options)?;
        let supplied = Vec::from_iter(objects.iter().map(|object| object.name.clone()));
        objects.extend(program.into_iter().filter(|object| !supplied.contains(&object.name)));
        let entry = |(module, number)| Entry { module: format!("{RUNTIME_PREFIX}{module}"), number };
        let hooks = Hooks {
            verify: entry(runtime::VERIFY),
            exit: entry(runtime::EXIT),
            trap: entry(runtime::TRAP),
            allocate: allocate.map(entry),
        };
        risc5_loader::link(&objects, &hooks, memory_bytes).map_err(|cause| self.link_error(cause))
    }

    pub(crate) fn link_error(&self, cause: LinkError) -> Error {
        Error::input(cause.module().map_or(&self.path, |module| self.file_of(module)), cause)
    }
}

/// The runtime's objects that the start-up code calls. A process that links many programs compiles them once.
fn support(
    allocate: Option<runtime::Entry>,
    is_stressing: bool,
    options: &Options,
) -> Result<Vec<Module>, Error> {
    static KNOWN: [OnceLock<Vec<Module>>; 8] = [const { OnceLock::new() }; 8];
    let known = &KNOWN[[allocate.is_some(), is_stressing, options.optimize]
        .iter()
        .fold(0, |all, &it| 2 * all + usize::from(it))];
    if let Some(objects) = known.get() {
        return Ok(objects.clone());
    }
    let entries = [runtime::VERIFY, runtime::EXIT, runtime::TRAP].into_iter().chain(allocate);
    let names = Vec::from_iter(entries.map(|(module, _)| module));
    let mut modules = Finder::new(Need::Code).stressing(is_stressing).runtime(&names)?;
    modules.analyze()?;
    modules.optimize(options, |_| true);
    let objects = renamed_objects(&modules, options)?;
    Ok(known.get_or_init(|| objects).clone())
}

fn renamed_objects(modules: &Modules, options: &Options) -> Result<Vec<Module>, Error> {
    let objects = modules.generate(options, |_| true)?.into_iter().map(|(module, mut object)| {
        modules.rename(module, &mut object.name, object.imports.iter_mut().map(|import| &mut import.name));
        object
    });
    Ok(objects.collect())
}

/// Whether an object has a NEW in it.
fn allocates(object: &Module) -> bool {
    object
        .code
        .iter()
        .any(|&word| matches!(Instruction::decode(word), Instruction::Trap { kind: TrapKind::New, .. }))
}
