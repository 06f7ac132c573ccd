//! The two device words through which the module `Clipboard` reaches the host's clipboard.

use std::collections::VecDeque;

/// -24. Read: starts a paste, and gives its length. Write: starts a copy of that length.
pub(super) const CONTROL: u32 = risc5_isa::memory::DEVICES + 40;
/// -20. The characters, one by one.
pub(super) const DATA: u32 = CONTROL + 4;

#[derive(Default)]
pub(crate) struct Clipboard {
    /// Without it, what is copied stays in the machine.
    pub host: Option<arboard::Clipboard>,
    copied: Vec<u8>,
    missing: u32,
    pasting: VecDeque<u8>,
}

impl Clipboard {
    pub fn start_paste(&mut self) -> u32 {
        self.pasting = match &mut self.host {
            Some(host) => to_oberon(&host.get_text().unwrap_or_default()).into(),
            None => self.copied.clone().into(),
        };
        self.pasting.len() as u32
    }

    pub fn paste(&mut self) -> u8 {
        self.pasting.pop_front().unwrap_or(0)
    }

    pub fn start_copy(&mut self, length: u32) {
        self.copied.clear();
        self.missing = length;
    }

    pub fn copy(&mut self, byte: u8) {
        let Some(missing) = self.missing.checked_sub(1) else { return };
        self.copied.push(byte);
        self.missing = missing;
        if let (0, Some(host)) = (missing, &mut self.host) {
            // Oberon has no way to hear of a failure.
            let _ = host.set_text(String::from_utf8_lossy(&self.copied).replace('\r', "\n"));
        }
    }
}

/// Oberon's lines end with CR.
fn to_oberon(text: &str) -> Vec<u8> {
    text.replace("\r\n", "\r").replace('\n', "\r").into_bytes()
}
