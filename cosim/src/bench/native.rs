//! The test bench around the rust-hdl design. `verilator/bridge.cpp` is its twin.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;

use risc5_emulator::DeviceBus;
use risc5_hdl::simulation::{Inputs, Simulator};
use risc5_isa::memory::{DEVICES, RAM_BYTES, SERIAL_STATUS};

use super::{Bench, Event, PATIENCE, Setup, Watch, boot_rom};
use crate::disturbance::Driven;
use crate::{Disturbance, Error};

pub(super) struct Native {
    simulator: Simulator,
    waveform_error: Rc<Cell<Option<Error>>>,
    watch: Watch,
    disturbances: Vec<Disturbance>,
    ahead: Disturbance,
    input: Option<u8>,
    polled: bool,
    bench_devices: bool,
    device_answer: u32,
    cycles: u64,
    instructions: u64,
    idle_cycles: u64,
}

impl Native {
    pub fn start(setup: &Setup) -> Result<Self, Error> {
        let Setup { image, options, watch, .. } = *setup;
        let mut simulator = Simulator::new(image, setup.boot_rom.unwrap_or(&boot_rom()))
            .map_err(|error| Error::Design(error.to_string()))?;
        let waveform_error = Rc::default();
        if let Some(path) = options.waveform {
            let file = File::create(path).map_err(Error::file("write", path))?;
            simulator.record(WaveformFile { file, path: path.to_owned(), error: Rc::clone(&waveform_error) });
        }
        Ok(Self {
            simulator,
            waveform_error,
            watch,
            disturbances: options.disturbances.to_vec(),
            ahead: Disturbance::default(),
            input: None,
            polled: false,
            bench_devices: setup.boot_rom.is_some(),
            device_answer: 0,
            cycles: 0,
            instructions: 0,
            idle_cycles: 0,
        })
    }
}

impl Bench for Native {
    fn next_event(&mut self, limit: u64, devices: &mut dyn DeviceBus) -> Result<Event, Error> {
        let mut driven = Driven::default();
        loop {
            let now = self.ahead.take_cycle();
            driven.0 |= 1 << now;
            let outputs = self.simulator.tick(Inputs {
                switches: 0,
                serial_in_valid: self.input.is_some(),
                serial_in_data: self.input.unwrap_or(0),
                stall_code: now & Driven::CODE != 0,
                stall_data: now & Driven::DATA != 0,
                interrupt_request: now & Driven::INTERRUPT != 0,
                bench_devices: self.bench_devices,
                device_answer: self.device_answer,
            });
            let device = DEVICES + 4 * u32::from(outputs.device_number);
            if self.bench_devices && outputs.device_read {
                self.device_answer = devices.read(device);
            } else if self.bench_devices && outputs.device_write {
                devices.write(device, outputs.device_value);
            }
            self.cycles += 1;
            self.idle_cycles += 1;
            self.input = self.input.filter(|_| !outputs.serial_in_taken);
            self.polled &= !outputs.serial_in_taken && !outputs.serial_out_valid;

            let mut wants_input = false;
            if outputs.retire_valid {
                self.instructions += 1;
                self.idle_cycles = 0;
                let index = (outputs.retire_pc % RAM_BYTES / 4) as usize;
                self.ahead.overlay(self.disturbances.get(index).copied().unwrap_or_default());
                if outputs.retire_load && outputs.retire_address & !3 == SERIAL_STATUS && self.input.is_none()
                {
                    wants_input = std::mem::replace(&mut self.polled, true);
                }
            }

            let Self { cycles, instructions, .. } = *self;
            let stuck = self.idle_cycles >= PATIENCE;
            let watched =
                outputs.retire_valid && (self.watch == Watch::EveryInstruction || instructions >= limit);
            if watched || wants_input || stuck || outputs.serial_out_valid {
                let event =
                    Event { outputs, cycles, instructions, driven, wants_input, stuck, memory_activity: 0 };
                return self.waveform_error.take().map_or(Ok(event), Err);
            }
        }
    }

    fn offer(&mut self, byte: u8) {
        self.input = Some(byte);
    }
}

/// A file that tells the bench of an error at once. The simulator would keep it until the end of the run.
struct WaveformFile {
    file: File,
    path: PathBuf,
    error: Rc<Cell<Option<Error>>>,
}

impl Write for WaveformFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .inspect_err(|cause| self.error.set(Some(Error::file("write", &self.path)(cause.kind().into()))))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
