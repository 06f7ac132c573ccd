//! Following imports from some files to all the modules that they need.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use risc5_compiler::{Diagnostic, Language, Source, Span, Switches};

use super::folder::Folder;
use super::{Form, Module, Modules, Options, on_large_stack};
use crate::files::{self, Contents};
use crate::{Error, Message};

/// What is needed of an import.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// Its symbol file, to compile against.
    Interfaces,
    /// Its code too, to link.
    Code,
}

/// A module whose own imports have not been followed yet.
struct Found {
    module: Module,
    imports: Vec<Import>,
}

struct Import {
    name: String,
    /// Where a source names it.
    span: Span,
    /// It can only mean the runtime's module of that name.
    is_runtime: bool,
}

pub(crate) struct Finder {
    need: Need,
    /// Whether the runtime is to be in its test mode.
    is_stressing: bool,
    folders: Vec<Folder>,
    /// The files that the user named, until their turn comes. They go before any other of the same name.
    named: HashMap<String, Found>,
    /// The user's modules whose imports are being followed, outermost first.
    open: Vec<String>,
    modules: Modules,
}

impl Finder {
    pub fn new(need: Need) -> Finder {
        Finder {
            need,
            is_stressing: false,
            folders: Vec::new(),
            named: HashMap::new(),
            open: Vec::new(),
            modules: Modules::default(),
        }
    }

    pub fn stressing(self, is_stressing: bool) -> Finder {
        Finder { is_stressing, ..self }
    }

    /// Sources and objects, and all that they import. A single file comes last.
    pub fn files(mut self, files: Vec<(PathBuf, Contents)>, options: &Options) -> Result<Modules, Error> {
        let beside = files.iter().filter_map(|(path, _)| path.parent());
        for path in beside.chain(options.import_folders.iter().map(PathBuf::as_path)) {
            if self.folders.iter().all(|folder| folder.path != path) {
                self.folders.push(Folder::list(path)?);
            }
        }
        on_large_stack(|| {
            for name in self.name(files, options.switches())? {
                if let Some(found) = self.named.remove(&name) {
                    self.add(found)?;
                }
            }
            self.read_spare_symbols()?;
            Ok(self.modules)
        })
    }

    /// Modules of the runtime, and all that they import.
    pub fn runtime(mut self, names: &[&str]) -> Result<Modules, Error> {
        for module in risc5_runtime::MODULES.iter().filter(|module| names.contains(&module.name)) {
            self.add_runtime(module)?;
        }
        Ok(self.modules)
    }

    /// Fills `named`, and gives the modules' names in order.
    fn name(&mut self, files: Vec<(PathBuf, Contents)>, switches: Switches) -> Result<Vec<String>, Error> {
        let (mut names, mut errors) = (Vec::new(), Vec::new());
        for (path, contents) in files {
            let found = match contents {
                Contents::Source(language, bytes) => {
                    Found::source(Source::decode(&path, &bytes).with(switches), language)
                }
                Contents::Object(object) => Ok(Found::object(&path, object)),
                Contents::Image(_) => Err(Error::input(&path, "an image cannot be compiled or linked again")),
            };
            match found {
                Err(Error::Source(messages)) => errors.extend(messages),
                Err(error) => return Err(error),
                Ok(found) => {
                    let name = found.module.name.clone();
                    if let Some(Found { module: other, .. }) = self.named.insert(name.clone(), found)
                        && other.path.canonicalize().ok() != path.canonicalize().ok()
                    {
                        return Err(Error::input(
                            &path,
                            format!("module {name} is also in {}", other.path.display()),
                        ));
                    }
                    names.push(name);
                }
            }
        }
        if errors.is_empty() { Ok(names) } else { Err(Error::Source(errors)) }
    }

    /// Adds a module after its imports, and gives its index.
    fn add(&mut self, Found { mut module, imports }: Found) -> Result<usize, Error> {
        self.open.push(module.name.clone());
        for import in &imports {
            let is_source = module.source().is_some();
            match self.resolve(&module, import)? {
                Some(index) => {
                    if let Some(lack) = self.lack(&self.modules.list[index], is_source) {
                        return Err(import.error(&module, lack));
                    }
                    module.imports.push(index);
                }
                None if is_source || self.need == Need::Code => {
                    return Err(import.error(&module, self.missing(&module, import)));
                }
                None => {}
            }
        }
        self.open.pop();
        self.modules.list.push(module);
        Ok(self.modules.list.len() - 1)
    }

    fn add_runtime(&mut self, module: &risc5_runtime::Module) -> Result<usize, Error> {
        if let Some(index) = self.index(module.name, true) {
            return Ok(index);
        }
        let path = format!("<runtime>/{}.Mod", module.name);
        let source = if self.is_stressing { &module.stressing_source() } else { module.source };
        let mut found = Found::oberon(Path::new(&path), source.as_bytes())?;
        found.module.is_runtime = true;
        found.imports.iter_mut().for_each(|import| import.is_runtime = true);
        self.add(found)
    }

    fn index(&self, name: &str, is_runtime: bool) -> Option<usize> {
        self.modules.list.iter().position(|module| module.name == name && module.is_runtime == is_runtime)
    }

    fn resolve(&mut self, importer: &Module, import: &Import) -> Result<Option<usize>, Error> {
        let name = &import.name;
        let builtin = risc5_runtime::module(name).filter(|module| module.public || importer.is_runtime);
        if !import.is_runtime {
            if let Some(start) = self.open.iter().position(|open| open == name) {
                let rest = self.open[start + 1..].iter().chain([name]).map(String::as_str);
                let cycle = rest.collect::<Vec<_>>().join(", which imports ");
                return Err(
                    import.error(importer, format!("the imports form a cycle: {name} imports {cycle}"))
                );
            }
            if let Some(index) = self.index(name, false) {
                return Ok(Some(index));
            }
            let mut found = match self.named.remove(name) {
                None => self.search(name)?,
                named => named,
            };
            if found.is_none() && builtin.is_none() {
                found = self.search_sources(name)?;
            }
            if let Some(found) = found {
                return self.add(found).map(Some);
            }
        }
        builtin.map(|module| self.add_runtime(module)).transpose()
    }

    /// Looks for files named after the module: in each folder for a source, then for what a compiler made of it.
    fn search(&self, name: &str) -> Result<Option<Found>, Error> {
        for folder in &self.folders {
            let (object, symbols) = (folder.file(name, ".rsc"), folder.file(name, ".smb"));
            let mut found = match (folder.source(name), object, &symbols) {
                (Some(path), ..) => Found::oberon(&path, &files::read(&path)?)?,
                (_, Some(path), _) => {
                    Found::object(&path, files::parse_object(&path, &files::read(&path)?)?.into())
                }
                (.., Some(path)) => Found {
                    module: Module::new(name.into(), path.clone(), Form::SymbolsOnly),
                    imports: Vec::new(),
                },
                _ => continue,
            };
            let module = &mut found.module;
            if module.name != name {
                let cause = format!("module {name} is imported, but this file holds module {}", module.name);
                return Err(Error::input(&module.path, cause));
            }
            if module.source().is_none() {
                module.symbols = symbols.as_deref().map(files::read).transpose()?;
            }
            return Ok(Some(found));
        }
        Ok(None)
    }

    /// The last resort: a source that is named differently from its module.
    fn search_sources(&self, name: &str) -> Result<Option<Found>, Error> {
        for path in self.folders.iter().flat_map(Folder::sources) {
            let found = files::peek(&path).and_then(|bytes| Found::oberon(&path, &bytes));
            if found.as_ref().is_ok_and(|found| found.module.name == name) {
                files::protect(&path)?;
                return found.map(Some);
            }
        }
        Ok(None)
    }

    /// Why the files that were found of an import will not do.
    fn lack(&self, import: &Module, importer_is_source: bool) -> Option<String> {
        let (name, path) = (&import.name, import.path.display());
        match import.form {
            Form::SymbolsOnly if self.need == Need::Code => {
                Some(format!("module {name} has no code: beside {path} is neither its source nor {name}.rsc"))
            }
            Form::Object(_) if importer_is_source && import.symbols.is_none() => Some(format!(
                "module {name} has no interface: beside {path} is neither its source nor {name}.smb"
            )),
            _ => None,
        }
    }

    fn missing(&self, importer: &Module, import: &Import) -> String {
        let shown = |folder: &Folder| match folder.path.display().to_string() {
            path if path.is_empty() => "the current folder".into(),
            path => path,
        };
        let (name, folders) = (&import.name, self.folders.iter().map(shown).collect::<Vec<_>>().join(" or "));
        let importer = &importer.name;
        format!(
            "{importer} imports {name}, but there is no {name}.Mod or {name}.rsc in {folders}; -I adds a folder"
        )
    }

    /// Without its object, nothing tells which modules a symbol file refers to.
    fn read_spare_symbols(&mut self) -> Result<(), Error> {
        if self.modules.list.iter().any(|module| matches!(module.form, Form::SymbolsOnly)) {
            for (name, path) in self.folders.iter().flat_map(Folder::symbol_files) {
                // The old symbol file of a module that is being compiled is no input.
                if self.index(name, false).is_none() {
                    files::protect(&path)?;
                    self.modules.spare_symbols.extend(files::read(&path).map(|bytes| (name.into(), bytes)));
                }
            }
        }
        Ok(())
    }
}

impl Found {
    fn oberon(path: &Path, bytes: &[u8]) -> Result<Found, Error> {
        Found::source(Source::decode(path, bytes), Language::Oberon)
    }

    fn source(source: Source, language: Language) -> Result<Found, Error> {
        let source = Arc::new(source);
        let header = risc5_compiler::header(&source, language)
            .map_err(|errors| Error::Source(Message::compiler(&source, errors)))?;
        let imports = header.imports.into_iter().map(|import| {
            // The text does not name the module behind a predeclared procedure.
            let is_named = source.text().get(import.span.range()).is_some_and(|it| it.contains(&import.name));
            let is_runtime = !is_named && risc5_runtime::module(&import.name).is_some();
            Import { name: import.name, span: import.span, is_runtime }
        });
        let imports = imports.collect();
        Ok(Found {
            module: Module::new(header.module.name, source.path().into(), Form::Source(source, language)),
            imports,
        })
    }

    fn object(path: &Path, object: Box<risc5_rsc::Module>) -> Found {
        let import = |name| Import { name, span: Span::default(), is_runtime: false };
        let imports = object.imports.iter().map(|it| import(it.name.clone())).collect();
        Found { module: Module::new(object.name.clone(), path.into(), Form::Object(object)), imports }
    }
}

impl Import {
    fn error(&self, importer: &Module, text: String) -> Error {
        match importer.source() {
            Some(source) => {
                Error::Source(Message::compiler(source, vec![Diagnostic::error(self.span, text)]))
            }
            None => Error::input(&importer.path, text),
        }
    }
}
