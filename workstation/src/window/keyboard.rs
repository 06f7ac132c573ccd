//! From the host's keys to PS/2 codes (set 2).
//!
//! Oberon assumes a US keyboard. So a character is sent as the keys that give it there, and any layout works.

use winit::keyboard::{Key, NamedKey};

use crate::devices::keys::{character, extended, plain};

/// The codes for pressing and releasing a key. There are none if Oberon's keyboard lacks it.
pub(super) fn codes(key: &Key, control: bool) -> Vec<u8> {
    match key {
        Key::Character(text) => text.chars().filter_map(|it| character(it, control)).flatten().collect(),
        Key::Named(NamedKey::Space) => plain(0x29),
        Key::Named(NamedKey::Enter) => plain(0x5A),
        Key::Named(NamedKey::Backspace) => plain(0x66),
        Key::Named(NamedKey::Tab) => plain(0x0D),
        Key::Named(NamedKey::Escape) => plain(0x76),
        Key::Named(NamedKey::F1) => plain(0x05),
        Key::Named(NamedKey::F2) => plain(0x06),
        Key::Named(NamedKey::F3) => plain(0x04),
        Key::Named(NamedKey::F4) => plain(0x0C),
        Key::Named(NamedKey::Insert) => extended(0x70),
        Key::Named(NamedKey::Delete) => extended(0x71),
        Key::Named(NamedKey::Home) => extended(0x6C),
        Key::Named(NamedKey::End) => extended(0x69),
        Key::Named(NamedKey::PageUp) => extended(0x7D),
        Key::Named(NamedKey::PageDown) => extended(0x7A),
        Key::Named(NamedKey::ArrowUp) => extended(0x75),
        Key::Named(NamedKey::ArrowDown) => extended(0x72),
        Key::Named(NamedKey::ArrowLeft) => extended(0x6B),
        Key::Named(NamedKey::ArrowRight) => extended(0x74),
        _ => Vec::new(),
    }
}
