//! Every public item of the root library, with its signature and traits. If this compiles, a user's code does.
//!
//! Items may be added to the library, but nothing here may change.

#![allow(clippy::type_complexity)]

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, BufRead, Cursor, Empty, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::ValueEnum;
use risc5::board::{self, Bitstream, Board, BuildOptions, LoadOptions, Resource};
use risc5::cosim::{Cosimulator, Fault, MutantReport, RandomCheck, RandomReport};
use risc5::disk::{self, Additions, Disk, Entry, Kind};
use risc5::ebnf::{Conflicts, Grammar};
use risc5::profile::Profile;
use risc5::workstation::{BootOptions, Workstation};
use risc5::{
    Build, Command, Ending, Engine, Error, ImageFormat, Language, Message, MessageFormat, Object, Options,
    Program, Run, RunOptions, Stage, Target, TextInput,
};

use crate::support::Folder;
use crate::{CLIENT, SOURCES};

type Result<T> = std::result::Result<T, Error>;
type Cause = Box<dyn StdError + Send + Sync>;

/// Each function or constant has the type.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// Each struct has the fields.
macro_rules! fields {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {
        $($(const _: fn($name) -> $type = |it| it.$field;)*)*
    };
}

/// Each enum has the variants.
macro_rules! variants {
    ($($name:ident { $($variant:ident),* })*) => { $($(const _: $name = $name::$variant;)*)* };
}

/// Each type in a list has the traits.
macro_rules! traits {
    ($([$($bounds:tt)*] $($type:ty),*;)*) => {
        $(const _: () = {
            const fn has<T: $($bounds)*>() {}
            $(has::<$type>();)*
        };)*
    };
}

items! {
    risc5::build => fn(&[PathBuf], &Options) -> Result<Build>;
    risc5::show => fn(&Stage, &Path, &Options) -> Result<String>;
    risc5::pass_names => fn() -> Vec<&'static str>;
    risc5::write_files => fn(&[(PathBuf, Vec<u8>)]) -> Result<()>;
    Error::into_messages => fn(Error) -> Vec<Message>;
    Error::Source => fn(Vec<Message>) -> Error;
    Error::Engine => fn(Cause) -> Error;
    Error::Stream => fn(io::Error) -> Error;
    |path, action, cause| Error::File { path, action, cause } => fn(PathBuf, &'static str, io::Error) -> Error;
    |path, cause| Error::Input { path, cause } => fn(PathBuf, Cause) -> Error;
    |name, arguments| Command { name, arguments } => fn(String, String) -> Command;
    |ending| match ending {
        Ending::Done => None,
        Ending::Trapped(message) | Ending::Stopped(message) => Some(message),
    } => fn(Ending) -> Option<Message>;
    Stage::Ir => fn(Option<String>) -> Stage;
    Stage::IrGraph => fn(Option<String>) -> Stage;
    Message::render => fn(&Message, MessageFormat, bool) -> String;
    ImageFormat::from_path => fn(&Path) -> Option<ImageFormat>;
    TextInput::new => fn(Empty) -> TextInput<Empty>;

    Language::ALL => &[Language];
    Language::name => fn(Language) -> &'static str;
    Language::extensions => fn(Language) -> &'static [&'static str];
    Language::from_name => fn(&str) -> Option<Language>;
    Language::from_path => fn(&Path) -> Option<Language>;

    Program::load => fn(&Path, Option<Command>, &Options) -> Result<Program>;
    Program::warnings => fn(&Program) -> &[Message];
    Program::link => fn(&Program, ImageFormat, u32) -> Result<Vec<u8>>;
    Program::run => fn(&Program, &RunOptions, &mut dyn BufRead, &mut dyn Write) -> Result<Run>;
    Program::profile =>
        for<'a> fn(&'a Program, &RunOptions, &mut dyn BufRead, &mut dyn Write) -> Result<(Run, Profile<'a>)>;
    Program::run_on_board =>
        fn(&Program, &LoadOptions, Box<dyn Read + Send>, &mut dyn Write, &mut dyn FnMut(usize, usize))
            -> Result<Ending>;
    Profile::report => fn(&Profile<'static>, usize) -> String;
    Profile::annotated => fn(&Profile<'static>) -> String;
    Profile::folded => fn(&Profile<'static>) -> String;

    board::boards => fn() -> Vec<Board>;
    board::verilog_files => fn(Option<&str>) -> Result<Vec<(PathBuf, Vec<u8>)>>;
    board::build => fn(&BuildOptions, Option<&Program>, &mut dyn FnMut(&str)) -> Result<Bitstream>;
    board::flash => fn(&BuildOptions, Option<&Program>, bool, &mut dyn FnMut(&str)) -> Result<Bitstream>;
    BuildOptions::new => fn(&'static str) -> BuildOptions;
    BuildOptions::new => fn(String) -> BuildOptions;
    LoadOptions::new => fn(&'static str) -> LoadOptions;
    LoadOptions::new => fn(PathBuf) -> LoadOptions;

    Cosimulator::new => fn(&RunOptions) -> Result<Cosimulator>;
    Cosimulator::replay => fn(&Cosimulator, &Path) -> Result<Run>;
    Cosimulator::boot => fn(&Cosimulator, &Path) -> Result<Run>;
    Cosimulator::check => fn(&Cosimulator, &RandomCheck, Box<dyn Fn() + Sync>) -> Result<RandomReport>;
    Cosimulator::save => fn(&Cosimulator, &Fault, &Path) -> Result<[PathBuf; 2]>;
    RandomCheck::new => fn(u64) -> RandomCheck;
    RandomCheck::share => fn(&RandomCheck) -> u64;
    RandomCheck::try_mutants => fn(&RandomCheck, usize, Box<dyn Fn() + Sync>) -> Result<MutantReport>;
    RandomReport::fault => fn(&RandomReport) -> Option<&Fault>;
    RandomReport::junit => fn(&RandomReport) -> String;
    MutantReport::is_good => fn(&MutantReport) -> bool;

    disk::create => fn(&Path, Kind, &Additions) -> Result<()>;
    disk::put => fn(&Path, &Additions) -> Result<()>;
    disk::remove => fn(&Path, &[String]) -> Result<()>;
    Disk::open => fn(&Path) -> Result<Disk>;
    Disk::kind => fn(&Disk) -> Kind;
    Disk::core_length => fn(&Disk) -> Option<usize>;
    Disk::damage => fn(&Disk) -> Vec<Message>;
    Disk::entries => fn(&Disk) -> Vec<Entry>;
    Disk::read => fn(&Disk, &str) -> Result<Vec<u8>>;
    Disk::extract => fn(&Disk, &[String], &Path, bool) -> Result<()>;

    Grammar::read => fn(&Path, Option<&str>) -> Result<Grammar>;
    Grammar::check => fn(&Grammar) -> Result<Vec<Message>>;
    Grammar::sets => fn(&Grammar) -> (String, Vec<Message>);
    Grammar::diagram => fn(&Grammar) -> String;
    Grammar::parse => fn(&Grammar, &Path, Conflicts) -> Result<String>;

    BootOptions::MOST_MEGABYTES => u32;
    Workstation::new => fn(&Path, &BootOptions) -> Result<Workstation>;
    Workstation::boot => fn(&mut Workstation) -> Result<()>;
    Workstation::execute => fn(&mut Workstation, &str) -> Result<Run>;
    Workstation::show => fn(&mut Workstation, &mut dyn FnMut(&str)) -> Result<()>;
    Workstation::take_log => fn(&mut Workstation) -> Vec<u8>;
    Workstation::take_reports => fn(&mut Workstation) -> Vec<String>;
    Workstation::screenshot => fn(&Workstation) -> Vec<u8>;
    Workstation::framebuffer => fn(&Workstation) -> Vec<u8>;
    Workstation::instructions => fn(&Workstation) -> u64;
    Workstation::cycles => fn(&Workstation) -> u64;
}

fields! {
    Options { language: Option<Language>, optimize: bool, import_folders: Vec<PathBuf>, target: Target }
    Build { objects: Vec<Object>, warnings: Vec<Message> }
    Object { name: String, code: Vec<u8>, symbols: Vec<u8> }
    RunOptions {
        engine: Engine, lockstep: bool, waveform: Option<PathBuf>, verilog: Option<PathBuf>,
        max_instructions: Option<u64>, interrupt: Arc<AtomicBool>
    }
    Run { ending: Ending, instructions: u64, cycles: Option<u64> }
    Board { name: &'static str, title: &'static str, chip: &'static str, memory_bytes: u32, clock_mhz: f64 }
    BuildOptions { board: String, memory_bytes: Option<u32>, seed: u32, folder: Option<PathBuf> }
    Bitstream {
        path: PathBuf, board: &'static str, memory_bytes: u32, clock_mhz: f64, fmax_mhz: f64,
        resources: Vec<Resource>
    }
    Resource { key: &'static str, title: &'static str, used: u64, available: u64 }
    LoadOptions { port: PathBuf, memory_bytes: Option<u32>, timeout: Duration }
    RandomCheck { programs: u64, seed: u64, shard: (u64, u64) }
    Additions { files: Vec<PathBuf>, as_text: bool, core: Option<PathBuf> }
    Entry { name: String, length: usize, date: Option<String> }
    BootOptions {
        engine: Engine, megabytes: Option<u32>, screen_size: Option<(u32, u32)>, max_instructions: Option<u64>
    }
}

variants! {
    Language { Oberon, Oberon0, CMinus, Francis, StraightLine }
    Target { Risc5, Risc2005 }
    Engine { Emulator, Reference, Hdl, Verilator, Ir }
    ImageFormat { Elf, Binary, Hex }
    MessageFormat { Human, Short, Json }
    Stage { Tokens, Ast, AstGraph, Tables, Quadruples, Accumulator, Assembly, Object, Page }
    Kind { FileSystem, Card }
    Conflicts { Refuse, Greedy }
}

traits! {
    [Copy + Debug + Eq] Language, Target, Engine, ImageFormat, MessageFormat, Kind, Conflicts;
    [Copy + Debug] RandomCheck;
    [Clone + Debug + Eq] Command, Stage, Entry;
    [Clone + Debug] Options, RunOptions, Message, Board, BuildOptions, Bitstream, Resource, LoadOptions, Additions,
        BootOptions;
    [Debug] Build, Object, Run, Ending, Cosimulator, RandomReport, MutantReport, Fault, Disk;
    [Default] Options, RunOptions, Target, Engine, MessageFormat, Conflicts, Additions, BootOptions;
    [Display] Language, Message, RandomReport, MutantReport, Fault;
    [ValueEnum] Target, Engine, MessageFormat;
    [Hash] Language;
    [StdError] Error;
    [BufRead] TextInput<Cursor<Vec<u8>>>;
    // These come unasked, and so can be lost by a change to a private field.
    [Send + Sync + Unpin] Error, Cosimulator, RandomReport, Fault;
    [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe] Program, Profile<'static>, Options, RunOptions, Build, Object,
        Run, Ending, Message, Command, Stage, TextInput<Empty>, Board, BuildOptions, Bitstream, Resource,
        LoadOptions, RandomCheck, MutantReport, Disk, Entry, Additions, Grammar, BootOptions;
}

/// The commands never write a file that they have read. A user of the library may.
#[test]
fn a_source_is_written_built_run_and_written_again() -> Result<()> {
    let (folder, options) = (Folder::copy_of(SOURCES), Options::default());
    let path = folder.path("Client.Mod");
    let build = risc5::build(std::slice::from_ref(&path), &options)?;
    assert_eq!(Vec::from_iter(build.objects.iter().map(|object| &object.name)), ["Shapes", "Client"]);

    let command = Command { name: "Client.Put".into(), arguments: "1".into() };
    let (program, mut output) = (Program::load(&path, Some(command), &options)?, Vec::new());
    let run = program.run(&RunOptions::default(), &mut io::empty(), &mut output)?;
    assert!(matches!(run.ending, Ending::Done));
    assert_eq!(output, format!("{CLIENT}7\n").as_bytes());

    risc5::write_files(&[(path.clone(), b"MODULE Client; END Client.".into())])?;
    assert!(risc5::show(&Stage::Tokens, &path, &options)?.contains("Client"));
    Ok(())
}
