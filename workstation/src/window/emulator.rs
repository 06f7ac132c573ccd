//! An emulator behind the window. It runs between the window's events, and its timer follows the host's clock.

use std::time::Instant;

use risc5_isa::CYCLES_PER_MILLISECOND;

use super::{Activity, FRAME, Notice, Shown};
use crate::devices::{Input, Pause};
use crate::{Error, Peripherals, Screen, Workstation};

/// The instructions between two looks at the host's clock.
const SLICE: u64 = 500_000;

impl Workstation {
    /// Runs in a window until that is closed. `report` gets what the user should know meanwhile.
    pub fn show(&mut self, title: &str, report: &mut dyn FnMut(&str)) -> Result<(), Error> {
        super::check_host()?;
        // The timer has counted cycles so far, and must not go back.
        self.peripherals.skipped_time += (self.counts().cycles / CYCLES_PER_MILLISECOND) as u32;
        self.peripherals.real_time = Some(Instant::now());
        self.peripherals.clipboard.host = arboard::Clipboard::new().ok();
        let mut live = Live { machine: self, state: State::Starting };
        super::show(&mut live, title, report)?;
        live.save()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Starting,
    Running,
    Halted,
}

struct Live<'a> {
    machine: &'a mut Workstation,
    state: State,
}

impl Live<'_> {
    fn advance(&mut self) -> Result<Pause, Error> {
        let pause = self.machine.advance(SLICE)?;
        if self.state == State::Starting {
            if pause == Pause::Idle {
                self.machine.check_desktop()?;
                self.state = State::Running;
            } else if self.machine.counts().instructions > Peripherals::PATIENCE
                && self.machine.screen().is_blank()
            {
                return Err(self.machine.busy());
            }
        }
        Ok(pause)
    }

    fn save(&mut self) -> Result<(), Error> {
        let is_at_rest = self.machine.peripherals.is_disk_at_rest(self.machine.counts().cycles);
        if is_at_rest && self.state != State::Halted { self.machine.save() } else { Ok(()) }
    }
}

impl Shown for Live<'_> {
    const LAGS: bool = false;

    fn frame(&mut self, notices: &mut Vec<Notice>) -> Result<Activity, Error> {
        let start = Instant::now();
        let activity = loop {
            if self.state == State::Halted {
                break Activity::Halted;
            }
            match self.advance() {
                Ok(Pause::Idle) => break Activity::Idle,
                Ok(_) if start.elapsed() >= FRAME => break Activity::Busy,
                Ok(_) => {}
                // A program may draw and then stop, and Oberon can be reset.
                Err(error @ Error::Halted(_)) if !self.machine.screen().is_blank() => {
                    notices.push(Notice::Report(error.to_string()));
                    self.state = State::Halted;
                }
                Err(error) => return Err(self.machine.blame_display(error)),
            }
        };
        notices.extend(self.machine.take_reports().into_iter().map(Notice::Report));
        notices.extend(self.save().err().map(Notice::NotSaved));
        Ok(activity)
    }

    fn screen(&self) -> Screen<'_> {
        self.machine.screen()
    }

    fn give_input(&mut self, give: impl FnOnce(&mut Input)) {
        give(&mut self.machine.peripherals.input);
    }

    fn reset(&mut self) {
        self.machine.reset();
        self.state = State::Running;
    }
}
