//! Bringing the host's files, and an inner core, onto a disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use risc5_loader::disk::{ChangeError, Name, Volume, text};
use risc5_rsc::Module;

use crate::{Error, files};

/// What is to go onto a disk.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Additions {
    /// The files. Each keeps its name, without the folder.
    pub files: Vec<PathBuf>,
    /// Whether the plain texts among them become Oberon texts.
    pub as_text: bool,
    /// The object to link into the boot area. Its imports are objects beside it, or else on the disk.
    pub core: Option<PathBuf>,
}

impl Additions {
    pub(super) fn add_to(&self, volume: &mut Volume, image: &Path) -> Result<(), Error> {
        let mut added = BTreeMap::<Name, &Path>::new();
        for path in &self.files {
            if super::is_same_path(path, image) {
                return Err(Error::input(path, "an image cannot be put into itself"));
            }
            let contents = self.contents(path)?;
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let name = Name::new(&name).map_err(|cause| Error::input(path, cause))?;
            if let Some(other) = added.insert(name.clone(), path)
                && volume.contents(&name).as_ref() != Some(&contents)
            {
                return Err(Error::input(path, format!("{} would have the same name", other.display())));
            }
            volume.put(name, &contents).map_err(|cause| match cause {
                ChangeError::TooLarge(_) => Error::input(path, cause),
                _ => Error::input(image, cause),
            })?;
        }
        if let Some(path) = &self.core {
            let mut core = Core { path, volume, seen: Vec::new(), modules: Vec::new() };
            core.add(files::parse_object(path, &files::read(path)?)?)?;
            let modules = core.modules;
            volume.set_core(&modules).map_err(|cause| Error::input(path, cause))?;
        }
        Ok(())
    }

    fn contents(&self, path: &Path) -> Result<Vec<u8>, Error> {
        let bytes = files::read(path)?;
        let plain =
            (self.as_text && !text::has_header(&bytes)).then(|| risc5_compiler::source::decode(&bytes));
        match plain.filter(|plain| text::is_plain(plain)) {
            Some(plain) => text::from_plain(&plain).map_err(|cause| Error::input(path, cause)),
            None => Ok(bytes),
        }
    }
}

/// Gathers the inner core. Sources and the runtime do not count: it must fit the objects on the disk.
struct Core<'a> {
    path: &'a Path,
    volume: &'a Volume,
    seen: Vec<String>,
    /// Each after its imports.
    modules: Vec<Module>,
}

impl Core<'_> {
    /// As many as Oberon's module table holds.
    const MOST_MODULES: usize = 55;

    fn add(&mut self, module: Module) -> Result<(), Error> {
        for import in &module.imports {
            if self.seen.contains(&import.name) {
                continue;
            }
            self.seen.push(import.name.clone());
            if self.seen.len() >= Self::MOST_MODULES {
                let cause = format!("the inner core has more than {} modules", Self::MOST_MODULES);
                return Err(Error::input(self.path, cause));
            }
            self.add(self.find(&module.name, &import.name)?)?;
        }
        self.modules.push(module);
        Ok(())
    }

    fn find(&self, importer: &str, module: &str) -> Result<Module, Error> {
        let name = Name::new(&format!("{module}.rsc")).map_err(|cause| Error::input(self.path, cause))?;
        let beside = self.path.with_file_name(name.as_str());
        if beside.exists() {
            files::parse_object(&beside, &files::read(&beside)?)
        } else if let Some(bytes) = self.volume.contents(&name) {
            files::parse_object(Path::new(name.as_str()), &bytes)
        } else {
            let cause =
                format!("{importer} imports {module}, but {name} is neither beside it nor on the disk");
            Err(Error::input(self.path, cause))
        }
    }
}
