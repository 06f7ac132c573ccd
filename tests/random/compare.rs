//! Runs a program in several ways, and compares what they do.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::{fmt, io};

use risc5::testing::{run_after_each_pass, stress_collector};
use risc5::{Ending, Engine, MessageFormat, Options, Program, RunOptions, Target};

use crate::sources::write_sources;

/// Far more than a generated program needs, so that only a miscompiled one is stopped.
const MOST_INSTRUCTIONS: u64 = 30_000_000;
const TM_BYTES: u32 = 128 << 10;
/// A program prints this if an answer that it knows comes out wrong, as it may in all ways alike.
pub const ALARM: char = '!';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    /// Interpreted without optimization.
    Oracle,
    Unoptimized,
    /// Interpreted under the memory model, after each pass.
    Strict,
    Optimized,
    /// Optimized, with a collection at every NEW.
    Stressed,
    /// On one of the books' machines, optimized or not.
    On(Target, bool),
}

/// In the order that tells most: the back end alone, the optimizer alone, then both.
pub const WAYS: [Way; 4] = [Way::Unoptimized, Way::Strict, Way::Optimized, Way::Stressed];

pub const MACHINES: [Way; 5] = [
    Way::On(Target::Risc2005, false),
    Way::On(Target::Risc2005, true),
    Way::On(Target::Tm, false),
    Way::On(Target::Tm, true),
    Way::On(Target::Accumulator, false),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Done,
    Trap { kind: String, file: String, line: String },
    Endless,
    Refused(String),
    Panic(String),
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub output: String,
    pub end: End,
    pub instructions: u64,
    /// How the program was run.
    how: String,
}

/// A way that differs from the oracle, or the oracle itself if it cannot run the program or raises the alarm.
#[derive(Debug)]
pub struct Failure {
    pub way: Way,
    expected: Outcome,
    found: Outcome,
}

impl Failure {
    /// Whether this looks like the same fault, so that shrinking does not slip to another.
    pub fn resembles(&self, other: &Failure) -> bool {
        let words = |text: &str| String::from_iter(text.chars().filter(char::is_ascii_alphabetic).take(30));
        self.way == other.way
            && match (&self.found.end, &other.found.end) {
                (End::Panic(a), End::Panic(b)) | (End::Refused(a), End::Refused(b)) => words(a) == words(b),
                (End::Panic(_) | End::Refused(_), _) | (_, End::Panic(_) | End::Refused(_)) => false,
                _ => true,
            }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Failure { way, expected, found } = self;
        let how = &found.how;
        if *way == Way::Oracle && found.output.contains(ALARM) {
            return write!(formatter, "{how} fails the program's own check");
        }
        let same = expected.output.lines().zip(found.output.lines()).take_while(|(a, b)| a == b).count();
        let line = |outcome: &Outcome| outcome.output.lines().nth(same).unwrap_or_default().to_owned();
        write!(formatter, "{how} gives {:?}, {:?} in line {}", found.end, line(found), same + 1)?;
        write!(formatter, "; the oracle gives {:?}, {:?}", expected.end, line(expected))
    }
}

/// The oracle's outcome, if all these ways agree with it.
pub fn compare(text: &str, ways: &[Way]) -> Result<Outcome, Box<Failure>> {
    let folder = tempfile::tempdir().unwrap();
    let mut runner = Runner { main: write_sources(text, folder.path()), programs: [None, None] };
    let expected = runner.run(Way::Oracle, MOST_INSTRUCTIONS).remove(0);
    if !matches!(expected.end, End::Done | End::Trap { .. }) || expected.output.contains(ALARM) {
        return Err(Failure { way: Way::Oracle, found: expected.clone(), expected }.into());
    }
    let applies = |way: &&Way| match way {
        Way::Stressed => text.contains("NEW"),
        // It takes only FRANCIS, and checks nothing.
        Way::On(Target::Accumulator, _) => text.starts_with("PROGRAM") && expected.end == End::Done,
        _ => true,
    };
    for &way in ways.iter().filter(applies) {
        // The oracle's count says nothing of the machine's, which includes the heap's upkeep.
        let limit = match way {
            Way::Strict => 10 * expected.instructions + 1000,
            Way::Stressed => 100 * MOST_INSTRUCTIONS,
            _ => MOST_INSTRUCTIONS,
        };
        let differs = |found: &Outcome| match way {
            // Each machine spaces its numbers in its own way.
            Way::On(..) => words(&found.output) != words(&expected.output) || found.end != expected.end,
            _ => (&found.output, &found.end) != (&expected.output, &expected.end),
        };
        if let Some(found) = runner.run(way, limit).into_iter().find(differs) {
            return Err(Failure { way, expected, found }.into());
        }
    }
    Ok(expected)
}

fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines().map(|line| line.split_whitespace().collect()).collect()
}

struct Runner {
    main: PathBuf,
    /// Without and with optimization, each compiled when it is first needed.
    programs: [Option<Program>; 2],
}

impl Runner {
    /// One outcome, or for [`Way::Strict`] one for each pass.
    fn run(&mut self, way: Way, limit: u64) -> Vec<Outcome> {
        let failed =
            |end| vec![Outcome { output: String::new(), end, instructions: 0, how: format!("{way:?}") }];
        match catch_unwind(AssertUnwindSafe(|| self.try_run(way, limit))) {
            Ok(Ok(outcomes)) => outcomes,
            Ok(Err(error)) => failed(refusal(&error)),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                failed(End::Panic(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default().into()))
            }
        }
    }

    fn try_run(&mut self, way: Way, limit: u64) -> Result<Vec<Outcome>, risc5::Error> {
        let (mut options, mut run_options) = (Options::default(), RunOptions::default());
        run_options.max_instructions = Some(limit);
        let how;
        (options.optimize, run_options.engine, how) = match way {
            Way::Oracle => (false, Engine::Ir, "`risc5 run -O0 --on ir`"),
            Way::Unoptimized => (false, Engine::Emulator, "`risc5 run -O0`"),
            Way::Optimized => (true, Engine::Emulator, "`risc5 run`"),
            Way::Stressed => (true, Engine::Emulator, "a run that collects at every NEW"),
            Way::On(target, optimize) => {
                (options.target, options.optimize) = (target, optimize);
                options.memory = (target == Target::Tm).then_some(TM_BYTES);
                let (program, mut output) = (Program::load(&self.main, None, &options)?, Vec::new());
                let run = program.run(&run_options, &mut io::empty(), &mut output);
                let how = format!("`risc5 run -O{} --target {target:?}`", u8::from(optimize))
                    .replace("Tm", "tm --memory 128K");
                return Ok(vec![outcome(how.replace("Risc", "risc").replace("Acc", "acc"), &output, run)]);
            }
            Way::Strict => {
                let runs =
                    run_after_each_pass(&self.main, None, &options, &[], &run_options, false)?.into_iter();
                return Ok(runs
                    .map(|it| outcome(format!("the IR after {}", it.after), &it.output, it.run))
                    .collect());
            }
        };
        let program = match &mut self.programs[usize::from(options.optimize)] {
            Some(program) => program,
            empty => empty.insert(Program::load(&self.main, None, &options)?),
        };
        if way == Way::Stressed {
            stress_collector(program);
        }
        let mut output = Vec::new();
        let run = program.run(&run_options, &mut io::empty(), &mut output);
        Ok(vec![outcome(how.into(), &output, run)])
    }
}

fn outcome(how: String, output: &[u8], run: Result<risc5::Run, risc5::Error>) -> Outcome {
    let (end, instructions) =
        run.map_or_else(|error| (refusal(&error), 0), |run| (end(run.ending), run.instructions));
    Outcome { output: String::from_utf8_lossy(output).into(), end, instructions, how }
}

fn refusal(error: &risc5::Error) -> End {
    let text = error.to_string();
    End::Refused(text.split_once("error: ").map_or(&*text, |(_, cause)| cause).into())
}

fn end(ending: Ending) -> End {
    match ending {
        Ending::Done => End::Done,
        Ending::Stopped(_) => End::Endless,
        Ending::Trapped(message) => {
            // FILE:LINE:COLUMN: trap[KIND]: TEXT
            let text = message.render(MessageFormat::Short, false);
            let (place, rest) = text.split_once(": trap[").unwrap();
            let mut place = place.rsplit(['/', '\\']).next().unwrap().split(':').map(String::from);
            let (file, line) = (place.next().unwrap(), place.next().unwrap_or_default());
            End::Trap { kind: rest.split(']').next().unwrap().into(), file, line }
        }
    }
}
