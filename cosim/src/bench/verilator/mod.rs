//! The CPU's Verilog as a subprocess. `bridge.cpp` describes what travels through the pipes.

pub(crate) mod build;
pub(crate) mod process;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use risc5_emulator::DeviceBus;
use risc5_hdl::simulation::Outputs;
use risc5_isa::memory::DEVICES;

use self::process::Process;
use super::{Bench, Event, PATIENCE, Setup, Watch};
use crate::Error;
use crate::disturbance::Driven;
use crate::program::END;

/// The order that gives a paused simulator a new machine.
const START_OVER: [u64; 2] = [0, 1 << 9];

/// Simulators that have finished a run and wait for the next.
type Idle = Arc<Mutex<Vec<Process>>>;

/// Verilog that is compiled into a simulator when it is first run.
#[derive(Debug)]
pub struct Verilated {
    verilog: Arc<str>,
    /// The simulator without waveforms, and the slower one with them.
    executables: Arc<[OnceLock<PathBuf>; 2]>,
    argument: Option<String>,
    idle: Idle,
}

impl Verilated {
    pub(crate) fn new(verilog: String) -> Self {
        Self { verilog: verilog.into(), executables: Arc::default(), argument: None, idle: Idle::default() }
    }

    /// The same simulator, with an argument for the Verilog's `$value$plusargs`.
    pub(crate) fn with_argument(&self, argument: String) -> Self {
        let (verilog, executables) = (self.verilog.clone(), self.executables.clone());
        Self { verilog, executables, argument: Some(argument), idle: Idle::default() }
    }

    pub(crate) fn verilog(&self) -> &str {
        &self.verilog
    }

    pub(super) fn start(&self, setup: &Setup) -> Result<Bridge, Error> {
        let Setup { image, options, .. } = *setup;
        let mut numbers = Vec::new();
        let waiting = options.waveform.is_none().then(|| self.idle.lock().ok()?.pop()).flatten();
        numbers.extend(waiting.iter().flat_map(|_| START_OVER));
        let mut process = waiting.map_or_else(|| self.spawn(options.waveform), Ok)?;

        numbers.extend([image.len() as u64, options.disturbances.len() as u64]);
        numbers.extend([u64::from(setup.watch == Watch::EveryInstruction), PATIENCE]);
        numbers.extend([u64::from(setup.boot_rom.is_some()), u64::from(END.encode())]);
        let mut bytes: Vec<u8> = numbers.into_iter().flat_map(u64::to_ne_bytes).collect();
        image.iter().for_each(|word| bytes.extend_from_slice(&word.to_ne_bytes()));
        for each in options.disturbances {
            bytes.extend_from_slice(
                [each.code, each.data, each.interrupt].map(u64::to_ne_bytes).as_flattened(),
            );
        }
        process.send(&bytes).map_err(|_| process.ended())?;
        let idle = options.waveform.is_none().then(|| self.idle.clone());
        Ok(Bridge { process: Some(process), idle, paused: true, input: None, last: Event::default() })
    }

    fn spawn(&self, waveform: Option<&Path>) -> Result<Process, Error> {
        if let Some(path) = waveform {
            // Verilator would carry on in silence.
            File::create(path).map_err(Error::file("write", path))?;
        }
        let known = &self.executables[usize::from(waveform.is_some())];
        let executable = match known.get() {
            Some(path) => path,
            None => {
                let path = build::cached_executable(&self.verilog, waveform.is_some())?;
                known.get_or_init(|| path)
            }
        };
        let arguments = self.argument.iter().map(Path::new).chain(waveform);
        Process::spawn(executable, arguments.map(Path::as_os_str))
    }
}

/// A run on a simulator.
pub(super) struct Bridge {
    /// Absent only while this is dropped.
    process: Option<Process>,
    /// Where the simulator goes afterwards, unless it has a waveform to complete.
    idle: Option<Idle>,
    paused: bool,
    input: Option<u8>,
    last: Event,
}

impl Bridge {
    fn process(&mut self) -> &mut Process {
        self.process.as_mut().expect("the run is not over")
    }

    /// The next record, unless it was an access to a device.
    fn exchange(&mut self, limit: u64, devices: &mut dyn DeviceBus) -> io::Result<Option<Event>> {
        if std::mem::take(&mut self.paused) {
            let input = self.input.take().map_or(0, |byte| 0x100 | u64::from(byte));
            self.process().send([limit, input].map(u64::to_ne_bytes).as_flattened())?;
        }
        let [pc, word, value, h, address, data, cycles, instructions, memory_activity] =
            self.process().receive()?;
        let signal = |bit: u32| cycles >> (20 + bit) & 1 != 0;
        if signal(9) {
            self.process().send(&devices.read(DEVICES + 4 * word).to_ne_bytes())?;
            return Ok(None);
        } else if signal(10) {
            devices.write(DEVICES + 4 * word, value);
            return Ok(None);
        }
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
            memory_activity,
            wants_input: signal(6),
            stuck: signal(7),
        };
        Ok(Some(self.last))
    }
}

impl Bench for Bridge {
    fn next_event(&mut self, limit: u64, devices: &mut dyn DeviceBus) -> Result<Event, Error> {
        loop {
            if let Some(event) = self.exchange(limit, devices).map_err(|_| self.process().ended())? {
                return Ok(event);
            }
        }
    }

    fn offer(&mut self, byte: u8) {
        self.input = Some(byte);
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        // A simulator that has run ahead cannot be told anything, and is killed as it is dropped.
        let Some(mut process) = self.process.take().filter(|_| self.paused) else { return };
        match self.idle.as_ref().and_then(|idle| idle.lock().ok()) {
            Some(mut idle) => idle.push(process),
            None => process.finish(),
        }
    }
}
