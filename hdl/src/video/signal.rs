//! The picture's timing, which is VESA's 1024 x 768 at 60 Hz. Both syncs are negative.
//!
//! ```text
//!           shown   front porch   sync   back porch   in all
//!  pixels    1024       24         136      160        1344
//!  lines      768        3           6       29         806
//! ```

use super::tmds::Encoder;
use crate::prelude::*;

/// Everything at the pixel clock: the Verilog module `risc5_video`.
#[derive(LogicBlock, Default)]
pub struct Video {
    pub clock: Signal<In, Clock>,
    /// These three go to [`super::Scanout`]. The leftmost pixel is bit 0.
    pub word: Signal<In, Bits<32>>,
    pub next: Signal<Out, Bit>,
    pub restart: Signal<Out, Bit>,
    /// The TMDS symbols of the three lanes. Bit 0 goes out first.
    pub blue: Signal<Out, Bits<10>>,
    pub red_green: Signal<Out, Bits<10>>,
    /// Changes with each symbol.
    pub toggle: Signal<Out, Bit>,
    encoder: Encoder,
    x: DFF<Bits<11>>,
    y: DFF<Bits<10>>,
    /// These four describe the pixel before `x`.
    shown: DFF<Bit>,
    pixels: DFF<Bits<32>>,
    horizontal_sync: DFF<Bit>,
    vertical_sync: DFF<Bit>,
    taken: DFF<Bit>,
}

impl Logic for Video {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y, shown, pixels, horizontal_sync, vertical_sync, taken);
        clock!(self, clock, encoder);
        self.x.d.next = self.x.q.val() + 1;
        match self.x.q.val().index() {
            // A line begins with its sync, so that both syncs change together.
            1047 => {
                if self.y.q.val() == 805 {
                    self.y.d.next = 0.into();
                } else {
                    self.y.d.next = self.y.q.val() + 1;
                }
            }
            1048 => self.horizontal_sync.d.next = true,
            1184 => self.horizontal_sync.d.next = false,
            1343 => self.x.d.next = 0.into(),
            _ => {}
        }
        if self.y.q.val() == 771 {
            self.vertical_sync.d.next = true;
        } else if self.y.q.val() == 777 {
            self.vertical_sync.d.next = false;
        }

        self.shown.d.next = !self.x.q.val().get_bit(10) && !self.y.q.val().get_bits::<2>(8).all();
        self.pixels.d.next = self.pixels.q.val() >> 1;
        if self.shown.d.val() && self.x.q.val().get_bits::<5>(0) == 0 {
            self.pixels.d.next = self.word.val();
            self.taken.d.next = !self.taken.q.val();
        }
        self.next.next = self.taken.q.val();
        self.restart.next = self.vertical_sync.q.val();

        self.encoder.shown.next = self.shown.q.val();
        self.encoder.white.next = self.pixels.q.val().get_bit(0);
        self.encoder.horizontal_level.next = !self.horizontal_sync.q.val();
        self.encoder.vertical_level.next = !self.vertical_sync.q.val();
        self.blue.next = self.encoder.blue.val();
        self.red_green.next = self.encoder.red_green.val();
        self.toggle.next = self.x.q.val().get_bit(0);
    }
}
