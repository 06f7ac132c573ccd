//! The workstation in a window of the host.

mod board;
mod buttons;
mod emulator;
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
use crate::devices::{Input, Mouse};
use crate::{Error, Screen};

/// How long a busy machine runs between two pictures, and an idle one sleeps before its tasks get a turn.
const FRAME: Duration = Duration::from_millis(20);
/// When the picture has stood still for this long, an idle machine sleeps for [`DOZE`] at a time.
const STILLNESS: Duration = Duration::from_secs(2);
const DOZE: Duration = Duration::from_millis(100);

/// A machine, as the window sees it.
trait Shown {
    /// Whether Oberon's arrow follows the mouse so late that the host's own is needed.
    const LAGS: bool;

    /// Runs for at most a [`FRAME`], and adds to `notices` what the user should know.
    fn frame(&mut self, notices: &mut Vec<Notice>) -> Result<Activity, Error>;
    fn screen(&self) -> Screen<'_>;
    fn give_input(&mut self, give: impl FnOnce(&mut Input));
    fn reset(&mut self);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Busy,
    Idle,
    Halted,
}

enum Notice {
    Report(String),
    /// The work stays in the machine, so the session goes on.
    NotSaved(Error),
}

/// Shows a machine until the window is closed.
fn show(machine: &mut impl Shown, title: &str, report: &mut dyn FnMut(&str)) -> Result<(), Error> {
    let (view, mouse, buttons, control, warning, failure) = Default::default();
    let mut session = Session { machine, title, report, view, mouse, buttons, control, warning, failure };
    check_host()?;
    EventLoop::new().and_then(|events| events.run_app(&mut session)).map_err(window_error)?;
    session.failure.map_or(Ok(()), Err)
}

/// Whether a window can be opened, as far as that shows without trying.
fn check_host() -> Result<(), Error> {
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
    Ok(())
}

fn window_error(cause: impl ToString) -> Error {
    // winit starts its messages with a place in its own source.
    let text = cause.to_string();
    let cause = text.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    Error::Window(cause.map_or(&*text, |(_, cause)| cause).into())
}

struct Session<'a, M> {
    machine: &'a mut M,
    title: &'a str,
    report: &'a mut dyn FnMut(&str),
    view: Option<View>,
    mouse: Mouse,
    buttons: Buttons,
    control: bool,
    /// Why the disk cannot be saved, which is said only once.
    warning: Option<String>,
    failure: Option<Error>,
}

impl<M: Shown> Session<'_, M> {
    /// Runs for at most a frame, shows the result, and says when to go on.
    fn frame(&mut self) -> Result<ControlFlow, Error> {
        let start = Instant::now();
        let is_still = self.view.as_ref().is_some_and(|view| start - view.drawn > STILLNESS);
        let mut notices = Vec::new();
        let activity = self.machine.frame(&mut notices);
        notices.into_iter().for_each(|notice| self.tell(notice));
        let flow = match activity? {
            Activity::Busy => ControlFlow::Poll,
            Activity::Idle => ControlFlow::WaitUntil(start + if is_still { DOZE } else { FRAME }),
            Activity::Halted => ControlFlow::Wait,
        };
        self.draw(false).map(|()| flow)
    }

    fn tell(&mut self, notice: Notice) {
        match notice {
            Notice::Report(text) => (self.report)(&text),
            Notice::NotSaved(error) if self.warning != Some(error.to_string()) => {
                (self.report)(self.warning.insert(error.to_string()));
                self.view.iter().for_each(|view| view.window.set_title(&format!("{}: {error}", self.title)));
            }
            Notice::NotSaved(_) => {}
        }
    }

    fn draw(&mut self, all: bool) -> Result<(), Error> {
        let screen = self.machine.screen();
        self.view.as_mut().map_or(Ok(()), |view| view.draw(screen, all)).map_err(window_error)
    }

    fn press(&mut self, event: &KeyEvent) {
        match event.logical_key {
            Key::Named(NamedKey::F11) if !event.repeat => self.view.iter().for_each(View::toggle_fullscreen),
            Key::Named(NamedKey::F12) if !event.repeat => self.machine.reset(),
            ref key => {
                // Only the text has what a dead key has composed, such as ^ and ~.
                let text = event.text.clone().filter(|text| !text.contains(char::is_control));
                let codes = keyboard::codes(&text.map_or(key.clone(), Key::Character), self.control);
                if !codes.is_empty() {
                    // Alt with a key is meant for the host.
                    self.cancel_click();
                    self.machine.give_input(|input| input.send_codes(&codes));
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
            self.machine.give_input(|input| input.move_mouse(mouse));
        }
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.failure.get_or_insert(error);
        events.exit();
    }
}

impl<M: Shown> ApplicationHandler for Session<'_, M> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match View::open(events, self.title, self.machine.screen(), M::LAGS) {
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
