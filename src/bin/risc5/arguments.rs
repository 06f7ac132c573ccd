//! The arguments that several subcommands share.

use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use risc5::{Command, Error, Language, Options, Program, Run, RunOptions, Target, TextInput};

use crate::console::{Console, Status};

#[derive(clap::Args)]
pub struct Compiling {
    /// Look for imports here too, after FILE's folder and before the built-in runtime
    #[arg(short = 'I', value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// -O0 turns optimization off; run-time checks stay on
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(..=1))]
    level: u8,
    /// The language of FILE, whatever its extension
    #[arg(long = "lang", value_name = "LANGUAGE", value_parser = language)]
    language: Option<Language>,
    /// The back end
    #[arg(long, value_enum, default_value_t)]
    target: Target,
    /// Accept the spellings that courses add to C-Minus and FRANCIS
    #[arg(long)]
    relaxed: bool,
    /// Trap at a subscript past the end of its array in C-Minus, as the other languages always do
    #[arg(long)]
    check_bounds: bool,
    /// Set by the commands that have [`TinyMemory`], since others mean something else by `--memory`.
    #[arg(skip)]
    pub tiny_memory: Option<u32>,
}

impl Compiling {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        options.import_folders = self.import_folders;
        options.optimize = self.level > 0;
        options.language = self.language;
        options.target = self.target;
        options.relaxed = self.relaxed;
        options.check_bounds = self.check_bounds;
        options.memory = self.tiny_memory;
        options
    }
}

#[derive(clap::Args)]
pub struct TinyMemory {
    /// The Tiny Machine's memory, at four bytes a word [default: 4K]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    pub memory: Option<u32>,
}

fn language(name: &str) -> Result<Language, String> {
    let names = || Language::ALL.iter().map(|language| language.name()).collect::<Vec<_>>().join(", ");
    Language::from_name(name).ok_or_else(|| format!("the languages are {}", names()))
}

#[derive(clap::Args)]
pub struct ProgramArguments {
    /// A source file, an .s assembly file, an .rsc object or an ELF image
    #[arg(index = 1, required = true)] // an Option, since `cosim --random` has none
    pub file: Option<PathBuf>,
    /// A procedure to call after the modules' bodies
    #[arg(index = 2, value_name = "MODULE.COMMAND")]
    pub command: Option<String>,
    /// What the command reads with OpenInput and ReadInt
    #[arg(index = 3, value_name = "ARG")]
    arguments: Vec<String>,
    #[command(flatten)]
    pub compiling: Compiling,
}

impl ProgramArguments {
    pub fn load(self, console: &Console) -> Result<Program, Error> {
        let command = self.command.map(|name| Command { name, arguments: self.arguments.join(" ") });
        let program = Program::load(&self.file.unwrap_or_default(), command, &self.compiling.options())?;
        console.say(program.warnings());
        Ok(program)
    }
}

#[derive(clap::Args)]
pub struct Input {
    /// Pass standard input on byte for byte; otherwise a text is decoded and its lines end in LF
    #[arg(long)]
    binary_input: bool,
}

impl Input {
    pub fn open(&self) -> Box<dyn BufRead + Send> {
        let stream = BufReader::new(io::stdin());
        if self.binary_input { Box::new(stream) } else { Box::new(TextInput::new(stream)) }
    }
}

#[derive(clap::Args)]
pub struct Running {
    #[command(flatten)]
    pub program: ProgramArguments,
    #[command(flatten)]
    input: Input,
    /// Stop after N instructions, and say where the program was
    #[arg(long, value_name = "N")]
    pub max_instructions: Option<u64>,
    /// Write the counts of instructions and cycles to this file, as JSON
    #[arg(long, value_name = "OUT")]
    pub stats: Option<PathBuf>,
}

impl Running {
    /// Runs the program with standard input and output as its serial port.
    pub fn run(self, mut options: RunOptions, console: &Console) -> Result<Run, Error> {
        let program = self.program.load(console)?;
        options.max_instructions = self.max_instructions;
        set_on_control_c(options.interrupt.clone());
        let run = program.run(&options, &mut self.input.open(), &mut io::stdout().lock())?;
        write_stats(self.stats, &run)?;
        Ok(run)
    }
}

/// What `--stats` asks for, if anything.
pub fn write_stats(path: Option<PathBuf>, run: &Run) -> Result<(), Error> {
    let stats = serde_json::json!({ "instructions": run.instructions, "cycles": run.cycles });
    path.map_or(Ok(()), |path| risc5::write_files(&[(path, format!("{stats}\n").into_bytes())]))
}

/// Lets the run say where it was. One that is waiting for input cannot notice, and is ended from here.
pub fn set_on_control_c(interrupt: Arc<AtomicBool>) {
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        interrupt.store(true, Ordering::Relaxed);
        std::thread::sleep(Duration::from_millis(500));
        std::process::exit(Status::Failed as i32);
    });
}

pub fn memory_size(text: &str) -> Result<u32, &'static str> {
    let text = text.to_ascii_uppercase();
    let (digits, unit) = text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let unit = match unit {
        "" => Some(1),
        "K" | "KB" => Some(1 << 10),
        "M" | "MB" => Some(1 << 20),
        _ => None,
    };
    let bytes = unit.and_then(|unit| digits.parse::<u32>().ok()?.checked_mul(unit));
    bytes.filter(|&bytes| bytes <= 15 << 20).ok_or("expected a size like 64K or 1M, at most 15M")
}
