//! The CPU and the reference interpreter side by side, compared at the retire port.
//!
//! The CPU leads. What depends on time (the values that devices give, and the moments of interrupts)
//! is replayed from it into the reference. All else must agree.

use std::collections::VecDeque;

use risc5_emulator::{Counts, Cpu, DeviceBus, Engine, EngineError, Memory, Serial, Stop};
use risc5_hdl::simulation::Outputs;
use risc5_isa::memory::{ROM_START, SERIAL_DATA, is_device};
use risc5_isa::{Access, CYCLES_PER_MILLISECOND, Direction, Flags, Instruction, Register, Retired, Width};

use crate::bench::{Event, NoDevices, Setup, Watch};
use crate::disturbance::Driven;
use crate::{Error, Field, Hardware, History, Mismatch, Model, Options};

/// The simulated CPU, checked after every instruction. Its counts are those of the CPU.
pub struct Lockstep {
    hardware: Hardware,
    cpu: Cpu,
    memory: Memory,
    interrupts: InterruptRules,
    history: History,
    /// What the host's devices have given the CPU, and the reference has yet to read.
    answers: VecDeque<u32>,
}

/// An instruction on which both sides agree.
pub(crate) struct Step {
    pub retired: Retired,
    pub cycle: u64,
    /// The disturbances since the instruction before.
    pub driven: Driven,
    /// Whether interrupts were accepted in that time.
    pub interruptible: bool,
    /// What the caches did in that time.
    pub memory_activity: u32,
}

impl Lockstep {
    /// Two machines that hold `image` from address 0, and start there.
    pub fn new(model: &Model, image: &[u32], options: &Options) -> Result<Self, Error> {
        Self::starting(model, image, None, options)
    }

    /// Two machines with empty RAM that start in a boot ROM. [`Serial::devices`] gets each access to any of the
    /// device words once, in order, up to two instructions before it finishes.
    ///
    /// Under Verilator each ROM gets a simulator of its own, which is cached.
    pub fn booting(model: &Model, boot_rom: &[u32], options: &Options) -> Result<Self, Error> {
        Self::starting(model, &[], Some(boot_rom), options)
    }

    fn starting(
        model: &Model,
        image: &[u32],
        boot_rom: Option<&[u32]>,
        options: &Options,
    ) -> Result<Self, Error> {
        let memory = Memory::new(image, boot_rom.unwrap_or_default())?;
        let hardware =
            Hardware::start(model, &Setup { image, boot_rom, options, watch: Watch::EveryInstruction })?;
        let cpu = Cpu::starting_at(boot_rom.map_or(0, |_| ROM_START));
        let (interrupts, history, answers) = Default::default();
        Ok(Self { hardware, cpu, memory, interrupts, history, answers })
    }

    /// The reference's processor and memory. To change them is to make the two sides differ.
    pub fn reference_mut(&mut self) -> (&mut Cpu, &mut Memory) {
        (&mut self.cpu, &mut self.memory)
    }

    pub(crate) fn step(&mut self, deadline: u64, devices: &mut dyn DeviceBus) -> Result<Step, Error> {
        let mut devices = Recorder { devices, answers: &mut self.answers };
        let event = self.hardware.advance(deadline, &mut devices).map_err(|error| match error {
            Error::Stuck { cycle, .. } => Error::Stuck { cycle, history: self.history.clone() },
            other => other,
        })?;
        let actual = retired(&event.outputs);
        let interruptible = self.cpu.accepts_interrupt();
        let interrupt = self.interrupts.judge(&event, interruptible);
        let mut devices = Replay { access: actual.access, answers: &mut self.answers, sent: None };
        let expected = self.cpu.step(&mut self.memory, &mut devices, interrupt);

        let sent = event.outputs.serial_out_valid.then_some(event.outputs.serial_out_data);
        if !event.outputs.retire_valid || actual != expected || sent != devices.sent {
            let serial = Field::SerialOutput { actual: sent, expected: devices.sent };
            let field = Field::first_difference(&actual, &expected).filter(|_| event.outputs.retire_valid);
            let (counts, history) = (self.counts(), self.history.clone());
            let mismatch = Mismatch { field: field.unwrap_or(serial), actual, expected, counts, history };
            return Err(Error::Mismatch(Box::new(mismatch)));
        }
        self.history.push(actual);
        let Event { cycles: cycle, driven, memory_activity, .. } = event;
        Ok(Step { retired: actual, cycle, driven, interruptible, memory_activity })
    }
}

impl Engine for Lockstep {
    fn run(&mut self, host: &mut dyn Serial, limit: u64) -> Result<Stop, EngineError> {
        let deadline = self.hardware.deadline(limit);
        while !self.hardware.has_reached(deadline) {
            let finished = if let Some(devices) = host.devices(self.counts().cycles) {
                let access = self.step(deadline, devices)?.retired.access;
                access.is_some_and(|access| is_device(access.address)) && host.finished()
            } else {
                self.step(deadline, &mut NoDevices)?;
                self.hardware.serve(host)
            };
            if finished {
                return Ok(Stop::Finished);
            }
        }
        Ok(Stop::Limit)
    }

    fn counts(&self) -> Counts {
        self.hardware.counts()
    }

    fn address(&self) -> u32 {
        self.cpu.address
    }

    fn state(&self) -> Option<(Cpu, &Memory)> {
        Some((self.cpu.clone(), &self.memory))
    }
}

fn retired(port: &Outputs) -> Retired {
    let access = (port.retire_load || port.retire_store).then(|| Access {
        direction: if port.retire_store { Direction::Store } else { Direction::Load },
        // The port leaves the width to the instruction word.
        width: match Instruction::decode(port.retire_word) {
            Instruction::Load { width, .. } | Instruction::Store { width, .. } => width,
            _ => Width::Word,
        },
        address: port.retire_address,
        value: port.retire_data,
    });
    Retired {
        address: port.retire_pc,
        word: port.retire_word,
        write: port
            .retire_writes
            .then(|| (Register::from_bits(port.retire_destination.into()), port.retire_value)),
        flags: Flags::from_bits(port.retire_flags.into()),
        h: port.retire_h,
        access,
        interrupted: port.retire_interrupt,
    }
}

/// The host's devices, whose answers are kept for the reference.
struct Recorder<'a> {
    devices: &'a mut dyn DeviceBus,
    answers: &'a mut VecDeque<u32>,
}

impl DeviceBus for Recorder<'_> {
    fn read(&mut self, address: u32) -> u32 {
        let answer = self.devices.read(address);
        self.answers.push_back(answer);
        answer
    }

    fn write(&mut self, address: u32, value: u32) {
        self.devices.write(address, value);
    }
}

/// Devices that give the reference what the host gave the CPU, or else what the CPU read from its own.
struct Replay<'a> {
    access: Option<Access>,
    answers: &'a mut VecDeque<u32>,
    sent: Option<u8>,
}

impl DeviceBus for Replay<'_> {
    fn read(&mut self, _address: u32) -> u32 {
        self.answers.pop_front().unwrap_or(match self.access {
            Some(Access { width: Width::Byte, address, value, .. }) => value << (8 * (address % 4)),
            Some(Access { value, .. }) => value,
            None => 0,
        })
    }

    fn write(&mut self, address: u32, value: u32) {
        if address == SERIAL_DATA {
            self.sent = Some(value as u8);
        }
    }
}

/// The bounds within which the CPU may choose when to take an interrupt.
#[derive(Default)]
struct InterruptRules {
    /// How many interrupts the requests so far can explain.
    explained: u8,
    /// For how many instructions in a row the CPU could have served the bench's request, if one is open.
    waited: Option<u32>,
    ticks: u64,
}

impl InterruptRules {
    /// More instructions than a pipeline holds.
    const LONGEST_WAIT: u32 = 16;
    /// The cycles by which the CPU's timer may be ahead of the bench's count.
    const TIMER_LEAD: u64 = 16;

    /// Whether the reference is to take an interrupt: when the CPU did, unless it had no cause or is overdue.
    fn judge(&mut self, event: &Event, interruptible: bool) -> bool {
        let requested = event.driven.includes(Driven::INTERRUPT);
        // The tick may have come at any moment of the lead, so each instruction in that time renews its credit.
        let may_have_ticked = (event.cycles + Self::TIMER_LEAD) / CYCLES_PER_MILLISECOND > self.ticks;
        self.ticks = event.cycles / CYCLES_PER_MILLISECOND;
        if may_have_ticked || requested {
            // One may be on its way through the pipeline while the next is pending.
            self.explained = 2;
        }
        if event.outputs.retire_interrupt {
            self.waited = None;
            let has_cause = self.explained > 0;
            self.explained -= u8::from(has_cause);
            return has_cause;
        }
        self.waited =
            self.waited.or(requested.then_some(0)).map(|waited| if interruptible { waited + 1 } else { 0 });
        self.waited > Some(Self::LONGEST_WAIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn event(requested: bool, taken: bool) -> Event {
        let outputs = Outputs { retire_interrupt: taken, ..Outputs::default() };
        Event { outputs, driven: Driven(u8::from(requested) << Driven::INTERRUPT), ..Event::default() }
    }

    #[test]
    fn an_interrupt_needs_a_request_or_a_tick() {
        let mut rules = InterruptRules::default();
        assert!(!rules.judge(&event(false, true), true));
        assert!(rules.judge(&Event { cycles: CYCLES_PER_MILLISECOND, ..event(false, true) }, true));
        assert!(InterruptRules::default().judge(&event(true, true), true));
    }

    #[test]
    fn a_tick_just_after_two_requests_explains_a_third_interrupt() {
        let mut rules = InterruptRules::default();
        let mut takes = |cycles, requested| rules.judge(&Event { cycles, ..event(requested, true) }, true);
        let tick = CYCLES_PER_MILLISECOND;
        assert!(takes(tick - 14, true) && takes(tick - 1, false) && takes(tick + 12, false));
        assert!(!(takes(tick + 25, false) && takes(tick + 38, false)));
    }

    #[test]
    fn a_request_is_overdue_only_while_interrupts_are_accepted() {
        let mut rules = InterruptRules::default();
        assert!(!rules.judge(&event(true, false), false));
        assert!(!(0..100).any(|_| rules.judge(&event(false, false), false)));
        assert_eq!((0..100).position(|_| rules.judge(&event(false, false), true)), Some(16));
    }
}
