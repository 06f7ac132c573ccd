//! `risc5 cosim`

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use risc5::cosim::{Cosimulator, RandomCheck};
use risc5::{Engine, Error, Run, RunOptions};

use crate::arguments::{Running, write_stats};
use crate::console::{Console, Status, print};

/// How many programs each mutant faces, unless `--random` says otherwise.
const PROGRAMS_FOR_A_MUTANT: u64 = 1000;

/// Run a program on our CPU and on the emulator, and compare them instruction by instruction
#[derive(clap::Args)]
#[command(after_help = "Examples:
  risc5 cosim Hello.Mod --vcd hello.vcd
  risc5 cosim --on verilator --random 1000 --seed 7
  risc5 cosim --sdram 16 --random 1000
  risc5 cosim --verilog my_cpu.v --random 1000
  risc5 cosim --verilog my_cpu.v failure-0-3.s
  risc5 cosim --on verilator --disk Oberon.dsk
  risc5 cosim --mutants 200")]
#[command(mut_arg("file", |file| file
    .help("A source file, an .rsc object, an ELF image, or a test program in assembly (.s)")
    .required(false)
    .required_unless_present_any(["random", "mutants", "disk"])))]
#[command(group(ArgGroup::new("campaign").args(["random", "mutants"]).multiple(true)
    .conflicts_with_all(["file", "disk", "vcd", "stats", "max_instructions"])))]
pub struct Arguments {
    /// What simulates the CPU [default: hdl, or verilator with --verilog or --sdram]
    #[arg(long, value_enum, value_name = "ENGINE")]
    on: Option<Simulator>,
    /// Check this Verilog in the place of ours: a changed risc5_cpu.v or risc5_simulation.v
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// Run through the workstation's caches and an SDRAM of so many bits: 16 on the ULX3S, 32 on the Tang Nano
    #[arg(long, value_name = "BITS", value_parser = PossibleValuesParser::new(["16", "32"]).try_map(|it| it.parse::<u32>()))]
    sdram: Option<u32>,
    /// Write the CPU's waveform to this file
    #[arg(long, value_name = "OUT")]
    vcd: Option<PathBuf>,
    /// Boot Project Oberon from this disk image, in the place of FILE
    #[arg(long, value_name = "DISK", conflicts_with = "file")]
    disk: Option<PathBuf>,
    /// Run N random programs, in the place of FILE
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// Decides the random programs, and which mutants are drawn
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with_all = ["file", "disk"])]
    seed: u64,
    /// Run only every Kth of the programs. I may count from 0 or from 1
    #[arg(long, value_name = "I/K", default_value = "0/1", value_parser = shard, conflicts_with_all = ["file", "disk"])]
    shard: (u64, u64),
    /// Write the random programs' results to this file, as JUnit XML
    #[arg(long, value_name = "OUT", conflicts_with_all = ["file", "disk"])]
    junit: Option<PathBuf>,
    /// Where a failing random program and its waveform are saved [default: here]
    #[arg(short = 'o', value_name = "DIR", conflicts_with_all = ["file", "disk"])]
    folder: Option<PathBuf>,
    /// Test the random programs: count how many of N faulty versions of the Verilog they catch
    #[arg(long, value_name = "N", conflicts_with_all = ["on", "verilog", "sdram", "shard", "junit", "folder"])]
    mutants: Option<usize>,
    #[command(flatten)]
    running: Running,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Simulator {
    /// rust-hdl's simulator
    Hdl,
    /// The generated Verilog, under Verilator
    Verilator,
}

impl Arguments {
    pub fn execute(self, console: &Console) -> Result<Status, Error> {
        let mut check = RandomCheck::new(self.random.unwrap_or(PROGRAMS_FOR_A_MUTANT));
        (check.seed, check.shard) = (self.seed, self.shard);
        match (self.mutants, self.random) {
            (Some(count), _) => try_mutants(&check, count, console),
            (None, Some(_)) => self.run_random(&check, console),
            (None, None) => self.run_one(console),
        }
    }

    fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.engine = match (self.on, &self.verilog, self.sdram) {
            (Some(Simulator::Hdl), ..) | (None, None, None) => Engine::Hdl,
            _ => Engine::Verilator,
        };
        (options.lockstep, options.sdram_bits) = (true, self.sdram);
        options.verilog.clone_from(&self.verilog);
        options.waveform.clone_from(&self.vcd);
        options.max_instructions = self.running.max_instructions;
        options
    }

    fn run_one(mut self, console: &Console) -> Result<Status, Error> {
        let (stats, limit) = (self.running.stats.take(), self.running.max_instructions);
        let run = self.compare(console);
        if run
            .as_ref()
            .map_or_else(|error| limit == Some(0) && is_at_limit(error), |run| run.instructions == 0)
        {
            console.warn("nothing was checked: no instruction was run");
        }
        let run = run?;
        write_stats(stats, &run)?;
        let status = console.conclude(run.ending);
        if let (instructions @ 1.., Some(cycles)) = (run.instructions, run.cycles) {
            console.remark(&format!(
                "CPU and emulator agree on {instructions} instructions, in {cycles} cycles"
            ));
        }
        Ok(status)
    }

    fn compare(self, console: &Console) -> Result<Run, Error> {
        let (options, program) = (self.options(), &self.running.program);
        let assembly = program
            .file
            .as_ref()
            .filter(|file| file.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("s")));
        match (&self.disk, assembly) {
            (Some(disk), _) => Cosimulator::new(&options)?.boot(disk),
            (None, Some(path)) if program.command.is_some() => Err(Error::Input {
                path: path.clone(),
                cause: "a program in assembly has no commands".into(),
            }),
            (None, Some(path)) => Cosimulator::new(&options)?.replay(path),
            (None, None) => self.running.run(options, console),
        }
    }

    fn run_random(self, check: &RandomCheck, console: &Console) -> Result<Status, Error> {
        let cosimulator = Cosimulator::new(&self.options())?;
        let bar = progress_bar(check.share(), "programs");
        let report = cosimulator.check(check, move || bar.inc(1))?;
        // The result comes first, so that a file that cannot be written does not lose it.
        let status = match report.fault() {
            Some(fault) => console.fail(Error::Engine(fault.to_string().into())),
            None if check.share() == 0 => {
                let cause = if check.programs == 0 { "--random is 0" } else { "this shard has no program" };
                console.warn(&format!("nothing was checked: {cause}"));
                Status::Done
            }
            None => print(format!("{report}\n")).map(|()| Status::Done)?,
        };
        if let Some(path) = self.junit {
            risc5::write_files(&[(path, report.junit().into_bytes())])?;
        }
        if let Some(fault) = report.fault() {
            let [source, waveform] =
                cosimulator.save(fault, self.folder.as_deref().unwrap_or(Path::new("")))?;
            let (source, waveform) = (source.display(), waveform.display());
            let cpu = match (&self.verilog, self.on) {
                (Some(path), _) => format!("--verilog {} ", path.display()),
                (None, Some(Simulator::Verilator)) => "--on verilator ".into(),
                (None, _) => String::new(),
            };
            let memory = self.sdram.map(|bits| format!("--sdram {bits} ")).unwrap_or_default();
            console.remark(&format!(
                "\nIts waveform is in {waveform}. To run it again: risc5 cosim {cpu}{memory}{source}"
            ));
        }
        Ok(status)
    }
}

/// For a program in assembly or a boot, it is an error to reach `--max-instructions`.
fn is_at_limit(error: &Error) -> bool {
    let Error::Input { cause, .. } = error else { return false };
    matches!(cause.downcast_ref(), Some(risc5_cosim::Error::Endless { .. }))
        || matches!(cause.downcast_ref(), Some(risc5_workstation::Error::Busy { .. }))
}

fn try_mutants(check: &RandomCheck, count: usize, console: &Console) -> Result<Status, Error> {
    match (count, check.programs) {
        (0, _) => console.warn("nothing was checked: --mutants is 0"),
        (_, 0) => console.warn("nothing was checked: --random is 0, so no mutant faces a program"),
        _ => {}
    }
    let bar = progress_bar(count as u64, "mutants");
    let report = check.try_mutants(count, move || bar.inc(1))?;
    if count > 0 {
        print(format!("{report}\n"))?;
    }
    Ok(if report.is_good() { Status::Done } else { Status::Failed })
}

/// It shows only if standard error is a terminal, and until it is dropped.
fn progress_bar(length: u64, things: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left").expect("it is valid");
    let bar =
        ProgressBar::new(length).with_style(style).with_message(things).with_finish(ProgressFinish::AndClear);
    bar.tick();
    bar
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|&(index, count)| index <= count && count > 0)
        .ok_or("expected I/K, like 2/8, with I at most K")
}
