//! Oberon's three mouse buttons, from the host's buttons and from keys that stand in for them.

use winit::event::MouseButton;
use winit::keyboard::{KeyCode, PhysicalKey};

use crate::devices::Mouse;

#[derive(Default)]
pub(super) struct Buttons {
    real: u32,
    by_key: u32,
}

impl Buttons {
    pub fn held(&self) -> u32 {
        self.real | self.by_key
    }

    pub fn button(&mut self, button: MouseButton, pressed: bool) {
        let bit = match button {
            MouseButton::Left => Mouse::LEFT,
            MouseButton::Middle => Mouse::MIDDLE,
            MouseButton::Right => Mouse::RIGHT,
            _ => 0,
        };
        set(&mut self.real, bit, pressed);
    }

    /// The left Alt key is the middle button. While any button is held, Ctrl is the left one and Shift the
    /// right one, since a touchpad cannot press two at once.
    pub fn key(&mut self, key: PhysicalKey, pressed: bool) {
        let interclick = self.held() != 0;
        let bit = match key {
            PhysicalKey::Code(KeyCode::AltLeft) => Mouse::MIDDLE,
            PhysicalKey::Code(KeyCode::ControlLeft | KeyCode::ControlRight) if interclick => Mouse::LEFT,
            PhysicalKey::Code(KeyCode::ShiftLeft | KeyCode::ShiftRight) if interclick => Mouse::RIGHT,
            _ => 0,
        };
        set(&mut self.by_key, bit, pressed);
    }
}

fn set(bits: &mut u32, bit: u32, on: bool) {
    *bits = if on { *bits | bit } else { *bits & !bit };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_is_a_button_only_while_another_is_held() {
        let (mut buttons, control) = (Buttons::default(), PhysicalKey::Code(KeyCode::ControlLeft));
        buttons.key(control, true);
        assert_eq!(buttons.held(), 0);
        buttons.button(MouseButton::Right, true);
        buttons.key(control, true);
        assert_eq!(buttons.held(), Mouse::RIGHT | Mouse::LEFT);
        buttons.button(MouseButton::Right, false);
        buttons.key(control, false);
        assert_eq!(buttons.held(), 0);
    }
}
