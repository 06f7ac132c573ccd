//! From files to objects: find the imports, then compile each module after those that it needs.

mod assemble;
mod compile;
mod find;
mod folder;
pub(crate) mod rom;
mod targets;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use risc5_compiler::{Language, Source, Switches, ir, opt};

pub(crate) use self::assemble::{assemble, assembly_errors};
pub(crate) use self::compile::on_large_stack;
pub(crate) use self::find::{Finder, Need};
use crate::files::Contents;
use crate::{Error, Message};

/// Sets the runtime's modules apart in a linked program, where the user's may have the same names.
pub(crate) const RUNTIME_PREFIX: &str = "runtime.";

/// The machine that code is generated for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// The machine of Project Oberon
    #[default]
    Risc5,
    /// The simpler machine of Compiler Construction (2005), for `run` and `show asm`
    Risc2005,
    /// Louden's Tiny Machine, for `run` and `show asm`
    Tm,
    /// The one-register machine of FRANCIS's book, for `run` and `show asm`
    Accumulator,
}

/// How to compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language of the files that are named, if not the one that their extensions stand for.
    pub language: Option<Language>,
    /// Whether to optimize; by default, yes. Run-time checks stay either way.
    pub optimize: bool,
    /// Where to look for imports after the folders of the files that are named.
    pub import_folders: Vec<PathBuf>,
    /// The back end.
    pub target: Target,
    /// Whether to accept the spellings that courses add to C-Minus and FRANCIS.
    pub relaxed: bool,
    /// Whether a subscript past the end of its array traps in C-Minus, as it always does in the other languages.
    pub check_bounds: bool,
    /// Whether the stages of a FRANCIS program show its names in hashed rows, of which there are 100.
    pub hash_names: bool,
    /// The bytes of memory of [`Target::Tm`], at four a word, if not the usual 1,024 words.
    pub memory: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: None,
            optimize: true,
            import_folders: Vec::new(),
            target: Target::default(),
            relaxed: false,
            check_bounds: false,
            hash_names: false,
            memory: None,
        }
    }
}

impl Options {
    /// Objects, images and the CPU exist for RISC5 alone.
    pub(crate) fn require_risc5(&self, path: &Path) -> Result<(), Error> {
        match self.target {
            Target::Risc5 => Ok(()),
            other => Err(Error::input(
                path,
                format!("{} has no objects or images: it is for `run` and `show asm`", other.flag()),
            )),
        }
    }

    pub(crate) fn switches(&self) -> Switches {
        Switches { relaxed: self.relaxed, check_bounds: self.check_bounds, hash_names: self.hash_names }
    }

    pub(crate) fn level(&self) -> opt::Level {
        if self.optimize { opt::Level::Full } else { opt::Level::None }
    }
}

/// What [`build`] has made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Build {
    /// The compiled modules, each after its imports.
    pub objects: Vec<Object>,
    /// The compiler's warnings.
    pub warnings: Vec<Message>,
}

/// A compiled module.
#[derive(Debug)]
#[non_exhaustive]
pub struct Object {
    /// The module's name.
    pub name: String,
    /// The contents of its `.rsc` file.
    pub code: Vec<u8>,
    /// The contents of its `.smb` file; empty in a language without imports.
    pub symbols: Vec<u8>,
}

/// Compiles source files, in any order, and the imports that have a source. The runtime's are left out.
pub fn build(files: &[PathBuf], options: &Options) -> Result<Build, Error> {
    let read = |path: &PathBuf| match Contents::read(path, options.language)? {
        source @ Contents::Source(..) => Ok((path.clone(), source)),
        _ => {
            Err(Error::input(path, "this file is compiled already, or is assembly; only source can be built"))
        }
    };
    let files = files.iter().map(read).collect::<Result<_, _>>()?;
    let mut modules = Finder::new(Need::Interfaces).files(files, options)?;
    let warnings = modules.analyze()?;
    let wanted = |module: &Module| !module.is_runtime && module.source().is_some();
    modules.optimize(options, wanted);
    let objects = modules.generate(options, wanted)?.into_iter().map(|(module, object)| Object {
        name: module.name.clone(),
        code: object.write(),
        symbols: module.symbols.clone().unwrap_or_default(),
    });
    Ok(Build { objects: objects.collect(), warnings })
}

/// Modules, each after its imports.
#[derive(Default)]
pub(crate) struct Modules {
    pub list: Vec<Module>,
    /// The symbol files of other modules, which an import that has only its own may refer to.
    spare_symbols: Vec<(String, Vec<u8>)>,
}

pub(crate) struct Module {
    pub name: String,
    pub path: PathBuf,
    pub is_runtime: bool,
    /// Indices into [`Modules::list`].
    pub imports: Vec<usize>,
    pub form: Form,
    /// Its symbol file, once it is read or made.
    pub symbols: Option<Vec<u8>>,
    /// Its IR, once it is analyzed.
    pub ir: Option<ir::Module>,
}

/// How a module was found.
pub(crate) enum Form {
    Source(Arc<Source>, Language),
    Object(Box<risc5_rsc::Module>),
    SymbolsOnly,
}

impl Module {
    fn new(name: String, path: PathBuf, form: Form) -> Module {
        Module { name, path, is_runtime: false, imports: Vec::new(), form, symbols: None, ir: None }
    }

    pub fn source(&self) -> Option<&Arc<Source>> {
        match &self.form {
            Form::Source(source, _) => Some(source),
            _ => None,
        }
    }

    /// Its name in a linked program.
    pub fn link_name(&self) -> String {
        format!("{}{}", if self.is_runtime { RUNTIME_PREFIX } else { "" }, self.name)
    }
}

impl Modules {
    /// The module that `importer` means by a name: one of its imports, or else one of theirs.
    pub fn imported<'a>(&'a self, importer: &'a Module, name: &str) -> Option<&'a Module> {
        let direct = importer.imports.iter().map(|&index| &self.list[index]);
        let indirect = self.list.iter().filter(|other| !other.is_runtime && !importer.is_runtime);
        direct.chain(indirect).find(|other| other.name == name)
    }

    /// Changes the names in a module's object or IR to those that they have in a linked program.
    pub fn rename<'a>(
        &self,
        module: &Module,
        own: &mut String,
        imports: impl Iterator<Item = &'a mut String>,
    ) {
        *own = module.link_name();
        for name in imports {
            if let Some(import) = self.imported(module, name) {
                *name = import.link_name();
            }
        }
    }
}
