//! Typing a command line into a text on the screen, and removing it again.
//!
//! The line goes before the start of the text, where it is in sight whatever follows, and ends with a CR.
//! Oberon's caret cannot leave its frame, so the line is typed in pieces from the last to the first, each at the
//! text's start. The caret then stays in the first line however long the command is.
//!
//! The editor of 2013 breaks long lines, but does not break them again after an edit. So a frame that holds
//! more than one line of ours is made to draw itself anew.

use super::Board;
use crate::devices::keys;
use crate::oberon::{Line, TextFrame};
use crate::{Error, Mouse};

/// So many characters fit a line of the narrower track in any of Oberon's fonts.
const PIECE_LENGTH: usize = 16;

/// Characters that have been typed at the start of a text.
pub(super) struct Typed {
    pub text: u32,
    characters: Vec<u8>,
}

impl Typed {
    /// Takes them out of a copy of that text, and says whether they were still there.
    pub fn remove_from(&self, text: &mut Vec<u8>) -> bool {
        let start = text.windows(self.characters.len()).position(|window| window == self.characters);
        start.map(|start| text.drain(start..start + self.characters.len())).is_some()
    }
}

impl Board {
    /// Types the line, leaves no caret, and gives the frame in whose first line the command then stands.
    pub(super) fn type_line(&mut self, line: &Line) -> Result<TextFrame, Error> {
        if let Some(character) = line.text.chars().find(|&it| keys::character(it, false).is_none()) {
            return Err(line.failure(format!("Oberon's keyboard has no key for {character:?}")));
        }
        let frames = self.inspect(|system| system.text_frames())?.map_err(|cause| line.failure(cause))?;
        let frame =
            *frames.first().ok_or_else(|| line.failure("the screen shows no text to type it into"))?;
        if frame.origin != 0 {
            self.scroll_to_start(&frame)?;
        }
        let lines = line.text.as_bytes().split_inclusive(|&character| character == b'\r');
        for piece in lines.flat_map(|line| line.chunks(PIECE_LENGTH)).chain([&b"\r"[..]]).rev() {
            self.click(frame.left, frame.top, Mouse::LEFT)?;
            piece.iter().try_for_each(|&character| self.press(character.into(), false))?;
        }

        let characters = [line.text.as_bytes(), b"\r"].concat();
        if !self.characters(frame.text)?.starts_with(&characters) {
            return Err(line.failure("Oberon has not taken it as it was typed"));
        }
        let is_one_line =
            |it: &TextFrame| it.address == frame.address && it.first_line as usize == characters.len();
        if self.frames()?.iter().any(is_one_line) {
            // This scrolls nothing, but removes the caret, at which some commands would write.
            self.click(frame.bar, frame.top, Mouse::LEFT)?;
        } else {
            self.redraw(&frame)?;
        }
        self.typed.push(Typed { text: frame.text, characters });
        Ok(frame)
    }

    /// Removes the typed lines that can be reached, and puts the mouse back in its corner.
    pub(super) fn tidy_up(&mut self) -> Result<(), Error> {
        for index in (0..self.typed.len()).rev() {
            let text = self.typed[index].text;
            if let Some(frame) = self.frames()?.into_iter().find(|frame| frame.text == text)
                && self.characters(text)?.starts_with(&self.typed[index].characters)
            {
                let length = self.typed.remove(index).characters.len();
                self.cut_start(&frame, length)?;
            }
        }
        self.point(Mouse::default())
    }

    /// Cuts whole lines from the start of a text, which together have this length.
    fn cut_start(&mut self, frame: &TextFrame, length: usize) -> Result<(), Error> {
        let mut before = self.characters(frame.text)?.len();
        let rest = before - length;
        if frame.origin != 0 {
            self.scroll_to_start(frame)?;
        }
        loop {
            self.click(frame.left, frame.top, Mouse::LEFT)?;
            self.point(Mouse { x: frame.left, y: frame.top, buttons: Mouse::RIGHT })?;
            self.point(Mouse { x: frame.right, y: frame.top, buttons: 0 })?;
            // The editor of 2020 would paint its mark of change over the arrow.
            self.point(Mouse::default())?;
            self.press('x', true)?;
            let after = self.characters(frame.text)?.len();
            // An editor that does not cut gets no second try.
            if after <= rest || after >= std::mem::replace(&mut before, after) {
                return Ok(());
            }
            self.redraw(frame)?;
        }
    }

    fn frames(&mut self) -> Result<Vec<TextFrame>, Error> {
        self.inspect(|system| system.text_frames().unwrap_or_default())
    }

    /// Scrolls down and back.
    fn redraw(&mut self, frame: &TextFrame) -> Result<(), Error> {
        self.click(frame.bar, frame.bottom, Mouse::LEFT)?;
        self.scroll_to_start(frame)
    }

    fn scroll_to_start(&mut self, frame: &TextFrame) -> Result<(), Error> {
        self.point(Mouse { x: frame.bar, y: frame.top, buttons: Mouse::MIDDLE })?;
        self.click(frame.bar, frame.top, Mouse::MIDDLE | Mouse::RIGHT)
    }

    fn click(&mut self, x: u32, y: u32, buttons: u32) -> Result<(), Error> {
        self.point(Mouse { x, y, buttons })?;
        self.point(Mouse { x, y, buttons: 0 })
    }

    pub(super) fn point(&mut self, mouse: Mouse) -> Result<(), Error> {
        self.computer.move_mouse(mouse);
        self.settle()
    }

    /// One key at a time, since the hardware's queue is short.
    fn press(&mut self, character: char, control: bool) -> Result<(), Error> {
        self.computer.send_codes(&keys::character(character, control).unwrap_or_default());
        self.settle()
    }
}
