//! The workstation in a window of the host.

mod buttons;
mod keyboard;
mod scale;
mod view;

use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::WindowId;

use self::buttons::Buttons;
use self::view::View;
use crate::devices::{Mouse, Pause};
use crate::{Error, Peripherals, Workstation};

/// How long a busy machine runs between two pictures, and an idle one sleeps before its tasks get a turn.
const FRAME: Duration = Duration::from_millis(20);
/// When the picture has stood still for this long, an idle machine sleeps for [`DOZE`] at a time.
const STILLNESS: Duration = Duration::from_secs(2);
const DOZE: Duration = Duration::from_millis(100);
/// The instructions between two looks at the host's clock.
const SLICE: u64 = 500_000;

/// Runs the machine until the window is closed. `report` gets what the user should know meanwhile.
pub fn run(machine: &mut Workstation, title: &str, report: &mut dyn FnMut(&str)) -> Result<(), Error> {
    let events = event_loop()?;
    let peripherals = &mut machine.peripherals;
    // The timer has counted cycles so far, and must not go back.
    peripherals.skipped_time += (machine.engine.counts().cycles / risc5_isa::CYCLES_PER_MILLISECOND) as u32;
    peripherals.real_time = Some(Instant::now());
    peripherals.clipboard.host = arboard::Clipboard::new().ok();
    let (view, mouse, buttons, control, warning, failure) = Default::default();
    let state = State::Starting;
    let mut session =
        Session { machine, title, report, view, state, mouse, buttons, control, warning, failure };
    events.run_app(&mut session).map_err(window_error)?;
    session.failure.take().map_or(Ok(()), Err)?;
    session.save()
}

fn event_loop() -> Result<EventLoop<()>, Error> {
    #[cfg(all(unix, not(target_os = "macos")))]
    {
        if std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
            return Err(window_error("DISPLAY is not set"));
        }
        // Without it winit panics.
        if xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
            return Err(window_error("the library libxkbcommon-x11 is not installed"));
        }
    }
    EventLoop::new().map_err(window_error)
}

fn window_error(cause: impl ToString) -> Error {
    // winit starts its messages with a place in its own source.
    let text = cause.to_string();
    let cause = text.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    Error::Window(cause.map_or(&*text, |(_, cause)| cause).into())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Starting,
    Running,
    Halted,
}

struct Session<'a> {
    machine: &'a mut Workstation,
    title: &'a str,
    report: &'a mut dyn FnMut(&str),
    view: Option<View>,
    state: State,
    mouse: Mouse,
    buttons: Buttons,
    control: bool,
    /// Why the disk cannot be saved, which is said only once.
    warning: Option<String>,
    failure: Option<Error>,
}

impl Session<'_> {
    /// Runs for at most a frame, shows the result, and says when to go on.
    fn frame(&mut self) -> Result<ControlFlow, Error> {
        let start = Instant::now();
        let is_still = self.view.as_ref().is_some_and(|view| start - view.drawn > STILLNESS);
        let flow = loop {
            if self.state == State::Halted {
                break ControlFlow::Wait;
            }
            match self.advance() {
                Ok(Pause::Idle) => break ControlFlow::WaitUntil(start + if is_still { DOZE } else { FRAME }),
                Ok(_) if start.elapsed() >= FRAME => break ControlFlow::Poll,
                Ok(_) => {}
                // A program may draw and then stop, and Oberon can be reset.
                Err(error @ Error::Halted(_)) if !self.machine.screen().is_blank() => {
                    (self.report)(&error.to_string());
                    self.state = State::Halted;
                }
                Err(error) => return Err(self.machine.blame_display(error)),
            }
        };
        self.machine.take_reports().iter().for_each(|report| (self.report)(report));
        // The work stays in the machine, from where PCLink and the clipboard can still fetch it.
        if let Err(error) = self.save()
            && self.warning.replace(error.to_string()).as_ref() != self.warning.as_ref()
        {
            (self.report)(&error.to_string());
            self.view.iter().for_each(|view| view.window.set_title(&format!("{}: {error}", self.title)));
        }
        self.draw(false).map(|()| flow)
    }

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

    fn draw(&mut self, all: bool) -> Result<(), Error> {
        let screen = self.machine.screen();
        self.view.as_mut().map_or(Ok(()), |view| view.draw(screen, all)).map_err(window_error)
    }

    fn press(&mut self, event: &KeyEvent) {
        match event.logical_key {
            Key::Named(NamedKey::F11) if !event.repeat => self.view.iter().for_each(View::toggle_fullscreen),
            Key::Named(NamedKey::F12) if !event.repeat => {
                self.machine.reset();
                self.state = State::Running;
            }
            ref key => {
                // Only the text has what a dead key has composed, such as ^ and ~.
                let text = event.text.clone().filter(|text| !text.contains(char::is_control));
                let codes = keyboard::codes(&text.map_or(key.clone(), Key::Character), self.control);
                if !codes.is_empty() {
                    // Alt with a key is meant for the host.
                    self.cancel_click();
                    self.machine.peripherals.input.send_codes(&codes);
                }
            }
        }
    }

    /// All three buttons together make Oberon forget a click.
    fn cancel_click(&mut self) {
        if std::mem::take(&mut self.buttons).held() != 0 {
            self.set_mouse(Mouse { buttons: Mouse::LEFT | Mouse::MIDDLE | Mouse::RIGHT, ..self.mouse });
        }
    }

    fn set_mouse(&mut self, mouse: Mouse) {
        if std::mem::replace(&mut self.mouse, mouse) != mouse {
            self.machine.peripherals.input.move_mouse(mouse);
        }
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.failure.get_or_insert(error);
        events.exit();
    }
}

impl ApplicationHandler for Session<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match View::open(events, self.title, self.machine.screen()) {
            Ok(view) => self.view = Some(view),
            Err(cause) => self.fail(events, window_error(cause)),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut place = (self.mouse.x, self.mouse.y);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested | WindowEvent::Resized(_) => {
                self.draw(true).unwrap_or_else(|error| self.fail(events, error));
            }
            WindowEvent::CursorMoved { position, .. } => {
                place = self.view.as_ref().map_or(place, |view| view.scale.on_screen(position.x, position.y));
            }
            WindowEvent::MouseInput { button, state, .. } => self.buttons.button(button, state.is_pressed()),
            WindowEvent::ModifiersChanged(modifiers) => self.control = modifiers.state().control_key(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                self.buttons.key(event.physical_key, event.state.is_pressed());
                if event.state.is_pressed() {
                    self.press(&event);
                }
            }
            // Alt-Tab must not run the command under the mouse.
            WindowEvent::Focused(false) => self.cancel_click(),
            _ => {}
        }
        self.set_mouse(Mouse { x: place.0, y: place.1, buttons: self.buttons.held() });
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if !events.exiting() {
            match self.frame() {
                Ok(flow) => events.set_control_flow(flow),
                Err(error) => self.fail(events, error),
            }
        }
    }
}
