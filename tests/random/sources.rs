//! Puts a program's text into the files that the compiler expects.

use std::fs;
use std::path::{Path, PathBuf};

/// Returns the file to run. The text's first word tells its language.
pub fn write_sources(text: &str, folder: &Path) -> PathBuf {
    fs::create_dir_all(folder).unwrap();
    let write = |name: &str, text: &str| {
        fs::write(folder.join(name), text).unwrap();
        folder.join(name)
    };
    match text.split_whitespace().next() {
        Some("MODULE") => {
            let mut main = PathBuf::new();
            for module in text.split("MODULE ").skip(1) {
                let name = module.split(';').next().unwrap();
                main = write(&format!("{name}.Mod"), &format!("MODULE {module}"));
            }
            main
        }
        Some("PROGRAM") => write("Main.fra", text),
        _ => write("Main.cm", text),
    }
}
