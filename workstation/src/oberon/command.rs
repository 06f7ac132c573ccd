//! Running a command as a click would, but with no trace on the screen.
//!
//! While Oberon is idle the host borrows the processor. It calls the system's own procedures, on the stack
//! below the main loop, and then puts the registers back.

use risc5_emulator::{Counts, Cpu};
use risc5_isa::memory::{ROM_START, ROM_WORDS};
use risc5_isa::{Register, assemble};

use super::frames::{FRAME_DESCENDANT, FRAME_NEXT};
use super::{Export, Line};
use crate::devices::Pause;
use crate::{Error, Workstation};

const STUB_WORDS: usize = 3;
const STUB: u32 = ROM_START + 4 * (ROM_WORDS - STUB_WORDS) as u32;

/// Bytes below the main loop's stack pointer that are left alone.
const MARGIN: u32 = 256;
const WRITER_BYTES: usize = 40;
/// A command line goes through the stack in parts of this size.
const PART_BYTES: usize = 255;
/// The period of the garbage collector's task, in milliseconds.
const COLLECTOR_PERIOD: u32 = 1000;
/// While a command polls the mouse or the keyboard, the timer moves in steps of so many milliseconds.
const WAITING_STEP: u32 = 10;
/// After so many of those steps, ten minutes, it is taken to wait for a person.
const MOST_WAITING_STEPS: u32 = 60_000;

/// The last words of the ROM, to which a called procedure returns. They hand its result to the host.
pub(crate) fn return_stub() -> [u32; STUB_WORDS] {
    let stub = assemble("MOV R1, 0\nSTW R0, [R1-4]\nB -1").expect("the stub is correct");
    stub.words.try_into().expect("the stub has its length")
}

/// How a command has ended.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// Whether it ended in a trap, which Oberon has then reported in the log.
    pub trapped: bool,
    /// The work of `Oberon.Call`: loading the command's module if need be, and the command.
    pub counts: Counts,
    /// Those of its cycles in which the card was selected. An emulated card takes no time.
    pub card_cycles: Option<u64>,
}

impl Workstation {
    /// Runs `Module.Command parameters`, lets Oberon become idle again, and saves the disk.
    pub fn execute(&mut self, line: &str) -> Result<Outcome, Error> {
        let line = Line::parse(line)?;
        let idle = self.engine.cpu();
        let stack = idle.registers[Register::STACK.index()].wrapping_sub(MARGIN);
        let outcome = Caller { machine: self, line: &line, idle, stack }.command()?;
        // A person takes their time, in which the garbage is collected.
        self.peripherals.skipped_time = self.peripherals.skipped_time.wrapping_add(COLLECTOR_PERIOD);
        self.settle()?;
        self.save()?;
        Ok(outcome)
    }
}

struct Caller<'a> {
    machine: &'a mut Workstation,
    line: &'a Line<'a>,
    /// The processor as the main loop has left it.
    idle: Cpu,
    stack: u32,
}

impl Caller<'_> {
    fn command(&mut self) -> Result<Outcome, Error> {
        let name = self.line.name;
        let text = self.text(self.line.text.as_bytes())?;
        let frame = self.log_frame()?;
        self.must_call(Export::SET_PARAMETERS, &[frame, text, name.len() as u32])?;

        let (string, result) = (self.push(name.as_bytes()), self.push(&[]));
        let before = self.machine.counts();
        let trapped = self.call(Export::CALL, &[string, name.len() as u32 + 1, result])?.is_none();
        let after = self.machine.counts();
        let counts = Counts {
            instructions: after.instructions - before.instructions,
            cycles: after.cycles - before.cycles,
        };
        if !trapped {
            let system = self.machine.system();
            let failure = (system.field(result, 0) != 0).then(|| system.load_failure().unwrap_or_default());
            self.must_call(Export::COLLECT, &[0])?;
            self.machine.engine.set_cpu(self.idle.clone());
            failure.map_or(Ok(()), |cause| Err(self.failure(cause)))?;
        }
        Ok(Outcome { trapped, counts, card_cycles: None })
    }

    /// A new `Texts.Text` with these characters.
    fn text(&mut self, characters: &[u8]) -> Result<u32, Error> {
        let writer_type =
            self.machine.system().variable(Export::WRITER_TYPE).map_err(|it| self.failure(it))?;
        let (no_name, writer) = (self.push(&[]), self.push(&[0; WRITER_BYTES]));
        let text = self.must_call(Export::OPEN_TEXT, &[no_name, 1])?;
        self.must_call(Export::OPEN_WRITER, &[writer, writer_type])?;
        // `WriteString` ends at any control character.
        let runs = characters.chunk_by(|&one, &next| one >= b' ' && next >= b' ');
        for part in runs.flat_map(|run| run.chunks(PART_BYTES)) {
            let stack = self.stack;
            if let [control @ ..b' '] = *part {
                self.must_call(Export::WRITE, &[writer, writer_type, control.into()])?;
            } else {
                let string = self.push(part);
                self.must_call(Export::WRITE_STRING, &[writer, writer_type, string, part.len() as u32 + 1])?;
            }
            self.stack = stack;
        }
        let buffer = self.machine.system().field(writer, 0);
        self.must_call(Export::APPEND, &[text, buffer])?;
        Ok(text)
    }

    /// The frame in which the command seems to stand: that below the menu of the viewer at the top right.
    fn log_frame(&mut self) -> Result<u32, Error> {
        let (width, height) = self.machine.layout.size();
        let viewer = self.must_call(Export::VIEWER_AT, &[width - 1, height - 1])?;
        let system = self.machine.system();
        let follow = |frame, offset| Some(system.field(frame, offset)).filter(|&it| it != 0);
        Ok(follow(viewer, FRAME_DESCENDANT).and_then(|menu| follow(menu, FRAME_NEXT)).unwrap_or(viewer))
    }

    /// Puts bytes and a closing zero on the stack, and gives their address.
    fn push(&mut self, bytes: &[u8]) -> u32 {
        let mut padded = bytes.to_vec();
        padded.resize((bytes.len() + 1).next_multiple_of(4), 0);
        for word in padded.as_chunks().0.iter().rev() {
            self.stack = self.stack.wrapping_sub(4);
            self.machine.engine.store(self.stack, u32::from_le_bytes(*word));
        }
        self.stack
    }

    fn must_call(&mut self, procedure: Export, arguments: &[u32]) -> Result<u32, Error> {
        let result = self.call(procedure, arguments)?;
        result.ok_or_else(|| self.failure(format!("the module {} has trapped", procedure.module)))
    }

    /// Gives the procedure's result, or nothing if a trap has restarted the main loop.
    fn call(&mut self, procedure: Export, arguments: &[u32]) -> Result<Option<u32>, Error> {
        let mut cpu = self.idle.clone();
        cpu.address = self.machine.system().procedure(procedure).map_err(|cause| self.failure(cause))?;
        cpu.registers[..arguments.len()].copy_from_slice(arguments);
        cpu.registers[Register::STACK.index()] = self.stack;
        cpu.registers[Register::LINK.index()] = STUB;
        self.machine.engine.set_cpu(cpu);
        for _ in 0..MOST_WAITING_STEPS {
            let pause = self.machine.advance(u64::MAX)?;
            let cpu = self.machine.engine.cpu();
            match pause {
                Pause::Returned(result) if cpu.address >= STUB => return Ok(Some(result)),
                Pause::Idle if cpu.registers[Register::STACK.index()] > self.stack => return Ok(None),
                _ => {}
            }
            let time = &mut self.machine.peripherals.skipped_time;
            *time = time.wrapping_add(WAITING_STEP);
        }
        Err(self.line.waits_for_a_person())
    }

    fn failure(&self, cause: String) -> Error {
        self.line.failure(cause)
    }
}
