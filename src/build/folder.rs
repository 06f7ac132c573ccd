//! Looking for a module's files in a folder.

use std::fs;
use std::path::{Path, PathBuf};

use risc5_compiler::Language;

use crate::Error;

/// The names of a folder's files. Listing it, not probing it, finds extensions in any case.
pub(super) struct Folder {
    /// Empty for the current folder, so that messages show paths as the user would write them.
    pub path: PathBuf,
    files: Vec<String>,
}

impl Folder {
    pub fn list(path: &Path) -> Result<Folder, Error> {
        let entries = fs::read_dir(Path::new(".").join(path)).map_err(Error::file(path, "read"))?;
        let mut files: Vec<_> =
            entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
        files.sort();
        Ok(Folder { path: path.into(), files })
    }

    /// The file named after a module, with this extension.
    pub fn file(&self, module: &str, extension: &str) -> Option<PathBuf> {
        let matches =
            |file: &&String| file.strip_prefix(module).is_some_and(|it| it.eq_ignore_ascii_case(extension));
        self.files.iter().filter(matches).map(|file| self.path.join(file)).find(|path| path.is_file())
    }

    /// The source named after a module. Only Oberon modules can be imported.
    pub fn source(&self, module: &str) -> Option<PathBuf> {
        Language::Oberon.extensions().iter().find_map(|extension| self.file(module, extension))
    }

    pub fn sources(&self) -> impl Iterator<Item = PathBuf> {
        let paths = self.files.iter().map(|file| self.path.join(file));
        paths.filter(|path| Language::from_path(path) == Some(Language::Oberon) && path.is_file())
    }

    /// Each symbol file, with the name of its module.
    pub fn symbol_files(&self) -> impl Iterator<Item = (&str, PathBuf)> {
        let names = self.files.iter().filter_map(|file| file.rsplit_once('.'));
        let names = names.filter(|(_, extension)| extension.eq_ignore_ascii_case("smb"));
        names.filter_map(|(module, _)| Some((module, self.file(module, ".smb")?)))
    }
}
