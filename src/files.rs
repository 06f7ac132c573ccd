//! Reading and writing files, each of which the guard is told of.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use risc5_compiler::limits::SOURCE_BYTES;
use risc5_compiler::{Language, Source};
use risc5_loader::Image;
use tempfile::NamedTempFile;

use crate::Error;
use crate::build::assemble;

/// No input of any kind is larger, and an endless one must not fill memory.
pub(crate) const LARGEST_FILE: u64 = 64 << 20;

/// What a file that the user has named holds.
pub(crate) enum Contents {
    Source(Language, Vec<u8>),
    Object(Box<risc5_rsc::Module>),
    Image(Image),
}

impl Contents {
    /// `language` overrides the extension of a source file.
    pub(crate) fn read(path: &Path, language: Option<Language>) -> Result<Contents, Error> {
        let bytes = read(path)?;
        let has = |wanted| has_extension(path, wanted);
        if Image::is_elf(&bytes) && !has("rsc") {
            let image = Image::from_elf(&bytes).map_err(|cause| Error::input(path, cause))?;
            image.modules.iter().try_for_each(|module| protect_source(&module.debug))?;
            Ok(Contents::Image(image))
        } else if has("elf") {
            Err(Error::input(path, "this is not an ELF file"))
        } else if has("rsc") {
            Ok(Contents::Object(Box::new(parse_object(path, &bytes)?)))
        } else if is_assembly(path) {
            Ok(Contents::Object(Box::new(assemble(path, &bytes)?)))
        } else if let Some(language) = language.or(Language::from_path(path)) {
            Ok(Contents::Source(language, bytes))
        } else if has("tm") {
            Err(Error::input(path, "code for the Tiny Machine can only be run"))
        } else {
            let mut known: Vec<_> = Language::ALL.iter().flat_map(|it| it.extensions()).copied().collect();
            known.sort();
            known.dedup();
            let known = known.join(", ");
            let cause =
                format!("unknown kind of file: expected {known}, .s, .rsc or .elf; --lang names a language");
            Err(Error::input(path, cause))
        }
    }
}

pub(crate) fn is_assembly(path: &Path) -> bool {
    has_extension(path, "s")
}

pub(crate) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}

/// The text of a file that no front end reads. Those report a file's size themselves.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Arc<Source>, Error> {
    if bytes.len() > SOURCE_BYTES {
        return Err(Error::input(path, format!("the file is larger than {} MB", SOURCE_BYTES >> 20)));
    }
    Ok(Arc::new(Source::decode(path, bytes)))
}

pub(crate) fn parse_object(path: &Path, bytes: &[u8]) -> Result<risc5_rsc::Module, Error> {
    let object = risc5_rsc::Module::read(bytes)
        .map_err(|cause| Error::input(path, format!("bad object file: {cause}")))?;
    protect_source(&object.debug)?;
    Ok(object)
}

/// Traps, profiles and listings quote the source that a debug table names.
fn protect_source(debug: &Option<risc5_rsc::Debug>) -> Result<(), Error> {
    debug.as_ref().map_or(Ok(()), |debug| protect(Path::new(&debug.source)))
}

/// Keeps every output off a file that is read, now or later.
pub(crate) fn protect(path: &Path) -> Result<(), Error> {
    risc5_guard::read(path).map_err(Error::clash)
}

/// Keeps every input and every other output off a file that will be written.
pub(crate) fn claim(path: &Path) -> Result<(), Error> {
    risc5_guard::claim(path, None).map_err(Error::clash)
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    protect(path)?;
    peek(path)
}

/// Reads a file that may turn out to be no input, and so is not yet protected.
pub(crate) fn peek(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(Error::file(path, "read"))?;
    if file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(Error::file(path, "read"))? as u64
        > LARGEST_FILE
    {
        return Err(Error::input(path, format!("the file is larger than {} MB", LARGEST_FILE >> 20)));
    }
    Ok(bytes)
}

/// Writes files whole or not at all: each goes to a temporary name, and only then are all renamed.
/// Missing folders are made.
pub fn write_files(files: &[(PathBuf, Vec<u8>)]) -> Result<(), Error> {
    files.iter().try_for_each(|(path, _)| risc5_guard::write(path)).map_err(Error::clash)?;
    let mut staged = Vec::new();
    for (path, bytes) in files {
        if cannot_be_replaced(path) {
            let append = |mut file: File| file.write_all(bytes);
            File::options().append(true).open(path).and_then(append).map_err(Error::file(path, "write"))?;
        } else {
            // A link keeps pointing to the file.
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
            staged
                .push((stage(&target, bytes).map_err(Error::file(path, "write"))?.into_temp_path(), target));
        }
    }
    for (temporary, target) in staged {
        temporary.persist(&target).map_err(|failure| Error::file(&target, "write")(failure.error))?;
    }
    Ok(())
}

/// Has `work` write a file that is too large to hold in memory, at the path that it is given. The file takes the
/// place of `path` only if it is whole, but then even if the work fails: a waveform is most wanted after a mismatch.
pub(crate) fn write_streamed<T>(
    path: Option<&Path>,
    work: impl FnOnce(Option<&Path>) -> Result<T, Error>,
) -> Result<T, Error> {
    path.map_or(Ok(()), risc5_guard::write).map_err(Error::clash)?;
    if let Some(stream) = path.filter(|path| risc5_guard::is_stream(path) && path.is_file()) {
        return append_streamed(stream, work);
    }
    let Some(path) = path.filter(|path| !cannot_be_replaced(path)) else { return work(path) };
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let temporary = stage(&target, &[]).map_err(Error::file(path, "write"))?.into_temp_path();
    let result = work(Some(&temporary));
    let finish = || {
        let mut file = File::options().append(true).open(&temporary)?;
        if file.metadata()?.len() > 0 {
            // A writer that is dropped cannot tell that the disk was full. Then this fails too.
            file.write_all(b"\n")?;
            temporary.persist(&target)?;
        }
        Ok(())
    };
    finish().map_err(Error::file(path, "write")).and(result)
}

/// The simulators empty the file that they are given, so they must not get the one behind `/dev/stdout`.
fn append_streamed<T>(
    stream: &Path,
    work: impl FnOnce(Option<&Path>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut temporary = NamedTempFile::new().map_err(Error::file(stream, "write"))?;
    let result = work(Some(temporary.path()));
    let append = |mut file: File| io::copy(&mut temporary, &mut file);
    File::options()
        .append(true)
        .open(stream)
        .and_then(append)
        .map_err(Error::file(stream, "write"))
        .and(result)
}

/// A device, a pipe, or a stream that is open already.
fn cannot_be_replaced(path: &Path) -> bool {
    risc5_guard::is_stream(path) || path.exists() && !path.is_file()
}

fn stage(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder)?;
    // Made this way it gets the usual permissions, not those of a secret.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(file)
}
