//! `risc5 fpga`

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use risc5::board::{self, Bitstream, BuildOptions, System};
use risc5::{Command, Error, Program};
use risc5_compiler::diagnostic::harmless;

use crate::arguments::{Compiling, memory_size};
use crate::console::{Console, Status, print};

/// Build the CPU for an FPGA board, and put it there
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 fpga boards
  risc5 fpga flash --board icebreaker
  risc5 fpga flash --board ulx3s --system workstation
  risc5 fpga boards --show ulx3s > mine.toml
  risc5 fpga build --board ulx3s-85f --memory 64K --program Hello.Mod")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Synthesize, place and route the system, and make a bitstream
    Build(Building),
    /// Build if need be, then write the bitstream to the board with openFPGALoader
    Flash {
        #[command(flatten)]
        building: Building,
        /// Leave the board's flash memory alone: the bitstream lasts until the power is off
        #[arg(long)]
        volatile: bool,
        /// Where in the flash memory to write: 2M keeps the bootloader of a ULX3S, 0 overwrites it
        #[arg(long, value_name = "SIZE", value_parser = offset, conflicts_with = "volatile")]
        offset: Option<u32>,
    },
    /// List the boards
    Boards {
        /// Print this board's file instead, to start one of your own from
        #[arg(long, value_name = "BOARD")]
        show: Option<String>,
    },
}

#[derive(clap::Args)]
struct Building {
    /// One of those that `risc5 fpga boards` lists, or a .toml file that describes your own
    #[arg(long)]
    board: String,
    /// What to build around the CPU
    #[arg(long, value_enum, default_value_t)]
    system: System,
    /// The size of RAM, a multiple of 16K [default: all that the board can have]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    memory: Option<u32>,
    /// The placer's seed
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: u32,
    /// The folder for the sources, the logs and the bitstream [default: build/BOARD]
    #[arg(short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Write the clocks, Fmax and resources to this file, as JSON
    #[arg(long, value_name = "OUT")]
    report: Option<PathBuf>,
    /// Start this program at power-up: FILE [MODULE.COMMAND [ARG...]]
    #[arg(long, num_args = 1..)]
    program: Vec<String>,
    #[command(flatten, next_help_heading = "Options for --program")]
    compiling: Compiling,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let text = match self.action {
            Action::Build(building) => building.execute(console, board::build)?,
            Action::Flash { building, volatile, offset } => {
                building.execute(console, |options, program, progress| {
                    let mut options = options.clone();
                    options.flash_offset = offset;
                    board::flash(&options, program, volatile, progress)
                })?
            }
            Action::Boards { show: Some(board) } => harmless::lines(board::description(&board)?),
            Action::Boards { show: None } => list_of_boards(),
        };
        print(text)?;
        Ok(Status::Done)
    }
}

impl Building {
    /// Returns the table.
    fn execute(
        self,
        console: &Console,
        action: impl FnOnce(&BuildOptions, Option<&Program>, &mut dyn FnMut(&str)) -> Result<Bitstream, Error>,
    ) -> Result<String, Error> {
        let mut options = BuildOptions::new(self.board);
        options.system = self.system;
        (options.memory_bytes, options.seed, options.folder) = (self.memory, self.seed, self.output);
        let program = self.program.split_first().map(|(file, rest)| {
            let command = rest
                .split_first()
                .map(|(name, rest)| Command { name: name.clone(), arguments: rest.join(" ") });
            Program::load(file.as_ref(), command, &self.compiling.options())
        });
        let program = program.transpose()?;
        console.say(program.as_ref().map_or(&[], Program::warnings));

        let style = ProgressStyle::with_template("{spinner} {elapsed}").expect("the template is valid");
        let spinner = ProgressBar::new_spinner().with_style(style);
        spinner.enable_steady_tick(Duration::from_millis(200));
        let tell = |line: &str| match line.strip_prefix("warning: ") {
            Some(warning) => console.warn(warning),
            None => console.remark(line),
        };
        let bitstream = action(&options, program.as_ref(), &mut |line| spinner.suspend(|| tell(line)));
        spinner.finish_and_clear();
        let bitstream = bitstream?;
        if let Some(path) = self.report {
            risc5::write_files(&[(path, (harmless::json(json(&bitstream, self.seed)) + "\n").into_bytes())])?;
        }
        Ok(table(&bitstream))
    }
}

/// A size, or an address as the boards' manuals write it.
fn offset(text: &str) -> Result<u32, &'static str> {
    let address = text.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    address.or(memory_size(text).ok()).ok_or("expected an offset like 0, 2M or 0x200000")
}

fn json(bitstream: &Bitstream, seed: u32) -> serde_json::Value {
    let rounded = |mhz: f64| (mhz * 100.0).round() / 100.0;
    let clocks = bitstream.clocks.iter();
    let clocks = clocks
        .map(|it| serde_json::json!({ "name": it.name, "mhz": it.mhz, "fmax_mhz": rounded(it.fmax_mhz) }));
    let mut report = serde_json::json!({
        "board": bitstream.board,
        "memory_bytes": bitstream.memory_bytes,
        "seed": seed,
        "clock_mhz": bitstream.clock_mhz,
        "fmax_mhz": rounded(bitstream.fmax_mhz),
        "clocks": Vec::from_iter(clocks),
        "bitstream": bitstream.path.to_string_lossy(),
    });
    bitstream.resources.iter().for_each(|resource| report[resource.key] = resource.used.into());
    report
}

fn table(bitstream: &Bitstream) -> String {
    let resources = bitstream.resources.iter().map(|it| {
        let percent = 100 * it.used / it.available.max(1);
        (it.title, format!("{:>6} of {:>6} {percent:>4}%", it.used, it.available))
    });
    let rest = [
        ("Memory", format!("{:>6} KB", bitstream.memory_bytes >> 10)),
        ("Clock", format!("{:>6.1} MHz", bitstream.clock_mhz)),
        ("Fmax", format!("{:>6.1} MHz", bitstream.fmax_mhz)),
    ];
    let others = bitstream.clocks.iter().skip(1).map(|it| {
        (
            format!("Clock {}", harmless::line(&it.name)),
            format!("{:>6.1} MHz, Fmax {:.1} MHz", it.mhz, it.fmax_mhz),
        )
    });
    let rows = resources.chain(rest).map(|(title, value)| (title.to_owned(), value)).chain(others);
    let rows = rows.chain([("Bitstream".into(), harmless::line(bitstream.path.display()))]);
    rows.map(|(title, value)| format!("{title:<12} {value}\n")).collect()
}

fn list_of_boards() -> String {
    let line = |board: board::Board| {
        let (name, title, chip, kilobytes) = (board.name, board.title, board.chip, board.memory_bytes >> 10);
        format!("{name:<13}{title:<15}{chip:<15}{kilobytes:>4} KB{:>7.1} MHz\n", board.clock_mhz)
    };
    board::boards().into_iter().map(line).collect()
}
