//! The pipes to a simulator. `fpga/simulation/main.cpp` is their other end.

use std::ffi::OsString;

use risc5_cosim::verilator::Process;
use tempfile::TempDir;

use super::{Card, Counts, Error, Options, Sources, Status, Stop};

#[derive(Clone, Copy)]
pub(super) enum Order {
    Run,
    RunUntilIdle,
    Watch,
    Memory,
    ClearBreakpoints,
    Breakpoint,
    Key,
    Move,
    Plug,
    Reset,
    Terminal,
    Log,
}

// The kinds of replies. Any other is a complaint.
const RESULT: u32 = 0;
const CARD_BYTE: u32 = 1;
const CARD_DESELECTED: u32 = 2;

pub(super) struct Link {
    process: Process,
    /// What the simulator reads as it starts.
    _folder: TempDir,
    /// Orders without a reply wait for the next that has one.
    unsent: Vec<u8>,
    /// After this no more time can pass.
    complaint: Option<String>,
}

impl Link {
    pub fn start(sources: &Sources, options: &Options) -> Result<Self, Error> {
        let (executable, folder) = (sources.build()?, sources.data_folder()?);
        let delays = [options.delays.clock, options.delays.data].map(|delay| delay.to_string());
        let texts = sources.arguments.iter().chain(&delays).chain(&options.arguments);
        let arguments: Vec<OsString> =
            [folder.path().into()].into_iter().chain(texts.map(Into::into)).collect();
        let process = Process::spawn(&executable, arguments.iter().map(OsString::as_os_str))?;
        Ok(Self { process, _folder: folder, unsent: Vec::new(), complaint: None })
    }

    /// Queues an order.
    pub fn order(&mut self, order: Order, [first, second, third]: [i64; 3]) {
        self.unsent.extend([order as i64, first, second, third].map(i64::to_ne_bytes).as_flattened());
    }

    /// Gives an order in which time passes, and serves the card until the result comes.
    pub fn run(&mut self, order: Order, cycles: u64, card: &mut dyn Card) -> Result<Vec<u8>, Error> {
        if let Some(text) = &self.complaint {
            return Err(complaint(text));
        }
        let state = |card: &dyn Card| i64::from(card.answer()) | i64::from(card.is_started()) << 8;
        self.order(order, [cycles.cast_signed(), state(card), 0]);
        loop {
            match self.reply()? {
                (RESULT, contents) => return Ok(contents),
                (CARD_BYTE, contents) => card.receive(contents[0]),
                _ => card.deselect(),
            }
            self.unsent.extend(state(card).to_ne_bytes());
        }
    }

    /// Gives an order that takes no time, and has a result.
    pub fn ask(&mut self, order: Order, arguments: [i64; 3]) -> Result<Vec<u8>, Error> {
        self.order(order, arguments);
        Ok(self.reply()?.1)
    }

    fn reply(&mut self) -> Result<(u32, Vec<u8>), Error> {
        match self.exchange().map_err(|_| self.process.ended())? {
            reply @ (RESULT | CARD_BYTE | CARD_DESELECTED, _) => Ok(reply),
            (_, text) => Err(complaint(self.complaint.insert(String::from_utf8_lossy(&text).into()))),
        }
    }

    fn exchange(&mut self) -> std::io::Result<(u32, Vec<u8>)> {
        self.process.send(&std::mem::take(&mut self.unsent))?;
        let mut head = [[0; 4]; 2];
        self.process.fill(head.as_flattened_mut())?;
        let [kind, length] = head.map(u32::from_ne_bytes);
        let mut contents = vec![0; length as usize];
        self.process.fill(&mut contents)?;
        Ok((kind, contents))
    }
}

/// From its three lines: the time in femtoseconds, the part, and the text.
fn complaint(text: &str) -> Error {
    let mut lines = text.lines().map(str::to_owned);
    let mut line = || lines.next().unwrap_or_default();
    Error::Complaint { microseconds: line().parse().unwrap_or(0.0) / 1e9, part: line(), complaint: line() }
}

pub(super) fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect()
}

pub(super) fn status(bytes: &[u8]) -> Status {
    let mut numbers = bytes.as_chunks().0.iter().copied().map(u64::from_ne_bytes);
    let mut next = || numbers.next().expect("both ends are built from the same sources");
    let stop = next();
    let counts = Counts { instructions: next(), cycles: next(), card_cycles: next() };
    let pc = next() as u32;
    Status {
        stop: [Stop::Limit, Stop::Breakpoint(pc), Stop::Idle, Stop::Halted][stop as usize],
        counts,
        pc,
        leds: next() as u8,
        sending: next() != 0,
        mouse_started: next() != 0,
        registers: std::array::from_fn(|_| next() as u32),
    }
}
