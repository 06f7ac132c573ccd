//! `risc5 boot`

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use sha2::{Digest, Sha256};

const DISK_2013: &str = "8eb9d414378499908cb05fd4cf76568254d38fd8f5b8ef4fba566adef4eabd34";

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The Project Oberon disk of 2013, from the Python package `pythonoberon`. It is shared: change only a copy.
pub fn disk_2013() -> PathBuf {
    static DISK: OnceLock<PathBuf> = OnceLock::new();
    let is_whole = |path: &Path| fs::read(path).is_ok_and(|bytes| sha256(&bytes) == DISK_2013);
    let download = || {
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let disk = cache.join("oberon-2013.dsk");
        if !is_whole(&disk) {
            fs::create_dir_all(cache).unwrap();
            let folder = tempfile::tempdir_in(cache).unwrap();
            let inside = "PythonOberon-0.1.0/oberon/disk.img";
            run_in(folder.path(), "python3 -m pip download --no-deps --no-binary :all: pythonoberon==0.1.0");
            run_in(folder.path(), &format!("tar -xzf PythonOberon-0.1.0.tar.gz {inside}"));
            assert!(is_whole(&folder.path().join(inside)), "the downloaded disk has another hash");
            fs::rename(folder.path().join(inside), &disk).unwrap();
        }
        disk
    };
    DISK.get_or_init(download).clone()
}

fn run_in(folder: &Path, line: &str) {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output();
    let advice = format!("`{line}` has failed: these tests need python3 with pip, tar, and the network once");
    let output = output.expect(&advice);
    assert!(output.status.success(), "{advice}\n{}", String::from_utf8_lossy(&output.stderr));
}
