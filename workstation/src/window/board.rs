//! A board behind the window. One picture takes it most of a second, so it runs in a thread of its own.

use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ScopedJoinHandle};

use super::{Activity, Notice, Shown};
use crate::board::{Board, Stop};
use crate::devices::{Event, Input};
use crate::{Error, Peripherals, Screen};

// Milliseconds of the board's time.
/// Between two looks at the window's events.
const SLICE: u64 = 2;
/// How long the next event waits for a busy Oberon, which would miss a click. During the boot it waits longer.
const EVENT_DELAY: u64 = 100;
const BOOT_DELAY: u64 = 5000;
/// Between two pictures while Oberon is busy, or events wait.
const PICTURE_PERIOD: u64 = 25;
/// A busy Oberon that has left the card alone for so long is between two operations on its file system.
const REST: u64 = 1000;

impl Board {
    /// Runs in a window until that is closed. `report` gets what the user should know meanwhile.
    pub fn show(&mut self, title: &str, report: &mut dyn FnMut(&str)) -> Result<(), Error> {
        super::check_host()?;
        let (shared, picture) = (Mutex::default(), self.screen().words.to_vec());
        thread::scope(|scope| {
            let thread = Some(scope.spawn(|| Runner::new(self, &shared).run()));
            let mut remote = Remote { shared: &shared, picture, thread };
            super::show(&mut remote, title, report).and(remote.join())
        })
    }
}

/// What passes between the two threads.
#[derive(Default)]
struct Shared {
    input: Input,
    reset: bool,
    closed: bool,
    picture: Option<Vec<u32>>,
    notices: Vec<Notice>,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The window's side.
struct Remote<'a> {
    shared: &'a Mutex<Shared>,
    picture: Vec<u32>,
    thread: Option<ScopedJoinHandle<'a, Result<(), Error>>>,
}

impl Remote<'_> {
    fn join(&mut self) -> Result<(), Error> {
        lock(self.shared).closed = true;
        self.thread.take().map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

/// Else a panic in the window would wait for the board forever.
impl Drop for Remote<'_> {
    fn drop(&mut self) {
        lock(self.shared).closed = true;
    }
}

impl Shown for Remote<'_> {
    const LAGS: bool = true;

    fn frame(&mut self, notices: &mut Vec<Notice>) -> Result<Activity, Error> {
        if self.thread.as_ref().is_some_and(ScopedJoinHandle::is_finished) {
            self.join()?;
        }
        let mut shared = lock(self.shared);
        notices.append(&mut shared.notices);
        if let Some(picture) = shared.picture.take() {
            self.picture = picture;
        }
        Ok(Activity::Idle)
    }

    fn screen(&self) -> Screen<'_> {
        Screen::usual(&self.picture)
    }

    fn give_input(&mut self, give: impl FnOnce(&mut Input)) {
        give(&mut lock(self.shared).input);
    }

    fn reset(&mut self) {
        lock(self.shared).reset = true;
    }
}

/// The board's side. Times are its cycles.
struct Runner<'a> {
    board: &'a mut Board,
    shared: &'a Mutex<Shared>,
    is_starting: bool,
    stop: Stop,
    next_event: u64,
    next_picture: u64,
    /// From when on the disk counts as at rest, and the card's cycles so far.
    rest: (u64, u64),
}

impl<'a> Runner<'a> {
    fn new(board: &'a mut Board, shared: &'a Mutex<Shared>) -> Self {
        let next_event = board.after(BOOT_DELAY);
        Self {
            board,
            shared,
            is_starting: true,
            stop: Stop::Limit,
            next_event,
            next_picture: 0,
            rest: (0, 0),
        }
    }

    fn run(mut self) -> Result<(), Error> {
        while !lock(self.shared).closed {
            self.pass_input();
            self.advance()?;
            let failure = self.save().err();
            lock(self.shared).notices.extend(failure.map(Notice::NotSaved));
            self.pass_picture()?;
        }
        // A picture runs the board on, perhaps into the middle of a write.
        self.advance()?;
        self.save()?;
        if self.board.has_drawn()? { self.board.look() } else { Ok(()) }
    }

    fn pass_input(&mut self) {
        let mut shared = lock(self.shared);
        if std::mem::take(&mut shared.reset) {
            self.board.computer.reset();
        }
        if self.is_due(self.next_event)
            && let Some(event) = shared.input.take_event()
        {
            match event {
                Event::Mouse(mouse) => self.board.computer.move_mouse(mouse),
                Event::Code(code) => self.board.computer.send_codes(&[code]),
            }
            self.next_event = self.board.after(EVENT_DELAY);
        }
    }

    fn advance(&mut self) -> Result<(), Error> {
        match self.board.advance(self.board.after(SLICE), &[]) {
            Ok(stop) => self.stop = stop,
            // A program may draw and then stop, and Oberon can be reset.
            Err(error @ Error::Halted(_)) if !self.board.is_blank()? => {
                if std::mem::replace(&mut self.stop, Stop::Halted) != Stop::Halted {
                    lock(self.shared).notices.push(Notice::Report(error.to_string()));
                }
            }
            Err(error) => return Err(error),
        }
        if self.is_starting && self.stop == Stop::Idle {
            self.is_starting = false;
            self.board.check_desktop()?;
        }
        let is_late = self.is_starting && self.board.counts().instructions > Peripherals::PATIENCE;
        if is_late && self.board.is_blank()? { Err(self.board.busy()) } else { Ok(()) }
    }

    fn pass_picture(&mut self) -> Result<(), Error> {
        let is_quiet = self.stop == Stop::Idle && !lock(self.shared).input.has_events();
        // Only pictures move a halted board's time on, which the reset button needs.
        let is_halted = self.stop == Stop::Halted;
        if is_quiet || is_halted || self.board.status.counts.cycles >= self.next_picture {
            if is_halted || self.board.has_drawn()? {
                self.board.look()?;
                lock(self.shared).picture = Some(self.board.screen().words.to_vec());
            }
            self.next_picture = self.board.after(PICTURE_PERIOD);
        }
        Ok(())
    }

    fn save(&mut self) -> Result<(), Error> {
        if self.rest.1 != self.board.status.card_cycles {
            self.rest = (self.board.after(REST), self.board.status.card_cycles);
        }
        if self.stop != Stop::Halted && self.is_due(self.rest.0) { self.board.save() } else { Ok(()) }
    }

    /// Whether Oberon is idle, or this time has come.
    fn is_due(&self, cycle: u64) -> bool {
        self.stop == Stop::Idle || self.board.status.counts.cycles >= cycle
    }
}
