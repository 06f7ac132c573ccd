//! The CPU's Verilog as a subprocess. `bridge.cpp` describes what travels through the pipes.

mod build;

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::OnceLock;

use risc5_hdl::simulation::Outputs;

use super::{Bench, Event, PATIENCE, Watch};
use crate::disturbance::Driven;
use crate::{Error, Options};

/// Verilog that is compiled into a simulator when it is first run.
#[derive(Debug)]
pub struct Verilated {
    verilog: String,
    /// The simulator without waveforms, and the slower one with them.
    executables: [OnceLock<PathBuf>; 2],
}

impl Verilated {
    pub(super) fn new(verilog: String) -> Self {
        Self { verilog, executables: Default::default() }
    }

    pub(super) fn start(&self, image: &[u32], options: &Options, watch: Watch) -> Result<Bridge, Error> {
        if let Some(path) = options.waveform {
            // Verilator would carry on in silence.
            File::create(path).map_err(Error::file("write", path))?;
        }
        let records = options.waveform.is_some();
        let path = self.executable(records)?;
        let mut child = Command::new(&path)
            .args(options.waveform)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(Error::file("run", &path))?;
        let events = BufReader::with_capacity(1 << 16, child.stdout.take().expect("the output is piped"));
        let mut bridge =
            Bridge { path, child, events, records, paused: true, input: None, last: Event::default() };

        let every_instruction = u64::from(watch == Watch::EveryInstruction);
        let setup = [image.len() as u64, options.disturbances.len() as u64, every_instruction, PATIENCE];
        let masks = options.disturbances.iter().flat_map(|each| [each.code, each.data, each.interrupt]);
        let mut bytes: Vec<u8> = setup.into_iter().flat_map(u64::to_ne_bytes).collect();
        bytes.extend(image.iter().flat_map(|word| word.to_ne_bytes()));
        bytes.extend(masks.flat_map(u64::to_ne_bytes));
        bridge.send(&bytes).map_err(|_| bridge.ended())?;
        Ok(bridge)
    }

    fn executable(&self, records: bool) -> Result<PathBuf, Error> {
        let known = &self.executables[usize::from(records)];
        if let Some(path) = known.get() {
            return Ok(path.clone());
        }
        let path = build::cached_executable(&self.verilog, records)?;
        Ok(known.get_or_init(|| path).clone())
    }
}

/// A running simulator.
pub(super) struct Bridge {
    path: PathBuf,
    child: Child,
    events: BufReader<ChildStdout>,
    records: bool,
    paused: bool,
    input: Option<u8>,
    last: Event,
}

impl Bridge {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(bytes)
    }

    fn exchange(&mut self, limit: u64) -> io::Result<Event> {
        if self.paused {
            let input = self.input.take().map_or(0, |byte| 0x100 | u64::from(byte));
            self.send([limit, input].map(u64::to_ne_bytes).as_flattened())?;
        }
        let mut record = [[0; 4]; 8];
        self.events.read_exact(record.as_flattened_mut())?;
        let [pc, word, value, h, address, data, cycles, instructions] = record.map(u32::from_ne_bytes);
        let signal = |bit: u32| cycles >> (20 + bit) & 1 != 0;
        self.paused = signal(8);
        self.last = Event {
            outputs: Outputs {
                retire_valid: signal(0),
                retire_interrupt: signal(1),
                retire_writes: signal(2),
                retire_load: signal(3),
                retire_store: signal(4),
                serial_out_valid: signal(5),
                retire_pc: pc & 0xFF_FFFF,
                retire_destination: (pc >> 24 & 15) as u8,
                retire_flags: (pc >> 28) as u8,
                retire_word: word,
                retire_value: value,
                retire_h: h,
                retire_address: address & 0xFF_FFFF,
                serial_out_data: (address >> 24) as u8,
                retire_data: data,
                ..Outputs::default()
            },
            cycles: self.last.cycles + u64::from(cycles & 0xF_FFFF),
            instructions: self.last.instructions + u64::from(instructions & 0xFF_FFFF),
            driven: Driven((instructions >> 24) as u8),
            wants_input: signal(6),
            stuck: signal(7),
        };
        Ok(self.last)
    }

    /// The error for a pipe that has broken.
    fn ended(&mut self) -> Error {
        let status = self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        Error::SimulatorEnded { path: self.path.clone(), status }
    }
}

impl Bench for Bridge {
    fn next_event(&mut self, limit: u64) -> Result<Event, Error> {
        self.exchange(limit).map_err(|_| self.ended())
    }

    fn offer(&mut self, byte: u8) {
        self.input = Some(byte);
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        // Waiting closes the simulator's input, upon which a paused one completes its waveform and ends.
        if !(self.records && self.paused) {
            self.child.kill().ok();
        }
        self.child.wait().ok();
    }
}
