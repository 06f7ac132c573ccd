//! Finding the texts on the screen. The screen is a ring of tracks, a track has a ring of viewers, and a viewer
//! has a menu and a main frame.

use std::cmp::Reverse;

use risc5_isa::memory::ADDRESS_MASK;

use super::{Export, System};

// Offsets in the records of `Display` and `TextFrames`.
pub(super) const FRAME_NEXT: u32 = 0;
pub(super) const FRAME_DESCENDANT: u32 = 4;
const FRAME_X: u32 = 8;
const FRAME_Y: u32 = 12;
const FRAME_WIDTH: u32 = 16;
const FRAME_HEIGHT: u32 = 20;
const FRAME_HANDLER: u32 = 24;
const FRAME_TEXT: u32 = 28;
const FRAME_ORIGIN: u32 = 32;
const FRAME_MARGIN: u32 = 44;
const FRAME_TRAILER: u32 = 144;
const LINE_LENGTH: u32 = 0;
const LINE_NEXT: u32 = 12;

/// Where the last track, which lies beyond the screen, ends.
const INFINITY: u32 = 65535;
/// A bound for a heap that a command has overwritten.
const MOST_IN_A_RING: usize = 1000;

/// A `TextFrames.Frame` that shows at least one line.
#[derive(Clone, Copy)]
pub(crate) struct TextFrame {
    pub address: u32,
    pub text: u32,
    /// The position in the text of the first line that is shown, and that line's length.
    pub origin: u32,
    pub first_line: u32,
    /// The columns of the scroll bar, of the text's start, and the last.
    pub bar: u32,
    pub left: u32,
    pub right: u32,
    /// The rows at which a click reaches the first and the last line.
    pub top: u32,
    pub bottom: u32,
    is_menu: bool,
}

impl System<'_> {
    /// The texts on the screen: from the right and from the top, with the menus last.
    pub fn text_frames(self) -> Result<Vec<TextFrame>, String> {
        let handler = self.procedure(Export::TEXT_HANDLER)?;
        let tracks = self.last_track().into_iter().flat_map(|last| self.ring(last));
        let viewers = tracks.flat_map(|track| self.ring(self.field(track, FRAME_DESCENDANT)));
        let menus = viewers.map(|viewer| self.field(viewer, FRAME_DESCENDANT)).filter(|&menu| menu != 0);
        let mut frames: Vec<_> = menus
            .flat_map(|menu| [(menu, true), (self.field(menu, FRAME_NEXT), false)])
            .filter(|&(frame, _)| frame != 0 && self.field(frame, FRAME_HANDLER) & ADDRESS_MASK == handler)
            .filter_map(|(frame, is_menu)| self.text_frame(frame, is_menu))
            .collect();
        frames.sort_by_key(|frame| (frame.is_menu, Reverse(frame.right), Reverse(frame.top)));
        Ok(frames)
    }

    /// `Viewers` does not export it, but the collector has a list of the module's pointers.
    fn last_track(self) -> Option<u32> {
        let list = self.module("Viewers")?.entries.end;
        let variables = (0..MOST_IN_A_RING as u32).map(|index| self.field(list, 4 * index));
        variables.take_while(|&it| it != 0).map(|variable| self.field(variable, 0)).find(|&frame| {
            let end = self.field(frame, FRAME_X).wrapping_add(self.field(frame, FRAME_WIDTH));
            frame != 0 && end == INFINITY && self.field(frame, FRAME_DESCENDANT) != 0
        })
    }

    fn ring(self, first: u32) -> impl Iterator<Item = u32> {
        let next = move |&frame: &u32| Some(self.field(frame, FRAME_NEXT)).filter(|&it| it != first);
        std::iter::successors(Some(first), next).take_while(|&frame| frame != 0).take(MOST_IN_A_RING)
    }

    fn text_frame(self, address: u32, is_menu: bool) -> Option<TextFrame> {
        let field = |offset| self.field(address, offset);
        let (x, y, trailer) = (field(FRAME_X), field(FRAME_Y), field(FRAME_TRAILER));
        let first = self.field(trailer, LINE_NEXT);
        let frame = TextFrame {
            address,
            text: field(FRAME_TEXT),
            origin: field(FRAME_ORIGIN),
            first_line: self.field(first, LINE_LENGTH),
            bar: x,
            left: x.checked_add(field(FRAME_MARGIN))?,
            right: x.checked_add(field(FRAME_WIDTH).checked_sub(1)?)?,
            // Above its two lowest rows a menu takes the left button as a wish to move the viewer.
            top: if is_menu { y } else { y.checked_add(field(FRAME_HEIGHT).checked_sub(1)?)? },
            bottom: y,
            is_menu,
        };
        let (width, height) = crate::Layout::USUAL.size();
        (first != trailer && frame.left < frame.right && frame.right < width && frame.top < height)
            .then_some(frame)
    }
}
