//! Finding and running a tool, which may be native or come from YoWASP.

use std::env;
use std::fs::{self, File};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

/// A tool that may be installed.
#[derive(Clone, Copy)]
pub struct Tool {
    /// What it may be called, in the order of preference.
    pub names: &'static [&'static str],
    /// How to get it.
    pub advice: &'static str,
}

/// A tool that is installed.
pub struct Executable {
    pub name: &'static str,
    path: PathBuf,
}

impl Tool {
    /// With `yowasp`, that kind comes first.
    pub fn find(self, yowasp: bool) -> Result<Executable, Error> {
        let mut names = self.names.to_vec();
        names.sort_by_key(|name| is_yowasp(name) != yowasp);
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let find = |name: &'static str| {
            let file = format!("{name}{}", env::consts::EXE_SUFFIX);
            let path = folders.iter().map(|folder| folder.join(&file)).find(|path| path.is_file())?;
            Some(Executable { name, path: path::absolute(path).ok()? })
        };
        let missing = || Error::MissingTool { names: self.names.join(" or "), advice: self.advice };
        names.into_iter().find_map(find).ok_or_else(missing)
    }
}

fn is_yowasp(name: &str) -> bool {
    name.starts_with("yowasp-")
}

impl Executable {
    pub fn is_yowasp(&self) -> bool {
        is_yowasp(self.name)
    }

    /// Runs in `folder`, to which the arguments must be relative, since YoWASP's tools cannot see all paths.
    pub fn run(&self, arguments: &[String], folder: &Path, log: &Path) -> Result<(), Error> {
        let output = File::create(log).map_err(Error::file(log, "write"))?;
        let errors = output.try_clone().map_err(Error::file(log, "write"))?;
        let mut command = Command::new(&self.path);
        command.args(arguments).current_dir(folder).stdin(Stdio::null()).stdout(output).stderr(errors);
        let status = command.status().map_err(Error::file(&self.path, "run"))?;
        if status.success() {
            return Ok(());
        }
        let bytes = fs::read(log).map_err(Error::file(log, "read"))?;
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let last_lines = match lines[lines.len().saturating_sub(5)..].join("\n  ") {
            nothing if nothing.is_empty() => format!("  {status}"),
            lines => format!("  {lines}"),
        };
        Err(Error::Tool { tool: self.name.into(), log: log.into(), last_lines })
    }
}
