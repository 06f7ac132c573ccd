//! Runs a program in four ways, and compares what they do.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::{fmt, io};

use risc5::{Ending, Engine, MessageFormat, Options, Program, RunOptions};

use crate::sources::write_sources;

/// Far more than a generated program needs, so that only a miscompiled one is stopped.
const MOST_INSTRUCTIONS: u64 = 30_000_000;
/// A program prints this if an answer that it knows comes out wrong, as it may in all ways alike.
pub const ALARM: char = '!';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    optimize: bool,
    engine: Engine,
}

const ORACLE: Way = Way { optimize: false, engine: Engine::Ir };
/// In the order that tells most: the back end alone, the optimizer alone, then both.
pub const WAYS: [Way; 3] = [
    Way { optimize: false, engine: Engine::Emulator },
    Way { optimize: true, engine: Engine::Ir },
    Way { optimize: true, engine: Engine::Emulator },
];

impl fmt::Display for Way {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let level = if self.optimize { "" } else { " -O0" };
        write!(formatter, "risc5 run{level}{}", if self.engine == Engine::Ir { " --on ir" } else { "" })
    }
}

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
        if *way == ORACLE && found.output.contains(ALARM) {
            return write!(formatter, "`{way}` fails the program's own check");
        }
        let same = expected.output.lines().zip(found.output.lines()).take_while(|(a, b)| a == b).count();
        let line = |outcome: &Outcome| outcome.output.lines().nth(same).unwrap_or_default().to_owned();
        write!(formatter, "`{way}` gives {:?}, {:?} in line {}", found.end, line(found), same + 1)?;
        write!(formatter, "; the oracle gives {:?}, {:?}", expected.end, line(expected))
    }
}

/// The oracle's outcome, if all these ways agree with it.
pub fn compare(text: &str, ways: &[Way]) -> Result<Outcome, Box<Failure>> {
    let folder = tempfile::tempdir().unwrap();
    let mut runner = Runner { main: write_sources(text, folder.path()), programs: [None, None] };
    let expected = runner.run(ORACLE, MOST_INSTRUCTIONS);
    if !matches!(expected.end, End::Done | End::Trap { .. }) || expected.output.contains(ALARM) {
        return Err(Failure { way: ORACLE, found: expected.clone(), expected }.into());
    }
    for &way in ways {
        // The oracle's count says nothing of the machine's, which includes the heap's upkeep.
        let limit =
            if way.engine == Engine::Ir { 10 * expected.instructions + 1000 } else { MOST_INSTRUCTIONS };
        let found = runner.run(way, limit);
        if (&found.output, &found.end) != (&expected.output, &expected.end) {
            return Err(Failure { way, expected, found }.into());
        }
    }
    Ok(expected)
}

struct Runner {
    main: PathBuf,
    /// Without and with optimization, each compiled when it is first needed.
    programs: [Option<Program>; 2],
}

impl Runner {
    fn run(&mut self, way: Way, limit: u64) -> Outcome {
        let mut output = Vec::new();
        let (end, instructions) =
            match catch_unwind(AssertUnwindSafe(|| self.try_run(way, limit, &mut output))) {
                Ok(Ok(run)) => (end(run.ending), run.instructions),
                Ok(Err(error)) => {
                    let text = error.to_string();
                    (End::Refused(text.split_once("error: ").map_or(&*text, |(_, cause)| cause).into()), 0)
                }
                Err(panic) => {
                    let text = panic.downcast_ref::<String>().map(String::as_str);
                    (End::Panic(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default().into()), 0)
                }
            };
        Outcome { output: String::from_utf8_lossy(&output).into(), end, instructions }
    }

    fn try_run(&mut self, way: Way, limit: u64, output: &mut Vec<u8>) -> Result<risc5::Run, risc5::Error> {
        let (mut options, mut run_options) = (Options::default(), RunOptions::default());
        options.optimize = way.optimize;
        (run_options.engine, run_options.max_instructions) = (way.engine, Some(limit));
        let program = match &mut self.programs[usize::from(way.optimize)] {
            Some(program) => program,
            empty => empty.insert(Program::load(&self.main, None, &options)?),
        };
        program.run(&run_options, &mut io::empty(), output)
    }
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
