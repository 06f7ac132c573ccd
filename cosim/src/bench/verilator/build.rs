//! Compiles Verilog and C++ into a simulator, and keeps it in the user's cache folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use sha2::{Digest, Sha256};

use crate::Error;

const BRIDGE: &str = include_str!("bridge.cpp");

#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "--cc", "--exe", "--build", "-j", "0", "--prefix", "Vmachine",
    "-O3", "--x-assign", "0", "--x-initial", "0", "-Wno-fatal", "-Wno-lint", "-Wno-style",
    // Only the design is worth optimizing. Verilator's own library would take longer than all the rest.
    "--output-split", "0", "-CFLAGS", "-std=c++17", "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O0",
];

/// The simulator for this Verilog behind the bridge.
pub(super) fn cached_executable(verilog: &str, records: bool) -> Result<PathBuf, Error> {
    let mut options = vec!["--top-module", "risc5_simulation"];
    options.extend(records.then_some("--trace"));
    cached_simulator(&[("machine.v", verilog), ("bridge.cpp", BRIDGE)], &options)
}

/// The simulator for these files, each a relative path and a text, which is built unless the cache has it.
/// The design's class is `Vmachine`. Files that end in `.v` or `.cpp` are compiled, and the others may be included.
pub fn cached_simulator(files: &[(&str, &str)], options: &[&str]) -> Result<PathBuf, Error> {
    let compiled = files.iter().map(|(name, _)| name).filter(|it| it.ends_with(".v") || it.ends_with(".cpp"));
    let arguments: Vec<&str> = ARGUMENTS.iter().chain(options).chain(compiled).copied().collect();
    let texts = files.iter().flat_map(|&(name, text)| [name, text]);
    let all: Vec<&str> = texts.chain(arguments.iter().copied()).chain([env::consts::ARCH]).collect();
    let digest = Sha256::digest(all.join("\0"));
    let name: String = digest[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    let folder = cache_folder()?;
    let executable = folder.join(name);
    if executable.exists() {
        return Ok(executable);
    }

    // Of several processes that start at once, one builds and the others wait for it.
    fs::create_dir_all(&folder).map_err(Error::file("create", &folder))?;
    let lock_path = executable.with_extension("lock");
    let lock = File::create(&lock_path).map_err(Error::file("create", &lock_path))?;
    lock.lock().map_err(Error::file("lock", &lock_path))?;
    if !executable.exists() {
        build(files, &arguments, &executable)?;
    }
    Ok(executable)
}

fn cache_folder() -> Result<PathBuf, Error> {
    let configured = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = configured.or_else(|| Some(env::home_dir()?.join(".cache")));
    let homeless =
        || Error::file("find", Path::new("~/.cache"))(io::Error::other("set HOME or XDG_CACHE_HOME"));
    Ok(caches.ok_or_else(homeless)?.join("risc5").join("verilator"))
}

fn build(files: &[(&str, &str)], arguments: &[&str], executable: &Path) -> Result<(), Error> {
    // Not in the cache folder: Verilator's makefile refuses a path with spaces, which a home may have.
    let scratch = tempfile::tempdir().map_err(Error::file("create a folder in", &env::temp_dir()))?;
    for (name, text) in files {
        let path = scratch.path().join(name);
        let folder = path.parent().unwrap_or(scratch.path());
        fs::create_dir_all(folder).map_err(Error::file("create", folder))?;
        fs::write(&path, text).map_err(Error::file("write", &path))?;
    }
    let run = Command::new("verilator").args(arguments).current_dir(&scratch).stdin(Stdio::null()).output();
    let output = run.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Error::VerilatorMissing,
        _ => Error::file("run", Path::new("verilator"))(error),
    })?;
    if !output.status.success() {
        return Err(Error::Build { log: String::from_utf8_lossy(&output.stderr).trim_end().to_owned() });
    }

    // The final name appears only with the whole file, so that it can be looked for without the lock.
    let partial = executable.with_extension("partial");
    fs::copy(scratch.path().join("obj_dir/Vmachine"), &partial).map_err(Error::file("write", &partial))?;
    fs::rename(&partial, executable).map_err(Error::file("write", executable))
}
