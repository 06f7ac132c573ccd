//! `risc5 boot`

use std::io::IsTerminal;
use std::path::PathBuf;

use risc5::workstation::{BootOptions, Workstation};
use risc5::{Ending, Engine, Error};
use risc5_compiler::diagnostic::harmless;
use serde_json::{Value, json};

use crate::console::{Console, Status, print};

/// Boot Project Oberon from a disk image, in a window or for a script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 boot Oberon.dsk
  risc5 boot Oberon.dsk --mem 8 --size 1600x900
  risc5 boot Oberon.dsk --headless --exec \"ORP.Compile Hilbert.Mod\" --exec Hilbert.Draw --screenshot out.png
  risc5 boot Oberon.dsk --on board --board ulx3s

In the window:
  left Alt      the middle button
  Ctrl, Shift   the left and the right button, while another is held
  F11           full screen
  F12           abort the running command")]
pub struct Arguments {
    /// An image of an SD card, or of its file system alone. What Oberon writes is saved in it
    disk: PathBuf,
    /// Open no window: run until Oberon is idle, and end
    #[arg(long)]
    headless: bool,
    /// Run "Module.Command parameters" after the boot, and print what it writes to the log. May be repeated
    #[arg(long, value_name = "COMMAND")]
    exec: Vec<String>,
    /// Write the last screen to this file, as PNG
    #[arg(long, value_name = "OUT.png")]
    screenshot: Option<PathBuf>,
    /// Write the last screen's bytes to this file, as they lie in memory
    #[arg(long, value_name = "OUT")]
    dump_framebuffer: Option<PathBuf>,
    /// Write the counts of instructions and cycles to this file, as JSON: of the whole run, and of each command
    #[arg(long, value_name = "OUT")]
    stats: Option<PathBuf>,
    /// Stop after N instructions, and say where Oberon was
    #[arg(long, value_name = "N")]
    max_instructions: Option<u64>,
    /// Megabytes of memory besides the screen, up to 15
    #[arg(long, value_name = "MEGABYTES", value_parser = clap::value_parser!(u32).range(1..))]
    mem: Option<u32>,
    /// The size of the screen, up to 2048x2048
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    size: Option<(u32, u32)>,
    /// What runs the machine
    #[arg(long, value_enum, default_value = "emulator", value_name = "ENGINE")]
    on: Machine,
    /// For --on board: one of those that `risc5 fpga boards` lists, or a board's file
    #[arg(long, value_name = "BOARD|FILE.toml", required_if_eq("on", "board"), conflicts_with_all = ["mem", "size"])]
    board: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Machine {
    /// The fast emulator
    Emulator,
    /// The plain interpreter that serves as the specification
    Reference,
    /// The workstation of --board, simulated at its pins under Verilator
    Board,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        if self.board.is_some() && self.on != Machine::Board {
            console.fail(Error::Engine("--board needs --on board".into()));
            return Ok(Status::WrongUsage);
        }
        if self.on == Machine::Board && std::io::stderr().is_terminal() {
            console.remark(
                "The simulated board takes a minute or so to boot, and as long to build the first time",
            );
        }
        let mut machine = Workstation::new(&self.disk, &self.options(console))?;
        if self.headless || !self.exec.is_empty() {
            machine.boot()?;
        }
        let mut commands = Vec::new();
        let mut status = self.run_commands(&mut machine, &mut commands, console);
        if !self.headless && matches!(status, Ok(Status::Done | Status::Trapped)) {
            machine.show(&mut |report| console.remark(report))?;
        }
        // The screen after a command that has failed is the one most worth a look.
        let mut stats = json!({ "instructions": machine.instructions(), "cycles": machine.cycles(), "commands": commands });
        if self.on == Machine::Board {
            stats["clock_mhz"] = machine.clock_mhz().into();
        }
        let files = [
            self.screenshot.map(|path| (path, machine.screenshot())),
            self.dump_framebuffer.map(|path| (path, machine.framebuffer())),
            self.stats.map(|path| (path, (harmless::json(stats) + "\n").into_bytes())),
        ];
        if let Err(error) = risc5::write_files(&files.into_iter().flatten().collect::<Vec<_>>()) {
            status = status.and(Err(error));
        }
        status
    }

    fn options(&self, console: &Console) -> BootOptions {
        let most = BootOptions::MOST_MEGABYTES;
        if self.mem > Some(most) {
            console.remark(&format!("RISC5's addresses have 24 bits, so the machine gets {most} MB"));
        }
        let mut options = BootOptions::default();
        options.engine = match self.on {
            Machine::Emulator | Machine::Board => Engine::Emulator,
            Machine::Reference => Engine::Reference,
        };
        (options.megabytes, options.screen_size) = (self.mem, self.size);
        options.max_instructions = self.max_instructions;
        options.board = self.board.clone();
        options
    }

    /// Runs the commands up to the first that fails, and notes the counts of each.
    fn run_commands(
        &self,
        machine: &mut Workstation,
        counts: &mut Vec<Value>,
        console: &Console,
    ) -> Result<Status, Error> {
        for command in &self.exec {
            let run = machine.execute(command);
            print(machine.take_log())?;
            machine.take_reports().iter().for_each(|report| console.remark(report));
            let run = run?;
            let mut entry =
                json!({ "command": command, "instructions": run.instructions, "cycles": run.cycles });
            if let Some(cycles) = machine.card_cycles() {
                entry["card_cycles"] = cycles.into();
            }
            counts.push(entry);
            if !matches!(run.ending, Ending::Done) {
                return Ok(console.conclude(run.ending));
            }
        }
        Ok(Status::Done)
    }
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let side = |text: &str| text.parse().ok().filter(|side| (32..=2048).contains(side));
    let size = text.split_once('x').and_then(|(width, height)| side(width).zip(side(height)));
    size.ok_or("expected WIDTHxHEIGHT, like 1280x800, each from 32 to 2048")
}
