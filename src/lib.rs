//! A toolchain for Wirth's RISC5 computer: compile, link, run, and look at every step between.
//!
//! [`build()`] compiles source files to objects, [`show()`] prints a stage of a compilation, and a
//! [`Program`] can be run or linked to an image. The `risc5` command is a thin layer over them.
//!
//! ```
//! use risc5::{Ending, Options, Program, RunOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("Answer.Mod");
//! std::fs::write(&file, "MODULE Answer; IMPORT Out; BEGIN Out.Int(6 * 7, 0) END Answer.")?;
//!
//! let program = Program::load(&file, None, &Options::default())?;
//! let mut output = Vec::new();
//! let run = program.run(&RunOptions::default(), &mut std::io::empty(), &mut output)?;
//! assert!(matches!(run.ending, Ending::Done));
//! assert_eq!(output, b"42");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

pub mod board;
mod build;
pub mod cosim;
pub mod disk;
pub mod ebnf;
mod error;
mod files;
mod input;
mod link;
mod message;
pub mod profile;
mod program;
mod run;
mod show;
#[doc(hidden)]
pub mod testing;
pub mod workstation;

pub use build::{Build, Object, Options, Target, build};
pub use error::Error;
pub use files::write_files;
pub use input::TextInput;
pub use link::ImageFormat;
pub use message::{Message, MessageFormat};
pub use program::{Command, Program};
pub use risc5_compiler::Language;
pub use run::{Ending, Engine, Run, RunOptions};
pub use show::{Stage, pass_names, show};
