//! The mouse and the keyboard.

use std::collections::VecDeque;

/// How many reads of the mouse's word see each event before the next comes.
const READS_PER_EVENT: u32 = 8;
const KEY_WAITS: u32 = 1 << 28;

/// The state of the mouse. `y` counts from the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mouse {
    pub x: u32,
    pub y: u32,
    pub buttons: u32,
}

impl Mouse {
    pub const LEFT: u32 = 4;
    pub const MIDDLE: u32 = 2;
    pub const RIGHT: u32 = 1;
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Mouse(Mouse),
    Code(u8),
}

/// A host delivers events in bursts, while Oberon polls. So they queue here, and each is shown for some
/// reads: no click is too short, and keys and clicks keep their order.
#[derive(Default)]
pub(crate) struct Input {
    events: VecDeque<Event>,
    mouse: Mouse,
    codes: VecDeque<u8>,
    reads: u32,
}

impl Input {
    pub fn move_mouse(&mut self, mouse: Mouse) {
        // Of a run of movements only the last counts, but a button changes where it did.
        let mut last_two = self.events.iter().rev().take(2);
        let is_movement = |event: &Event| matches!(event, Event::Mouse(it) if it.buttons == mouse.buttons);
        if self.events.len() >= 2 && last_two.all(is_movement) {
            self.events.pop_back();
        }
        self.events.push_back(Event::Mouse(mouse));
    }

    pub fn send_codes(&mut self, codes: &[u8]) {
        self.events.extend(codes.iter().copied().map(Event::Code));
    }

    /// For a machine that has a mouse and a keyboard of its own.
    pub fn take_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    pub fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    pub fn is_dragging(&self) -> bool {
        self.mouse.buttons != 0
    }

    /// Reads the word with the mouse and the keyboard's status.
    pub fn status(&mut self) -> u32 {
        self.reads = self.reads.saturating_add(1);
        if self.reads >= READS_PER_EVENT
            && let Some(event) = self.events.pop_front()
        {
            self.reads = 0;
            match event {
                Event::Mouse(mouse) => self.mouse = mouse,
                Event::Code(code) => self.codes.push_back(code),
            }
        }
        let Mouse { x, y, buttons } = self.mouse;
        x | y << 12 | buttons << 24 | if self.codes.is_empty() { 0 } else { KEY_WAITS }
    }

    pub fn take_code(&mut self) -> u8 {
        self.codes.pop_front().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_keeps_its_clicks_and_their_places() {
        let mut input = Input::default();
        for (x, buttons) in [(1, 0), (2, 0), (3, 0), (3, 2), (4, 2), (5, 2), (5, 0)] {
            input.move_mouse(Mouse { x, y: 1, buttons });
        }
        input.send_codes(&[0x1C]);
        let mut seen: Vec<_> = (0..100).map(|_| input.status()).collect();
        seen.dedup();
        assert_eq!(seen, [0, 0x1001, 0x1003, 0x200_1003, 0x200_1005, 0x1005, 0x1000_1005]);
        assert_eq!((input.take_code(), input.status()), (0x1C, 0x1005));
    }
}
