//! The host's window, and what it shows.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Instant;

use softbuffer::{Context, Rect, SoftBufferError, Surface};
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::scale::Scale;
use crate::Screen;

pub(super) struct View {
    pub window: Rc<Window>,
    pub scale: Scale,
    /// When the picture last changed.
    pub drawn: Instant,
    surface: Surface<Rc<Window>, Rc<Window>>,
    /// The framebuffer as it was last drawn.
    shown: Vec<u32>,
}

impl View {
    /// Opens a window at the largest whole factor that leaves some of the monitor free.
    pub fn open(
        events: &ActiveEventLoop,
        title: &str,
        screen: Screen,
        with_cursor: bool,
    ) -> Result<Self, Box<dyn Error>> {
        let (width, height) = (screen.width as u32, screen.height as u32);
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let room = monitor.map(|it| (it.size().width / width).min(it.size().height * 9 / 10 / height));
        let factor = room.unwrap_or(1).max(1);
        let size = PhysicalSize::new(factor * width, factor * height);
        let window = Rc::new(
            events.create_window(Window::default_attributes().with_title(title).with_inner_size(size))?,
        );
        window.set_cursor_visible(with_cursor);
        let surface = Surface::new(&Context::new(window.clone())?, window.clone())?;
        Ok(Self {
            window,
            scale: Scale::new(screen, (1, 1)),
            drawn: Instant::now(),
            surface,
            shown: Vec::new(),
        })
    }

    pub fn toggle_fullscreen(&self) {
        self.window
            .set_fullscreen(self.window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)));
    }

    /// Draws the lines that have changed, or all if the host has lost the picture.
    pub fn draw(&mut self, screen: Screen, all: bool) -> Result<(), SoftBufferError> {
        if !all && self.shown == screen.words {
            return Ok(());
        }
        let size = self.window.inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        let size = (size.width as usize, size.height as usize);
        if self.scale.window() != size || self.shown.is_empty() {
            self.surface.resize(width, height)?;
            self.scale = Scale::new(screen, size);
            self.shown.clear();
        }
        let mut buffer = self.surface.buffer_mut()?;
        let is_kept = !all && buffer.age() == 1 && !self.shown.is_empty();
        let rows =
            self.scale.draw(screen, is_kept.then_some(Screen { words: &self.shown, ..screen }), &mut buffer);
        (self.shown, self.drawn) = (screen.words.to_vec(), Instant::now());
        match NonZeroU32::new(rows.len() as u32) {
            Some(height) => buffer.present_with_damage(&[Rect { x: 0, y: rows.start as u32, width, height }]),
            None => Ok(()),
        }
    }
}
