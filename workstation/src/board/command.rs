//! Running a command with a click, and following it by breakpoints.

use risc5_emulator::Counts;
use risc5_isa::Register;
use risc5_isa::memory::ADDRESS_MASK;

use super::{Board, Status, Stop};
use crate::oberon::{Export, Line};
use crate::{Error, Mouse, Outcome};

/// A command that has been idle so often, for 64 polls each, and has not read the clock, waits for a person.
const MOST_IDLE_STOPS: u32 = 4096;
/// One that does read the clock may poll for ten minutes.
const MOST_WAITING_MILLISECONDS: u64 = 600_000;
/// The collector's task runs once a second.
const COLLECTOR_MILLISECONDS: u64 = 1100;
/// That second is dear, so the heap may grow by so many bytes, of its 416 KB, before it is collected.
const MOST_GARBAGE: u32 = 32 << 10;

impl Board {
    /// Types `Module.Command parameters`, clicks it, lets Oberon become idle again, and saves the disk.
    pub fn execute(&mut self, line: &str) -> Result<Outcome, Error> {
        let line = Line::parse(line)?;
        line.check_clickable()?;
        // The counts are still those from before the last picture.
        self.advance(self.counts().cycles + 1, &[])?;
        let outcome = self.collect_garbage().and_then(|()| self.run_and_save(&line));
        let looked = self.look();
        outcome.and_then(|outcome| looked.map(|()| outcome))
    }

    fn run_and_save(&mut self, line: &Line) -> Result<Outcome, Error> {
        let outcome = self.type_and_call(line)?;
        self.tidy_up()?;
        self.read_log()?;
        let outcome = outcome.map_err(|cause| line.failure(cause))?;
        self.save().map(|()| outcome)
    }

    /// Ends with Oberon idle. The inner error says why Oberon has refused the command.
    fn type_and_call(&mut self, line: &Line) -> Result<Result<Outcome, String>, Error> {
        let (call, time) = (self.procedure(Export::CALL, line)?, self.procedure(Export::TIME, line)?);
        let write = self.procedure(Export::WRITE_STRING, line)?;
        let frame = self.type_line(line)?;
        let mouse = Mouse { x: frame.left, y: frame.top, buttons: 0 };
        self.point(Mouse { buttons: Mouse::MIDDLE, ..mouse })?;
        self.computer.move_mouse(mouse);
        if self.settle_or_break(&[call])? != Stop::Breakpoint(call) {
            return Err(line.failure("Oberon has not taken the click on it"));
        }

        let outcome = self.follow_call(line, time);
        // After a return, `TextFrames` writes a complaint, or else the main loop goes on and reads the clock.
        let is_refused = matches!(outcome, Ok(Outcome { trapped: false, .. }))
            && self.settle_or_break(&[write, time]).is_ok_and(|stop| stop == Stop::Breakpoint(write));
        if is_refused {
            // The caller reports the cause, so the complaint stays out of the output.
            self.read_log()?;
            let (length, cause) = (self.output.len(), self.inspect(|system| system.load_failure())?);
            self.settle()?;
            self.read_log()?;
            self.output.truncate(length);
            return Ok(Err(cause.unwrap_or_default()));
        }
        let outcome = outcome.and_then(|outcome| self.settle().map(|()| outcome));
        self.read_log()?;
        outcome.map(Ok)
    }

    /// Runs from the first instruction of `Oberon.Call` until that returns, or a trap restarts the main loop.
    fn follow_call(&mut self, line: &Line, time: u32) -> Result<Outcome, Error> {
        let start = self.status;
        let stack = |status: &Status| status.registers[Register::STACK.index()];
        let back = start.registers[Register::LINK.index()] & ADDRESS_MASK;
        let (mut idle_stops, mut deadline) = (0, None);
        let trapped = loop {
            // Stops at the clock are needed only once the command has begun to poll.
            let breakpoints = &[back, time][..if idle_stops > 0 { 2 } else { 1 }];
            let stop = self.advance(u64::MAX, breakpoints)?;
            // A command may itself call commands.
            let has_left = stack(&self.status) >= stack(&start);
            match stop {
                Stop::Breakpoint(address) if address == time => idle_stops = 0,
                Stop::Breakpoint(_) if has_left => break false,
                Stop::Idle if has_left => break true,
                Stop::Idle => {
                    idle_stops += 1;
                    let deadline = *deadline.get_or_insert(self.after(MOST_WAITING_MILLISECONDS));
                    if idle_stops > MOST_IDLE_STOPS || self.counts().cycles > deadline {
                        return Err(line.waits_for_a_person());
                    }
                }
                _ => {}
            }
        };
        let counts = Counts {
            instructions: self.counts().instructions - start.counts.instructions,
            cycles: self.counts().cycles - start.counts.cycles,
        };
        Ok(Outcome { trapped, counts, card_cycles: Some(self.status.card_cycles - start.card_cycles) })
    }

    /// Oberon of 2013 collects only if its count of keys and clicks is exactly 0 when the task comes round.
    /// `System.Collect` makes it so, and then nothing may be touched.
    fn collect_garbage(&mut self) -> Result<(), Error> {
        let in_use = self.heap_in_use()?;
        self.clean_heap = self.clean_heap.min(in_use);
        if in_use - self.clean_heap > MOST_GARBAGE {
            let line = Line::parse("System.Collect")?;
            let sweep = self.procedure(Export::SWEEP, &line)?;
            // A system without that command collects in its own time.
            if self.type_and_call(&line)?.is_ok() && self.heap_in_use()? >= in_use {
                let end = self.after(COLLECTOR_MILLISECONDS);
                while self.advance(end, &[sweep])? == Stop::Idle {}
                self.settle()?;
            }
            self.clean_heap = self.heap_in_use()?;
            self.tidy_up()?;
        }
        Ok(())
    }

    pub(super) fn heap_in_use(&mut self) -> Result<u32, Error> {
        self.inspect(|system| system.variable(Export::ALLOCATED).map_or(0, |it| system.field(it, 0)))
    }

    fn procedure(&mut self, export: Export, line: &Line) -> Result<u32, Error> {
        self.inspect(|system| system.procedure(export))?.map_err(|cause| line.failure(cause))
    }
}
