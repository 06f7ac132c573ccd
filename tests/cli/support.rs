//! A folder to run `risc5` in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The three ways of running that must agree.
pub const WAYS: [&str; 3] = ["", "-O0", "--on ir"];

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The names in a folder, sorted.
pub fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A temporary folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With copies of the files in a folder of the repository.
    pub fn copy_of(path: &str) -> Folder {
        let folder = Folder::new();
        folder.copy(path, ".");
        folder
    }

    /// Copies the files in a folder of the repository to a folder in this one.
    pub fn copy(&self, from: &str, to: &str) {
        let original = repository(from);
        for name in names(&original).iter().filter(|name| original.join(name).is_file()) {
            self.write(&format!("{to}/{name}"), fs::read(original.join(name)).unwrap());
        }
    }

    /// With a file `NAME.Mod` for each source.
    pub fn with(sources: &[&str]) -> Folder {
        let folder = Folder::new();
        for source in sources {
            let name = source.split([' ', ';']).nth(1).unwrap();
            folder.write(&format!("{name}.Mod"), source);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// `risc5` with arguments that blanks separate.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_risc5"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn risc5(&self, arguments: &str) -> Outcome {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Outcome {
        let output =
            assert_cmd::Command::from_std(self.command(arguments)).write_stdin(input).output().unwrap();
        Outcome {
            arguments: arguments.into(),
            status: output.status.code(),
            text: String::from_utf8_lossy(&output.stdout).into(),
            errors: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }
}

pub struct Outcome {
    arguments: String,
    pub status: Option<i32>,
    pub text: String,
    pub bytes: Vec<u8>,
    pub errors: String,
}

impl Outcome {
    /// Standard output, after a success.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, Some(0), "risc5 {}: {}", self.arguments, self.errors);
        self.text
    }

    /// Standard error, after a failure with this status whose message has these words in it.
    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> String {
        let Outcome { arguments, errors, .. } = self;
        assert!(errors.contains(words), "risc5 {arguments}: expected {words:?} in {errors}");
        assert_eq!(self.status, Some(status), "risc5 {arguments}: {errors}");
        errors
    }
}

/// The output of `MODULE Main` with these declarations and statements, which must be the same all three ways.
#[track_caller]
pub fn output_of(rest: &str, input: &str) -> String {
    let folder = Folder::with(&[&format!("MODULE Main; {rest} END Main.")]);
    let [optimized, plain, interpreted] =
        WAYS.map(|way| folder.feed(&format!("run {way} Main.Mod"), input).output());
    assert_eq!((&optimized, &optimized), (&plain, &interpreted));
    optimized
}
