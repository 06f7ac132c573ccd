//! Which file a path means, however it is spelled, and even if the file is not there yet.

use std::fs::{self, FileType, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{self, Component, Path, PathBuf, Prefix};

use same_file::Handle;

/// As many symbolic links as Linux follows.
const MOST_LINKS: u32 = 40;

/// Two paths mean one file if they share a place.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Name(PathBuf),
    /// What hard links share. It is the hash of a handle, since thousands of those could not stay open.
    Identity(u64),
}

impl Place {
    /// None for a terminal, a pipe or `/dev/null`, which any number of inputs and outputs may share.
    pub fn all(path: &Path) -> Vec<Place> {
        let resolved = resolve(path);
        if is_windows_device(&resolved) {
            return Vec::new();
        }
        // Only the system can follow the likes of `/dev/stdout`.
        let file = if path.exists() { path } else { &resolved };
        if fs::metadata(file).is_ok_and(|found| !keeps_data(found.file_type())) {
            return Vec::new();
        }
        let identity = Handle::from_path(file).ok().map(|handle| Place::identity(&handle));
        // There, file systems usually ignore case. A file that exists is known by its identity anyway.
        let name = match cfg!(any(windows, target_os = "macos")) && identity.is_none() {
            true => resolved.as_os_str().to_ascii_lowercase().into(),
            false => resolved,
        };
        identity.into_iter().chain([Place::Name(name)]).collect()
    }

    pub fn of_stream(handle: &Handle) -> Option<Place> {
        // On Windows a pipe has the metadata of a file.
        #[cfg(windows)]
        winapi_util::file::typ(handle.as_file()).ok().filter(|kind| kind.is_disk())?;
        keeps_data(handle.as_file().metadata().ok()?.file_type()).then(|| Place::identity(handle))
    }

    fn identity(handle: &Handle) -> Place {
        Place::Identity(BuildHasherDefault::<DefaultHasher>::new().hash_one(handle))
    }
}

/// A plain file, or a device such as an SD card.
fn keeps_data(kind: FileType) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&kind) {
        return true;
    }
    kind.is_file()
}

/// A device has no length, whatever it holds.
pub(crate) fn is_empty(file: &Metadata) -> bool {
    file.is_file() && file.len() == 0
}

/// Such as `NUL`, in an absolute path.
fn is_windows_device(path: &Path) -> bool {
    matches!(path.components().next(), Some(Component::Prefix(it)) if matches!(it.kind(), Prefix::DeviceNS(_)))
}

/// Whether a path is a name like `/dev/stdout` or a link to one, for a stream that is open already and may lead
/// to a file.
pub fn is_stream(path: &Path) -> bool {
    let in_real_folder = |path: &Path| Some(resolve(path.parent()?).join(path.file_name()?));
    let target = |link: &PathBuf| in_real_folder(&link.parent()?.join(fs::read_link(link).ok()?));
    let mut links = std::iter::successors(in_real_folder(path), target).take(MOST_LINKS as usize);
    names_stream(path) || links.any(|link| names_stream(&link))
}

fn names_stream(path: &Path) -> bool {
    let is_in_system = path.parent() == Some(Path::new("/dev")) || path.starts_with("/proc");
    path.starts_with("/dev/fd") || is_in_system && path.is_symlink()
}

/// The absolute path without links or `..` that a path will have once its missing folders are made.
pub fn resolve(path: &Path) -> PathBuf {
    let mut links_left = MOST_LINKS;
    match path::absolute(path) {
        Ok(absolute) if is_windows_device(&absolute) => absolute,
        Ok(absolute) => follow(PathBuf::new(), &absolute, &mut links_left),
        Err(_) => path.into(),
    }
}

fn follow(mut reached: PathBuf, rest: &Path, links_left: &mut u32) -> PathBuf {
    for component in rest.components() {
        match component {
            Component::ParentDir => _ = reached.pop(),
            Component::Normal(name) => {
                let next = reached.join(name);
                reached = match (fs::canonicalize(&next), fs::read_link(&next)) {
                    (Ok(real), _) => real,
                    (_, Ok(target)) if *links_left > 0 => {
                        *links_left -= 1;
                        follow(reached, &target, links_left)
                    }
                    _ => next,
                };
            }
            Component::CurDir => {}
            root => reached.push(root),
        }
    }
    reached
}
